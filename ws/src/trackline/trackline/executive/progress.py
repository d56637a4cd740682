"""How far a mission has got: enough to take it up again after a restart."""

from dataclasses import dataclass

from trackline.geometry.outlines import Point
from trackline.messages import Remaining
from trackline.tasks.mission import Mission
from trackline.tasks.work import TaskProgress
from trackline.world.pieces import Piece


@dataclass(frozen=True)
class Progress:
    mission: Mission
    home: Point
    elapsed_s: float
    tasks: tuple[TaskProgress, ...]  # those begun; the last is in hand
    left: tuple[Piece, ...]  # all that is not covered
    left_at: Point  # where the boat last worked
    ended: bool = False

    def remaining(self, now: float) -> Remaining:
        given_up = tuple(gap for task in self.tasks for gap in task.given_up)
        return Remaining(now, len(self.mission.lines), self.left, given_up, *self.home)
