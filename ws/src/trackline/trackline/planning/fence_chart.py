"""A geofence as land, so that whatever avoids the one avoids the other."""

import math

import numpy as np
import shapely

from trackline.errors import InputError
from trackline.settings import PlannerSettings
from trackline.world.chart import Chart
from trackline.world.pieces import GapReason
from trackline.world.waters import Fence, Point, Waters

_CELLS = 1_000_000  # unless the chart is finer
_FINEST_CELL_M = 1.0
_APPROACH_M = 300.0  # round the fence and its zones; further off, a plan cannot reach them


def fence_chart(chart: Chart | None, fence: Fence, margin_m: float) -> Chart:
    """Water only where `chart` has it, and only in cells that lie wholly `margin_m` inside the fence."""
    fenced = None if fence.outline.is_empty else _within(chart, fence.outline, margin_m)
    if fenced is None or fenced.land.all():
        raise InputError(
            f"the fence holds no water that is planner.fence_margin_m ({margin_m:g} m) inside it"
        )
    return fenced


def allowed_chart(waters: Waters, settings: PlannerSettings) -> Chart | None:
    """The chart, with the fence as land if there is one."""
    chart, fence = waters.chart, waters.fence
    return chart if fence is None else fence_chart(chart, fence, settings.fence_margin_m)


def approach_chart(chart: Chart | None, fence: Fence) -> Chart | None:
    """For the way in from outside: real land, and the exclusion zones. None if there are no such zones."""
    zones = fence.exclusions
    if zones.is_empty:
        return None
    around = shapely.union(zones.envelope, fence.outline.envelope).buffer(_APPROACH_M).envelope
    return _within(chart, around.difference(zones), 0.0)


def blamed(
    reason: GapReason, point: Point, chart: Chart | None, fence: Fence | None, margin_m: float
) -> GapReason:
    """What seemed to be land is the fence, where that is nearer the point than real land."""
    if reason != GapReason.LAND or fence is None:
        return reason
    to_land_m = math.inf if chart is None else chart.clearance(*point)
    return GapReason.FENCE if fence.depth(*point) - margin_m < to_land_m else reason


def _within(chart: Chart | None, outline: shapely.Geometry, margin_m: float) -> Chart:
    west, south, east, north = outline.bounds
    cell_m = max(math.sqrt((east - west) * (north - south) / _CELLS), _FINEST_CELL_M)
    if chart is None:
        shape = math.ceil((north - south) / cell_m), math.ceil((east - west) / cell_m)
        grid = Chart(np.zeros(shape, np.bool_), cell_m, west, south)
    else:
        grid = _part_of(chart, outline, max(int(chart.cell_m / cell_m), 1))
    inner = outline.buffer(-margin_m - grid.cell_m / math.sqrt(2.0))
    shapely.prepare(inner)
    land = grid.land.copy()
    across = grid.west + (np.arange(land.shape[1]) + 0.5) * grid.cell_m
    for number, row in enumerate(land):
        row |= ~shapely.contains_xy(inner, across, grid.south + (number + 0.5) * grid.cell_m)
    return Chart(land, grid.cell_m, grid.west, grid.south)


def _part_of(chart: Chart, outline: shapely.Geometry, split: int) -> Chart:
    """The cells under the outline's bounds, each split so that a coarse chart does not coarsen it."""
    corners = (np.reshape(outline.bounds, (2, 2)) - (chart.west, chart.south)) / chart.cell_m
    (left, low), (right, high) = np.maximum([np.floor(corners[0]), np.ceil(corners[1])], 0).astype(int)
    land = chart.land[low:high, left:right].repeat(split, axis=0).repeat(split, axis=1)
    west, south = chart.west + left * chart.cell_m, chart.south + low * chart.cell_m
    return Chart(land, chart.cell_m / split, west, south)
