"""The current, forecast and wind of a world file."""

import math
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from trackline.formats.drafting import draft
from trackline.formats.syntax.text import beside
from trackline.formats.world.places import Bearing, Circle, Places
from trackline.geometry.angles import from_compass
from trackline.geometry.outlines import Bounds
from trackline.strict import Strict
from trackline.world.currents.flow import Eddy, Flow, Gridded

CurrentSpeed = Annotated[float, Field(ge=0, le=draft.MAX_CURRENT_MPS)]


class Tide(Strict):
    speed_mps: CurrentSpeed
    toward_deg: Bearing
    period_s: Annotated[float, Field(ge=1)] = Flow.period_s
    peak_at_s: Annotated[float, Field(ge=-1e9, le=1e9)] = 0.0


class GivenEddy(Circle):
    speed_mps: Annotated[float, Field(ge=-draft.MAX_CURRENT_MPS, le=draft.MAX_CURRENT_MPS)]


class Current(Strict):
    speed_mps: CurrentSpeed = 0.0
    toward_deg: Bearing | None = None
    tide: Tide | None = None
    eddies: Annotated[list[GivenEddy], Field(max_length=100)] | None = None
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


def read_current(places: Places, given: Current, area: Bounds, key: str, is_charted: bool) -> Flow:
    flow, tide = Flow(*_velocity(given.speed_mps, given.toward_deg or 0.0)), given.tide
    if tide is not None:
        peak = _velocity(tide.speed_mps, tide.toward_deg)
        flow = Flow(flow.east_mps, flow.north_mps, *peak, tide.period_s, tide.peak_at_s)
    eddies = tuple(
        Eddy(*places.point(eddy, key, "eddies", index), eddy.radius_m, eddy.speed_mps)
        for index, eddy in enumerate(given.eddies or ())
    )
    return replace(flow, eddies=eddies, grid=_gridded(places, given, area, key, is_charted))


def _gridded(places: Places, given: Current, area: Bounds, key: str, is_charted: bool) -> Gridded | None:
    if given.file is None:
        return None
    from trackline.formats.world.current_file import read_currents  # xarray is slow to import

    with places.at(key, "file").blamed():
        path = beside(places.path, given.file)
        return read_currents(path, given.start, given.read or {}, places.frame, area, is_charted)


def read_wind(wind: Wind | None) -> Flow:
    return Flow(*_velocity(wind.speed_mps, wind.from_deg + 180.0)) if wind else Flow()


def _velocity(speed: float, toward_deg: float) -> tuple[float, float]:
    direction = from_compass(toward_deg)
    return speed * math.cos(direction), speed * math.sin(direction)
