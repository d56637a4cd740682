"""The direct route to ArduPilot: bytes of MAVLink in, bytes out. pymavlink does the framing."""

import io
import math
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mav

from trackline.links.ardupilot import telemetry
from trackline.links.ardupilot.options import MavlinkOptions
from trackline.links.ardupilot.requests import Arm, Request, SetMode, Setpoint, SetRate
from trackline.links.ardupilot.rover import Rover
from trackline.links.ardupilot.streams import Stream
from trackline.scenario import Site
from trackline.timing import Every

_AUTOPILOT = mav.MAV_COMP_ID_AUTOPILOT1
_ROVERS = (mav.MAV_TYPE_GROUND_ROVER, mav.MAV_TYPE_SURFACE_BOAT)
_MODE_NAMES = {
    number: entry.name.removeprefix("ROVER_MODE_") for number, entry in mav.enums["ROVER_MODE"].items()
}
_MODE_NUMBERS = {name: number for number, name in _MODE_NAMES.items()}
_SPEED_AND_TURN_RATE = 1511  # the type_mask that ignores all else
_SPEED_CAP = "WP_SPEED"
_SPEED_IN_HAND = 1.2  # the controller needs more than the planned speed, to make up lost ground
_STREAM_IDS = frozenset(map(int, Stream))


class MavlinkDriver:
    """It speaks as the boat's on-board computer. As the ground station, it would hide the real one's loss."""

    def __init__(self, options: MavlinkOptions, site: Site) -> None:
        self.rover = Rover(options, site.vessel)
        self.watch = self.rover.watch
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
        if self.watch.is_linked:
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
        if self.watch.is_linked and self._cap_checks.is_due(now):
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
                self.rover.streams.heard(now, Stream(message.get_msgId()))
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
                self._sigma_m = telemetry.fix_sigma_m(message)
            case "GLOBAL_POSITION_INT":
                vouched = self.rover.streams.is_flowing(now, Stream.GPS_RAW_INT)
                self.watch.publish(telemetry.fix(now, message, self._sigma_m if vouched else math.nan))
            case "ATTITUDE":
                self.watch.publish(telemetry.heading(now, message))
            case "SYS_STATUS":
                self.watch.publish(telemetry.battery(now, message))
            case "AIS_VESSEL" if reports := telemetry.contact(now, message):
                self.watch.publish(reports)
            case "STATUSTEXT":
                self.rover.on_text(now, message.severity, message.text)
            case "PARAM_VALUE" if message.param_id == _SPEED_CAP:
                self._check_speed_cap(now, message.param_value)

    def _check_speed_cap(self, now: float, cap_mps: float) -> None:
        if cap_mps < (needed := _SPEED_IN_HAND * self._planned_mps):
            text = f"{_SPEED_CAP} holds the boat to {cap_mps:.1f} m/s; raise it to {needed:.1f} or more"
            self.watch.warn(now, "speed_capped", text)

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
