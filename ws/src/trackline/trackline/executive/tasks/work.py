"""Progress through each kind of task: what to ask the planner for, and when it is done."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace

from trackline.executive.progress import TaskProgress
from trackline.executive.tasks.stall import StallWatch
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, Odometry, PlanResult
from trackline.settings import ExecutiveSettings, Settings
from trackline.world.coverage import Coverage, CoverageRule
from trackline.world.mission import Hold
from trackline.world.pieces import Gap, GapReason, Piece, joined, split

Warn = Callable[[str, str], None]  # code and text
_FIRST_SURRENDER_M = 20.0
_JOINED_M = 1.0
_SLIVER_M = 0.3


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

    def gaps(self) -> list[Gap]:
        return []

    def on_odometry(self, odometry: Odometry) -> None:  # noqa: B027
        """For work that needs the heading as well as the track."""


class SurveyWork(Work):
    def __init__(self, lines: range, coverage: Coverage, settings: Settings, warn: Warn) -> None:
        self._lines, self._coverage, self._warn = lines, coverage, warn
        self._total_m = self._least_left_m = self._left_m()
        self._stall, self._exact = StallWatch(settings.executive), CoverageRule.exact(settings.survey)
        self._blocked: tuple[Gap, ...] = ()  # the planner's view, which may change: a moored boat can leave
        self._given_up: list[Gap] = []
        self._warned: set[tuple[int, GapReason]] = set()
        self._surrender_m = _FIRST_SURRENDER_M

    def goal(self, start: TrackPoint) -> Goal:
        wanted = self._wanted(self._coverage.expected(start))
        return Goal(GoalKind.SURVEY, tuple(self._coverage.rule.worth_sailing(wanted, start)))

    def on_plan(self, result: PlanResult, boat: TrackPoint, dt: float) -> None:
        self._blocked = result.blocked
        for gap in result.blocked:
            if (gap.piece.line, gap.reason) not in self._warned and self._exact.is_missed(gap.piece):
                self._warned.add((gap.piece.line, gap.reason))
                self._warn("line_blocked", f"{_describe(gap.piece)} cannot be sailed: {gap.reason}")
        if (left := self._left_m()) < self._least_left_m - 1.0:
            self._least_left_m, self._surrender_m = left, _FIRST_SURRENDER_M
            self._stall.reset()
        elif (reason := self._stall.check(result, dt)) and result.target is not None:
            self._give_up(result.target, reason, boat)

    def advance(self, boat: TrackPoint, dt: float) -> bool:
        rule = self._coverage.rule
        for missed in filter(rule.is_missed, self._wanted(self._coverage.remaining())):
            if any(piece.length > _SLIVER_M for piece in split([missed], self._blocked)[0]):
                return False
        return all(piece.length <= _SLIVER_M for piece in split(self.goal(boat).pieces, self._blocked)[0])

    def progress(self) -> float:
        return 1.0 - self._left_m() / self._total_m if self._total_m else 1.0

    def fell_short(self) -> bool:
        return bool(self.gaps())

    def interrupted(self) -> None:
        self._stall.reset()
        self._least_left_m = self._left_m()

    def saved(self, is_over: bool) -> TaskProgress:
        return TaskProgress((*self._given_up, *(self._blocked if is_over else ())))

    def restore(self, saved: TaskProgress) -> None:
        self._given_up = list(saved.given_up)

    def gaps(self) -> list[Gap]:
        is_missed, gaps = self._coverage.rule.is_missed, []
        for piece in filter(is_missed, self._own(self._coverage.remaining())):
            free, barred = split([piece], [*self._given_up, *self._blocked])
            # Doubt is a reason to sail a gap again, not to report one that cannot be sailed.
            gaps += barred if self._exact.is_missed(piece) else []
            gaps += [Gap(part, GapReason.NOT_SAILED) for part in free if is_missed(part)]
        return joined(gaps, _JOINED_M)

    def _give_up(self, target: Piece, reason: GapReason, boat: TrackPoint) -> None:
        """Only the near end at first, since the trouble may be local; twice as much each time after."""
        lost = target
        if reason == GapReason.NO_PROGRESS and target.length > self._surrender_m:
            if target.segment.offsets(boat.x, boat.y)[0] < 0.5 * (target.start_m + target.end_m):
                lost = target.part(target.start_m, target.start_m + self._surrender_m)
            else:
                lost = target.part(target.end_m - self._surrender_m, target.end_m)
        self._given_up.append(Gap(lost, reason))
        self._surrender_m *= 2
        self._stall.reset()
        self._warn("gave_up", f"gave up {_describe(lost)}: {reason}")

    def _own(self, pieces: list[Piece]) -> list[Piece]:
        return [piece for piece in pieces if piece.line in self._lines]

    def _wanted(self, pieces: list[Piece]) -> list[Piece]:
        return split(self._own(pieces), self._given_up)[0]

    def _left_m(self) -> float:
        return sum(piece.length for piece in self._own(self._coverage.remaining()))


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


def _describe(piece: Piece) -> str:
    return f"line {piece.line + 1} from {piece.start_m:.0f} m to {piece.end_m:.0f} m"
