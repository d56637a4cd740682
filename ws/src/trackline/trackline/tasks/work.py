"""A task under way: what it asks the planner for, when it is done, and when it has stalled."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, Odometry, PlanResult
from trackline.settings import ExecutiveSettings, Settings
from trackline.world.coverage import Coverage
from trackline.world.pieces import Gap, GapReason

Warn = Callable[[str, str], None]  # code and text
_NEARER_M = 2.0


class Outset(NamedTuple):
    """What a task is handed as it begins."""

    number: int  # its index in the mission
    boat: TrackPoint
    settings: Settings
    warn: Warn
    coverage: Coverage  # of the whole mission
    started_s: Callable[[], float]  # when the mission began, by a clock that may be set meanwhile


@dataclass(frozen=True)
class TaskProgress:
    given_up: tuple[Gap, ...] = ()
    failed: bool = False  # a place was not reached
    held_s: float = 0.0
    place: Point | None = None  # of a hold
    passed: int = 0  # waypoints
    waypoints: tuple[Point, ...] = ()  # those planned for a sample
    sailed_m: float = 0.0  # of its budget


class StallWatch:
    def __init__(self, settings: ExecutiveSettings) -> None:
        self._settings = settings
        self._nearest: dict[int, float] = {}  # by line, so that dithering between two is not progress
        self._stalled_s = self._waited_s = 0.0

    def reset(self) -> None:
        self._nearest.clear()
        self._stalled_s = self._waited_s = 0.0

    def check(self, result: PlanResult, dt: float) -> GapReason | None:
        """A reason to give up, given the newest plan and the time since the one before."""
        line = -1 if result.target is None else result.target.line
        if result.is_detour:
            self._waited_s += dt
            self._nearest.clear()
        elif result.distance_to_go_m < self._nearest.get(line, math.inf) - _NEARER_M:
            self._nearest[line], self._stalled_s = result.distance_to_go_m, 0.0
        else:
            self._stalled_s += dt
        if self._waited_s > self._settings.traffic_patience_s:
            return GapReason.TRAFFIC
        return GapReason.NO_PROGRESS if self._stalled_s > self._settings.stall_timeout_s else None


class Work(ABC):
    """One task under way."""

    @abstractmethod
    def goal(self, start: TrackPoint) -> Goal: ...

    @abstractmethod
    def on_plan(self, result: PlanResult, boat: TrackPoint, dt: float) -> None:
        """`dt` is the time spent on the task since the plan before."""

    @abstractmethod
    def advance(self, boat: TrackPoint, dt: float) -> bool:
        """Take account of `dt` more seconds; True when nothing more can be done."""

    @abstractmethod
    def progress(self) -> float: ...

    @abstractmethod
    def fell_short(self) -> bool: ...

    @abstractmethod
    def interrupted(self) -> None:
        """The boat has been taken off the task for a while."""

    @abstractmethod
    def saved(self, is_over: bool) -> TaskProgress: ...

    @abstractmethod
    def restore(self, saved: TaskProgress) -> None: ...

    def on_site_change(self) -> None:  # noqa: B027
        """The way may now be longer, which is no lack of progress."""

    def resumed(self, left_at: Point) -> None:
        """The boat takes the task up again, after it broke off there."""
        self.interrupted()

    def gaps(self) -> list[Gap]:
        return []

    def on_odometry(self, odometry: Odometry) -> None:  # noqa: B027
        """For work that needs the heading as well as the track."""
