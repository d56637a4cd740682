"""One mission under way: its tasks in turn, and the coverage of everything sailed."""

import math

from trackline.executive.progress import Progress
from trackline.executive.tasks.docking import PoseWork
from trackline.executive.tasks.places import GoToWork, HoldWork
from trackline.executive.tasks.sampling import SampleWork
from trackline.executive.tasks.survey import SurveyWork
from trackline.executive.tasks.transit import TransitWork
from trackline.executive.tasks.waypoints import WaypointWork
from trackline.executive.tasks.work import Warn, Work
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, MissionState, MissionStatus, Odometry
from trackline.settings import Settings
from trackline.world.coverage import Coverage, CoverageRule
from trackline.world.mission import GoTo, Hold, Mission, Survey, Transit, Waypoints
from trackline.world.pieces import Gap, GapReason
from trackline.world.sampling.task import Sample

_UNJUDGED_S = 3.0  # how far behind the boat the end of what it has covered may lie


class Voyage:
    def __init__(
        self, mission: Mission, settings: Settings, now: float, boat: TrackPoint, warn: Warn
    ) -> None:
        self.mission, self.started_s = mission, now
        self.coverage = Coverage(mission.lines, CoverageRule.cautious(settings.survey))
        self.total_m = sum(line.length for line in mission.lines)
        self._settings, self._warn = settings, warn
        self._begun: list[Work] = []
        self.coverage.lines_in_hand = 0  # so that a line surveyed twice is sailed twice
        self._worked_at = boat.x, boat.y
        self.begin_next(boat)

    @staticmethod
    def restored(saved: Progress, settings: Settings, now: float, warn: Warn) -> "Voyage":
        boat = TrackPoint(now, *saved.left_at, 0.0, 0.0)
        voyage = Voyage(saved.mission, settings, now - saved.elapsed_s, boat, warn)
        for _ in saved.tasks[1:]:
            voyage.begin_next(boat)
        for work, task in zip(voyage._begun, saved.tasks, strict=True):
            work.restore(task)
        voyage.coverage.restore(saved.left)
        return voyage

    def saved(self, now: float, home: Point) -> Progress:
        tasks = tuple(work.saved(work is not self.work) for work in self._begun)
        left = tuple(self.coverage.remaining())
        return Progress(self.mission, home, now - self.started_s, tasks, left, self._worked_at)

    def on_odometry(self, odometry: Odometry) -> None:
        self._worked_at = odometry.x, odometry.y
        self.coverage.add(odometry.time_s, odometry.x, odometry.y, odometry.yaw)
        self.work.on_odometry(odometry)

    def resume(self) -> None:
        survey = self._settings.survey
        if isinstance(self.work, SurveyWork):
            reach_m = survey.half_width_m + _UNJUDGED_S * self._settings.planner.speed_mps
            self.coverage.overlap(self._worked_at, reach_m, survey.overlap_m)
        self.work.interrupted()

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
                numbers = range(self.coverage.lines_in_hand, self.coverage.lines_in_hand + len(lines))
                self._begun.append(SurveyWork(numbers, self.coverage, self._settings, self._warn))
                self.coverage.lines_in_hand = numbers.stop
            case Transit(x, y, radius_m, deadline_s):
                circle, due_s = Goal(GoalKind.REACH, x=x, y=y, radius_m=radius_m), deadline_s or math.inf
                work = TransitWork(circle, boat, self._settings, self._warn, lambda: self.started_s + due_s)
                self._begun.append(work)
            case GoTo() as pose if pose.heading is not None:
                self._begun.append(PoseWork(pose, boat, self._settings, self._warn))
            case GoTo(x, y, radius_m):
                circle = Goal(GoalKind.REACH, x=x, y=y, radius_m=radius_m)
                self._begun.append(GoToWork(circle, boat, self._settings.executive, self._warn))
            case Waypoints(points):
                self._begun.append(WaypointWork(points, self._settings, self._warn))
            case Sample() as sample:
                self._begun.append(SampleWork(sample, len(self._begun), boat, self._settings, self._warn))
            case Hold() as hold:
                self._begun.append(HoldWork(hold, boat, self._settings.executive, self._warn))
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
            Gap(piece, GapReason.NOT_SAILED) for piece in missed if piece.line >= self.coverage.lines_in_hand
        ]
        return [gap for work in self._begun for gap in work.gaps()] + never_begun
