"""Staying at a place for a time."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

from trackline.errors import InputError
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import (
    Goal,
    GoalKind,
    PlanResult,
)
from trackline.ros_forms import Make, read_points, write_points
from trackline.settings import ExecutiveSettings, Settings
from trackline.stored import NUMBER, POINT, optional, record
from trackline.tasks.goto import GoToWork
from trackline.tasks.mission import FileForm, Mark, Moved, Task, check_position
from trackline.tasks.work import Outset, TaskProgress, Warn, Work
from trackline.world.sampling.information import Raster


@dataclass(frozen=True)
class Hold(Task):
    """Stay near a point for a time, counted from arrival. With no point, stay where the task begins."""

    duration_s: float
    point: Point | None = None

    KIND = "hold"

    def __post_init__(self) -> None:
        if self.point is not None:
            check_position(*self.point)
        if not 0 < self.duration_s < math.inf:
            raise InputError(f"a hold must last a positive time (got {self.duration_s})")

    @classmethod
    def file_form(cls) -> FileForm:
        from trackline.formats.world.places import Key, MaybePosition, Places

        class Given(MaybePosition):
            duration_s: float

        def read(places: Places, given: Given, *keys: Key) -> Task:
            return cls(given.duration_s, places.point(given, *keys) if given.given else None)

        return FileForm(Given, read)

    def ros_fields(self, make: Make) -> dict[str, Any]:
        return {"point": write_points(make, self.places()), "duration_s": float(self.duration_s)}

    @classmethod
    def from_ros_fields(cls, message: Any) -> Self:
        return cls(message.duration_s, next(iter(read_points(message.point)), None))

    def places(self) -> list[Point]:
        return [self.point] if self.point else []

    def moved(self, moved: Moved) -> Self:
        return replace(self, point=self.point and moved(*self.point))

    def mark(self, settings: Settings, variance: Raster | None) -> Mark | None:
        radius_m = settings.executive.hold_radius_m
        return (
            None if self.point is None else Mark(self.title, [self.point], [(self.point, radius_m)], radius_m)
        )

    def begin(self, outset: Outset) -> Work:
        return HoldWork(self, outset.boat, outset.settings.executive, outset.warn)


Hold.STORED = record(Hold, point=("point", optional(POINT)), duration_s=("duration_s", NUMBER))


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
