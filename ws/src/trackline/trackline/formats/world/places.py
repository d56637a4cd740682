"""Positions as a world file gives them, and where they lie in the map frame."""

from typing import Annotated, ClassVar, Self

import shapely
from pydantic import Field, model_validator

from trackline.formats.drafting import draft
from trackline.formats.syntax.yaml_document import Document
from trackline.geometry.frame import MAX_RANGE_M, LocalFrame
from trackline.geometry.outlines import Point
from trackline.strict import Strict

Key = str | int

Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Metres = Annotated[float, Field(ge=-MAX_RANGE_M, le=MAX_RANGE_M)]
Bearing = Annotated[float, Field(ge=0, le=360)]
Size = Annotated[float, Field(ge=0.01, le=draft.MAX_CONTACT_SIZE_M)]
Name = Annotated[str, Field(min_length=1, max_length=200)]


class MaybePosition(Strict):
    lat: Latitude | None = None
    lon: Longitude | None = None
    x: Metres | None = None
    y: Metres | None = None

    IS_REQUIRED: ClassVar[bool] = False

    @property
    def given(self) -> set[str]:
        return {name for name in ("lat", "lon", "x", "y") if getattr(self, name) is not None}

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.given not in ({"lat", "lon"}, {"x", "y"}) and (self.given or self.IS_REQUIRED):
            raise ValueError("a position is either lat and lon in degrees, or x and y in metres")
        return self


class Position(MaybePosition):
    IS_REQUIRED = True


class Start(Position):
    heading_deg: Bearing
    speed_mps: Annotated[float, Field(ge=0, le=draft.MAX_START_SPEED_MPS)] = 0.0


Outline = Annotated[list[Position], Field(min_length=3)]


class Circle(Position):
    radius_m: Size


class Places:
    """Methods take the keys that lead to their part of the file, so that a fault can name its line."""

    def __init__(self, document: Document, origin: tuple[float, float] | None) -> None:
        self.path, self.at = document.path, document.place
        self.frame = LocalFrame(*(origin or draft.DEFAULT_ORIGIN))
        self._origin = origin

    def point(self, position: MaybePosition, *keys: Key) -> Point:
        if position.lat is None or position.lon is None:
            return position.x or 0.0, position.y or 0.0
        if self._origin is None:
            raise self.at(*keys).error("lat and lon need an origin, or a start given in lat and lon")
        x, y = self.frame.to_map(position.lat, position.lon)
        if not (abs(x) <= MAX_RANGE_M and abs(y) <= MAX_RANGE_M):
            raise self.at(*keys).error(
                f"lat {position.lat:g}, lon {position.lon:g} is more than {MAX_RANGE_M / 1000:.0f} km from "
                "the origin; check their signs, and that they are not swapped"
            )
        return float(x), float(y)

    def polygon(self, outline: list[Position], *keys: Key) -> shapely.Polygon:
        polygon = shapely.Polygon([self.point(point, *keys, index) for index, point in enumerate(outline)])
        if not polygon.is_valid:
            raise self.at(*keys).error("the outline crosses itself, or has no area")
        return polygon
