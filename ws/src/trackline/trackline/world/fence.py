"""The geofence; and the same as land, so that whatever avoids the one avoids the other."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from trackline.errors import InputError
from trackline.geometry.outlines import Bounds
from trackline.world.chart import Chart

_CELLS = 1_000_000  # unless the chart is finer
_FINEST_CELL_M = 1.0


class Zone(NamedTuple):
    """One part of a fence, as it was drawn."""

    shape: shapely.Geometry
    is_inclusion: bool
    circle: tuple[float, float, float] | None = None  # the centre and radius, if the shape stands for one


class Fence:
    """Water that the boat stays inside. The outline may have holes, and be in several parts."""

    def __init__(self, outline: shapely.Geometry, zones: tuple[Zone, ...] | None = None) -> None:
        self.outline = outline
        self.zones = (Zone(outline, True),) if zones is None else zones

    @property
    def rings(self) -> list[NDArray[np.float64]]:
        """Every edge of the outline, each as closed rows of x and y."""
        return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(self.outline))]

    @property
    def exclusions(self) -> shapely.Geometry:
        """Where the boat may not go even on its way in from outside."""
        holes = [
            shapely.Polygon(ring)
            for zone in self.zones
            if zone.is_inclusion
            for part in shapely.get_parts(zone.shape)
            for ring in part.interiors
        ]
        return shapely.union_all([*holes, *(zone.shape for zone in self.zones if not zone.is_inclusion)])

    def contains(self, x: float, y: float) -> bool:
        shapely.prepare(self.outline)  # free when done already; it is lost in pickling
        return bool(shapely.contains_xy(self.outline, x, y))

    def depth(self, x: float, y: float) -> float:
        """Metres inside; negative outside."""
        distance = float(self.outline.boundary.distance(shapely.Point(x, y)))
        return distance if self.contains(x, y) else -distance


def fence_chart(chart: Chart | None, fence: Fence, margin_m: float) -> Chart:
    """Raises InputError if that leaves no water."""
    fenced = None if fence.outline.is_empty else chart_within(chart, fence.outline, margin_m)
    if fenced is None or fenced.land.all():
        raise InputError(
            f"the fence holds no water that is planner.fence_margin_m ({margin_m:g} m) inside it"
        )
    return fenced


def open_chart(bounds: Bounds) -> Chart:
    """Of water alone."""
    (west, south, east, north), cell_m = bounds, _cell_m(bounds)
    shape = math.ceil((north - south) / cell_m), math.ceil((east - west) / cell_m)
    return Chart(np.zeros(shape, np.bool_), cell_m, west, south)


def _cell_m(bounds: Bounds) -> float:
    west, south, east, north = bounds
    return max(math.sqrt((east - west) * (north - south) / _CELLS), _FINEST_CELL_M)


def chart_within(chart: Chart | None, outline: shapely.Geometry, margin_m: float) -> Chart:
    """Water only where `chart` has it, and only in cells that lie wholly that far inside the outline."""
    if chart is None:
        grid = open_chart(outline.bounds)
    else:
        grid = _part_of(chart, outline, max(int(chart.cell_m / _cell_m(outline.bounds)), 1))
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
