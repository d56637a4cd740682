"""What a sailed track has covered."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from trackline.geometry.segment import within_band
from trackline.geometry.trajectory import TrackPoint
from trackline.settings import SurveySettings
from trackline.world.pieces import Interval, Piece, merged

TURN_WINDOW_S = 2.0
LONGEST_STEP_S = 1.0  # nothing is known of the track across a longer silence


@dataclass(frozen=True)
class CoverageRule:
    half_width_m: float
    max_turn_rate: float
    max_gap_m: float

    @staticmethod
    def exact(settings: SurveySettings) -> "CoverageRule":
        """For judging a true track."""
        return CoverageRule(settings.half_width_m, settings.max_turn_rate_rps, settings.max_gap_m)

    @staticmethod
    def cautious(settings: SurveySettings) -> "CoverageRule":
        """For an estimated track, so that what passes here also passes on the true one."""
        keep = 1.0 - settings.doubt
        return CoverageRule(
            keep * settings.half_width_m, keep * settings.max_turn_rate_rps, keep * settings.max_gap_m
        )

    def is_missed(self, piece: Piece) -> bool:
        """Too long to overlook. A short line counts until half of it is covered."""
        return piece.length > min(self.max_gap_m, 0.5 * piece.segment.length)

    def worth_sailing(self, pieces: Iterable[Piece], boat: TrackPoint) -> list[Piece]:
        """Missed pieces, and any short one the boat is already running, so lines are sailed to the end."""
        return [
            piece
            for piece in pieces
            if self.is_missed(piece) or piece.is_under_way(boat.x, boat.y, boat.course, self.half_width_m)
        ]


class Coverage:
    """Takes a track a pose at a time. Each step is judged once the turn rate around it is known."""

    def __init__(self, wholes: Sequence[Piece], rule: CoverageRule) -> None:
        """No line can be covered until it is begun, so one that is surveyed twice is sailed twice."""
        self.rule = rule
        self._rows = {whole.line: row for row, whole in enumerate(wholes)}
        self._is_begun = np.zeros(len(wholes), np.bool_)
        self._left = [[whole] for whole in wholes]
        self._lines = lines = [whole.segment for whole in wholes]
        self._starts = np.array([(line.x0, line.y0) for line in lines]).reshape(-1, 2)
        directions = np.array([line.direction for line in lines])
        self._normals = np.column_stack([-np.sin(directions), np.cos(directions)])
        self._levels = (self._starts * self._normals).sum(axis=1)
        self._poses: deque[tuple[float, float, float, float]] = deque()  # time, x, y, unwrapped heading
        self._judged = 0  # index of the pose at which judging has arrived
        self._was_steady = False

    def begin(self, lines: Iterable[int]) -> None:
        self._is_begun[[self._rows[line] for line in lines]] = True

    def is_begun(self, line: int) -> bool:
        return bool(self._is_begun[self._rows[line]])

    def add(self, time_s: float, x: float, y: float, heading: float) -> None:
        if self._poses and not 0 <= time_s - self._poses[-1][0] <= LONGEST_STEP_S:
            self.flush()
        if self._poses:
            heading = self._poses[-1][3] + math.remainder(heading - self._poses[-1][3], math.tau)
        self._poses.append((time_s, x, y, heading))
        self._judge_until(time_s - TURN_WINDOW_S / 2)
        while self._judged and self._poses[1][0] < self._poses[self._judged][0] - TURN_WINDOW_S / 2:
            self._poses.popleft()
            self._judged -= 1

    def flush(self) -> None:
        """End the track here, judging its last steps on what is known."""
        self._judge_until(math.inf)
        self._poses.clear()
        self._judged, self._was_steady = 0, False

    def remaining(self) -> list[Piece]:
        """Everything not covered, however short."""
        return [piece for pieces in self._left for piece in pieces]

    def expected(self, boat: TrackPoint) -> list[Piece]:
        """What will remain if the steps not yet judged, and a straight run on to `boat`, all count."""
        left = list(self._left)
        if self._poses:
            _, x, y, _ = self._poses[self._judged]
            self._cover(left, x, y, boat.x, boat.y)
        return [piece for pieces in left for piece in pieces]

    def restore(self, left: Iterable[Piece]) -> None:
        """Go on from what `remaining` once gave."""
        self._left = [[] for _ in self._lines]
        for piece in left:
            self._left[self._rows[piece.line]].append(piece)

    def overlap(self, near: tuple[float, float], reach_m: float, length_m: float) -> None:
        """Uncover the last `length_m` before any place within `reach_m` at which covering broke off."""

        def grown(piece: Piece) -> Interval:
            if not self.rule.is_missed(piece):
                return piece.start_m, piece.end_m
            back, on = (
                length_m * (math.dist(piece.segment.point(end_m), near) <= reach_m)
                for end_m in (piece.start_m, piece.end_m)
            )
            return max(piece.start_m - back, 0.0), min(piece.end_m + on, piece.segment.length)

        self._left = [[pieces[0].part(*span) for span in merged(map(grown, pieces))] for pieces in self._left]

    def _judge_until(self, time_s: float) -> None:
        while self._judged + 1 < len(self._poses) and self._poses[self._judged + 1][0] <= time_s:
            before, after = self._poses[self._judged], self._poses[self._judged + 1]
            turn = self._heading_at(after[0] + TURN_WINDOW_S / 2)
            turn -= self._heading_at(after[0] - TURN_WINDOW_S / 2)
            steady = abs(turn) / TURN_WINDOW_S <= self.rule.max_turn_rate
            if steady and self._was_steady:
                self._cover(self._left, before[1], before[2], after[1], after[2])
            self._judged, self._was_steady = self._judged + 1, steady

    def _heading_at(self, time_s: float) -> float:
        earlier = self._poses[0]
        for later in self._poses:
            if later[0] >= time_s:
                span = later[0] - earlier[0]
                return later[3] - (later[3] - earlier[3]) * ((later[0] - time_s) / span if span else 0.0)
            earlier = later
        return earlier[3]

    def _cover(self, left: list[list[Piece]], x0: float, y0: float, x1: float, y1: float) -> None:
        reach = self.rule.half_width_m + math.hypot(x1 - x0, y1 - y0)
        for number in np.flatnonzero(
            (np.abs(self._normals @ (x0, y0) - self._levels) <= reach) & self._is_begun
        ).tolist():
            along0, across0 = self._lines[number].offsets(x0, y0)
            along1, across1 = self._lines[number].offsets(x1, y1)
            first, last = within_band(across0, across1 - across0, self.rule.half_width_m)
            if first < last:
                a, b = along0 + first * (along1 - along0), along0 + last * (along1 - along0)
                cut = [(min(a, b), max(a, b))]
                left[number] = [rest for piece in left[number] for rest in piece.without(cut)]
