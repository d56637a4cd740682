"""Choosing which way an area's lines run."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.world.areas.rows import Spacer, TooManyLinesError, in_axes

_EVEN_DIRECTIONS, _EDGE_DIRECTIONS = 36, 12


def best_direction(
    outline: shapely.Geometry, target: shapely.Geometry, spacer: Spacer, turn_m: float
) -> float:
    """The direction with the least line to sail, counting `turn_m` for each line."""
    starts, ends = _edges(target)
    costs: dict[float, float] = {}
    for direction in _directions(outline):
        first, last = in_axes(starts, direction), in_axes(ends, direction)
        with suppress(TooManyLinesError):
            rows = spacer(direction, first[:, 1].min(), first[:, 1].max())
            # Rows are counted smoothly, so that no direction gains by slipping between parts of the area.
            between = [0.5 * (one.across + other.across) for one, other in pairwise(rows)]
            marks = [rows[0].bands[0][0], *between, rows[-1].bands[-1][1]]
            counts = np.arange(len(marks))
            crossed = np.interp(last[:, 1], marks, counts) - np.interp(first[:, 1], marks, counts)
            length_m = abs(np.sum(crossed * 0.5 * (first[:, 0] + last[:, 0])))
            costs[direction] = round(length_m + turn_m * 0.5 * np.abs(crossed).sum(), 3)
    if not costs:
        raise TooManyLinesError
    return min(costs, key=costs.__getitem__)


def _directions(outline: shapely.Geometry) -> Iterator[float]:
    """Along the longest edges, which win a tie, and then all round."""
    for shape in (outline, outline.convex_hull):
        starts, ends = _edges(shape)
        steps = ends - starts
        for east, north in steps[np.argsort(-np.hypot(*steps.T), kind="stable")[:_EDGE_DIRECTIONS]]:
            yield math.atan2(north, east) % math.pi
    yield from (math.pi * step / _EVEN_DIRECTIONS for step in range(_EVEN_DIRECTIONS))


def _edges(shape: shapely.Geometry) -> tuple[Floats, Floats]:
    """The starts and ends of all edges, each with the inside on the same hand."""
    rings = shapely.get_rings(shapely.get_parts(shapely.normalize(shape)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[:-1] == ring[1:]
    return points[:-1][joined], points[1:][joined]
