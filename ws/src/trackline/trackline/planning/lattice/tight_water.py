"""What the lattice can do where there is no room to turn: close in, leave, lie still or retreat."""

import math
from dataclasses import replace

from trackline.geometry.trajectory import DURATION, SPEED, TIME, Trajectory
from trackline.messages import GoalKind, PlannerState, PlanResult
from trackline.planning.lattice.aims import NoAimError, aim_for_open_water, aim_for_refuge
from trackline.planning.lattice.destination import Destination
from trackline.planning.lattice.lying import Spot, cross_current_warning
from trackline.planning.lattice.manoeuvre import Manoeuvre
from trackline.planning.lattice.stopping import Policy
from trackline.planning.lattice.surroundings import Surroundings
from trackline.planning.lattice.traffic import is_in_the_way, is_safer, touching_s

_POSES, _CIRCLES = (GoalKind.POSE, GoalKind.DOCK), (GoalKind.REACH, GoalKind.STATION)
_RETRY_S = 3.0  # between searches, while traffic is in the way
_SHUT_IN_S = 10.0  # between searches for a way out, when there was none


class TightWater:
    """It keeps the manoeuvres in hand. The arbiter says which is to be sailed."""

    def __init__(self, policy: Policy) -> None:
        self._policy = policy
        self.destination: Destination | None = None  # a goal that is to be finished on the lattice
        self._exit: Manoeuvre | None = None
        self._retreat: Manoeuvre | None = None
        self._spot: Spot | None = None
        self._berth: Spot | None = None  # while the boat lies where it docked
        self._hindered_s = self._shut_in_s = -math.inf
        self.why_shut_in = ""

    def drop_manoeuvres(self) -> None:
        """The map has changed. A boat that is lying still stays where it is."""
        self.destination = self.destination and Destination(self.destination.goal, self._policy)
        self._exit = self._retreat = None
        self._shut_in_s = -math.inf

    def on_under_way(self) -> None:
        self._spot = self._berth = self._retreat = None

    def take_goal(self, around: Surroundings) -> None:
        goal, last = around.request.goal, self.destination
        if last is not None and (last.goal != goal or around.is_on_station):
            self.destination, self._berth = None, last.berth(around)
        if self._berth is not None and not self._berth.is_near(around):
            self._berth = None
        if self.destination is None and (
            goal.kind in _POSES or (_may_finish(around) and around.confines(goal))
        ):
            self.destination, self._berth = Destination(goal, self._policy), None

    def take_over_goal(self, around: Surroundings) -> bool:
        """One that cannot be reached through open water, since a narrow gap may lead there."""
        if may_finish := _may_finish(around):
            self.destination = Destination(around.request.goal, self._policy)
        return may_finish

    def take_station(self) -> None:
        self._exit, self._spot = None, self._berth or self._spot

    def must_lie(self, around: Surroundings) -> bool:
        return bool(self._berth or self._retreat or around.is_confined())

    def has_room(self, around: Surroundings) -> bool:
        return not (self._retreat or around.is_confined())

    def is_shut_in(self, around: Surroundings) -> bool:
        return around.time_s - self._shut_in_s <= _SHUT_IN_S

    def is_hindered(self, around: Surroundings) -> bool:
        """By traffic."""
        return around.time_s - self._hindered_s < _RETRY_S - 1e-6

    def needs_leaving(self, around: Surroundings, is_under_way: bool) -> bool:
        if self._exit is None:
            return self.may_leave(around) and not is_under_way and around.is_confined()
        if around.time_s >= self._exit.arrival_s:
            self._exit = None
        return self._exit is not None

    def may_leave(self, around: Surroundings) -> bool:
        return around.vessel.drive.goes_astern and not self.is_shut_in(around)

    def close_in(self, around: Surroundings, manoeuvre: Manoeuvre) -> PlanResult | None:
        """None while there is no manoeuvre to sail. Raises NoAimError."""
        self._exit, plan = None, self._unhindered(around, manoeuvre)
        return None if plan is None else _result(around, plan, manoeuvre.arrival_s, PlannerState.CLOSING_IN)

    def leave(self, around: Surroundings) -> PlanResult:
        self._exit, self._berth = self._exit or Manoeuvre(aim_for_open_water, self._policy), None
        try:
            if (plan := self._unhindered(around, self._exit)) is not None:
                return _result(around, plan, self._exit.arrival_s, PlannerState.LEAVING)
        except NoAimError as error:
            self._exit, self._shut_in_s = None, around.time_s
            self.why_shut_in = f"the boat cannot get out: {error}"
        return self.wait(around)

    def wait(self, around: Surroundings) -> PlanResult:
        lying = self.lie(around)
        return (
            lying
            if self._retreat
            else replace(lying, state=PlannerState.WAITING, giving_way=self.is_hindered(around))
        )

    def lie(self, around: Surroundings) -> PlanResult:
        """Here, unless traffic is coming this way. A berth is left only for what would hit the boat."""
        if self._retreat is not None and around.time_s >= self._retreat.arrival_s:
            self._spot, self._retreat = self._retreat.end, None
        if self._spot is None or not self._spot.is_near(around):
            self._spot = Spot.ahead(around)
        plan = self._spot.plan(around)
        if self._retreat or (touching_s if self._spot is self._berth else is_in_the_way)(around, plan):
            plan = self._away_from(around, plan) or plan
        return _result(
            around, plan, around.time_s, PlannerState.RETREATING if self._retreat else PlannerState.LYING
        )

    def warning(self, around: Surroundings, is_docking: bool) -> str:
        """Of a current across the berth that the boat is making for, or the place where it is to lie."""
        goal = around.request.goal
        if goal.kind == GoalKind.DOCK and is_docking:
            return cross_current_warning(around, complex(goal.x, goal.y), goal.heading, is_berth=True)
        if goal.kind == GoalKind.STATION and (spot := self._spot) is not None:
            return cross_current_warning(around, spot.place, around.hull.yaw, is_berth=spot is self._berth)
        return ""

    def _unhindered(self, around: Surroundings, manoeuvre: Manoeuvre) -> Trajectory | None:
        if self.is_hindered(around) or (plan := manoeuvre.plan(around, around.budget)) is None:
            return None
        if is_in_the_way(around, plan, manoeuvre.arrival_s + _RETRY_S):
            manoeuvre.drop()
            self._hindered_s = around.time_s
            return None
        self._spot = self._retreat = None
        return plan

    def _away_from(self, around: Surroundings, lying: Trajectory) -> Trajectory | None:
        retreat, self._retreat = self._retreat or Manoeuvre(aim_for_refuge, self._policy), None
        try:
            away = retreat.plan(around, around.budget)
        except NoAimError:
            return None
        if away is None:
            self._retreat = retreat
        elif is_safer(around, away, lying):
            self._retreat, self._spot, self._berth = retreat, None, None
            return away
        return None


def _may_finish(around: Surroundings) -> bool:
    """A goal with a speed of its own is a point that is being chased, and not a place to end at."""
    goal = around.request.goal
    is_place = goal.kind in _CIRCLES and goal.radius_m > 0 and not goal.speed_mps
    return around.vessel.drive.goes_astern and is_place and not around.is_on_station


def _result(around: Surroundings, plan: Trajectory, arrival_s: float, state: PlannerState) -> PlanResult:
    ahead = plan.arcs[plan.arcs[:, TIME] < arrival_s]
    return PlanResult(
        around.request.request,
        around.time_s,
        plan,
        distance_to_go_m=float(ahead[:, SPEED] @ ahead[:, DURATION]),
        giving_way=state == PlannerState.RETREATING,
        contact_s=touching_s(around, plan),
        expansions=around.budget.spent,
        state=state,
    )
