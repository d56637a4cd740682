"""A fleet file, turned into the map frame."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from trackline.formats.fleet.schema import VERSION, Abilities, FleetFile, GivenHotspot, GivenVehicle
from trackline.formats.syntax.text import Place, quoted
from trackline.formats.syntax.yaml_document import Document
from trackline.geometry.frame import LocalFrame
from trackline.planning.sga.problem import Vehicle
from trackline.world.sampling.information import Hotspot

_MAX_SPREAD_M, _MAX_HOTSPOT_RANGE_M = 400_000.0, 1_500_000.0  # from the first vehicle


class Entrant(NamedTuple):
    name: str
    vehicle: Vehicle
    start: tuple[float, float]  # latitude and longitude
    place: Place


@dataclass(frozen=True)
class Fleet:
    document: Document
    given: FleetFile
    frame: LocalFrame  # centred on the first vehicle
    entrants: tuple[Entrant, ...]
    hotspots: tuple[Hotspot, ...]


def read_fleet(path: Path) -> Fleet:
    document = Document(path, VERSION)
    given = document.validated(FleetFile)
    if not given.hotspots and given.raster is None:
        raise document.place().error("say where samples matter, with hotspots or a raster")
    frame, entrants = LocalFrame(given.vehicles[0].lat, given.vehicles[0].lon), list[Entrant]()
    for index, entry in enumerate(given.vehicles):
        place = document.place("vehicles", index)
        name = entry.name or f"Vehicle {index + 1}"
        if not name.isprintable():
            raise place.error(f"the name {quoted(name)} has a character that cannot be printed")
        if any(name.casefold() == other.name.casefold() for other in entrants):
            raise place.error(f"two vehicles are called {quoted(name)}")
        abilities = given.each.model_copy(update=entry.model_dump(exclude_unset=True))
        vehicle = _vehicle(_point(frame, entry, _MAX_SPREAD_M, place), abilities, place)
        entrants.append(Entrant(name, vehicle, (entry.lat, entry.lon), place))
    hotspots = tuple(
        Hotspot(
            *_point(frame, spot, _MAX_HOTSPOT_RANGE_M, document.place("hotspots", n)), spot.sigma_m, spot.peak
        )
        for n, spot in enumerate(given.hotspots or ())
    )
    return Fleet(document, given, frame, tuple(entrants), hotspots)


def _point(
    frame: LocalFrame, given: GivenVehicle | GivenHotspot, range_m: float, place: Place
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
