"""ArduPilot Rover on a boat, as far as a companion computer can tell."""

import io
import math
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mav

from trackline.emulation.hull import EmulatedHull
from trackline.emulation.rover_telemetry import Telemetry
from trackline.timing import TICK_S
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

_ACCELERATION_MPS2 = 1.0  # ATC_ACCEL_MAX
_LOITER_RADIUS_M = 2.0  # LOIT_RADIUS
_LOITER_GAIN = 0.5  # m/s for each metre outside it
_CRUISE_THROTTLE, _TRIAL_STEERING = 0.5, 0.3
MODES = {"MANUAL": 0, "ACRO": 1, "HOLD": 4, "LOITER": 5, "AUTO": 10, "RTL": 11, "GUIDED": 15}

_SYSTEM = _COMPONENT = 1
_BOOT_S = 5.0
_SETPOINT_LIFE_S = 3.0
_NEED_POSITION = ("LOITER", "AUTO", "RTL", "GUIDED")
_FRAMES = (1, 7, 8, 9)
_POSITION, _VELOCITY, _ACCELERATION, _YAW, _YAW_RATE = 0x3, 0x18, 0xC0, 0x400, 0x800  # set means ignored


class _Loop:
    """The gains are multiples of the feed-forward."""

    def __init__(self, feed_forward: float, proportional: float, integral: float) -> None:
        self._feed_forward, self._proportional, self._integral = feed_forward, proportional, integral
        self.sum = 0.0

    def output(self, target: float, measured: float) -> float:
        error = target - measured
        output = self._feed_forward * (target + self._proportional * error + self._integral * self.sum)
        if abs(output) < 1.0 or output * error < 0:
            self.sum += error * TICK_S
        return min(max(output, -1.0), 1.0)


class RoverLoops:
    """Turn rates are clockwise. Speed is over the ground and along the bow."""

    def __init__(self, hull: EmulatedHull) -> None:
        self._hull = hull
        self.top_speed_mps = self._trial(1.0, 0.0).surge
        self._speed = _Loop(_CRUISE_THROTTLE / self._trial(_CRUISE_THROTTLE, 0.0).surge, 1.0, 0.5)
        self._turn = _Loop(
            _TRIAL_STEERING / -self._trial(_CRUISE_THROTTLE, _TRIAL_STEERING).yaw_rate, 0.4, 0.8
        )
        self._target_mps = 0.0

    def relax(self) -> tuple[float, float]:
        self._speed.sum = self._turn.sum = 0.0
        self._target_mps = self._ahead_mps()
        return 0.0, 0.0

    def follow(self, speed_mps: float, clockwise: float) -> tuple[float, float]:
        """Throttle, and steering to starboard."""
        most = _ACCELERATION_MPS2 * TICK_S
        self._target_mps += min(max(speed_mps - self._target_mps, -most), most)
        turning = -self._hull.readings.heading.yaw_rate
        return self._speed.output(self._target_mps, self._ahead_mps()), self._turn.output(clockwise, turning)

    def loiter(self, x: float, y: float) -> tuple[float, float]:
        state = self._hull.readings.truth.state
        outside_m = math.hypot(x - state.x, y - state.y) - _LOITER_RADIUS_M
        if outside_m <= 0:
            return self.follow(0.0, 0.0)
        to_starboard = math.remainder(state.yaw - math.atan2(y - state.y, x - state.x), math.tau)
        return self.follow(min(_LOITER_GAIN * outside_m, self.top_speed_mps), 0.5 * to_starboard)

    def _ahead_mps(self) -> float:
        state = self._hull.readings.truth.state
        return state.east_mps * math.cos(state.yaw) + state.north_mps * math.sin(state.yaw)

    def _trial(self, throttle: float, steering: float) -> Motion:
        model, boat = model_of(self._hull.scenario.site.vessel), Motion()
        for _ in range(1000):
            boat = step(model, boat, throttle, steering, Departure(), TICK_S)
        return boat


class ArduPilotEmulator:
    """Of the setpoints it knows only speed with turn rate. The sticks are centred, and it has no mission."""

    def __init__(self, hull: EmulatedHull) -> None:
        self.hull = hull
        self.prearm_failure = ""
        self._loops = RoverLoops(hull)
        self.wp_speed_mps = 1.5 * self._loops.top_speed_mps  # raised from 2, as owners are told
        self._sending = io.BytesIO()
        self._link = mav.MAVLink(self._sending, _SYSTEM, _COMPONENT)
        self._link.robust_parsing = True
        self.telemetry = Telemetry(hull, self._link)
        self._senders = {mav.MAVLINK_MSG_ID_HEARTBEAT: self._heartbeat, **self.telemetry.senders}
        self._ticks = 0
        self._setpoint: tuple[float, float, float] | None = None  # time, speed and turn rate
        self.reboot()
        self._booted_s = 0.0

    def reboot(self) -> None:
        self.armed = False
        self.switch("MANUAL")
        self.intervals_s = {mav.MAVLINK_MSG_ID_HEARTBEAT: 1.0}
        self._booted_s = self.hull.time_s + _BOOT_S

    def describe(self) -> str:
        return f"{self.mode}, {'armed' if self.armed else 'disarmed'}"

    def switch(self, mode: str) -> bool:
        """As the transmitter's mode switch, or a ground station, does."""
        if self.armed and mode in _NEED_POSITION and not self.telemetry.has_fix:
            return False
        self.mode = mode
        self._stay_here()
        return True

    def tick(self, received: bytes) -> bytes:
        is_up = self.hull.time_s >= self._booted_s
        for message in (self._link.parse_buffer(received) or ()) if is_up else ():
            if getattr(message, "target_system", None) in (0, _SYSTEM):
                self._obey(message)
        self.hull.tick(*self._actuators())
        self.telemetry.listen_to_ais()
        self._ticks += 1
        for number, interval_s in self.intervals_s.items():
            if is_up and self._ticks % max(round(interval_s / TICK_S), 1) == 0:
                self._senders[number]()
        sent = self._sending.getvalue()
        self._link.file = self._sending = io.BytesIO()
        return sent

    def _obey(self, message: Any) -> None:
        match message.get_type():
            case "COMMAND_LONG":
                self._link.command_ack_send(message.command, self._command(message))
            case "SET_POSITION_TARGET_LOCAL_NED" if self._accepts(message):
                speed = min(math.hypot(message.vx, message.vy), self.wp_speed_mps)
                self._setpoint = (self.hull.time_s, -speed if message.vx < 0 else speed, message.yaw_rate)
            case "PARAM_REQUEST_READ" if message.param_id == "WP_SPEED":
                self._link.param_value_send(b"WP_SPEED", self.wp_speed_mps, mav.MAV_PARAM_TYPE_REAL32, 1, 0)

    def _accepts(self, setpoint: Any) -> bool:
        ignored = [
            bool(setpoint.type_mask & part) for part in (_POSITION, _VELOCITY, _ACCELERATION, _YAW, _YAW_RATE)
        ]
        usable = setpoint.coordinate_frame in _FRAMES and ignored == [True, False, True, True, False]
        return (
            usable and self.mode == "GUIDED" and math.isfinite(setpoint.vx + setpoint.vy + setpoint.yaw_rate)
        )

    def _command(self, command: Any) -> int:
        first, second = command.param1, command.param2
        match command.command:
            case mav.MAV_CMD_DO_SET_MODE:
                named = [name for name, number in MODES.items() if number == second]
                done = first % 2 == 1 and bool(named) and self.switch(named[0])
            case mav.MAV_CMD_COMPONENT_ARM_DISARM:
                done = self._arm(first == 1)
            case mav.MAV_CMD_SET_MESSAGE_INTERVAL:
                if done := first in self._senders and 0 < second < math.inf:
                    self.intervals_s[int(first)] = second / 1e6
            case _:
                return int(mav.MAV_RESULT_UNSUPPORTED)
        return int(mav.MAV_RESULT_ACCEPTED if done else mav.MAV_RESULT_FAILED)

    def _arm(self, armed: bool) -> bool:
        lost = self.mode in _NEED_POSITION and not self.telemetry.has_fix
        if armed and not self.armed:
            if failure := self.prearm_failure or ("Need Position Estimate" if lost else ""):
                self._link.statustext_send(mav.MAV_SEVERITY_CRITICAL, f"PreArm: {failure}".encode()[:50])
                return False
            self._stay_here()
            self.hull.cast_off()
        self.armed = armed
        return True

    def _stay_here(self) -> None:
        state = self.hull.readings.truth.state
        self._station = (state.x, state.y)
        self._setpoint = None

    def _actuators(self) -> tuple[float, float]:
        if self._setpoint is not None and self.hull.time_s - self._setpoint[0] > _SETPOINT_LIFE_S:
            self._link.statustext_send(mav.MAV_SEVERITY_WARNING, b"no setpoint for 3 s")
            self._stay_here()
        if not self.armed or self.mode not in _NEED_POSITION:
            return self._loops.relax()
        if self._setpoint is None:
            return self._loops.loiter(*self._station)
        return self._loops.follow(*self._setpoint[1:])

    def _heartbeat(self) -> None:
        flags = mav.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED | mav.MAV_MODE_FLAG_SAFETY_ARMED * self.armed
        status = mav.MAV_STATE_STANDBY if self.mode == "HOLD" else mav.MAV_STATE_ACTIVE
        self._link.heartbeat_send(
            mav.MAV_TYPE_SURFACE_BOAT, mav.MAV_AUTOPILOT_ARDUPILOTMEGA, flags, MODES[self.mode], status
        )
