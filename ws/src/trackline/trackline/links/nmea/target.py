"""An AIS target, which is an antenna on a hull, as the rectangle that the autonomy avoids."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from trackline.geometry.angles import from_compass
from trackline.sensors import ContactReport

_EQUATOR_RADIUS_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999  # WGS 84
SECURED = (1, 5, 6)  # navigation status: at anchor, moored, aground

_AT_REST_MPS = 0.3  # below this a receiver's course is noise
_SWINGING_MPS = 1.0  # a vessel at anchor moves no faster, and a slower one may point anywhere
_UNKNOWN_CRAB = math.radians(10.0)


class HullOffsets(NamedTuple):
    """Metres from the antenna."""

    to_bow: float
    to_stern: float
    to_port: float
    to_starboard: float


UNKNOWN_SHIP = HullOffsets(75.0, 75.0, 12.5, 12.5)  # until it says how large it is


@dataclass(frozen=True)
class AisTarget:
    """Bearings are true, and None where they are not available."""

    mmsi: int
    time_s: float
    latitude_deg: float
    longitude_deg: float
    speed_mps: float | None
    course_deg: float | None
    heading_deg: float | None
    hull: HullOffsets
    secured: bool = False  # says that it is anchored, moored or aground; crews forget to unsay it

    @property
    def name(self) -> str:
        return f"MMSI {self.mmsi:09d}"

    @property
    def at_rest(self) -> bool:
        if self.speed_mps is None:
            return False
        return self.speed_mps < (_SWINGING_MPS if self.secured else _AT_REST_MPS)


def moved(
    latitude_deg: float, longitude_deg: float, heading_deg: float, ahead_m: float, port_m: float
) -> tuple[float, float]:
    """Latitude and longitude of another point on the same hull, over which the earth is taken to be flat."""
    run = complex(ahead_m, -port_m) * cmath.rect(1.0, math.radians(heading_deg))  # north, and east
    latitude = math.radians(latitude_deg)
    squeeze = 1.0 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    across_m = _EQUATOR_RADIUS_M / math.sqrt(squeeze)
    north = run.real / (across_m * (1.0 - _ECCENTRICITY_SQUARED) / squeeze)
    east = run.imag / (across_m * math.cos(latitude + 0.5 * north))
    return latitude_deg + math.degrees(north), math.remainder(longitude_deg + math.degrees(east), 360.0)


def hull_of(target: AisTarget, heading_deg: float) -> ContactReport:
    """The hull itself, if it points that way."""
    bow, stern, port, starboard = target.hull
    centre = moved(
        target.latitude_deg, target.longitude_deg, heading_deg, (bow - stern) / 2, (port - starboard) / 2
    )
    speed = 0.0 if target.at_rest else math.nan if target.speed_mps is None else target.speed_mps
    yaw = from_compass(heading_deg)
    return ContactReport(target.name, target.time_s, *centre, yaw, speed, port + starboard, bow + stern)


def report_of(target: AisTarget) -> ContactReport:
    """A rectangle along the course that holds the hull. Course or speed is NaN where it is not known."""
    heading, course, speed = target.heading_deg, target.course_deg, target.speed_mps
    if heading is not None and (target.at_rest or (course is None and speed is None)):
        return hull_of(target, heading)
    if heading is not None and course is not None:
        return _along(hull_of(target, heading), course, math.radians(course - heading))
    if course is not None and (speed or 0.0) >= _SWINGING_MPS:
        return hull_of(replace(target, hull=_swung(target.hull)), course)
    return _round_the_antenna(target)


def _along(hull: ContactReport, course_deg: float, crab: float) -> ContactReport:
    cos, sin = abs(math.cos(crab)), abs(math.sin(crab))
    width, length = hull.length_m * sin + hull.width_m * cos, hull.length_m * cos + hull.width_m * sin
    return replace(hull, course=from_compass(course_deg), width_m=width, length_m=length)


def _swung(hull: HullOffsets) -> HullOffsets:
    """Room for it to point a little either side of its course."""
    ahead = math.sin(_UNKNOWN_CRAB) * max(hull.to_port, hull.to_starboard)
    abeam = math.sin(_UNKNOWN_CRAB) * max(hull.to_bow, hull.to_stern)
    return HullOffsets(
        hull.to_bow + ahead, hull.to_stern + ahead, hull.to_port + abeam, hull.to_starboard + abeam
    )


def _round_the_antenna(target: AisTarget) -> ContactReport:
    bow, stern, port, starboard = target.hull
    ahead, abeam = max(bow, stern), max(port, starboard)
    if target.course_deg is None and not target.at_rest:  # the tracker allows for any way round
        centred = replace(target, hull=HullOffsets(ahead, ahead, abeam, abeam))
        return replace(hull_of(centred, 0.0), course=math.nan)
    reach = math.hypot(ahead, abeam)
    square = replace(target, hull=HullOffsets(reach, reach, reach, reach))
    return hull_of(square, 0.0 if target.at_rest else target.course_deg or 0.0)
