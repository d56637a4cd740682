"""Driving ArduPilot Rover, whichever way the messages travel."""

import math

from trackline.links.ardupilot.arming import Arming, Intent
from trackline.links.ardupilot.options import ArduPilotOptions
from trackline.links.ardupilot.requests import Request, Setpoint
from trackline.links.ardupilot.setpoints import SetpointModel
from trackline.links.ardupilot.streams import Stream, Streams
from trackline.links.driver.watch import Watch
from trackline.timing import Every
from trackline.vessel.description import Vessel

HEADING_SIGMA = math.radians(0.5)  # from one reading to the next; the autopilot has filtered it

_SETPOINT_PERIOD_S = 0.1
_IDLE_S = 0.5  # of zero throttle and rudder, after which the boat is put in HOLD
_STOPPING_S = 1.0  # of zero setpoints, in case HOLD is slow or lost; the last one would stand for 3 s
_WARNING = 4  # MAV_SEVERITY; lower is worse


class Rover:
    """With `by_hand`, arming and modes are left to the operator, and only setpoints are sent."""

    def __init__(self, options: ArduPilotOptions, vessel: Vessel, *, by_hand: bool = False) -> None:
        self.watch = Watch("the autopilot", options)
        self.streams = Streams()
        self.model = SetpointModel(vessel, options)
        self._arming, self._by_hand = Arming(self.watch), by_hand
        self._sending = Every(_SETPOINT_PERIOD_S)
        self._demand: tuple[float, float] | None = None
        self._thrust_s = self._driven_s = -math.inf

    @property
    def is_at_rest(self) -> bool:
        return self._arming.is_at_rest or not self.watch.is_linked

    def problem(self, now: float) -> str:
        return self.watch.problem() or self._arming.problem() or self.streams.problem(now)

    def on_alive(self, now: float) -> None:
        if self.watch.heard(now):
            self.streams.on_connect()

    def on_state(self, now: float, mode: str, armed: bool) -> None:
        self.on_alive(now)
        self.streams.heard(now, Stream.HEARTBEAT)
        self._arming.on_state(now, mode, armed)

    def on_text(self, now: float, severity: int, text: str) -> None:
        if severity <= _WARNING:
            self._arming.on_complaint(text)
            self.watch.warn(now, "boat_says", f"the autopilot: {text}")

    def tick(self, now: float) -> list[Request]:
        self.watch.tick(now)
        intent = self._intent(now)
        requests: list[Request] = []
        # No mode is asked for blind, since an operator may have taken over unseen.
        if self.watch.is_linked:
            requests += [] if self._by_hand else self._arming.requests(now, intent)
            requests += self.streams.requests(now)
        return requests + self._setpoints(now, intent)

    def _intent(self, now: float) -> Intent:
        if not self.watch.is_engaged:
            return Intent.RELEASE
        demand = self.watch.demand(now)
        if demand is None or (self.watch.helm_problem and not any(demand)):
            return Intent.STOP
        if any(demand):
            self._thrust_s = now
        return Intent.DRIVE if abs(now - self._thrust_s) < _IDLE_S else Intent.STOP

    def _setpoints(self, now: float, intent: Intent) -> list[Request]:
        driving = intent == Intent.DRIVE and (self._by_hand or self._arming.may_drive)
        demand = self.watch.demand(now) if driving else None
        changed, self._demand = demand != self._demand, demand
        if not self._sending.is_due(now, anyway=changed):
            return []
        if demand is not None:
            self._driven_s = now
            return [self.model.setpoint(now, demand)]
        self.model.let_go()
        return [Setpoint(0.0, 0.0)] if abs(now - self._driven_s) <= _STOPPING_S else []
