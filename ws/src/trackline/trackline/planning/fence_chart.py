"""A geofence as land, so that whatever avoids the one avoids the other."""

import math

import numpy as np
import shapely

from trackline.errors import InputError
from trackline.world.chart import Chart
from trackline.world.waters import Fence

_CELLS = 1_000_000  # unless the chart is finer
_FINEST_CELL_M = 1.0


def fence_chart(chart: Chart | None, fence: Fence, margin_m: float) -> Chart:
    """Water only where `chart` has it, and only in cells that lie wholly `margin_m` inside the fence."""
    west, south, east, north = fence.outline.bounds
    cell_m = max(math.sqrt((east - west) * (north - south) / _CELLS), _FINEST_CELL_M)
    if chart is None:
        shape = math.ceil((north - south) / cell_m), math.ceil((east - west) / cell_m)
        grid = Chart(np.zeros(shape, np.bool_), cell_m, west, south)
    else:
        grid = _part_of(chart, fence, max(int(chart.cell_m / cell_m), 1))
    inner = fence.outline.buffer(-margin_m - grid.cell_m / math.sqrt(2.0))
    shapely.prepare(inner)
    land = grid.land.copy()
    across = grid.west + (np.arange(land.shape[1]) + 0.5) * grid.cell_m
    for number, row in enumerate(land):
        row |= ~shapely.contains_xy(inner, across, grid.south + (number + 0.5) * grid.cell_m)
    if land.all():
        raise InputError(
            f"the fence holds no water that is planner.fence_margin_m ({margin_m:g} m) inside it"
        )
    return Chart(land, grid.cell_m, grid.west, grid.south)


def _part_of(chart: Chart, fence: Fence, split: int) -> Chart:
    """The cells under the fence's bounds, each split so that a coarse chart does not coarsen the fence."""
    corners = (np.reshape(fence.outline.bounds, (2, 2)) - (chart.west, chart.south)) / chart.cell_m
    (left, low), (right, high) = np.maximum([np.floor(corners[0]), np.ceil(corners[1])], 0).astype(int)
    land = chart.land[low:high, left:right].repeat(split, axis=0).repeat(split, axis=1)
    west, south = chart.west + left * chart.cell_m, chart.south + low * chart.cell_m
    return Chart(land, chart.cell_m / split, west, south)
