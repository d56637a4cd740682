"""MAVLink telemetry, as core messages. A value that stands for "unknown" is never read as a number."""

import math
from typing import Any

from trackline.links.ardupilot.rover import HEADING_SIGMA
from trackline.links.nmea.target import SECURED, UNKNOWN_SHIP, Hull, Target, report_of
from trackline.sensors import Battery, ContactReports, Fix, Heading

_UNKNOWN = 65_535
_FIX_3D = 3
_SIGMA_PER_HDOP_M = 2.5
_COURSE_VALID, _SPEED_VALID, _DIMENSIONS_VALID = 2, 4, 64  # AIS_FLAGS
_UNKNOWN_SIDE = 255


def fix_sigma_m(gps: Any) -> float:
    """From GPS_RAW_INT; NaN without a fix."""
    if gps.fix_type < _FIX_3D:
        return math.nan
    if 0 < gps.h_acc < 2**32 - 1:
        return float(gps.h_acc / 1000)
    return _SIGMA_PER_HDOP_M * (gps.eph / 100 if 0 < gps.eph < _UNKNOWN else 1.0)


def fix(now: float, position: Any, sigma_m: float) -> Fix:
    """GLOBAL_POSITION_INT goes on coming without a fix, and has no flag to say so."""
    place = _place(position)
    if place is None or math.isnan(sigma_m):
        return Fix(now, math.nan, math.nan, math.nan)
    return Fix(now, *place, sigma_m)


def heading(now: float, attitude: Any) -> Heading:
    """ATTITUDE runs clockwise from north, and its rates are about the hull's own axes."""
    roll, pitch, yaw = attitude.roll, attitude.pitch, attitude.yaw
    if not all(map(math.isfinite, (roll, pitch, yaw))):
        return Heading(now, math.nan, math.nan, HEADING_SIGMA)
    clockwise = (attitude.pitchspeed * math.sin(roll) + attitude.yawspeed * math.cos(roll)) / math.cos(pitch)
    return Heading(now, math.remainder(math.pi / 2 - yaw, math.tau), -clockwise, HEADING_SIGMA)


def battery(now: float, status: Any) -> Battery:
    percent, millivolts = status.battery_remaining, status.voltage_battery
    volts = millivolts / 1000 if 0 < millivolts < _UNKNOWN else math.nan
    return Battery(now, percent / 100 if 0 <= percent <= 100 else math.nan, volts)


def contact(now: float, vessel: Any) -> ContactReports | None:
    """ArduPilot sends zero for what it does not know, so only the flags tell. It also repeats old targets."""
    place = _place(vessel)
    if place is None:
        return None
    has_speed = vessel.flags & _SPEED_VALID and vessel.velocity != _UNKNOWN
    target = Target(
        vessel.MMSI,
        now - vessel.tslc,
        *place,
        speed_mps=vessel.velocity / 100 if has_speed else None,
        course_deg=_bearing(vessel.COG) if vessel.flags & _COURSE_VALID else None,
        heading_deg=_bearing(vessel.heading),
        hull=_hull(vessel),
        secured=vessel.navigational_status in SECURED,
    )
    return ContactReports(now, (report_of(target),))


def _place(message: Any) -> tuple[float, float] | None:
    latitude, longitude = message.lat / 1e7, message.lon / 1e7
    if abs(latitude) > 90 or abs(longitude) > 180 or latitude == longitude == 0:
        return None
    return latitude, longitude


def _bearing(centidegrees: int) -> float | None:
    return centidegrees / 100 if centidegrees < 36_000 else None


def _hull(vessel: Any) -> Hull:
    lengths = (vessel.dimension_bow, vessel.dimension_stern)
    sides = (vessel.dimension_port, vessel.dimension_starboard)
    if not vessel.flags & _DIMENSIONS_VALID or _UNKNOWN in lengths or not any(lengths):
        return UNKNOWN_SHIP  # its class is not passed on
    if _UNKNOWN_SIDE in sides or not any(sides):
        sides = (sum(lengths) / 4,) * 2
    return Hull(*map(float, (*lengths, *sides)))
