"""How far a mission has got: enough to take it up again after a restart."""

import math
from dataclasses import dataclass

from trackline.messages import Remaining
from trackline.world.coverage import Coverage
from trackline.world.mission import Mission
from trackline.world.pieces import Gap, Piece
from trackline.world.waters import Point


@dataclass(frozen=True)
class TaskProgress:
    given_up: tuple[Gap, ...] = ()
    failed: bool = False  # a place was not reached
    held_s: float = 0.0
    place: Point | None = None  # of a hold
    passed: int = 0  # waypoints
    waypoints: tuple[Point, ...] = ()  # those planned for a sample
    sailed_m: float = 0.0  # of its budget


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


class ResumableCoverage(Coverage):
    def restore(self, left: tuple[Piece, ...]) -> None:
        self._left = [[] for _ in self._lines]
        for piece in left:
            self._left[piece.line].append(piece)

    def overlap(self, near: Point, reach_m: float, length_m: float) -> None:
        """Uncover the last `length_m` before any place within `reach_m` at which covering broke off."""

        def grown(piece: Piece) -> Piece:
            if not self.rule.is_missed(piece):
                return piece
            back, on = (
                length_m * (math.dist(piece.segment.point(end_m), near) <= reach_m)
                for end_m in (piece.start_m, piece.end_m)
            )
            return piece.part(max(piece.start_m - back, 0.0), min(piece.end_m + on, piece.segment.length))

        self._left = [_merged([grown(piece) for piece in pieces]) for pieces in self._left]


def _merged(pieces: list[Piece]) -> list[Piece]:
    merged: list[Piece] = []
    for piece in sorted(pieces, key=lambda piece: piece.start_m):
        if merged and piece.start_m <= merged[-1].end_m:
            merged[-1] = piece.part(merged[-1].start_m, max(merged[-1].end_m, piece.end_m))
        else:
            merged.append(piece)
    return merged
