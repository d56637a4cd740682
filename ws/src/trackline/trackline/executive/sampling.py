"""A sample task: ask the sampler for waypoints, and sail them until the budget is spent."""

import math
from dataclasses import replace

from trackline.executive.progress import TaskProgress
from trackline.executive.tasks import Warn
from trackline.executive.waypoints import WaypointWork
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanResult, SampleRequest, SampleResult, Verdict
from trackline.settings import Settings
from trackline.world.sampling import Sample

_PATIENCE_S = 20.0
_ATTEMPTS = 3
# Distance is summed in chords. Filtered speed reads low in turns, and shorter chords would sum the noise.
_CHORD_RADII = 0.25


class SampleWork(WaypointWork):
    """The boat keeps station until it has its waypoints. `number` is the task's index in the mission."""

    def __init__(self, task: Sample, number: int, boat: TrackPoint, settings: Settings, warn: Warn) -> None:
        super().__init__((), settings, warn)
        self._task, self._number = task, number
        self._station = Goal(GoalKind.STATION, x=boat.x, y=boat.y, radius_m=settings.executive.hold_radius_m)
        self._asked_s, self._attempts = -math.inf, 0
        self._is_on_station = True  # in the plan last asked for
        self._sailed_m = 0.0
        self._mark = boat.x, boat.y  # where the chord in hand began
        self._is_broken_off = False
        self._free_m = 0.0  # as far as the boat was taken during a break, for the way back

    def request(self, verdict: Verdict) -> SampleRequest | None:
        start = verdict.start
        if self._points or self._failed or start is None or abs(start.time_s - self._asked_s) < _PATIENCE_S:
            return None
        if self._attempts == _ATTEMPTS:
            self._give_up("the sampler does not answer")
            return None
        if not self._attempts:
            self._station = replace(self._station, x=start.x, y=start.y)
        self._asked_s, self._attempts = start.time_s, self._attempts + 1
        drift_mps = math.hypot(verdict.drift_east_mps, verdict.drift_north_mps)
        return SampleRequest(self._number, start, self._task, drift_mps)

    def on_sample_plan(self, result: SampleResult) -> None:
        if self._points or self._failed or abs(result.time_s - self._asked_s) > 1e-3:
            return
        if result.waypoints:
            self._points = result.waypoints
        else:
            self._give_up(result.problem)

    def goal(self, start: TrackPoint) -> Goal:
        self._is_on_station = not self._points
        return self._station if self._is_on_station else super().goal(start)

    def on_plan(self, result: PlanResult, boat: TrackPoint, dt: float) -> None:
        if not self._is_on_station:
            super().on_plan(result, boat, dt)

    def advance(self, boat: TrackPoint, dt: float) -> bool:
        if not self._points:
            self._mark, self._is_broken_off = (boat.x, boat.y), False
            return self._failed
        is_over, here = super().advance(boat, dt), (boat.x, boat.y)
        if 0 <= self._asked_s - boat.time_s < _PATIENCE_S:  # a plan starts a moment ahead
            self._mark = here
        run_m = math.dist(self._mark, here)
        if self._is_broken_off:
            self._mark, self._is_broken_off, self._free_m, run_m = here, False, self._free_m + run_m, 0.0
        charged_m = max(run_m - self._free_m, 0.0)
        is_spent = self._sailed_m + charged_m >= self._task.budget_m
        if run_m >= _CHORD_RADII * self._planner.turning_radius_m:
            self._mark, self._free_m = here, max(self._free_m - run_m, 0.0)
            self._sailed_m += charged_m
        return is_over or is_spent

    def progress(self) -> float:
        return min(self._sailed_m / self._task.budget_m, 1.0)

    def interrupted(self) -> None:
        super().interrupted()
        self._asked_s, self._attempts, self._is_broken_off = -math.inf, 0, True

    def saved(self, is_over: bool) -> TaskProgress:
        return replace(super().saved(is_over), waypoints=self._points, sailed_m=self._sailed_m)

    def restore(self, saved: TaskProgress) -> None:
        self._points, self._sailed_m = saved.waypoints, saved.sailed_m
        super().restore(saved)

    def _give_up(self, problem: str) -> None:
        self._failed = True
        self._warn("gave_up", f"gave up sampling: {problem}")
