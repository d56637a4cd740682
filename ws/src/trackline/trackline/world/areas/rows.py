"""Where parallel lines lie across an area. `across` is measured to the left of their direction."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.world.pieces import MAX_LINES

Band = tuple[float, float]
_HAIR = 1e-6  # of a spacing, so that rounding never adds a line
_BINS_PER_CELL = 4


class TooManyLinesError(InputError):
    def __init__(self) -> None:
        super().__init__(
            f"the area needs more than {MAX_LINES} lines; widen the spacing or swath, or divide the area"
        )


class Row(NamedTuple):
    """A line's place, and the ground that it answers for whichever way it is sailed."""

    across: float
    bands: tuple[Band, ...]


Spacer = Callable[[float, float, float], list[Row]]  # from a direction, and the extent across it


def extent_across(shape: shapely.Geometry, direction: float) -> Band:
    across = in_axes(shapely.get_coordinates(shape), direction)[:, 1]
    return float(across.min()), float(across.max())


def in_axes(points: Floats, direction: float) -> Floats:
    """Points as distances along a direction and to its left."""
    cos, sin = math.cos(direction), math.sin(direction)
    x, y = points.T
    return np.column_stack([x * cos + y * sin, y * cos - x * sin])


def even_rows(low: float, high: float, spacing_m: float) -> list[Row]:
    half = 0.5 * spacing_m
    return [Row(at, ((at - half, at + half),)) for at in _centres(low, high, spacing_m)]


def paired_rows(low: float, high: float, reach_m: float, nadir_m: float) -> list[Row]:
    """Lines in pairs, each of which sees the strip under the other."""
    apart = reach_m - nadir_m
    centres = _centres(low, high, apart + 2.0 * reach_m)
    places = [centre + side * 0.5 * apart for centre in centres for side in (-1.0, 1.0)]
    return [Row(at, ((at - reach_m, at - nadir_m), (at + nadir_m, at + reach_m))) for at in places]


def _centres(low: float, high: float, width: float) -> list[float]:
    """The middles of the fewest strips that cover a range, with the excess shared between its ends."""
    count = max(math.ceil((high - low) / width - _HAIR), 1)
    if count > MAX_LINES:
        raise TooManyLinesError
    return [0.5 * (low + high) + (index - 0.5 * (count - 1)) * width for index in range(count)]


def fitted_rows(low: float, high: float, across: Floats, reaches: Floats, cell_m: float) -> list[Row]:
    """Each line as far on as it can be. A cell at `across` is seen from no further than its `reaches`."""
    edges, reach = _least_reaches(low, high, across, reaches, cell_m)
    starts, ends = edges[:-1], edges[1:]
    rows: list[Row] = []
    done = low
    while done < high:
        left = ends > done
        furthest = float(np.min(np.maximum(starts[left], done) + reach[left]))
        at = min(furthest, high - min(float(reach[left].min()), 0.5 * (high - done)))
        unseen = ends > at + reach + _HAIR
        seen_to = float(np.min(np.maximum(starts, at + reach)[unseen], initial=high))
        rows.append(Row(at, ((done, seen_to),)))
        if len(rows) > MAX_LINES:
            raise TooManyLinesError
        done = seen_to
    return rows


def _least_reaches(
    low: float, high: float, across: Floats, reaches: Floats, cell_m: float
) -> tuple[Floats, Floats]:
    """The edges of narrow strips from `low` to `high`, and the least reach of any cell that touches each."""
    count = math.ceil((high - low) * _BINS_PER_CELL / cell_m)
    width = (high - low) / count
    own = np.full(count, reaches.max())
    np.minimum.at(own, ((across - low) / width).astype(int).clip(0, count - 1), reaches)
    spread = min(math.ceil(cell_m / math.sqrt(2.0) / width), count)  # from a cell's centre to its corner
    around = np.lib.stride_tricks.sliding_window_view(np.pad(own, spread, mode="edge"), 2 * spread + 1)
    return np.linspace(low, high, count + 1), around.min(axis=1)
