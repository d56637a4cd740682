"""Turning outlines into chart cells, erring towards land."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from trackline.compiled import Floats, Ints
from trackline.errors import InputError
from trackline.geometry.outlines import Bounds
from trackline.world.chart import MAX_CELLS, Chart

Shapes = NDArray[np.object_]
MAX_RUNS = 5_000_000  # an edge makes one in each row of cells that it crosses
_HAIR = 1e-9  # of a cell, so that rounding never frees a cell that an outline only touches
_SIDES = 32


@dataclass(frozen=True)
class Grid:
    """Square cells, with row 0 in the south."""

    west: float
    south: float
    cell_m: float
    rows: int
    columns: int

    def __post_init__(self) -> None:
        if (count := self.rows * self.columns) > MAX_CELLS:
            raise InputError(f"the chart has {count:,} cells; the limit is {MAX_CELLS:,}. Raise cell_m")

    @classmethod
    def within(cls, bounds: Bounds, cell_m: float) -> Self:
        west, south, east, north = bounds
        rows, columns = (math.floor(span / cell_m + _HAIR) for span in (north - south, east - west))
        if min(rows, columns) < 1:
            raise InputError("north_east must be at least one cell north and east of south_west")
        return cls(west, south, cell_m, rows, columns)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def bounds(self) -> Bounds:
        west, south = self.west, self.south
        return west, south, west + self.columns * self.cell_m, south + self.rows * self.cell_m


class _Edges(NamedTuple):
    """Measured in cells. No edge's `low` end is north of its `high` one."""

    low: Floats
    high: Floats
    part: Ints

    def across_at(self, edge: Ints, up: NDArray[np.number[Any]]) -> Floats:
        (x0, y0), (x1, y1) = self.low[edge].T, self.high[edge].T
        return np.asarray(x0 + np.clip((up - y0) / np.maximum(y1 - y0, 1e-30), 0.0, 1.0) * (x1 - x0))


def widened(bounds: Bounds, spare_m: float) -> Bounds:
    west, south, east, north = bounds
    return west - spare_m, south - spare_m, east + spare_m, north + spare_m


def circle(x: float, y: float, radius_m: float) -> shapely.Polygon:
    """A polygon that holds the whole circle."""
    return grown(shapely.Point(x, y), radius_m)


def grown(shapes: Any, radius_m: ArrayLike, sides: int = _SIDES) -> Any:
    """Polygons that hold everything within the radius of each shape."""
    return shapely.buffer(shapes, np.divide(radius_m, math.cos(math.pi / sides)), quad_segs=sides // 4)


def rasterise(
    bounds: Bounds, cell_m: float, land: list[shapely.Polygon], water: shapely.Polygon | None = None
) -> Chart:
    grid = Grid.within(bounds, cell_m)
    return Chart(touched(grid, land, water), cell_m, grid.west, grid.south)


def touched(grid: Grid, land: list[shapely.Polygon], water: shapely.Geometry | None) -> NDArray[np.bool_]:
    """The cells that touch `land`, or are not wholly inside `water`."""
    around = shapely.box(*widened(grid.bounds, grid.cell_m))
    shapes = land if water is None else [*land, around.difference(water)]
    cells = np.zeros(grid.shape, np.bool_)
    paint(cells, grid, np.array(shapes, object), np.ones(len(shapes), np.bool_))
    return cells


def paint(cells: NDArray[Any], grid: Grid, shapes: Shapes, values: NDArray[Any]) -> None:
    """Give every cell that a point, line or polygon touches that shape's value. The least value wins."""
    parts, shape = simple_parts(shapes)
    is_polygon = shapely.get_dimensions(parts) == 2
    edges = _edges(grid, parts, is_polygon)
    filled = _Edges(*(column[is_polygon[edges.part]] for column in edges))
    part, row, first, stop = np.hstack([_runs_along(edges, grid.rows), _runs_inside(filled, grid.rows)])
    first, stop, value = first.clip(0, grid.columns), stop.clip(0, grid.columns), values[shape[part]]
    order = np.argsort(value)[::-1]
    order = order[(first < stop)[order]]
    for up, left, right, mark in zip(
        *(run[order].tolist() for run in (row, first, stop, value)), strict=True
    ):
        cells[up, left:right] = mark


def simple_parts(shapes: Shapes) -> tuple[Shapes, Ints]:
    """Single points, lines and polygons, each with the index of the shape that it is from."""
    source = np.arange(len(shapes))
    while (shapely.get_type_id(shapes) >= shapely.GeometryType.MULTIPOINT).any():
        shapes, index = shapely.get_parts(shapes, return_index=True)
        source = source[index]
    kept = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    return shapes[kept], source[kept]


def _edges(grid: Grid, parts: Shapes, is_polygon: NDArray[np.bool_]) -> _Edges:
    rings, polygon = shapely.get_rings(parts, return_index=True)
    part = np.concatenate([polygon, np.flatnonzero(~is_polygon)])
    points, chain = shapely.get_coordinates(np.concatenate([rings, parts[~is_polygon]]), return_index=True)
    points = (points - (grid.west, grid.south)) / grid.cell_m
    # The last point of a chain is joined to itself, which also makes an edge of a lone point.
    following = np.arange(len(chain)) + (np.diff(chain, append=-1) == 0)
    rises = (points[:, 1] <= points[following, 1])[:, None]
    ends = points[following]
    return _Edges(np.where(rises, points, ends), np.where(rises, ends, points), part[chain])


def _rows_of(first: Floats, stop: Floats, rows: int) -> tuple[Ints, Ints]:
    """Every pair of an edge and a row in that edge's range."""
    start = first.clip(0, rows).astype(int)
    counts = stop.clip(0, rows).astype(int) - start
    if counts.sum() > MAX_RUNS:
        raise InputError("the outlines are too intricate for cells this small; raise cell_m or load less")
    edge = np.repeat(np.arange(len(counts)), counts)
    return edge, np.arange(len(edge)) + (start - np.cumsum(counts) + counts)[edge]


def _runs_along(edges: _Edges, rows: int) -> Ints:
    """The part, row, first column and stop of each run of cells that an edge touches."""
    edge, row = _rows_of(np.floor(edges.low[:, 1] - _HAIR), np.floor(edges.high[:, 1] + _HAIR) + 1, rows)
    is_level = (edges.high[:, 1] - edges.low[:, 1] < _HAIR)[edge]
    enters = np.where(is_level, edges.low[edge, 0], edges.across_at(edge, row))
    leaves = np.where(is_level, edges.high[edge, 0], edges.across_at(edge, row + 1))
    first, last = np.floor(np.minimum(enters, leaves) - _HAIR), np.floor(np.maximum(enters, leaves) + _HAIR)
    return np.array([edges.part[edge], row, first, last + 1], np.int64)


def _runs_inside(edges: _Edges, rows: int) -> Ints:
    """The same for cells whose centres are in a polygon: from each odd crossing of a row to the next."""
    edge, row = _rows_of(np.ceil(edges.low[:, 1] - 0.5), np.ceil(edges.high[:, 1] - 0.5), rows)
    column, part = np.ceil(edges.across_at(edge, row + 0.5) - 0.5), edges.part[edge]
    order = np.lexsort((column, row, part))
    enters, leaves = order[::2], order[1::2]
    return np.array([part[enters], row[enters], column[enters], column[leaves]], np.int64)
