"""Turning outlines into chart cells, erring towards land."""

import math
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.world.chart import MAX_CELLS, Chart

Bounds = tuple[float, float, float, float]  # west, south, east, north
_HAIR = 1e-9  # of a cell, so that rounding never frees a cell that an outline only touches
_SIDES = 32


def circle(x: float, y: float, radius_m: float) -> shapely.Polygon:
    """A polygon that holds the whole circle."""
    return shapely.Point(x, y).buffer(radius_m / math.cos(math.pi / _SIDES), quad_segs=_SIDES // 4)


def rasterise(
    bounds: Bounds, cell_m: float, land: list[shapely.Polygon], water: shapely.Polygon | None = None
) -> Chart:
    """Every cell that touches `land`, or is not wholly inside `water`, is land."""
    west, south, east, north = bounds
    rows, columns = (math.floor(span / cell_m + _HAIR) for span in (north - south, east - west))
    if min(rows, columns) < 1:
        raise InputError("north_east must be at least one cell north and east of south_west")
    if rows * columns > MAX_CELLS:
        raise InputError(f"the chart has {rows * columns:,} cells; the limit is {MAX_CELLS:,}. Raise cell_m")
    around = shapely.box(west - cell_m, south - cell_m, east + cell_m, north + cell_m)
    shapes = land if water is None else [*land, around.difference(water)]
    parts = shapely.get_parts(shapely.union_all(shapes).intersection(around))
    crossings = np.zeros((rows, columns + 1), np.bool_)
    cells = np.zeros((rows, columns), np.bool_)
    for ring in shapely.get_rings(parts):
        points = (shapely.get_coordinates(ring) - (west, south)) / cell_m
        for start, end in pairwise(points):
            low, high = (start, end) if start[1] <= end[1] else (end, start)
            _mark_touched(cells, low, high)
            _mark_crossings(crossings, low, high)
    # A cell that no outline touches is land when an odd number of outlines lie west of its centre.
    cells |= np.logical_xor.accumulate(crossings, axis=1)[:, :-1]
    return Chart(cells, cell_m, west, south)


def _across_at(low: Floats, high: Floats, up: Floats) -> Floats:
    share = np.clip((up - low[1]) / (high[1] - low[1]), 0.0, 1.0)
    return np.asarray(low[0] + share * (high[0] - low[0]))


def _mark_crossings(crossings: NDArray[np.bool_], low: Floats, high: Floats) -> None:
    rows = np.arange(max(math.ceil(low[1] - 0.5), 0), min(math.ceil(high[1] - 0.5), len(crossings)))
    columns = np.ceil(_across_at(low, high, rows + 0.5) - 0.5).astype(int)
    crossings[rows, columns.clip(0, crossings.shape[1] - 1)] ^= True


def _mark_touched(cells: NDArray[np.bool_], low: Floats, high: Floats) -> None:
    rows = np.arange(max(math.floor(low[1] - _HAIR), 0), min(math.floor(high[1] + _HAIR) + 1, len(cells)))
    if high[1] - low[1] < _HAIR:
        enters, leaves = np.full(len(rows), low[0]), np.full(len(rows), high[0])
    else:
        enters, leaves = _across_at(low, high, rows + 0.0), _across_at(low, high, rows + 1.0)
    first = np.floor(np.minimum(enters, leaves) - _HAIR).astype(int).clip(0, cells.shape[1])
    stop = (np.floor(np.maximum(enters, leaves) + _HAIR).astype(int) + 1).clip(0, cells.shape[1])
    counts = stop - first
    steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    cells[np.repeat(rows, counts), np.repeat(first, counts) + steps] = True
