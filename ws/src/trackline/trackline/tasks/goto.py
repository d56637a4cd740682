"""Going to a place, and arriving on a heading if one is asked for."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

from trackline.errors import InputError
from trackline.geometry.angles import from_compass
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import (
    Goal,
    GoalKind,
    Odometry,
    PlanResult,
)
from trackline.ros_forms import Make, read_points, write_points
from trackline.settings import ExecutiveSettings, Settings
from trackline.stored import NUMBER, POINT, optional, record
from trackline.tasks.mission import FileForm, Mark, Moved, Task, check_position
from trackline.tasks.work import Outset, StallWatch, TaskProgress, Warn, Work
from trackline.world.pieces import GapReason
from trackline.world.sampling.information import Raster

# Shares of the tolerances that are used; the rest is left for navigation error.
_RADIUS_SHARE, _HEADING_SHARE = 0.5, 0.7
_STOPPED_MPS = 0.25  # along the berth; no hull can stop a current from carrying it sideways


@dataclass(frozen=True)
class GoTo(Task):
    """Come within `radius_m` of a point, and on a heading if one is given."""

    x: float
    y: float
    radius_m: float = 5.0
    heading: float | None = field(default=None, kw_only=True)

    KIND = "goto"

    def __post_init__(self) -> None:
        check_position(self.x, self.y)
        if not math.isfinite(self.heading or 0.0):
            raise InputError("the heading is not a finite number")
        if not 0.5 <= self.radius_m < math.inf:
            raise InputError(f"the arrival radius must be at least 0.5 m (got {self.radius_m})")

    @property
    def point(self) -> Point:
        return self.x, self.y

    @classmethod
    def at(cls, point: Point, **fields: Any) -> Self:
        return cls(*point, **fields)

    @classmethod
    def file_form(cls) -> FileForm:
        from trackline.formats.world.places import Bearing, Key, Places, Position

        class Given(Position):
            radius_m: float = cls.radius_m
            heading_deg: Bearing | None = None

        def read(places: Places, given: Given, *keys: Key) -> Task:
            heading = None if given.heading_deg is None else from_compass(given.heading_deg)
            return cls.at(places.point(given, *keys), radius_m=given.radius_m, heading=heading)

        return FileForm(Given, read)

    @classmethod
    def ros_kind(cls) -> str:
        return "go_to" if cls is GoTo else cls.KIND

    def ros_fields(self, make: Make) -> dict[str, Any]:
        heading = {"has_heading": self.heading is not None, "heading": float(self.heading or 0.0)}
        return {"point": write_points(make, [self.point]), "radius_m": float(self.radius_m), **heading}

    @classmethod
    def from_ros_fields(cls, message: Any) -> Self:
        if not message.point:
            raise InputError(f"{message.kind} needs a point")
        heading = float(message.heading) if message.has_heading else None
        return cls.at(
            read_points(message.point)[0], radius_m=message.radius_m or cls.radius_m, heading=heading
        )

    def places(self) -> list[Point]:
        return [self.point]

    def moved(self, moved: Moved) -> Self:
        (x, y), heading = moved(self.x, self.y), self.heading
        if heading is not None:
            ahead_x, ahead_y = moved(self.x + math.cos(heading), self.y + math.sin(heading))
            heading = math.atan2(ahead_y - y, ahead_x - x)
        return replace(self, x=x, y=y, heading=heading)

    def mark(self, settings: Settings, variance: Raster | None) -> Mark:
        return Mark(self.title, [self.point], [(self.point, self.radius_m)], self.radius_m, self.heading)

    def goal(self, kind: GoalKind) -> Goal:
        return Goal(kind, x=self.x, y=self.y, radius_m=self.radius_m, heading=self.heading or 0.0)

    def begin(self, outset: Outset) -> Work:
        if self.heading is None:
            return GoToWork(self.goal(GoalKind.REACH), outset.boat, outset.settings.executive, outset.warn)
        return PoseWork(self.goal(GoalKind.POSE), outset.boat, outset.settings, outset.warn)


STORED_CIRCLE = {"point": ("point", POINT), "radius_m": ("radius_m", NUMBER)}
GoTo.STORED = record(GoTo.at, **STORED_CIRCLE, heading=("heading", optional(NUMBER)))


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

    def on_site_change(self) -> None:
        self._stall.reset()

    def interrupted(self) -> None:
        self._stall.reset()

    def saved(self, is_over: bool) -> TaskProgress:
        return TaskProgress(failed=self._failed)

    def restore(self, saved: TaskProgress) -> None:
        self._failed = saved.failed

    def _distance(self, boat: TrackPoint) -> float:
        return max(math.hypot(boat.x - self._circle.x, boat.y - self._circle.y) - self._circle.radius_m, 0.0)


class PoseWork(GoToWork):
    def __init__(self, pose: Goal, boat: TrackPoint, settings: Settings, warn: Warn) -> None:
        super().__init__(pose, boat, settings.executive, warn)
        self._tolerance = _HEADING_SHARE * math.radians(settings.lattice.heading_tolerance_deg)
        self._has_arrived = False

    def on_odometry(self, odometry: Odometry) -> None:
        pose = self._circle
        way = odometry.east_mps * math.cos(pose.heading) + odometry.north_mps * math.sin(pose.heading)
        self._has_arrived |= (
            math.hypot(odometry.x - pose.x, odometry.y - pose.y) <= _RADIUS_SHARE * pose.radius_m
            and abs(math.remainder(odometry.yaw - pose.heading, math.tau)) <= self._tolerance
            and (pose.kind == GoalKind.POSE or abs(way) <= _STOPPED_MPS)
        )

    def advance(self, boat: TrackPoint, dt: float) -> bool:
        super().advance(boat, dt)
        return self._has_arrived or self.fell_short()
