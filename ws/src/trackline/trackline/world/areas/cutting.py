"""Cutting rows across an area into lines."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from trackline.geometry.frame import MAX_RANGE_M
from trackline.geometry.segment import Segment
from trackline.world.areas.rows import Row, even_rows, extent_across, in_axes
from trackline.world.pieces import Interval, merged

_HAIR_M = 1e-6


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
