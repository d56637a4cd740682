"""Turns what the executive hears, and stops hearing, into faults. What they cause is the executive's."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from trackline.executive.failsafes.motion import MotionWatch
from trackline.executive.failsafes.way_home import WayHome
from trackline.geometry.outlines import Point
from trackline.messages import ControllerStatus, Fault, HelmStatus, NavigationStatus, Odometry, PilotingMode
from trackline.sensors import Battery
from trackline.settings import Action, Settings
from trackline.timing import SteadyClock
from trackline.vessel.description import Vessel
from trackline.world.site_map import KeepOut, SiteMap

_NO_ODOMETRY = {
    Fault.FIX_LOST: "there is no usable fix",
    Fault.FIX_FROZEN: "the fix has frozen",
    Fault.FIX_JUMPED: "the fix has jumped",
    Fault.HEADING_LOST: "there is no usable heading",
    Fault.NAVIGATION_DEAD: "navigation is silent",
}
# The plan in force cannot be followed, or renewed, while one of these lasts.
BLINDING = (*_NO_ODOMETRY, Fault.PLANNER_DEAD, Fault.CONTROLLER_DEAD, Fault.CLOCK_STEPPED)

_FRESH_S = 0.35
_STATUS_TIMEOUT_S = 3.0
_STEERING_ALLOWANCE = 1.2  # the route's corners are sharp, and its power is that of a steady helm
_RECHARGED = 0.05  # of a full battery; so that a charge that sags under load does not trip twice


class Alert(NamedTuple):
    fault: Fault
    action: Action
    text: str


class Failsafes:
    """A fault trips once, when its condition has lasted its time-out, and again only after it has cleared."""

    def __init__(self, settings: Settings, vessel: Vessel, site_map: SiteMap, way_home: WayHome) -> None:
        self._settings, self._limits, self._map = settings, settings.failsafe, site_map
        self.way_home, self._capacity_j = way_home, 3600.0 * vessel.battery_wh
        # The boat stands on while the time-out runs, has that to sail back, and must turn round.
        circle_s = math.tau * settings.planner.turning_radius_m / settings.planner.speed_mps
        self._turning_back_s = 2.0 * self._limits.battery_timeout_s + circle_s
        self._clock = SteadyClock()
        self._well_s = dict.fromkeys(Fault, -math.inf)  # when each was last known to be absent
        self._navigation: tuple[float, Fault | None] = (-math.inf, None)
        self._boat: Point = (0.0, 0.0)
        self._drift: Point = (0.0, 0.0)
        self._charge, self._needed = math.nan, 0.0
        self._mode = PilotingMode.STANDBY
        self._has_operator = self._has_recorder = self._was_inside = False
        self._keep_outs = site_map.keep_outs
        self._excused_s: dict[KeepOut, float] = {}  # until when
        self.motion = MotionWatch(vessel)
        self.active: dict[Fault, Alert] = {}

    @property
    def has_odometry(self) -> bool:
        return self._lasted(Fault.FIX_LOST) <= _FRESH_S

    @property
    def is_lost(self) -> bool:
        """Then the last position is not to be planned from, or held at: it may be the one that was wrong."""
        return any(fault in _NO_ODOMETRY and action != "warn" for fault, action, _ in self.active.values())

    @property
    def knows_charge(self) -> bool:
        return not math.isnan(self._charge)

    def on_odometry(self, odometry: Odometry) -> None:
        self._boat = odometry.x, odometry.y
        self._all_well(Fault.FIX_LOST)
        self.motion.on_odometry(odometry)

    def on_navigation_status(self, status: NavigationStatus) -> None:
        self._navigation = self._clock.time_s, status.fault if status.fault in _NO_ODOMETRY else None

    def on_controller_status(self, status: ControllerStatus) -> None:
        self._all_well(Fault.CONTROLLER_DEAD)
        if status.tracking and math.isfinite(status.drift_east_mps + status.drift_north_mps):
            self._drift = status.drift_east_mps, status.drift_north_mps

    def on_helm_status(self, status: HelmStatus) -> None:
        self._mode = status.mode
        self._all_well(Fault.HELM_DEAD)
        if status.mode == PilotingMode.MANUAL and not status.problem:
            self._all_well(Fault.LINK_LOST)

    def on_battery(self, battery: Battery, home: Point | None) -> None:
        """An unknown charge leaves the last known one standing."""
        if math.isfinite(battery.charge):
            if home is not None and self.has_odometry:
                self.way_home.keep_fresh(battery.time_s, self._boat, home)
            self._charge = battery.charge
            self._needed = 0.0 if home is None else self._charge_needed(home)

    def on_plan(self) -> None:
        self._all_well(Fault.PLANNER_DEAD)

    def on_recorder(self) -> None:
        self._has_recorder = True
        self._all_well(Fault.RECORDER_DEAD)

    def on_operator(self, is_staying: bool) -> None:
        """The link is watched from the first word of an operator who stays, until one signs off."""
        self._has_operator = is_staying
        self._all_well(Fault.LINK_LOST)

    def on_command(self) -> None:
        """An operator's command stands, even with the link or the recorder lost, or outside the fence."""
        self.on_operator(self._has_operator and Fault.LINK_LOST not in self.active)
        self._has_recorder &= Fault.RECORDER_DEAD not in self.active
        self._was_inside = False
        for forgiven in (Fault.LINK_LOST, Fault.RECORDER_DEAD, Fault.OUTSIDE_FENCE):
            self.active.pop(forgiven, None)

    def on_site_change(self) -> None:
        """A boat that a new keep-out has fallen on has done no wrong, and is given time to leave it."""
        fallen = (one for one in self._map.keep_outs_at(*self._boat) if one not in self._keep_outs)
        until_s = self._clock.time_s + self._settings.executive.traffic_patience_s
        self._excused_s, self._keep_outs = (
            self._excused_s | dict.fromkeys(fallen, until_s),
            self._map.keep_outs,
        )
        self.way_home.on_site_change()

    def rearm(self) -> None:
        """For going back to work: a danger that is still there must trip again."""
        for fault in (Fault.BATTERY_LOW, Fault.HEADING_WRONG, Fault.NOT_MOVING):
            self.active.pop(fault, None)
            self._all_well(fault)

    def shortfall(self, home: Point) -> str:
        """Why the battery forbids more work, if it does."""
        needed = self._charge_needed(home)
        return self._low(needed) if self._limits.battery_action != "warn" and self._charge <= needed else ""

    def check(
        self, now: float, *, steering: bool, awaits_planner: bool, has_somewhere_to_go: bool
    ) -> tuple[list[Alert], list[Alert]]:
        """The faults that have just tripped, and those that have just cleared."""
        self._clock.tick(now)
        alerts = list(self._link())
        if steering:
            alerts += (*self._silences(awaits_planner), *self._dangers(has_somewhere_to_go))
        else:
            self.motion.restart()
            self._all_well(*self._well_s.keys() - {Fault.FIX_LOST, Fault.LINK_LOST})
        before, self.active = self.active, {alert.fault: alert for alert in alerts}
        tripped = [alert for alert in alerts if alert.fault not in before]
        gone = [alert for fault, alert in before.items() if fault not in self.active]
        return tripped, [alert for alert in gone if self._is_mended(alert.fault, steering)]

    def _is_mended(self, fault: Fault, steering: bool) -> bool:
        """As against merely no longer watched."""
        return fault == Fault.LINK_LOST or (steering and self.has_odometry)

    def _link(self) -> Iterator[Alert]:
        limits = self._limits
        action, timeout_s = limits.link_action, limits.link_timeout_s
        if self._mode == PilotingMode.MANUAL:
            action, timeout_s = limits.manual_link_action, limits.manual_link_timeout_s
        elif self._mode == PilotingMode.STANDBY:
            action = "warn"
        if self._has_operator and self._lasted(Fault.LINK_LOST) >= timeout_s:
            yield Alert(Fault.LINK_LOST, action, f"the operator has been silent for {timeout_s:g} s")

    def _silences(self, awaits_planner: bool) -> Iterator[Alert]:
        limits, (told_s, fault) = self._limits, self._navigation
        if fault is None or self._clock.time_s - told_s > _STATUS_TIMEOUT_S:
            fault = Fault.NAVIGATION_DEAD
        has_jumped = fault == Fault.FIX_JUMPED
        if not has_jumped:  # one outage is one alarm, whatever navigation says as it recovers
            fault = next((active for active in self.active if active in _NO_ODOMETRY), fault)
        if has_jumped or self._lasted(Fault.FIX_LOST) >= limits.fix_timeout_s:
            yield Alert(fault, limits.fix_action, _NO_ODOMETRY[fault])
        if self._has_lasted(Fault.CONTROLLER_DEAD, self.has_odometry, limits.controller_timeout_s):
            yield Alert(Fault.CONTROLLER_DEAD, limits.controller_action, "the controller is silent")
        if not awaits_planner:  # it owes nothing for the time that it was not asked
            asked_s = self._clock.time_s - self._settings.executive.plan_period_s
            self._well_s[Fault.PLANNER_DEAD] = max(self._well_s[Fault.PLANNER_DEAD], asked_s)
        elif self._lasted(Fault.PLANNER_DEAD) >= limits.planner_timeout_s:
            yield Alert(Fault.PLANNER_DEAD, limits.planner_action, "the planner does not answer")
        if self._lasted(Fault.HELM_DEAD) >= limits.helm_timeout_s:
            yield Alert(Fault.HELM_DEAD, "stop", "the helm is silent")
        if self._has_recorder and self._lasted(Fault.RECORDER_DEAD) >= limits.recorder_timeout_s:
            yield Alert(Fault.RECORDER_DEAD, limits.recorder_action, "the recorder is silent")

    def _dangers(self, has_somewhere_to_go: bool) -> Iterator[Alert]:
        limits, error_deg = self._limits, abs(math.degrees(self.motion.heading_error))
        if self._has_lasted(
            Fault.HEADING_WRONG, error_deg > limits.heading_limit_deg, limits.heading_timeout_s
        ):
            text = f"the boat moves {error_deg:.0f}° off its heading, beyond what current explains"
            yield Alert(Fault.HEADING_WRONG, limits.heading_action, text)
        is_stuck = self.has_odometry and self.motion.is_unresponsive(has_somewhere_to_go)
        if self._has_lasted(Fault.NOT_MOVING, is_stuck, limits.motion_timeout_s):
            yield Alert(Fault.NOT_MOVING, limits.motion_action, "the boat does not move as it is commanded")
        now, holding = self._clock.time_s, self._map.keep_outs_at(*self._boat)
        self._excused_s = {
            one: end_s for one, end_s in self._excused_s.items() if now < end_s and one in holding
        }
        trespass = self._map.trespass(*self._boat, self._excused_s)
        self._was_inside |= not trespass
        if self._has_lasted(Fault.OUTSIDE_FENCE, self._was_inside and bool(trespass), limits.fence_timeout_s):
            yield Alert(Fault.OUTSIDE_FENCE, limits.fence_action, f"the boat is {trespass}")
        is_low = self._charge <= self._needed + _RECHARGED * (Fault.BATTERY_LOW in self.active)
        if self._has_lasted(Fault.BATTERY_LOW, is_low, limits.battery_timeout_s):
            yield Alert(Fault.BATTERY_LOW, limits.battery_action, self._low(self._needed))

    def _charge_needed(self, home: Point) -> float:
        energy_j = _STEERING_ALLOWANCE * self.way_home.energy_j(self._boat, home, self._drift)
        energy_j += self.way_home.cruising_w * self._turning_back_s
        return energy_j / self._capacity_j + self._limits.battery_reserve

    def _low(self, needed: float) -> str:
        return f"the battery is at {self._charge:.0%}, and the way home with the reserve needs {needed:.0%}"

    def _all_well(self, *faults: Fault) -> None:
        for fault in faults:
            self._well_s[fault] = self._clock.time_s

    def _lasted(self, fault: Fault) -> float:
        return self._clock.time_s - self._well_s[fault]

    def _has_lasted(self, fault: Fault, condition: bool, timeout_s: float) -> bool:
        if not condition:
            self._all_well(fault)
        return condition and self._lasted(fault) >= timeout_s
