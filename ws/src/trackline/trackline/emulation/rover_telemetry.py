"""What ArduPilot Rover reports of its boat, in MAVLink's units and north-east-down frame."""

import math
from collections import deque
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mav

from trackline.emulation.hull import EmulatedHull
from trackline.sensors import ContactReport

_FIRST_MMSI = 999_000_001
_AIS_FLAGS = mav.AIS_FLAGS_VALID_COG | mav.AIS_FLAGS_VALID_VELOCITY | mav.AIS_FLAGS_VALID_DIMENSIONS
_UNKNOWN = 65_535
_NO_HEADING = 51_100  # ArduPilot's departure from the standard


class Telemetry:
    def __init__(self, hull: EmulatedHull, link: Any) -> None:
        self.has_fix = True
        self._hull, self._link = hull, link
        self._mmsis: dict[str, int] = {}
        self._unsent: deque[ContactReport] = deque()
        self.senders = {
            mav.MAVLINK_MSG_ID_SYS_STATUS: self._sys_status,
            mav.MAVLINK_MSG_ID_GPS_RAW_INT: self._gps_raw_int,
            mav.MAVLINK_MSG_ID_ATTITUDE: self._attitude,
            mav.MAVLINK_MSG_ID_GLOBAL_POSITION_INT: self._global_position_int,
            mav.MAVLINK_MSG_ID_AIS_VESSEL: self._ais_vessel,
        }

    def listen_to_ais(self) -> None:
        latest = {report.name: report for report in (*self._unsent, *self._hull.sighted)}
        self._unsent = deque(latest.values())

    def _sys_status(self) -> None:
        millivolts = round(14_000 + 2800 * self._hull.charge)
        self._link.sys_status_send(0, 0, 0, 0, millivolts, -1, round(100 * self._hull.charge), *[0] * 6)

    def _gps_raw_int(self) -> None:
        fix = self._hull.readings.fix
        self._link.gps_raw_int_send(
            *(
                round(fix.time_s * 1e6),
                3 if self.has_fix else 1,
                *_place(fix.latitude_deg, fix.longitude_deg),
            ),
            *(0, 80, _UNKNOWN, _UNKNOWN, _UNKNOWN, 14),
            h_acc=round(1000 * fix.sigma_m),
        )

    def _attitude(self) -> None:
        yaw = math.remainder(math.radians(self._hull.compass_deg), math.tau)
        clockwise = -self._hull.readings.heading.yaw_rate
        self._link.attitude_send(round(self._hull.time_s * 1000), 0.0, 0.0, yaw, 0.0, 0.0, clockwise)

    def _global_position_int(self) -> None:
        fix, state = self._hull.readings.fix, self._hull.readings.truth.state
        self._link.global_position_int_send(
            *(round(fix.time_s * 1000), *_place(fix.latitude_deg, fix.longitude_deg), 0, 0),
            *(round(100 * state.north_mps), round(100 * state.east_mps), 0),
            round(100 * self._hull.compass_deg) % 36_000,
        )

    def _ais_vessel(self) -> None:
        """One at a time, as ArduPilot sends them."""
        if not self._unsent:
            return
        report = self._unsent.popleft()
        mmsi = self._mmsis.setdefault(report.name, _FIRST_MMSI + len(self._mmsis))
        has_course, has_speed = math.isfinite(report.course), math.isfinite(report.speed)
        course = round(9000 - 100 * math.degrees(report.course)) % 36_000 if has_course else 0
        unknown = mav.AIS_FLAGS_VALID_COG * (not has_course) | mav.AIS_FLAGS_VALID_VELOCITY * (not has_speed)
        ahead, abeam = min(math.ceil(report.length_m / 2), 511), min(math.ceil(report.width_m / 2), 63)
        self._link.ais_vessel_send(
            *(mmsi, *_place(report.latitude_deg, report.longitude_deg), course),
            *(course if has_course else _NO_HEADING, round(100 * abs(report.speed)) if has_speed else 0),
            *(0, 0, 0, ahead, ahead, abeam, abeam, b"", b""),
            *(max(int(self._hull.time_s - report.time_s), 0), _AIS_FLAGS & ~unknown),
        )


def _place(latitude_deg: float, longitude_deg: float) -> tuple[int, int]:
    return round(latitude_deg * 1e7), round(longitude_deg * 1e7)
