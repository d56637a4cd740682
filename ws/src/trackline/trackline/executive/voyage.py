"""One mission under way: its tasks in turn, and the coverage of everything sailed."""

from trackline.executive.tasks import GoToWork, HoldWork, SurveyWork, Warn, Work
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind
from trackline.settings import Settings
from trackline.world.coverage import Coverage, CoverageRule
from trackline.world.mission import GoTo, Hold, Mission, Survey
from trackline.world.pieces import Gap, GapReason


class Voyage:
    def __init__(
        self, mission: Mission, settings: Settings, now: float, boat: TrackPoint, warn: Warn
    ) -> None:
        self.mission, self.started_s = mission, now
        self.coverage = Coverage(mission.lines, CoverageRule.cautious(settings.survey))
        self.total_m = sum(line.length for line in mission.lines)
        self._settings, self._warn = settings, warn
        self._begun: list[Work] = []
        self._lines_begun = 0
        self.begin_next(boat)

    @property
    def work(self) -> Work:
        return self._begun[-1]

    @property
    def task(self) -> int:
        return len(self._begun) - 1

    def begin_next(self, boat: TrackPoint) -> bool:
        """False when there is no next task."""
        if len(self._begun) == len(self.mission.tasks):
            return False
        match self.mission.tasks[len(self._begun)]:
            case Survey(lines):
                numbers = range(self._lines_begun, self._lines_begun + len(lines))
                self._begun.append(SurveyWork(numbers, self.coverage, self._settings, self._warn))
                self._lines_begun = numbers.stop
            case GoTo(x, y, radius_m):
                circle = Goal(GoalKind.REACH, x=x, y=y, radius_m=radius_m)
                self._begun.append(GoToWork(circle, boat, self._settings.executive, self._warn))
            case Hold() as hold:
                self._begun.append(HoldWork(hold, boat, self._settings.executive, self._warn))
        return True

    def progress(self) -> float:
        return (self.task + self.work.progress()) / len(self.mission.tasks)

    def covered_m(self) -> float:
        return max(self.total_m - sum(piece.length for piece in self.coverage.remaining()), 0.0)

    def fell_short(self) -> bool:
        return any(work.fell_short() for work in self._begun)

    def gaps(self) -> list[Gap]:
        missed = filter(self.coverage.rule.is_missed, self.coverage.remaining())
        never_begun = [
            Gap(piece, GapReason.NOT_SAILED) for piece in missed if piece.line >= self._lines_begun
        ]
        return [gap for work in self._begun for gap in work.gaps()] + never_begun
