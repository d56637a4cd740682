"""Driving ArduPilot Rover, whichever way the messages travel."""

import math

import numpy as np

from trackline.geometry.angles import rotate
from trackline.links.ardupilot.arming import Arming, Intent
from trackline.links.ardupilot.options import ArduPilotOptions
from trackline.links.ardupilot.requests import MessageStream, Request, Setpoint, Streams
from trackline.links.driver.watchdog import Watchdog
from trackline.messages import Odometry
from trackline.timing import Every
from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

_STEP_S = 0.1
_LONGEST_GAP_S = 1.0
_CURRENT_SIGMA_MPS = 0.5  # before anything is known
_CURRENT_WANDER = 0.01  # m/s per root second
_SLIP_NOISE = 0.5  # m/s times root second; generous, since odometry's errors last for seconds
HEADING_SIGMA = math.radians(0.5)  # from one reading to the next; the autopilot has filtered it

_SETPOINT_PERIOD_S = 0.1
_IDLE_S = 0.5  # of zero throttle and rudder, after which the boat is put in HOLD
_STOPPING_S = 1.0  # of zero setpoints, in case HOLD is slow or lost; the last one would stand for 3 s
_WARNING = 4  # MAV_SEVERITY; lower is worse


class SetpointModel:
    """Sails the vessel model on the helm's commands, and asks the autopilot to keep up with it.

    ArduPilot holds speed over the ground, where a throttle sets speed through the water. Left at that it
    would cancel the current along the bow and not the current across, which the controller would take
    for a current that turns with the boat. So the part along the bow is added back. The current is found
    by a Kalman filter from the sideways slip, which the autopilot does not touch, as the heading changes.
    """

    def __init__(self, vessel: Vessel, options: ArduPilotOptions) -> None:
        self._model, self._options = model_of(vessel), options
        self._boat = self._after(Motion(), (0.0, 0.0), _STEP_S)
        self._demand: tuple[float, float] | None = None
        self._time_s = -math.inf
        self._odometry = Odometry(-math.inf, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        self.current = np.zeros(2)  # east and north
        self._covariance = _CURRENT_SIGMA_MPS**2 * np.eye(2)

    def on_odometry(self, odometry: Odometry) -> None:
        if not all(map(math.isfinite, vars(odometry).values())):
            return
        dt, self._odometry = odometry.time_s - self._odometry.time_s, odometry
        if self._demand is not None and 0 < dt <= _LONGEST_GAP_S:
            abeam = np.array([-math.sin(odometry.yaw), math.cos(odometry.yaw)])
            slip = abeam @ (odometry.east_mps, odometry.north_mps) - self._boat.sway
            self._covariance += _CURRENT_WANDER**2 * dt * np.eye(2)
            spread = self._covariance @ abeam
            gain = spread / (abeam @ spread + _SLIP_NOISE**2 / dt)
            self.current += gain * (slip - abeam @ self.current)
            self._covariance -= np.outer(gain, spread)

    def let_go(self) -> None:
        """The boat is not being driven, so the model starts afresh from whatever way it has on."""
        self._demand = None

    def setpoint(self, now: float, demand: tuple[float, float]) -> Setpoint:
        seen, dt = self._odometry, now - self._time_s
        fair_current = rotate(float(self.current[0]), float(self.current[1]), -float(seen.yaw))[0]
        if self._demand is not None and 0 <= dt <= _LONGEST_GAP_S:
            self._boat = self._after(self._boat, self._demand, dt)
        else:
            ahead = seen.east_mps * math.cos(seen.yaw) + seen.north_mps * math.sin(seen.yaw) - fair_current
            is_fresh = abs(now - seen.time_s) <= _LONGEST_GAP_S
            self._boat = (
                Motion(surge=max(ahead, 0.0), yaw_rate=float(seen.yaw_rate)) if is_fresh else Motion()
            )
        self._time_s, self._demand = now, demand
        # The autopilot lags its setpoints, so it is given what the model will be doing by then.
        soon = self._after(self._boat, demand, self._options.lead_s)
        return Setpoint(soon.surge + fair_current, soon.yaw_rate)

    def _after(self, boat: Motion, demand: tuple[float, float], duration_s: float) -> Motion:
        steps = math.ceil(duration_s / _STEP_S - 1e-6)
        for _ in range(steps):
            boat = step(
                self._model, boat, float(demand[0]), float(demand[1]), Departure(), duration_s / steps
            )
        return boat


class Rover:
    """With `by_hand`, arming and modes are left to the operator, and only setpoints are sent."""

    def __init__(self, options: ArduPilotOptions, vessel: Vessel, *, by_hand: bool = False) -> None:
        self.watchdog = Watchdog("the autopilot", options)
        self.streams = Streams()
        self.model = SetpointModel(vessel, options)
        self._arming, self._by_hand = Arming(self.watchdog), by_hand
        self._sending = Every(_SETPOINT_PERIOD_S)
        self._demand: tuple[float, float] | None = None
        self._thrust_s = self._driven_s = -math.inf

    @property
    def is_at_rest(self) -> bool:
        return self._arming.is_at_rest or not self.watchdog.is_linked

    def problem(self, now: float) -> str:
        return self.watchdog.problem() or self._arming.problem() or self.streams.problem(now)

    def on_alive(self, now: float) -> None:
        if self.watchdog.heard(now):
            self.streams.on_connect()

    def on_state(self, now: float, mode: str, armed: bool) -> None:
        self.on_alive(now)
        self.streams.heard(now, MessageStream.HEARTBEAT)
        self._arming.on_state(now, mode, armed)

    def on_text(self, now: float, severity: int, text: str) -> None:
        if severity <= _WARNING:
            self._arming.on_complaint(text)
            self.watchdog.warn(now, "boat_says", f"the autopilot: {text}")

    def tick(self, now: float) -> list[Request]:
        self.watchdog.tick(now)
        intent = self._intent(now)
        requests: list[Request] = []
        # No mode is asked for blind, since an operator may have taken over unseen.
        if self.watchdog.is_linked:
            requests += [] if self._by_hand else self._arming.requests(now, intent)
            requests += self.streams.requests(now)
        return requests + self._setpoints(now, intent)

    def _intent(self, now: float) -> Intent:
        if not self.watchdog.is_engaged:
            return Intent.RELEASE
        demand = self.watchdog.demand(now)
        if demand is None or (self.watchdog.helm_problem and not any(demand)):
            return Intent.STOP
        if any(demand):
            self._thrust_s = now
        return Intent.DRIVE if abs(now - self._thrust_s) < _IDLE_S else Intent.STOP

    def _setpoints(self, now: float, intent: Intent) -> list[Request]:
        driving = intent == Intent.DRIVE and (self._by_hand or self._arming.may_drive)
        demand = self.watchdog.demand(now) if driving else None
        changed, self._demand = demand != self._demand, demand
        if not self._sending.is_due(now, anyway=changed):
            return []
        if demand is not None:
            self._driven_s = now
            return [self.model.setpoint(now, demand)]
        self.model.let_go()
        return [Setpoint(0.0, 0.0)] if abs(now - self._driven_s) <= _STOPPING_S else []
