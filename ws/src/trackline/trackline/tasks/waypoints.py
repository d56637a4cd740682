"""Working through waypoints. A plan says where each will be ticked off, and odometry must bear it out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from trackline.errors import InputError
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import (
    Goal,
    GoalKind,
    PlanResult,
    RoutePoint,
)
from trackline.ros_forms import Make, read_points, write_points
from trackline.settings import Settings
from trackline.stored import POINT, record, sequence
from trackline.tasks.mission import FileForm, Moved, Task, check_position
from trackline.tasks.work import Outset, StallWatch, TaskProgress, Warn, Work
from trackline.world.pieces import GapReason

MAX_WAYPOINTS = 5000
_MOST_AHEAD = 200  # waypoints in one goal
_AHEAD_HORIZONS = 4.0


@dataclass(frozen=True)
class Waypoints(Task):
    """Pass these points in order, keeping as near as the boat can to the straight legs between them."""

    points: tuple[Point, ...]

    KIND, HAS_WAYPOINTS = "waypoints", True

    def __post_init__(self) -> None:
        if not 1 <= len(self.points) <= MAX_WAYPOINTS:
            raise InputError(f"a task takes 1 to {MAX_WAYPOINTS} waypoints, and this has {len(self.points)}")
        for point in self.points:
            check_position(*point)

    @classmethod
    def file_form(cls) -> FileForm:
        from trackline.formats.world.places import Key, Places, Position

        def read(places: Places, given: list[Position], *keys: Key) -> Task:
            return cls(tuple(places.point(point, *keys, index) for index, point in enumerate(given)))

        return FileForm(list[Position], read)

    def ros_fields(self, make: Make) -> dict[str, Any]:
        return {"waypoints": write_points(make, self.points)}

    @classmethod
    def from_ros_fields(cls, message: Any) -> Self:
        return cls(read_points(message.waypoints))

    def places(self) -> list[Point]:
        return list(self.points)

    def moved(self, moved: Moved) -> Self:
        return replace(self, points=tuple(moved(*point) for point in self.points))

    def begin(self, outset: Outset) -> Work:
        return WaypointWork(self.points, outset.settings, outset.warn)


Waypoints.STORED = record(Waypoints, points=("points", sequence(POINT)))


class WaypointWork(Work):
    def __init__(self, points: Sequence[Point], settings: Settings, warn: Warn) -> None:
        self._points, self._planner, self._warn = tuple(points), settings.planner, warn
        self._stall = StallWatch(settings.executive)
        self._passed = self._first_asked = 0
        self._promised: list[RoutePoint] = []  # for the waypoints from the one in hand on
        self._failed = self._has_warned = False

    def goal(self, start: TrackPoint) -> Goal:
        """A plan starts a moment from now, by when more may have been passed."""
        soon = sum(point.time_s <= start.time_s + 1e-6 for point in self._promised)
        first = self._first_asked = min(self._passed + soon, len(self._points) - 1)
        last, run_m = first + 1, 0.0
        reach_m = _AHEAD_HORIZONS * self._planner.horizon_s * self._planner.speed_mps
        while last < min(len(self._points), first + _MOST_AHEAD) and (run_m < reach_m or last < first + 3):
            run_m += math.dist(self._points[last - 1], self._points[last])
            last += 1
        x, y = self._points[first]
        return Goal(GoalKind.FOLLOW, x=x, y=y, waypoints=self._points[first:last])

    def on_plan(self, result: PlanResult, boat: TrackPoint, dt: float) -> None:
        if result.warning and not self._has_warned:
            self._has_warned = True
            self._warn("no_policy", result.warning)
        kept = self._first_asked - self._passed
        if kept <= len(self._promised):
            self._promised = [*self._promised[: max(kept, 0)], *result.passes[max(-kept, 0) :]]
        if kept == 0 and (
            reason := GapReason.NO_ROUTE if result.unreachable else self._stall.check(result, dt)
        ):
            x, y = self._points[self._passed]
            self._warn("gave_up", f"gave up waypoint {self._passed + 1} at ({x:.0f}, {y:.0f}): {reason}")
            self._failed, self._promised = True, []
            self._tick_off()

    def advance(self, boat: TrackPoint, dt: float) -> bool:
        while self._promised and (late_s := boat.time_s - self._promised[0].time_s) >= 0:
            _, x, y = self._promised.pop(0)
            if math.hypot(boat.x - x, boat.y - y) <= self._planner.turning_radius_m + late_s * boat.speed:
                self._tick_off()
            else:
                self._promised.clear()
        return self._passed >= len(self._points)

    def progress(self) -> float:
        return self._passed / len(self._points)

    def fell_short(self) -> bool:
        return self._failed

    def on_site_change(self) -> None:
        self._stall.reset()

    def interrupted(self) -> None:
        self._stall.reset()
        self._promised.clear()

    def saved(self, is_over: bool) -> TaskProgress:
        return TaskProgress(failed=self._failed, passed=self._passed)

    def restore(self, saved: TaskProgress) -> None:
        self._failed, self._passed = saved.failed, min(saved.passed, len(self._points))

    def _tick_off(self) -> None:
        self._passed = min(self._passed + 1, len(self._points))
        self._stall.reset()
