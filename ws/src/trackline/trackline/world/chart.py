"""Where the land is, and how far away."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from trackline.compiled import Flags, kernel
from trackline.errors import InputError

MAX_CELLS = 40_000_000
FAR_M = 1e9  # the clearance where there is no chart
_REACH_CELLS = 128  # distances are measured out to here, so that the field can be made a tile at a time
_TILE_CELLS = 1024


class LandField(NamedTuple):
    """A chart as kernels take it. A cell size of zero means open water everywhere."""

    land: Flags
    corner_distance: NDArray[np.float32]  # from each cell corner to land, in cells
    west: float
    south: float
    cell_m: float


OPEN_WATER = LandField(np.zeros((1, 1), np.bool_), np.zeros((2, 2), np.float32), 0.0, 0.0, 0.0)


class Chart:
    """Square cells of land or water, with row 0 in the south. Everything beyond the edge is land."""

    def __init__(self, land: Flags, cell_m: float, west: float = 0.0, south: float = 0.0) -> None:
        if land.size > MAX_CELLS:
            raise InputError(f"the chart has {land.size:,} cells; the limit is {MAX_CELLS:,}")
        self.land = np.ascontiguousarray(land, np.bool_)
        self.cell_m, self.west, self.south = float(cell_m), float(west), float(south)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        rows, columns = self.land.shape
        return self.west, self.south, self.west + columns * self.cell_m, self.south + rows * self.cell_m

    def is_land(self, x: float, y: float) -> bool:
        row, column = math.floor((y - self.south) / self.cell_m), math.floor((x - self.west) / self.cell_m)
        rows, columns = self.land.shape
        return not (0 <= row < rows and 0 <= column < columns) or bool(self.land[row, column])

    def clearance(self, x: float, y: float) -> float:
        return clearance(self.field, float(x), float(y))

    def with_land(self, shape: shapely.Geometry) -> "Chart":
        """A copy in which every cell that the shape touches is land. Only distances near it are redone."""
        grown = shape.buffer(self.cell_m / math.sqrt(2.0))
        shapely.prepare(grown)
        changed, distances = (
            Chart(self.land.copy(), self.cell_m, self.west, self.south),
            self.field.corner_distance.copy(),
        )
        for part in shapely.get_parts(grown):
            rows, columns = self.cells_near(part, 0)
            x = self.west + (np.arange(columns.start, columns.stop) + 0.5) * self.cell_m
            for row in range(rows.start, rows.stop):
                changed.land[row, columns] |= shapely.contains_xy(
                    grown, x, self.south + (row + 0.5) * self.cell_m
                )
        for part in shapely.get_parts(grown):
            (rows, columns), (tall, wide) = (self.cells_near(part, n * _REACH_CELLS + n) for n in (1, 2))
            around = _corner_distances(changed.land[tall, wide])[
                rows.start - tall.start :, columns.start - wide.start :
            ]
            near = distances[rows.start : rows.stop + 1, columns.start : columns.stop + 1]
            near[:] = around[: near.shape[0], : near.shape[1]]
        changed.field = LandField(changed.land, distances, self.west, self.south, self.cell_m)
        return changed

    def cells_near(self, shape: shapely.Geometry, spare: int) -> tuple[slice, slice]:
        """The rows and the columns under its bounds, and that many more each way."""
        corners = (np.reshape(shape.bounds, (2, 2)) - (self.west, self.south)) / self.cell_m
        ends = np.array([np.floor(corners[0]) - spare, np.ceil(corners[1]) + spare]).clip(
            0, self.land.shape[::-1]
        )
        (left, low), (right, high) = ends.astype(int).tolist()
        return slice(low, high), slice(left, right)

    @cached_property
    def field(self) -> LandField:
        return LandField(self.land, _corner_distances(self.land), self.west, self.south, self.cell_m)


def field_of(chart: Chart | None) -> LandField:
    return OPEN_WATER if chart is None else chart.field


def _corner_distances(land: Flags) -> NDArray[np.float32]:
    """Exact, because the point of a land cell that is nearest to any corner is itself a corner."""
    from scipy.ndimage import distance_transform_edt

    padded = np.pad(land, 1, constant_values=True)
    wet = ~(padded[:-1, :-1] | padded[1:, :-1] | padded[:-1, 1:] | padded[1:, 1:])
    distance = np.full(wet.shape, _REACH_CELLS, np.float32)
    for row in range(0, wet.shape[0], _TILE_CELLS):
        for column in range(0, wet.shape[1], _TILE_CELLS):
            low, left = max(row - _REACH_CELLS, 0), max(column - _REACH_CELLS, 0)
            around = wet[low : row + _TILE_CELLS + _REACH_CELLS, left : column + _TILE_CELLS + _REACH_CELLS]
            if not around.all():
                tile = distance_transform_edt(around)[row - low :, column - left :]
                distance[row : row + _TILE_CELLS, column : column + _TILE_CELLS] = np.minimum(
                    tile[:_TILE_CELLS, :_TILE_CELLS], _REACH_CELLS
                )
    return distance


@kernel
def _exact_nearby(land: Flags, across: float, up: float) -> float:
    """Distance in cells to land among the nine cells around a point, or 1 where there is none."""
    row, column = int(up), int(across)
    nearest = 1.0
    for r in range(row - 1, row + 2):
        dy = max(r - up, up - r - 1.0, 0.0)
        for c in range(column - 1, column + 2):
            if r < 0 or c < 0 or r >= land.shape[0] or c >= land.shape[1] or land[r, c]:
                dx = max(c - across, across - c - 1.0, 0.0)
                nearest = min(nearest, dx * dx + dy * dy)
    return math.sqrt(nearest)


@kernel
def clearance(field: LandField, x: float, y: float) -> float:
    """Distance to land: exact within a cell of it, and never overstated further out."""
    if field.cell_m == 0.0:
        return FAR_M
    across, up = (x - field.west) / field.cell_m, (y - field.south) / field.cell_m
    if not (0.0 <= across < field.land.shape[1] and 0.0 <= up < field.land.shape[0]):
        return 0.0
    row, column = int(up), int(across)
    u, v, corners = across - column, up - row, field.corner_distance
    lower = corners[row, column] * (1.0 - u) + corners[row, column + 1] * u
    upper = corners[row + 1, column] * (1.0 - u) + corners[row + 1, column + 1] * u
    blended = float(lower * (1.0 - v) + upper * v)
    if blended < 1.25:
        return _exact_nearby(field.land, across, up) * field.cell_m
    # Blending overstates the square of the distance to any one point by at most this much.
    return math.sqrt(blended * blended - u * (1.0 - u) - v * (1.0 - v)) * field.cell_m


@kernel
def is_clear(field: LandField, x0: float, y0: float, x1: float, y1: float, margin: float) -> bool:
    """Whether a straight run keeps about `margin` from land. It never passes through any."""
    length = math.hypot(x1 - x0, y1 - y0)
    along = 0.0
    while True:
        share = min(along / length, 1.0) if length > 0.0 else 1.0
        room = clearance(field, x0 + share * (x1 - x0), y0 + share * (y1 - y0))
        if room < max(margin, 0.02):
            return False
        if share >= 1.0:
            return True
        along += max(room - margin, 0.5 * room)
