"""The direct route to ArduPilot: bytes of MAVLink in, bytes out. pymavlink does the framing."""

import io
import math
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mav

from trackline.links.ardupilot.options import MavlinkOptions
from trackline.links.ardupilot.requests import Arm, MessageStream, Request, SetMode, Setpoint, SetRate
from trackline.links.ardupilot.rover import HEADING_SIGMA, Rover
from trackline.links.nmea.target import SECURED, UNKNOWN_SHIP, AisTarget, HullOffsets, report_of
from trackline.scenario import Site
from trackline.sensors import Battery, ContactReports, Fix, Heading
from trackline.timing import Every

_UNKNOWN = 65_535
_FIX_3D = 3
_SIGMA_PER_HDOP_M = 2.5
_COURSE_VALID, _SPEED_VALID, _DIMENSIONS_VALID = 2, 4, 64  # AIS_FLAGS
_UNKNOWN_SIDE = 255
_AUTOPILOT = mav.MAV_COMP_ID_AUTOPILOT1
_ROVERS = (mav.MAV_TYPE_GROUND_ROVER, mav.MAV_TYPE_SURFACE_BOAT)
_MODE_NAMES = {
    number: entry.name.removeprefix("ROVER_MODE_") for number, entry in mav.enums["ROVER_MODE"].items()
}
_MODE_NUMBERS = {name: number for number, name in _MODE_NAMES.items()}
_SPEED_AND_TURN_RATE = 1511  # the type_mask that ignores all else
_SPEED_CAP = "WP_SPEED"
_SPEED_IN_HAND = 1.2  # the controller needs more than the planned speed, to make up lost ground
_STREAM_IDS = frozenset(map(int, MessageStream))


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
    target = AisTarget(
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


def _hull(vessel: Any) -> HullOffsets:
    lengths = (vessel.dimension_bow, vessel.dimension_stern)
    sides = (vessel.dimension_port, vessel.dimension_starboard)
    if not vessel.flags & _DIMENSIONS_VALID or _UNKNOWN in lengths or not any(lengths):
        return UNKNOWN_SHIP  # its class is not passed on
    if _UNKNOWN_SIDE in sides or not any(sides):
        sides = (sum(lengths) / 4,) * 2
    return HullOffsets(*map(float, (*lengths, *sides)))


class MavlinkDriver:
    """It speaks as the boat's on-board computer. As the ground station, it would hide the real one's loss."""

    def __init__(self, options: MavlinkOptions, site: Site) -> None:
        self.rover = Rover(options, site.vessel)
        self.watchdog = self.rover.watchdog
        self.messages = self.damaged = 0
        self._system, self._planned_mps = options.system_id, site.settings.planner.speed_mps
        self._sending = io.BytesIO()
        self._link = mav.MAVLink(self._sending, self._system, mav.MAV_COMP_ID_ONBOARD_COMPUTER)
        self._link.robust_parsing = True
        self._heartbeats, self._cap_checks = Every(1.0), Every(30.0)
        self._sigma_m = math.nan
        self._stranger = ""

    @property
    def is_at_rest(self) -> bool:
        return self.rover.is_at_rest

    def problem(self, now: float) -> str:
        problem = self.rover.problem(now)
        if self.watchdog.is_linked:
            return problem
        if self._stranger:
            return f"{problem}: {self._stranger}"
        return (
            f"{problem}: only noise comes; check the baud rate" if self.damaged > self.messages else problem
        )

    def exchange(self, now: float, received: bytes) -> bytes:
        for message in self._link.parse_buffer(received) or ():
            if message.get_type() == "BAD_DATA":
                self.damaged += 1
            else:
                self.messages += 1
                self._take(now, message)
        for request in self.rover.tick(now):
            self._send(request)
        if self._heartbeats.is_due(now):
            self._link.heartbeat_send(
                mav.MAV_TYPE_ONBOARD_CONTROLLER, mav.MAV_AUTOPILOT_INVALID, 0, 0, mav.MAV_STATE_ACTIVE
            )
        if self.watchdog.is_linked and self._cap_checks.is_due(now):
            self._link.param_request_read_send(self._system, _AUTOPILOT, _SPEED_CAP.encode(), -1)
        sent = self._sending.getvalue()
        self._sending.seek(0)
        self._sending.truncate()
        return sent

    def _take(self, now: float, message: Any) -> None:
        if message.get_srcComponent() != _AUTOPILOT:
            return
        if message.get_type() == "HEARTBEAT":
            self._on_heartbeat(now, message)
        elif message.get_srcSystem() == self._system:
            if message.get_msgId() in _STREAM_IDS:
                self.rover.streams.heard(now, MessageStream(message.get_msgId()))
            self._on_telemetry(now, message)

    def _on_heartbeat(self, now: float, heartbeat: Any) -> None:
        if heartbeat.autopilot != mav.MAV_AUTOPILOT_ARDUPILOTMEGA:
            return
        if heartbeat.get_srcSystem() != self._system:
            self._stranger = f"system {heartbeat.get_srcSystem()} is heard, but system_id is {self._system}"
        elif heartbeat.type not in _ROVERS:  # the same mode numbers mean other things there
            self._stranger = f"system {self._system} does not run ArduPilot Rover"
        else:
            mode = _MODE_NAMES.get(heartbeat.custom_mode, f"mode {heartbeat.custom_mode}")
            self.rover.on_state(now, mode, bool(heartbeat.base_mode & mav.MAV_MODE_FLAG_SAFETY_ARMED))

    def _on_telemetry(self, now: float, message: Any) -> None:
        match message.get_type():
            case "GPS_RAW_INT":
                self._sigma_m = fix_sigma_m(message)
            case "GLOBAL_POSITION_INT":
                vouched = self.rover.streams.is_flowing(now, MessageStream.GPS_RAW_INT)
                self.watchdog.publish(fix(now, message, self._sigma_m if vouched else math.nan))
            case "ATTITUDE":
                self.watchdog.publish(heading(now, message))
            case "SYS_STATUS":
                self.watchdog.publish(battery(now, message))
            case "AIS_VESSEL" if reports := contact(now, message):
                self.watchdog.publish(reports)
            case "STATUSTEXT":
                self.rover.on_text(now, message.severity, message.text)
            case "PARAM_VALUE" if message.param_id == _SPEED_CAP:
                self._check_speed_cap(now, message.param_value)

    def _check_speed_cap(self, now: float, cap_mps: float) -> None:
        if cap_mps < (needed := _SPEED_IN_HAND * self._planned_mps):
            text = f"{_SPEED_CAP} holds the boat to {cap_mps:.1f} m/s; raise it to {needed:.1f} or more"
            self.watchdog.warn(now, "speed_capped", text)

    def _send(self, request: Request) -> None:
        match request:
            case Setpoint(speed, to_port):
                self._link.set_position_target_local_ned_send(
                    *(0, self._system, _AUTOPILOT, mav.MAV_FRAME_BODY_NED, _SPEED_AND_TURN_RATE),
                    *(0, 0, 0, speed, 0, 0, 0, 0, 0, 0, -to_port),
                )
            case SetMode(mode):
                self._command(
                    mav.MAV_CMD_DO_SET_MODE, mav.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED, _MODE_NUMBERS[mode]
                )
            case Arm(armed):
                self._command(mav.MAV_CMD_COMPONENT_ARM_DISARM, armed, 0)
            case SetRate(message_id, rate_hz):
                self._command(mav.MAV_CMD_SET_MESSAGE_INTERVAL, message_id, 1e6 / rate_hz)

    def _command(self, command: int, first: float, second: float) -> None:
        self._link.command_long_send(self._system, _AUTOPILOT, command, 0, first, second, 0, 0, 0, 0, 0)
