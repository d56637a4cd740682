"""What every kind of task must say: what to ask the planner for, and when it is done."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from trackline.executive.progress import TaskProgress
from trackline.executive.tasks.stall import StallWatch
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, Odometry, PlanResult
from trackline.world.pieces import Gap

Warn = Callable[[str, str], None]  # code and text


class Work(ABC):
    """One task under way."""

    _stall: StallWatch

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

    def on_site_change(self) -> None:
        """The way may now be longer, which is no lack of progress."""
        self._stall.reset()

    def gaps(self) -> list[Gap]:
        return []

    def on_odometry(self, odometry: Odometry) -> None:  # noqa: B027
        """For work that needs the heading as well as the track."""
