"""Decides when the boat is manoeuvred on the lattice. At all other times the ordinary planner has it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from trackline.geometry.trajectory import DURATION, SPEED, TIME, Trajectory
from trackline.messages import Goal, GoalKind, PlanFailure, PlanRequest, PlanResult
from trackline.planning.interface import LAPSE_S, Planning, is_finite
from trackline.planning.lattice.aims import NoAimError, aim_for_open_water, aim_for_refuge
from trackline.planning.lattice.budget import Budget, waiting_rate
from trackline.planning.lattice.destination import Destination
from trackline.planning.lattice.lying import Spot, cross_current_warning
from trackline.planning.lattice.manoeuvre import Manoeuvre
from trackline.planning.lattice.stopping import Trained, chosen
from trackline.planning.lattice.surroundings import Surroundings
from trackline.planning.lattice.traffic import is_in_the_way, is_safer, touching_s
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.waters import Waters

_POSES, _CIRCLES = (GoalKind.POSE, GoalKind.DOCK), (GoalKind.REACH, GoalKind.STATION)
_SETTLING_S = 2.0
_SURE_S = 10.0  # until then, still water can seem to hold a current that is worth a warning
_RETRY_S = 3.0  # between searches, while traffic is in the way
_SHUT_IN_S = 10.0  # between searches for a way out, when there was none


class ManoeuvringPlanner:
    def __init__(
        self,
        ordinary: Planning,
        settings: Settings,
        vessel: Vessel,
        waters: Waters,
        stopping: Sequence[Trained],
    ) -> None:
        self._ordinary, self._settings, self._vessel, self._waters = ordinary, settings, vessel, waters
        self._policy = chosen(settings.lattice.stopping, stopping, waiting_rate(settings))
        self._goes_astern = vessel.drive.goes_astern
        self._budget = Budget(settings, lambda: 1.0)
        self._start_afresh(-math.inf)

    def _start_afresh(self, now: float) -> None:
        self._begun_s = self._asked_s = now
        self._is_under_way = False  # on a plan of the ordinary planner's
        self._destination: Destination | None = None
        self._exit: Manoeuvre | None = None
        self._retreat: Manoeuvre | None = None
        self._spot: Spot | None = None
        self._berth: Spot | None = None  # while the boat lies where it docked
        self._hindered_s = self._shut_in_s = -math.inf
        self._why_shut_in = ""

    def plan(self, request: PlanRequest, time_left: Callable[[], float] = lambda: 1.0) -> PlanResult:
        if not is_finite(request):
            return PlanResult(request.request, request.start.time_s, None, PlanFailure.BAD_REQUEST)
        now = request.start.time_s
        if abs(now - self._asked_s) > LAPSE_S:
            self._start_afresh(now)
        self._asked_s, self._budget = now, Budget(self._settings, time_left)
        # The first estimates of the current are mostly noise, and a manoeuvre has no room for that.
        trust = min(abs(now - self._begun_s) / _SETTLING_S, 1.0)
        around = Surroundings(self._settings, self._vessel, self._waters, request, trust)
        self._take_goal(around, request.goal)
        if self._destination is not None:
            result = self._make_for(around, self._destination)
        else:
            result = self._stay(around, request.goal) if _is_on_station(around) else self._go(around)
        return replace(result, warning=result.warning or self._warning(around, result))

    def _warning(self, around: Surroundings, result: PlanResult) -> str:
        """Of a current across the berth that the boat is making for, or the place where it is to lie."""
        goal = around.request.goal
        if around.time_s - self._begun_s < _SURE_S:
            return ""
        if goal.kind == GoalKind.DOCK and not (self._is_under_way or result.unreachable):
            return cross_current_warning(around, complex(goal.x, goal.y), goal.heading, is_berth=True)
        if goal.kind == GoalKind.STATION and (spot := self._spot) is not None:
            return cross_current_warning(around, spot.place, around.hull.yaw, is_berth=spot is self._berth)
        return ""

    def _take_goal(self, around: Surroundings, goal: Goal) -> None:
        last = self._destination
        if last is not None and (last.goal != goal or _is_on_station(around)):
            self._destination, self._berth = None, last.berth(around)
        if self._berth is not None and not self._berth.is_near(around):
            self._berth = None
        if self._destination is None and (
            goal.kind in _POSES or (self._may_finish(around) and around.confines(goal))
        ):
            self._destination, self._berth = Destination(goal, self._policy), None

    def _may_finish(self, around: Surroundings) -> bool:
        """A goal with a speed of its own is a point that is being chased, and not a place to end at."""
        goal = around.request.goal
        is_place = goal.kind in _CIRCLES and goal.radius_m > 0 and not goal.speed_mps
        return self._goes_astern and is_place and not _is_on_station(around)

    def _make_for(self, around: Surroundings, destination: Destination) -> PlanResult:
        try:
            if not destination.problem:
                return self._close_in(around, destination)
        except NoAimError as error:
            destination.problem = str(error)
        hull, radius_m = around.hull, self._settings.executive.hold_radius_m
        here = Goal(GoalKind.STATION, x=hull.x, y=hull.y, radius_m=radius_m)
        return replace(self._stay(around, here), unreachable=True, reason=destination.problem)

    def _close_in(self, around: Surroundings, destination: Destination) -> PlanResult:
        manoeuvre = destination.manoeuvre
        if not destination.is_within_reach(around):
            manoeuvre.drop()
            return self._go(around, destination.approach(around))
        self._exit = None
        if (plan := self._unhindered(around, manoeuvre)) is not None:
            return self._own(around, plan, manoeuvre.arrival_s)
        # With room to turn, traffic is the ordinary planner's to deal with: it knows the rules of the road.
        is_hindered = self._is_hindered(around)
        has_room = destination.has_gate and not (self._retreat or around.is_confined())
        if self._goes_astern and not (is_hindered and has_room):
            return replace(self._lie(around), giving_way=True)
        result = self._ask(around, destination.approach(around))
        if result.trajectory is not None and not is_hindered:
            manoeuvre.meanwhile(around, result.trajectory)
        return replace(result, giving_way=result.giving_way or is_hindered)

    def _stay(self, around: Surroundings, goal: Goal) -> PlanResult:
        self._exit, self._spot = None, self._berth or self._spot
        is_free = self._is_under_way and not self._is_shut_in(around)
        if self._goes_astern and not is_free and (self._berth or self._retreat or around.is_confined()):
            return self._lie(around)
        result = self._ask(around, goal)
        return self._lie(around) if self._goes_astern and _is_cornered(around, result) else result

    def _go(self, around: Surroundings, gate: Goal | None = None) -> PlanResult:
        """By the ordinary planner, once the boat is where that can begin."""
        may_leave = self._goes_astern and not self._is_shut_in(around)
        if self._exit is not None and around.time_s >= self._exit.arrival_s:
            self._exit = None
        elif self._exit is not None or (may_leave and not self._is_under_way and around.is_confined()):
            return self._leave(around)
        result = self._ask(around, gate or around.request.goal)
        if _is_cornered(around, result):
            cannot = f"there is no room to turn, and {self._vessel.name} cannot go astern"
            return self._leave(around) if may_leave else replace(result, reason=self._why_shut_in or cannot)
        if result.unreachable and self._is_shut_in(around):
            return replace(result, reason=self._why_shut_in)
        if result.unreachable and gate is None and self._may_finish(around):  # a narrow gap may lead there
            self._destination = Destination(around.request.goal, self._policy)
            return replace(result, unreachable=False)
        return result

    def _is_shut_in(self, around: Surroundings) -> bool:
        return around.time_s - self._shut_in_s <= _SHUT_IN_S

    def _leave(self, around: Surroundings) -> PlanResult:
        """The distance to go is not to the request's goal, so the executive must take this as a detour."""
        self._exit, self._berth = self._exit or Manoeuvre(aim_for_open_water, self._policy), None
        try:
            if (plan := self._unhindered(around, self._exit)) is not None:
                return replace(self._own(around, plan, self._exit.arrival_s), giving_way=True)
        except NoAimError as error:
            self._exit, self._shut_in_s = None, around.time_s
            self._why_shut_in = f"the boat cannot get out: {error}"
        return replace(self._lie(around), giving_way=True)

    def _unhindered(self, around: Surroundings, manoeuvre: Manoeuvre) -> Trajectory | None:
        if self._is_hindered(around) or (plan := manoeuvre.plan(around, self._budget)) is None:
            return None
        if is_in_the_way(around, plan, manoeuvre.arrival_s + _RETRY_S):
            manoeuvre.drop()
            self._hindered_s = around.time_s
            return None
        self._spot = self._retreat = None
        return plan

    def _is_hindered(self, around: Surroundings) -> bool:
        return around.time_s - self._hindered_s < _RETRY_S - 1e-6

    def _lie(self, around: Surroundings) -> PlanResult:
        """Here, unless traffic is coming this way. A berth is left only for what would hit the boat."""
        if self._retreat is not None and around.time_s >= self._retreat.arrival_s:
            self._spot, self._retreat = self._retreat.end, None
        if self._spot is None or not self._spot.is_near(around):
            self._spot = Spot.ahead(around)
        plan = self._spot.plan(around)
        if self._retreat or (touching_s if self._spot is self._berth else is_in_the_way)(around, plan):
            plan = self._away_from(around, plan) or plan
        return replace(self._own(around, plan, around.time_s), giving_way=self._retreat is not None)

    def _away_from(self, around: Surroundings, lying: Trajectory) -> Trajectory | None:
        retreat, self._retreat = self._retreat or Manoeuvre(aim_for_refuge, self._policy), None
        try:
            away = retreat.plan(around, self._budget)
        except NoAimError:
            return None
        if away is None:
            self._retreat = retreat
        elif is_safer(around, away, lying):
            self._retreat, self._spot, self._berth = retreat, None, None
            return away
        return None

    def _own(self, around: Surroundings, plan: Trajectory, arrival_s: float) -> PlanResult:
        self._is_under_way, ahead = False, plan.arcs[plan.arcs[:, TIME] < arrival_s]
        return PlanResult(
            around.request.request,
            around.time_s,
            plan,
            distance_to_go_m=float(ahead[:, SPEED] @ ahead[:, DURATION]),
            contact_s=touching_s(around, plan),
            expansions=self._budget.spent,
        )

    def _ask(self, around: Surroundings, goal: Goal) -> PlanResult:
        """The ordinary planner builds only on plans of its own."""
        previous = around.request.previous if self._is_under_way else None
        result = self._ordinary.plan(
            replace(around.request, goal=goal, previous=previous), self._budget.time_left
        )
        if result.trajectory is not None:
            self._is_under_way, self._spot, self._berth, self._retreat = True, None, None, None
        return result


def _is_on_station(around: Surroundings) -> bool:
    goal = around.request.goal
    return goal.kind == GoalKind.STATION and abs(around.boat - complex(goal.x, goal.y)) < goal.radius_m


def _is_cornered(around: Surroundings, result: PlanResult) -> bool:
    return result.failure == PlanFailure.NO_SAFE_PATH and around.is_confined()
