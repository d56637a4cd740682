"""Turning an area into survey lines. docs/areas.md gives the method."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import shapely

from trackline.compiled import Ints
from trackline.errors import InputError
from trackline.geometry.angles import to_compass
from trackline.geometry.segment import Segment
from trackline.settings import PlannerSettings
from trackline.world.areas.cutting import Cutter, best_direction, cross_lines
from trackline.world.areas.pattern import Pattern
from trackline.world.areas.rows import (
    Row,
    Spacer,
    TooManyLinesError,
    even_rows,
    extent_across,
    fitted_rows,
    in_axes,
    paired_rows,
)
from trackline.world.areas.water import depths_in, open_water
from trackline.world.chart import Chart
from trackline.world.depths import Depths
from trackline.world.fence import Fence
from trackline.world.pieces import MAX_LINES, MIN_LINE_M

_TURN_RADII = 6.0  # the sailing that one more line costs, in turning radii
_ROOM_RADII = 1.5  # to turn at the end of a line that points at the shore, with some to spare for current
_SAMPLE_CELLS = 20_000  # of depth, when comparing directions
_SPECK_M2 = 1e-6
_BARRED_SHARE = 0.01  # of an area; less is only a note


@dataclass(frozen=True)
class Area:
    outline: shapely.Polygon  # or a MultiPolygon; in the map frame, with any holes
    pattern: Pattern
    notches: shapely.Geometry | None = None  # holes that cross the outline; lines keep out of these too
    name: str = ""


class Dimensions(Protocol):
    @property
    def length_m(self) -> float: ...

    @property
    def draught_m(self) -> float: ...


@dataclass(frozen=True)
class Ground:
    """The boat that is to sail an area, and what is known of the water."""

    vessel: Dimensions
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
    def all_lines(self) -> tuple[Segment, ...]:
        return self.lines + self.cross_lines

    @property
    def left_out(self) -> str:
        """Empty unless so much is barred that the operator should take it as a problem."""
        share = self.barred.area / self.area.outline.area
        text = f"{share:.0%} of an area, which is on or near land, unsafe water or the fence"
        return text if share >= _BARRED_SHARE else ""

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
        direction = best_direction(outline, target, rough, turn_m)
    cutter = Cutter(target, water, pattern.run_m, max(ground.vessel.length_m, 2.0 * MIN_LINE_M))
    rows = exact(direction, *extent_across(target, direction))
    lines, covered = cutter.cut(direction, rows, past_edges=pattern.swath is not None)
    crossing = cross_lines(cutter, direction + 0.5 * math.pi, pattern.cross_lines)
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
    reach_m = area.pattern.swath.range_m if area.pattern.swath else 0.0
    reach_m = reach_m if reach_m < math.inf else 0.5 * math.hypot(east - west, north - south)
    beyond_m = reach_m + area.pattern.run_m + 2.0 * max(ground.vessel.length_m, MIN_LINE_M)
    region = shapely.box(west - beyond_m, south - beyond_m, east + beyond_m, north + beyond_m)
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(area.outline))))
    holes = shapely.union_all([filled - area.outline, area.notches])
    return open_water(region, margin_m, ground.chart, ground.fence) - holes


def _spacers(pattern: Pattern, ground: Ground, target: shapely.Geometry) -> tuple[Spacer, Spacer]:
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

    def fitted(cells: slice | Ints, cell_m: float) -> Spacer:
        some, their_reaches = centres[cells], reaches[cells]
        return lambda direction, low, high: fitted_rows(
            low, high, in_axes(some, direction)[:, 1], their_reaches, cell_m
        )

    # Every so many cells would fall into stripes; multiples of the golden ratio do not.
    sample = (np.arange(_SAMPLE_CELLS) * 0.6180339887498949 % 1.0 * len(reaches)).astype(int)
    sample_cell_m = depths.cell_m * math.sqrt(max(len(reaches) / _SAMPLE_CELLS, 1.0))
    return fitted(sample, sample_cell_m), fitted(slice(None), depths.cell_m)


def _polygons(shape: shapely.Geometry) -> shapely.MultiPolygon:
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area > _SPECK_M2])
