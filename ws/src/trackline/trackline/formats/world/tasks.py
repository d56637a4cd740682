"""The tasks of a world file."""

from typing import Self

from pydantic import Field, model_validator

from trackline.formats.world.area import GivenArea, read_area
from trackline.formats.world.places import Bearing, Key, MaybePosition, Places, Position
from trackline.formats.world.sample import SampleTask, read_sample
from trackline.geometry.angles import from_compass
from trackline.geometry.segment import Segment
from trackline.strict import Strict
from trackline.world.areas.filling import Area
from trackline.world.mission import Dock, GoTo, Hold, Survey, Task, Transit, Waypoints, check_line


class Line(Strict):
    start: Position = Field(alias="from")
    end: Position = Field(alias="to")


class SurveyTask(Strict):
    lines: list[Line] | None = None
    area: GivenArea | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.lines is None) == (self.area is None):
            raise ValueError("a survey has either lines or an area")
        return self


class GoToTask(Position):
    radius_m: float = GoTo.radius_m
    heading_deg: Bearing | None = None


class DockTask(Position):
    radius_m: float = Dock.radius_m
    heading_deg: Bearing


class TransitTask(Position):
    radius_m: float = Transit.radius_m
    deadline_s: float | None = None


class HoldTask(MaybePosition):
    duration_s: float

    @model_validator(mode="after")
    def _whole_or_none(self) -> Self:
        if self.given:
            self._require_pair()
        return self


class GivenTask(Strict):
    survey: SurveyTask | None = None
    goto: GoToTask | None = None
    transit: TransitTask | None = None
    dock: DockTask | None = None
    hold: HoldTask | None = None
    waypoints: list[Position] | None = None
    sample: SampleTask | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(task is not None for _, task in self) != 1:
            raise ValueError(
                "each task is one of survey, goto, transit, dock, hold, waypoints or sample, "
                "and begins with a dash"
            )
        return self


def read_task(places: Places, task: GivenTask, *keys: Key) -> Task | Area:
    with places.at(*keys).blamed():
        if given := task.goto or task.dock:
            heading = None if given.heading_deg is None else from_compass(given.heading_deg)
            return (Dock if task.dock else GoTo)(*places.point(given, *keys), given.radius_m, heading=heading)
        if task.transit:
            return Transit(*places.point(task.transit, *keys), task.transit.radius_m, task.transit.deadline_s)
        if task.hold:
            return Hold(task.hold.duration_s, places.point(task.hold, *keys) if task.hold.given else None)
        if task.sample:
            return read_sample(places, task.sample, *keys, "sample")
        if task.waypoints is not None:
            points = enumerate(task.waypoints)
            return Waypoints(tuple(places.point(point, *keys, "waypoints", index) for index, point in points))
        if task.survey and task.survey.area:
            return read_area(places, task.survey.area, *keys, "survey", "area")
        lines = enumerate((task.survey and task.survey.lines) or ())
        return Survey(tuple(_line(places, line, *keys, "survey", "lines", index) for index, line in lines))


def _line(places: Places, line: Line, *keys: Key) -> Segment:
    segment = Segment(*places.point(line.start, *keys, "from"), *places.point(line.end, *keys, "to"))
    with places.at(*keys).blamed():
        check_line(segment)
    return segment
