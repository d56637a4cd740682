"""Cutting rows across an area into lines, and choosing which way they run."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.geometry.frame import MAX_RANGE_M
from trackline.geometry.segment import Segment
from trackline.world.areas.rows import Row, Spacer, TooManyLinesError, even_rows, extent_across, in_axes
from trackline.world.pieces import Interval, merged

_EVEN_DIRECTIONS, _EDGE_DIRECTIONS = 36, 12
_HAIR_M = 1e-6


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


@dataclass(frozen=True)
class Cutter:
    """Cuts rows into the lines that `target` needs and `water` allows."""

    target: shapely.Geometry
    water: shapely.Geometry
    run_m: float
    shortest_m: float

    def cut(
        self, direction: float, rows: list[Row], past_edges: bool
    ) -> tuple[tuple[Segment, ...], shapely.Geometry]:
        """The lines, and the ground that they answer for."""
        target, water = (_turned(shape, direction) for shape in (self.target, self.water))
        lines: list[Segment] = []
        covered = []
        for row in rows:
            track = shapely.LineString([(-2 * MAX_RANGE_M, row.across), (2 * MAX_RANGE_M, row.across)])
            strips = [shapely.box(-2 * MAX_RANGE_M, low, 2 * MAX_RANGE_M, high) for low, high in row.bands]
            needed = _spans(shapely.intersection(target, strips if past_edges else track))
            for start, end in self._allowed(needed, _spans(water.intersection(track))):
                ends = in_axes(np.array([(start, row.across), (end, row.across)]), -direction)
                lines.append(Segment(*ends.ravel().tolist()))
                covered += [shapely.box(start, low - _HAIR_M, end, high + _HAIR_M) for low, high in row.bands]
        return tuple(lines), _turned(shapely.union_all(covered), -direction)

    def _allowed(self, needed: list[Interval], free: list[Interval]) -> Iterator[Interval]:
        for low, high in free:
            pieces = [(max(start, low), min(end, high)) for start, end in needed]
            extended = [self._extended(start, end) for start, end in pieces if end - start > _HAIR_M]
            for start, end in merged(extended, self.shortest_m):
                start, end = (
                    max(min(start, high - self.shortest_m), low),
                    min(max(end, low + self.shortest_m), high),
                )
                if end - start >= self.shortest_m - _HAIR_M:
                    yield start, end

    def _extended(self, start: float, end: float) -> Interval:
        extra = max(self.run_m, 0.5 * (self.shortest_m - (end - start)))
        return start - extra, end + extra


def cross_lines(cutter: Cutter, direction: float, count: int) -> tuple[Segment, ...]:
    if not count:
        return ()
    low, high = extent_across(cutter.target, direction)
    return cutter.cut(direction, even_rows(low, high, (high - low) / count), past_edges=False)[0]


def _spans(shapes: shapely.Geometry) -> list[Interval]:
    """The stretches of the x axis that shapes lie over."""
    parts = shapely.get_parts(shapes)
    bounds = shapely.bounds(parts[~shapely.is_empty(parts)])
    return merged([(west, east) for west, _, east, _ in bounds.tolist()], _HAIR_M)


def _turned(shape: shapely.Geometry, direction: float) -> shapely.Geometry:
    return shapely.make_valid(shapely.transform(shape, lambda points: in_axes(points, direction)))
