"""A survey as a world file gives it: lines, or an area."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated, Self

import shapely
from pydantic import Field, model_validator

from trackline.formats.charts.raster import widened
from trackline.formats.world.places import Bearing, Key, Name, Outline, Places, Position
from trackline.geometry.angles import from_compass
from trackline.geometry.outlines import Point
from trackline.strict import Strict
from trackline.tasks.mission import Task
from trackline.tasks.survey import Survey
from trackline.world.areas.filling import Area, Ground, lay_out
from trackline.world.areas.pattern import Pattern, Side, Swath
from trackline.world.pieces import MAX_LINES

Distance = Annotated[float, Field(ge=0, le=10_000)]
Tilt = Annotated[float, Field(ge=0, le=89)]


class GivenSwath(Strict):
    port_m: Distance | None = None
    starboard_m: Distance | None = None
    port_deg: Tilt | None = None
    starboard_deg: Tilt | None = None
    overlap: Annotated[float, Field(ge=0, le=0.9)] = Swath.overlap
    nadir_m: Distance = 0.0

    def swath(self) -> Swath:
        port, starboard = _side(self.port_m, self.port_deg), _side(self.starboard_m, self.starboard_deg)
        return Swath(port, starboard, self.overlap, self.nadir_m)


class GivenArea(Strict):
    outline: Outline
    holes: list[Outline] | None = None
    spacing_m: Distance | None = None
    swath: GivenSwath | None = None
    bearing_deg: Bearing | None = None
    run_in_m: Distance = 0.0
    run_out_m: Distance = 0.0
    cross_lines: Annotated[int, Field(ge=0, le=MAX_LINES)] = 0
    margin_m: Distance | None = None


class GivenLine(Strict):
    start: Position = Field(alias="from")
    end: Position = Field(alias="to")
    name: Name | None = None


class GivenSurvey(Strict):
    lines: list[GivenLine] | None = None
    area: GivenArea | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.lines is None) == (self.area is None):
            raise ValueError("a survey has either lines or an area")
        return self


def read_area(places: Places, given: GivenArea, *keys: Key) -> Area:
    outline = places.polygon(given.outline, *keys, "outline")
    holes = [places.polygon(hole, *keys, "holes", index) for index, hole in enumerate(given.holes or ())]
    for index, hole in enumerate(holes):
        if not hole.intersects(outline) or hole.covers(outline):
            raise places.at(*keys, "holes", index).error("a hole must take away part of the outline's area")
    with places.at(*keys, "swath").blamed():
        swath = given.swath.swath() if given.swath else None
    with places.at(*keys).blamed():
        pattern = Pattern(
            spacing_m=given.spacing_m,
            swath=swath,
            direction=None if given.bearing_deg is None else from_compass(given.bearing_deg),
            run_in_m=given.run_in_m,
            run_out_m=given.run_out_m,
            cross_lines=given.cross_lines,
            margin_m=given.margin_m,
        )
    cut_out = shapely.union_all(holes)
    return Area(outline - cut_out, pattern, cut_out)


def places_in(tasks: Sequence[Task | Area]) -> list[Point]:
    points: list[Point] = []
    for task in tasks:
        if isinstance(task, Area):
            west, south, east, north = widened(task.outline.bounds, task.pattern.run_m)
            points += [(west, south), (east, north)]
        else:
            points += task.places()
    return points


def laid_out(
    places: Places, tasks: Sequence[Task | Area], ground: Callable[[], Ground]
) -> tuple[tuple[Task, ...], tuple[str, ...], tuple[str, ...]]:
    """A world's tasks with each area as a survey; what those leave out; and a note on each."""
    finished, skipped, notes = [], [], []
    for index, task in enumerate(tasks):
        if isinstance(task, Area):
            with (place := places.at("tasks", index, "survey", "area")).blamed():
                layout = lay_out(task, ground())
                task = Survey(layout.all_lines, name=task.name)
            if layout.left_out:
                skipped.append(f"{layout.left_out} (line {place.line})")
            notes.append(f"The area of task {index + 1}: {'; '.join(layout.notes)}")
        finished.append(task)
    return tuple(finished), tuple(skipped), tuple(notes)


def _side(range_m: float | None, angle_deg: float | None) -> Side:
    return Side(
        math.inf if range_m is None else range_m, None if angle_deg is None else math.radians(angle_deg)
    )
