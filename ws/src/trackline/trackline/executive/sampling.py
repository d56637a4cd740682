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
from trackline.world.waters import Point

_PATIENCE_S = 20.0
_ATTEMPTS = 3
# Distance is summed in chords. Filtered speed reads low in turns, and shorter chords would sum the noise.
_CHORD_RADII = 0.25


class SampleWork(WaypointWork):
    """The boat keeps station until it has its waypoints. `number` is the task's index in the mission."""

    def __init__(self, task: Sample, number: int, boat: TrackPoint, settings: Settings, warn: Warn) -> None:
        super().__init__((), settings, warn)
        self._task, self._number, self._boat = task, number, boat
        self._station = Goal(GoalKind.STATION, x=boat.x, y=boat.y, radius_m=settings.executive.hold_radius_m)
        self._asked_s, self._attempts = -math.inf, 0
        self._is_on_station = True  # in the plan last asked for
        self._sailed_m = 0.0
        self._mark: Point | None = None  # where the chord in hand began
        self._back_at_m = math.inf  # from the next waypoint; the way back after a break is not charged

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
            return self._failed
        passed, is_over = self._passed, super().advance(boat, dt)
        is_back = self._passed > passed or self._to_go_m(boat) <= self._back_at_m
        if not is_back or 0 <= self._asked_s - boat.time_s < _PATIENCE_S:  # a plan starts a moment ahead
            self._mark = None
            return is_over
        here, self._boat, self._back_at_m = (boat.x, boat.y), boat, math.inf
        self._mark = self._mark or here
        if (run_m := math.dist(self._mark, here)) >= _CHORD_RADII * self._planner.turning_radius_m:
            self._mark, self._sailed_m, run_m = here, self._sailed_m + run_m, 0.0
        return is_over or self._sailed_m + run_m >= self._task.budget_m

    def progress(self) -> float:
        return min(self._sailed_m / self._task.budget_m, 1.0)

    def interrupted(self) -> None:
        super().interrupted()
        self._back_at_m = self._to_go_m(self._boat) if self._points else math.inf
        self._asked_s, self._attempts, self._mark = -math.inf, 0, None

    def saved(self, is_over: bool) -> TaskProgress:
        return replace(super().saved(is_over), waypoints=self._points, sailed_m=self._sailed_m)

    def restore(self, saved: TaskProgress) -> None:
        self._points, self._sailed_m = saved.waypoints, saved.sailed_m
        super().restore(saved)

    def _to_go_m(self, boat: TrackPoint) -> float:
        return math.dist((boat.x, boat.y), self._points[min(self._passed, len(self._points) - 1)])

    def _give_up(self, problem: str) -> None:
        self._failed = True
        self._warn("gave_up", f"gave up sampling: {problem}")
