"""The planning cycle: ask the controller where to plan from, ask the planner, hand over the plan."""

import math
from collections.abc import Callable, Sequence
from itertools import count

from trackline.geometry.trajectory import TrackPoint, Trajectory
from trackline.messages import (
    Event,
    Goal,
    GoalKind,
    PlanRequest,
    PlanResult,
    ReferenceUpdate,
    Severity,
    Verdict,
)
from trackline.settings import ExecutiveSettings
from trackline.world.traffic.contact import Conduct, Contact, Encounter, Situation

_SITUATIONS = {
    Situation.HEAD_ON: "{} is head-on",
    Situation.CROSSING_GIVE_WAY: "{} is crossing from starboard",
    Situation.CROSSING_STAND_ON: "{} is crossing from port",
    Situation.OVERTAKING: "overtaking {}",
    Situation.OVERTAKEN: "{} is overtaking",
}
_ACTIONS = {
    Conduct.STAND_ON: "standing on",
    Conduct.TURN_TO_STARBOARD: "turning to starboard",
    Conduct.TURN_TO_PORT: "turning to port",
    Conduct.SLOW_DOWN: "slowing down",
    Conduct.KEEP_CLEAR: "keeping clear",
}
_DESTINATIONS = (GoalKind.REACH, GoalKind.POSE, GoalKind.DOCK, GoalKind.FOLLOW)


class EncounterLog:
    def __init__(self, emit: Callable[[Severity, str, str], None]) -> None:
        self._emit = emit
        self._told: dict[str, tuple[Situation, Conduct]] = {}

    def on_encounters(self, encounters: Sequence[Encounter]) -> None:
        before, self._told = self._told, {one.contact: (one.situation, one.action) for one in encounters}
        for name in before:
            if name not in self._told:
                self._emit(Severity.INFO, "encounter_ended", f"the encounter with {name} is over")
        for one in encounters:
            if before.get(one.contact) != self._told[one.contact]:
                self._emit(Severity.INFO, "encounter", _describe(one))


def _describe(encounter: Encounter) -> str:
    return (
        f"{_SITUATIONS[encounter.situation].format(encounter.contact)}: {_ACTIONS[encounter.action]} "
        f"(closest {encounter.closest_m:.0f} m in {encounter.closest_in_s:.0f} s as things stand; "
        f"safe distance {encounter.passing_m:.0f} m)"
    )


class PlanCycle:
    def __init__(
        self, settings: ExecutiveSettings, send: Callable[[ReferenceUpdate | PlanRequest | Event], None]
    ) -> None:
        self._settings = settings
        self._send = send
        self._numbers = count(1)
        self._awaited: int | None = None  # the one request whose answer still matters
        self._awaited_from = ""
        self._asked_s = self._cycle_s = -math.inf
        self._plan: Trajectory | None = None
        self._plan_is_new = False
        self._planned_s: float | None = None
        self.contacts: tuple[Contact, ...] = ()
        self._goal = Goal(GoalKind.STATION)
        self._warned: set[str] = set()  # since the boat last had somewhere new to go
        self.has_somewhere_to_go = False  # the plan makes for something, rather than waiting
        self.awaits_planner = False  # it has been asked since it last answered
        self.trouble = ""  # why the last cycle gave no plan
        self.plans = self.achievable_plans = 0

    def change_goal(self) -> None:
        """Plan afresh at once. The boat follows the old plan until the new one starts."""
        self._awaited, self._cycle_s = None, -math.inf

    def start_afresh(self) -> None:
        """Whatever kept answers from coming is over."""
        self.change_goal()
        self.trouble = ""

    def stop(self, now: float) -> None:
        self.change_goal()
        self.has_somewhere_to_go = False
        self._plan, self._plan_is_new, self._planned_s, self.trouble = None, False, None, ""
        self._send(ReferenceUpdate(next(self._numbers), now, stop=True))

    def restart_counts(self) -> None:
        self.plans = self.achievable_plans = 0
        self._planned_s = None

    def shift_clock(self, step_s: float) -> None:
        if self._planned_s is not None:
            self._planned_s += step_s

    def time_without_plan(self, now: float) -> float:
        return 0.0 if self._planned_s is None else now - self._planned_s

    def tick(self, now: float) -> None:
        if self._planned_s is None:
            self._planned_s = now
        if self._awaited is not None and abs(now - self._asked_s) > self._settings.reply_timeout_s:
            self._awaited, self.trouble = None, f"the {self._awaited_from} does not answer"
        if self._awaited is None and abs(now - self._cycle_s) >= self._settings.plan_period_s - 1e-6:
            self._cycle_s = now
            self._send(ReferenceUpdate(self._await("controller", now), now + self._settings.plan_period_s))

    def on_verdict(self, now: float, verdict: Verdict, goal_from: Callable[[TrackPoint], Goal]) -> None:
        if verdict.request != self._awaited:
            return
        if verdict.start is None:
            self._awaited, self.trouble = None, "there is no odometry"
            return
        if self._plan_is_new:
            self.plans += 1
            self.achievable_plans += verdict.achievable
            self._plan_is_new = False
        starts_on_plan = verdict.achievable and self._plan is not None and self._plan.headings is None
        request = PlanRequest(
            request=self._await("planner", now),
            start=verdict.start,
            goal=goal_from(verdict.start),
            contacts=self.contacts,
            previous=self._plan if starts_on_plan else None,
            drift_east_mps=verdict.drift_east_mps,
            drift_north_mps=verdict.drift_north_mps,
            hull=verdict.hull,
        )
        if request.goal.kind != GoalKind.STATION and request.goal != self._goal:
            self._warned.clear()
        self.awaits_planner, self._goal = True, request.goal
        self._send(request)

    def on_plan(self, now: float, result: PlanResult) -> bool:
        """False for the answer to a request that has been overtaken."""
        self.awaits_planner = False
        if result.request != self._awaited:
            return False
        self._awaited = None
        if result.trajectory is None:
            # The last plan stays in force until it runs out: it is clear of land, and drifting may not be.
            self.trouble = f"the planner failed: {result.reason or result.failure}"
        else:
            self._plan, self._plan_is_new, self._planned_s, self.trouble = result.trajectory, True, now, ""
            is_bound = result.target is not None or self._goal.kind in _DESTINATIONS
            self.has_somewhere_to_go = is_bound and not result.is_detour
            self._send(ReferenceUpdate(next(self._numbers), result.time_s, result.trajectory))
            self._warn_of_current(now, result.warning)
        return True

    def _warn_of_current(self, now: float, text: str) -> None:
        """Here, since a boat lies in its berth whether it is docking, holding or done with its mission."""
        if text and self._goal.kind in (GoalKind.DOCK, GoalKind.STATION) and text not in self._warned:
            self._warned.add(text)
            self._send(Event(now, Severity.WARNING, "cross_current", text))

    def _await(self, who: str, now: float) -> int:
        self._awaited, self._awaited_from, self._asked_s = next(self._numbers), who, now
        return self._awaited
