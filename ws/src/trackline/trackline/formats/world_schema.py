"""What a world file may say. docs/worlds.md describes it for users."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from trackline.formats import draft
from trackline.formats.grid_map import MAX_CELL_M, MIN_CELL_M
from trackline.formats.vessel_file import DEFAULT_VESSEL
from trackline.settings import Strict
from trackline.world.flow import Flow
from trackline.world.mission import MAX_RANGE_M, GoTo

VERSION = 1

Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Metres = Annotated[float, Field(ge=-MAX_RANGE_M, le=MAX_RANGE_M)]
Bearing = Annotated[float, Field(ge=0, le=360)]
Size = Annotated[float, Field(ge=0.01, le=draft.MAX_CONTACT_SIZE_M)]
CurrentSpeed = Annotated[float, Field(ge=0, le=draft.MAX_CURRENT_MPS)]
Name = Annotated[str, Field(min_length=1, max_length=200)]


class Origin(Strict):
    lat: Latitude
    lon: Longitude


class MaybePosition(Strict):
    lat: Latitude | None = None
    lon: Longitude | None = None
    x: Metres | None = None
    y: Metres | None = None

    @property
    def given(self) -> set[str]:
        return {name for name in ("lat", "lon", "x", "y") if getattr(self, name) is not None}

    def _require_pair(self) -> None:
        if self.given not in ({"lat", "lon"}, {"x", "y"}):
            raise ValueError("a position is either lat and lon in degrees, or x and y in metres")


class Position(MaybePosition):
    @model_validator(mode="after")
    def _whole(self) -> Self:
        self._require_pair()
        return self


class Start(Position):
    heading_deg: Bearing
    speed_mps: Annotated[float, Field(ge=0, le=draft.MAX_START_SPEED_MPS)] = 0.0


class Line(Strict):
    start: Position = Field(alias="from")
    end: Position = Field(alias="to")


class SurveyTask(Strict):
    lines: list[Line]


class GoToTask(Position):
    radius_m: float = GoTo.radius_m


class TransitTask(GoToTask):
    deadline_s: float | None = None


class HoldTask(MaybePosition):
    duration_s: float

    @model_validator(mode="after")
    def _whole_or_none(self) -> Self:
        if self.given:
            self._require_pair()
        return self


class Task(Strict):
    survey: SurveyTask | None = None
    goto: GoToTask | None = None
    transit: TransitTask | None = None
    hold: HoldTask | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(task is not None for _, task in self) != 1:
            raise ValueError("each task is one of survey, goto, transit or hold, and begins with a dash")
        return self


Outline = Annotated[list[Position], Field(min_length=3)]


class Circle(Position):
    radius_m: Size


class Chart(Strict):
    map_file: str | None = None
    south_west: Position | None = None
    north_east: Position | None = None
    cell_m: Annotated[float, Field(ge=MIN_CELL_M, le=MAX_CELL_M)] | None = None
    water: Outline | None = None
    land: list[Outline] | None = None
    circles: list[Circle] | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.map_file and self.model_fields_set - {"map_file", "south_west"}:
            raise ValueError("only south_west can be given with map_file")
        return self


class Tide(Strict):
    speed_mps: CurrentSpeed
    toward_deg: Bearing
    period_s: Annotated[float, Field(ge=1)] = Flow.period_s
    peak_at_s: Annotated[float, Field(ge=-1e9, le=1e9)] = 0.0


class Eddy(Circle):
    speed_mps: Annotated[float, Field(ge=-draft.MAX_CURRENT_MPS, le=draft.MAX_CURRENT_MPS)]


class Current(Strict):
    speed_mps: CurrentSpeed = 0.0
    toward_deg: Bearing | None = None
    tide: Tide | None = None
    eddies: Annotated[list[Eddy], Field(max_length=100)] | None = None
    file: str | None = None
    start: str | None = Field(default=None, alias="from")
    read: dict[str, object] | None = None

    @model_validator(mode="after")
    def _directed(self) -> Self:
        if self.speed_mps and self.toward_deg is None:
            raise ValueError("toward_deg is missing")
        if self.file is None and (self.start or self.read):
            raise ValueError("from and read need a file")
        return self


class Wind(Strict):
    speed_mps: Annotated[float, Field(ge=0, le=60)]
    from_deg: Bearing


class Contact(Position):
    name: Name | None = None
    course_deg: Bearing
    speed_mps: Annotated[float, Field(ge=0, le=draft.MAX_CONTACT_SPEED_MPS)] = 0.0
    width_m: Size
    length_m: Size


class Traffic(Strict):
    log: str
    from_s: Annotated[float, Field(ge=0)] = 0.0


class World(Strict):
    name: Name | None = None
    origin: Origin | None = None
    vessel: str = DEFAULT_VESSEL
    start: Start | None = None
    tasks: list[Task] | None = None
    time_limit_s: Annotated[float, Field(gt=0)] | None = None
    chart: Chart | None = None
    fence: Outline | None = None
    home: Position | None = None
    current: Current | None = None
    forecast: Current | None = None
    wind: Wind | None = None
    contacts: Annotated[list[Contact], Field(max_length=draft.MAX_CONTACTS)] | None = None
    traffic: Traffic | None = None
    settings: dict[str, object] | None = None
