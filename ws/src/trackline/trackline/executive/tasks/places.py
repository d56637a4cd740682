"""Going to a place, and staying at one."""

import math
from dataclasses import replace

from trackline.executive.progress import TaskProgress
from trackline.executive.tasks.stall import StallWatch
from trackline.executive.tasks.work import Warn, Work
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanResult
from trackline.settings import ExecutiveSettings
from trackline.world.mission import Hold
from trackline.world.pieces import GapReason


class GoToWork(Work):
    def __init__(self, circle: Goal, boat: TrackPoint, settings: ExecutiveSettings, warn: Warn) -> None:
        self._circle, self._warn = circle, warn
        self._stall = StallWatch(settings)
        self._first_m = self._left_m = self._distance(boat)
        self._failed = False

    def goal(self, start: TrackPoint) -> Goal:
        return self._circle

    def on_plan(self, result: PlanResult, boat: TrackPoint, dt: float) -> None:
        reason = (
            (result.reason or GapReason.NO_ROUTE) if result.unreachable else self._stall.check(result, dt)
        )
        if reason is not None:
            self._failed = True
            self._warn("gave_up", f"gave up going to ({self._circle.x:.0f}, {self._circle.y:.0f}): {reason}")

    def advance(self, boat: TrackPoint, dt: float) -> bool:
        self._left_m = self._distance(boat)
        return self._failed or self._left_m == 0

    def progress(self) -> float:
        return max(1.0 - self._left_m / self._first_m, 0.0) if self._first_m else 1.0

    def fell_short(self) -> bool:
        return self._failed

    def interrupted(self) -> None:
        self._stall.reset()

    def saved(self, is_over: bool) -> TaskProgress:
        return TaskProgress(failed=self._failed)

    def restore(self, saved: TaskProgress) -> None:
        self._failed = saved.failed

    def _distance(self, boat: TrackPoint) -> float:
        return max(math.hypot(boat.x - self._circle.x, boat.y - self._circle.y) - self._circle.radius_m, 0.0)


class HoldWork(GoToWork):
    """Goes to the place, then stays."""

    def __init__(self, task: Hold, boat: TrackPoint, settings: ExecutiveSettings, warn: Warn) -> None:
        x, y = task.point or (boat.x, boat.y)
        super().__init__(
            Goal(GoalKind.STATION, x=x, y=y, radius_m=settings.hold_radius_m), boat, settings, warn
        )
        self._duration_s = task.duration_s
        self._held_s = 0.0
        self._has_arrived = False

    def on_plan(self, result: PlanResult, boat: TrackPoint, dt: float) -> None:
        if not self._has_arrived:
            super().on_plan(result, boat, dt)

    def advance(self, boat: TrackPoint, dt: float) -> bool:
        if self._has_arrived and self._distance(boat) > self._circle.radius_m:
            self.interrupted()  # time spent driven far off station does not count
        if self._has_arrived:
            self._held_s += dt
            return self._held_s >= self._duration_s
        self._has_arrived = super().advance(boat, dt)
        return self.fell_short()

    def interrupted(self) -> None:
        super().interrupted()
        self._has_arrived = False

    def progress(self) -> float:
        return min(self._held_s / self._duration_s, 1.0)

    def saved(self, is_over: bool) -> TaskProgress:
        return replace(super().saved(is_over), held_s=self._held_s, place=(self._circle.x, self._circle.y))

    def restore(self, saved: TaskProgress) -> None:
        super().restore(saved)
        self._held_s = saved.held_s
        if saved.place is not None:
            self._circle = replace(self._circle, x=saved.place[0], y=saved.place[1])
