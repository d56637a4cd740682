"""Turning an area into survey lines. docs/areas.md gives the method."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.geometry.angles import to_compass
from trackline.geometry.segment import Segment
from trackline.settings import PlannerSettings
from trackline.vessel.description import Vessel
from trackline.world.area_pattern import Pattern
from trackline.world.area_rows import Row, TooManyLinesError, even_rows, fitted_rows, paired_rows
from trackline.world.area_water import depths_in, open_water
from trackline.world.chart import Chart
from trackline.world.depths import Depths
from trackline.world.mission import MAX_LINES, MAX_RANGE_M, MIN_LINE_M, Survey
from trackline.world.waters import Fence

Span = tuple[float, float]
_Spacer = Callable[[float, float, float], list[Row]]  # from a direction, and the area's extent across it
_TURN_RADII = 6.0  # the sailing that one more line costs, in turning radii
_ROOM_RADII = 1.5  # to turn at the end of a line that points at the shore, with some to spare for current
_EVEN_DIRECTIONS, _EDGE_DIRECTIONS = 36, 12
_SAMPLE_CELLS = 20_000  # of depth, when comparing directions
_HAIR_M = 1e-6


@dataclass(frozen=True)
class Area:
    outline: shapely.Polygon  # or a MultiPolygon; in the map frame, with any holes
    pattern: Pattern
    notches: shapely.Geometry | None = None  # holes that cross the outline; lines keep out of these too


@dataclass(frozen=True)
class Ground:
    """The boat that is to sail an area, and what is known of the water."""

    vessel: Vessel
    planner: PlannerSettings
    chart: Chart | None = None
    fence: Fence | None = None
    depths: Depths | None = None


@dataclass(frozen=True)
class Layout:
    area: Area
    lines: tuple[Segment, ...]
    cross_lines: tuple[Segment, ...]
    direction: float
    margin_m: float
    barred: shapely.Geometry  # the part of the area on land, outside the fence, or within the margin
    missed: shapely.Geometry  # the part of the rest that no line answers for

    @property
    def survey(self) -> Survey:
        return Survey(self.lines + self.cross_lines)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was decided and what is left out, for the operator."""
        bearing = round(to_compass(self.direction), 1) % 180
        crossing = f", and {len(self.cross_lines)} across them" if self.cross_lines else ""
        length_m = sum(line.length for line in self.lines + self.cross_lines)
        notes = [f"{len(self.lines)} lines on a bearing of {bearing:g} degrees{crossing}: {length_m:,.0f} m"]
        for part, where in (
            (self.barred, f"on or within {self.margin_m:g} m of land, unsafe water or the fence"),
            (self.missed, "at edges, beyond the ends of the lines"),
        ):
            if part.area >= 1.0:
                notes.append(f"{part.area:,.0f} m² ({part.area / self.area.outline.area:.1%}) lies {where}")
        return tuple(notes)


def lay_out(area: Area, ground: Ground) -> Layout:
    outline, pattern = area.outline, area.pattern
    if not outline.is_valid or not outline.area > 0:
        raise InputError("the outline crosses itself or its holes, or has no area")
    margin_m = _room_to_turn(ground.planner) if pattern.margin_m is None else pattern.margin_m
    water = _water_for(area, ground, margin_m)
    target = _polygons(outline.intersection(water))
    if target.is_empty:
        raise InputError(f"no part of the area is in safe water, {margin_m:g} m clear of land and the fence")
    rough, exact = _spacers(pattern, ground, target)
    direction = pattern.direction
    if direction is None:
        turn_m = _TURN_RADII * ground.planner.turning_radius_m + 2.0 * pattern.run_m
        direction = _best_direction(outline, target, rough, turn_m)
    cutter = _Cutter(target, water, pattern.run_m, max(ground.vessel.length_m, 2.0 * MIN_LINE_M))
    rows = exact(direction, *_extent_across(target, direction))
    lines, covered = cutter.cut(direction, rows, past_edges=pattern.swath is not None)
    crossing = _cross_lines(cutter, direction + 0.5 * math.pi, pattern.cross_lines)
    if not lines:
        raise InputError(f"no line of {cutter.shortest_m:g} m or more fits in the area's safe water")
    if len(lines) + len(crossing) > MAX_LINES:
        raise TooManyLinesError
    barred, missed = outline.difference(water), target.difference(covered)
    return Layout(area, lines, crossing, direction, margin_m, barred, missed)


def _room_to_turn(planner: PlannerSettings) -> float:
    kept_m = max(planner.land_comfort_m, planner.fence_margin_m + planner.land_margin_m)
    return kept_m + _ROOM_RADII * planner.turning_radius_m


def _water_for(area: Area, ground: Ground, margin_m: float) -> shapely.Geometry:
    """Where lines may go: safe water in and around the area, but not its holes."""
    west, south, east, north = area.outline.bounds
    swath = area.pattern.swath
    beyond_m = area.pattern.run_m + ground.vessel.length_m + math.hypot(east - west, north - south) / 2.0
    beyond_m += swath.range_m if swath and swath.nadir_m else 0.0
    region = shapely.box(west - beyond_m, south - beyond_m, east + beyond_m, north + beyond_m)
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(area.outline))))
    holes = shapely.union_all([filled - area.outline, area.notches])
    return open_water(region, margin_m, ground.chart, ground.fence) - holes


def _spacers(pattern: Pattern, ground: Ground, target: shapely.Geometry) -> tuple[_Spacer, _Spacer]:
    """A quick way to place rows, for comparing directions, and an exact one."""
    swath, depths = pattern.swath, ground.depths

    def fixed(_: float, low: float, high: float) -> list[Row]:
        if swath is not None and swath.nadir_m:
            return paired_rows(low, high, swath.range_m, swath.nadir_m)
        return even_rows(low, high, 2.0 * swath.range_m if swath else pattern.spacing_m or math.nan)

    if swath is None or swath.angle is None:
        return fixed, fixed
    if depths is None:
        raise InputError("a swath in degrees needs a chart with depths; give one, or the swath in metres")
    centres, least_m = depths_in(depths, target)
    reaches = swath.reaches(least_m - ground.vessel.draught_m)

    def fitted(cells: slice | np.ndarray) -> _Spacer:
        some, their_reaches = centres[cells], reaches[cells]
        return lambda direction, low, high: fitted_rows(
            low, high, _in_axes(some, direction)[:, 1], their_reaches, depths.cell_m
        )

    # Every so many cells would fall into stripes; multiples of the golden ratio do not.
    sample = (np.arange(_SAMPLE_CELLS) * 0.6180339887498949 % 1.0 * len(reaches)).astype(int)
    return fitted(sample), fitted(slice(None))


def _best_direction(
    outline: shapely.Geometry, target: shapely.Geometry, spacer: _Spacer, turn_m: float
) -> float:
    """The direction with the least line to sail, counting `turn_m` for each line."""
    starts, ends = _edges(target)
    costs: dict[float, float] = {}
    for direction in _directions(outline):
        first, last = _in_axes(starts, direction), _in_axes(ends, direction)
        with suppress(TooManyLinesError):
            rows = spacer(direction, first[:, 1].min(), first[:, 1].max())
            # Rows are counted smoothly, so that no direction gains by slipping between parts of the area.
            marks = np.linspace(rows[0].bands[0][0], rows[-1].bands[-1][1], len(rows) + 1)
            if len(rows[0].bands) == 1:
                marks[:-1] = [row.bands[0][0] for row in rows]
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
class _Cutter:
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
                ends = _in_axes(np.array([(start, row.across), (end, row.across)]), -direction)
                lines.append(Segment(*ends.ravel().tolist()))
                covered += [shapely.box(start, low - _HAIR_M, end, high + _HAIR_M) for low, high in row.bands]
        return tuple(lines), _turned(shapely.union_all(covered), -direction)

    def _allowed(self, needed: list[Span], free: list[Span]) -> Iterator[Span]:
        for low, high in free:
            pieces = [(max(start, low), min(end, high)) for start, end in needed]
            extended = [self._extended(start, end) for start, end in pieces if end - start > _HAIR_M]
            for start, end in _merged(extended, self.shortest_m):
                start, end = (
                    max(min(start, high - self.shortest_m), low),
                    min(max(end, low + self.shortest_m), high),
                )
                if end - start >= self.shortest_m - _HAIR_M:
                    yield start, end

    def _extended(self, start: float, end: float) -> Span:
        extra = max(self.run_m, 0.5 * (self.shortest_m - (end - start)))
        return start - extra, end + extra


def _cross_lines(cutter: _Cutter, direction: float, count: int) -> tuple[Segment, ...]:
    if not count:
        return ()
    low, high = _extent_across(cutter.target, direction)
    return cutter.cut(direction, even_rows(low, high, (high - low) / count), past_edges=False)[0]


def _spans(shapes: shapely.Geometry) -> list[Span]:
    """The stretches of the x axis that shapes lie over."""
    parts = shapely.get_parts(shapes)
    bounds = shapely.bounds(parts[~shapely.is_empty(parts)])
    return _merged([(west, east) for west, _, east, _ in bounds.tolist()], _HAIR_M)


def _merged(spans: list[Span], gap: float) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1] + gap:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        else:
            merged.append((start, end))
    return merged


def _polygons(shape: shapely.Geometry) -> shapely.MultiPolygon:
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area > _HAIR_M])


def _extent_across(shape: shapely.Geometry, direction: float) -> Span:
    across = _in_axes(shapely.get_coordinates(shape), direction)[:, 1]
    return float(across.min()), float(across.max())


def _turned(shape: shapely.Geometry, direction: float) -> shapely.Geometry:
    return shapely.make_valid(shapely.transform(shape, lambda points: _in_axes(points, direction)))


def _in_axes(points: Floats, direction: float) -> Floats:
    """Points as distances along a direction and to its left."""
    cos, sin = math.cos(direction), math.sin(direction)
    x, y = points.T
    return np.column_stack([x * cos + y * sin, y * cos - x * sin])
