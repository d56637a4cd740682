"""One mission under way: its tasks in turn, and the coverage of everything sailed."""

from trackline.executive.progress import Progress
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import MissionState, MissionStatus, Odometry
from trackline.settings import Settings
from trackline.tasks.mission import Mission
from trackline.tasks.work import Outset, Warn, Work
from trackline.world.coverage import Coverage, CoverageRule
from trackline.world.pieces import Gap, GapReason


class MissionRun:
    def __init__(
        self, mission: Mission, settings: Settings, now: float, boat: TrackPoint, warn: Warn
    ) -> None:
        self.mission, self.started_s = mission, now
        self.coverage = Coverage(mission.pieces, CoverageRule.cautious(settings.survey))
        self.total_m = sum(line.length for line in mission.lines)
        self._settings, self._warn = settings, warn
        self._begun: list[Work] = []
        self._worked_at = boat.x, boat.y
        self.begin_next(boat)

    @staticmethod
    def restored(saved: Progress, settings: Settings, now: float, warn: Warn) -> "MissionRun":
        boat = TrackPoint(now, *saved.left_at, 0.0, 0.0)
        run = MissionRun(saved.mission, settings, now - saved.elapsed_s, boat, warn)
        for _ in saved.tasks[1:]:
            run.begin_next(boat)
        for work, task in zip(run._begun, saved.tasks, strict=True):
            work.restore(task)
        run.coverage.restore(saved.left)
        return run

    def saved(self, now: float, home: Point) -> Progress:
        tasks = tuple(work.saved(work is not self.work) for work in self._begun)
        left = tuple(self.coverage.remaining())
        return Progress(self.mission, home, now - self.started_s, tasks, left, self._worked_at)

    def on_odometry(self, odometry: Odometry) -> None:
        self._worked_at = odometry.x, odometry.y
        self.coverage.add(odometry.time_s, odometry.x, odometry.y, odometry.yaw)
        self.work.on_odometry(odometry)

    def resume(self) -> None:
        self.work.resumed(self._worked_at)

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
        number = len(self._begun)
        outset = Outset(number, boat, self._settings, self._warn, self.coverage, lambda: self.started_s)
        self._begun.append(self.mission.tasks[number].begin(outset))
        return True

    def status(self, now: float) -> MissionStatus:
        return MissionStatus(
            time_s=now,
            state=MissionState.RUNNING,
            task=self.task,
            task_count=len(self.mission.tasks),
            elapsed_s=now - self.started_s,
            progress=self.progress(),
            covered_m=self.covered_m(),
            total_m=self.total_m,
        )

    def progress(self) -> float:
        return (self.task + self.work.progress()) / len(self.mission.tasks)

    def covered_m(self) -> float:
        return max(self.total_m - sum(piece.length for piece in self.coverage.remaining()), 0.0)

    def fell_short(self) -> bool:
        return any(work.fell_short() for work in self._begun)

    def gaps(self) -> list[Gap]:
        missed = filter(self.coverage.rule.is_missed, self.coverage.remaining())
        never_begun = [
            Gap(piece, GapReason.NOT_SAILED) for piece in missed if not self.coverage.is_begun(piece.line)
        ]
        return [gap for work in self._begun for gap in work.gaps()] + never_begun
