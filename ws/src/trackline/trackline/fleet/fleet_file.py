"""A fleet file, turned into the map frame. docs/fleet.md describes it for users."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, NamedTuple

from pydantic import Field

from trackline.fleet.sga.planner import ACTIONS
from trackline.fleet.sga.problem import Vehicle
from trackline.formats.syntax.text import Place, quoted
from trackline.formats.syntax.yaml_document import Document
from trackline.formats.world.places import Latitude, Longitude
from trackline.geometry.frame import LocalFrame
from trackline.strict import Strict
from trackline.world.sampling.information import Hotspot

VERSION = 1
MAX_VEHICLES, MAX_HOTSPOTS, MAX_ACTIONS, MAX_DURATION_H = 100, 1000, 60, 1440

Depth = Annotated[float, Field(ge=0, le=11_000)]
Amount = Annotated[float, Field(ge=0, le=1e9)]
_MAX_SPREAD_M, _MAX_HOTSPOT_RANGE_M = 400_000.0, 1_500_000.0  # from the first vehicle


class Abilities(Strict):
    speed_mps: Annotated[float, Field(ge=0, le=5)] | None = None
    min_depth_m: Depth = 0.0
    max_depth_m: Depth | None = None
    climb_mps: Annotated[float, Field(ge=0.001, le=5)] = 0.1
    battery_wh: Annotated[float, Field(gt=0, le=1e9)] | None = None
    hotel_power_w: Amount = 0.0
    drive_power_w: Amount = 0.0
    dive_wh_per_m: Amount = 0.0


class GivenVehicle(Abilities):
    name: Annotated[str, Field(min_length=1, max_length=60)] | None = None
    lat: Latitude
    lon: Longitude


class FleetHotspot(Strict):
    lat: Latitude
    lon: Longitude
    sigma_m: Annotated[float, Field(gt=0, le=1e7)]
    peak: Annotated[float, Field(gt=0, le=1e12)] = 1.0


class FleetFile(Strict):
    duration_h: Annotated[float, Field(ge=0.5, le=MAX_DURATION_H)]
    radius_m: Annotated[float, Field(ge=1, le=100_000)]
    hotspots: Annotated[list[FleetHotspot], Field(max_length=MAX_HOTSPOTS)] | None = None
    raster: str | None = None
    each: Abilities = Abilities()
    vehicles: Annotated[list[GivenVehicle], Field(min_length=1, max_length=MAX_VEHICLES)]
    actions: Annotated[int, Field(ge=1, le=MAX_ACTIONS)] = ACTIONS
    land_margin_m: Annotated[float, Field(ge=0, le=50_000)] = 1000.0
    seabed_margin_m: Annotated[float, Field(ge=0, le=1000)] = 5.0


class NamedVehicle(NamedTuple):
    name: str
    vehicle: Vehicle
    start: tuple[float, float]  # latitude and longitude
    place: Place


@dataclass(frozen=True)
class Fleet:
    document: Document
    given: FleetFile
    frame: LocalFrame  # centred on the first vehicle
    entrants: tuple[NamedVehicle, ...]
    hotspots: tuple[Hotspot, ...]


def read_fleet(path: Path) -> Fleet:
    document = Document(path, VERSION)
    given = document.validated(FleetFile)
    if not given.hotspots and given.raster is None:
        raise document.place().error("say where samples matter, with hotspots or a raster")
    frame, entrants = LocalFrame(given.vehicles[0].lat, given.vehicles[0].lon), list[NamedVehicle]()
    for index, entry in enumerate(given.vehicles):
        place = document.place("vehicles", index)
        name = entry.name or f"Vehicle {index + 1}"
        if not name.isprintable():
            raise place.error(f"the name {quoted(name)} has a character that cannot be printed")
        if any(name.casefold() == other.name.casefold() for other in entrants):
            raise place.error(f"two vehicles are called {quoted(name)}")
        abilities = given.each.model_copy(update=entry.model_dump(exclude_unset=True))
        vehicle = _vehicle(_point(frame, entry, _MAX_SPREAD_M, place), abilities, place)
        entrants.append(NamedVehicle(name, vehicle, (entry.lat, entry.lon), place))
    hotspots = tuple(
        Hotspot(
            *_point(frame, spot, _MAX_HOTSPOT_RANGE_M, document.place("hotspots", n)), spot.sigma_m, spot.peak
        )
        for n, spot in enumerate(given.hotspots or ())
    )
    return Fleet(document, given, frame, tuple(entrants), hotspots)


def _point(
    frame: LocalFrame, given: GivenVehicle | FleetHotspot, range_m: float, place: Place
) -> tuple[float, float]:
    x, y = frame.to_map(given.lat, given.lon)
    if not math.hypot(x, y) <= range_m:
        raise place.error(
            f"lat {given.lat:g}, lon {given.lon:g} is more than {range_m / 1000:,.0f} km from the first "
            "vehicle; check their signs, and that they are not swapped"
        )
    return float(x), float(y)


def _vehicle(start: tuple[float, float], given: Abilities, place: Place) -> Vehicle:
    max_depth_m = given.min_depth_m if given.max_depth_m is None else given.max_depth_m
    if given.speed_mps is None:
        raise place.error("speed_mps is missing; give it here, or under each")
    if max_depth_m < given.min_depth_m:
        raise place.error("max_depth_m is less than min_depth_m")
    if given.battery_wh and not (given.hotel_power_w or given.drive_power_w or given.dive_wh_per_m):
        raise place.error("battery_wh limits nothing without hotel_power_w, drive_power_w or dive_wh_per_m")
    return Vehicle(
        *start,
        speed_mps=given.speed_mps,
        min_depth_m=given.min_depth_m,
        max_depth_m=max_depth_m,
        climb_mps=given.climb_mps,
        battery_j=3600 * (given.battery_wh or math.inf),
        hotel_w=given.hotel_power_w,
        drive_w=given.drive_power_w,
        dive_j_per_m=3600 * given.dive_wh_per_m,
    )
