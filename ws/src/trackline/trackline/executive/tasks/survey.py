"""Covering a survey's lines, and giving up those parts that the boat cannot get to."""

from trackline.executive.progress import TaskProgress
from trackline.executive.tasks.stall import StallWatch
from trackline.executive.tasks.work import Warn, Work
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanResult
from trackline.settings import Settings
from trackline.world.coverage import Coverage, CoverageRule
from trackline.world.pieces import Gap, GapReason, Piece, joined, split

_FIRST_SURRENDER_M = 20.0
_SLIVER_M = 0.3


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
        return joined(gaps)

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


def _describe(piece: Piece) -> str:
    return f"line {piece.line + 1} from {piece.start_m:.0f} m to {piece.end_m:.0f} m"
