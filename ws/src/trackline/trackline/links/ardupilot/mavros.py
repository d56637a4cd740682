"""The route to ArduPilot through MAVROS, whose topics are already east-north-up and forward-left-up."""

import math
from dataclasses import dataclass, replace

from trackline.links.ardupilot.options import MavrosOptions
from trackline.links.ardupilot.requests import MessageStream, Request, Setpoint
from trackline.links.ardupilot.rover import HEADING_SIGMA, Rover
from trackline.sensors import Battery, Fix, Heading
from trackline.timing import Every
from trackline.vessel.description import Vessel

BODY_FRAME = "BODY_NED"
NO_MAVROS_MSGS = (
    "mavros_msgs is not installed, so this node cannot arm the boat, stop it or see a takeover, "
    "and will not drive; install ros-jazzy-mavros-msgs, or use the mavlink node"
)

_FRAME_CHECK_S = 0.5
_FRAME_TRUST_S = 3.0


@dataclass(frozen=True)
class ReadFrame:
    """Read the velocity plugin's `mav_frame`."""


@dataclass(frozen=True)
class SetFrame:
    """Set it to BODY_FRAME. By default MAVROS takes a speed as due east, and parameter files can fail."""


class MavrosDriver:
    """Messages are stamped afresh, since the autopilot's clock may not be ours."""

    def __init__(self, options: MavrosOptions, vessel: Vessel, has_mavros_msgs: bool) -> None:
        self.rover = Rover(options, vessel, by_hand=options.arm_by_hand)
        self.watchdog = self.rover.watchdog
        self._has_state = has_mavros_msgs
        self.lacks_mavros_msgs = not (has_mavros_msgs or options.arm_by_hand)
        self._checking = Every(_FRAME_CHECK_S)
        self._frame_s = -math.inf  # when it was last read as right
        self._frame_is_wrong = False

    @property
    def is_at_rest(self) -> bool:
        return self.rover.is_at_rest

    def problem(self, now: float) -> str:
        return self._obstacle(now) or self.rover.problem(now)

    def on_frame(self, now: float, frame: str) -> None:
        self._frame_is_wrong = frame != BODY_FRAME
        self._frame_s = -math.inf if self._frame_is_wrong else now

    def on_state(self, now: float, connected: bool, mode: str, armed: bool) -> None:
        if connected:
            self.rover.on_state(now, mode, armed)

    def on_raw_fix(self, now: float) -> None:
        self.rover.streams.heard(now, MessageStream.GPS_RAW_INT)

    def on_fix(self, now: float, fix: Fix) -> None:
        """Its status is copied from the last raw fix, however old that is."""
        self.rover.streams.heard(now, MessageStream.GLOBAL_POSITION_INT)
        vouched = self.rover.streams.is_flowing(now, MessageStream.GPS_RAW_INT)
        valid = vouched and (fix.latitude_deg, fix.longitude_deg) != (0.0, 0.0)
        self.watchdog.publish(replace(fix, time_s=now) if valid else Fix(now, math.nan, math.nan, math.nan))

    def on_heading(self, now: float, heading: Heading) -> None:
        """The covariance that MAVROS gives is a constant from its own settings, as large as a radian."""
        if not self._has_state:
            self.rover.on_alive(now)
        self.rover.streams.heard(now, MessageStream.ATTITUDE)
        self.watchdog.publish(replace(heading, time_s=now, sigma=HEADING_SIGMA))

    def on_battery(self, now: float, battery: Battery) -> None:
        """An unknown charge comes as minus one per cent."""
        charge = battery.charge if 0 <= battery.charge <= 1 else math.nan
        self.watchdog.publish(Battery(now, charge, battery.voltage_v))

    def tick(self, now: float) -> list[Request | ReadFrame | SetFrame]:
        if obstacle := self._obstacle(now):
            self.watchdog.stand_down(now, "arming_failed", obstacle)
        requests: list[Request | ReadFrame | SetFrame] = [
            request for request in self.rover.tick(now) if self._has_state or isinstance(request, Setpoint)
        ]
        if self._checking.is_due(now):
            requests += [SetFrame(), ReadFrame()] if self._frame_is_wrong else [ReadFrame()]
        return requests

    def _obstacle(self, now: float) -> str:
        if self.lacks_mavros_msgs:
            return NO_MAVROS_MSGS
        if self.watchdog.is_linked and abs(now - self._frame_s) > _FRAME_TRUST_S:
            return f"MAVROS has not confirmed that setpoint_velocity's mav_frame is {BODY_FRAME}"
        return ""
