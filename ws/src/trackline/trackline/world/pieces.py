"""Stretches of survey line, and the arithmetic of intervals along them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from trackline.geometry.segment import Segment

Interval = tuple[float, float]

MAX_LINES = 2000  # of one survey
MIN_LINE_M = 0.5
_JOINED_M = 1.0


@dataclass(frozen=True)
class Piece:
    """Part of the line whose id is `line`, measured from the start of the whole line, `segment`."""

    line: int
    segment: Segment
    start_m: float
    end_m: float

    @property
    def length(self) -> float:
        return self.end_m - self.start_m

    @property
    def middle(self) -> tuple[float, float]:
        return self.segment.point(0.5 * (self.start_m + self.end_m))

    @property
    def ends(self) -> list[tuple[float, float]]:
        return [self.segment.point(self.start_m), self.segment.point(self.end_m)]

    def part(self, start_m: float, end_m: float) -> "Piece":
        return Piece(self.line, self.segment, start_m, end_m)

    def without(self, intervals: Iterable[Interval]) -> list["Piece"]:
        left = [(self.start_m, self.end_m)]
        for interval in intervals:
            left = subtract(left, interval)
        return [self.part(*interval) for interval in left]

    def is_under_way(self, x: float, y: float, course: float, half_width_m: float) -> bool:
        """Whether a boat is on the line and running along it, at or into this piece."""
        along, across = self.segment.offsets(x, y)
        alignment = math.cos(course - self.segment.direction)
        if abs(across) > half_width_m or abs(alignment) < 0.8:
            return False
        if alignment > 0:
            return self.start_m - half_width_m <= along < self.end_m
        return self.start_m < along <= self.end_m + half_width_m


class GapReason(StrEnum):
    LAND = "land"  # on land, or too near it to turn
    FENCE = "fence"  # outside the geofence or in a keep-out, or too near either to turn
    MOORED_CONTACT = "moored_contact"
    NO_ROUTE = "no_route"  # in water that does not join the boat's
    DEAD_END = "dead_end"  # the boat could get in, but not out
    CURRENT = "current"  # the current is too strong to hold the line in either direction
    NO_PROGRESS = "no_progress"  # tried, and given up
    TRAFFIC = "traffic"  # waited for, and given up
    NOT_SAILED = "not_sailed"  # the mission ended first


@dataclass(frozen=True)
class Gap:
    piece: Piece
    reason: GapReason


def subtract(intervals: Iterable[Interval], cut: Interval) -> list[Interval]:
    low, high = cut
    left = []
    for start, end in intervals:
        if high <= start or low >= end:
            left.append((start, end))
        else:
            left.extend((a, b) for a, b in ((start, low), (high, end)) if b - a > 1e-6)
    return left


def merged(intervals: Iterable[Interval], within: float = 0.0) -> list[Interval]:
    """In order, with those that overlap, or lie `within` of each other, made one."""
    result: list[Interval] = []
    for start, end in sorted(intervals):
        if result and start <= result[-1][1] + within:
            result[-1] = result[-1][0], max(result[-1][1], end)
        else:
            result.append((start, end))
    return result


def split(pieces: Iterable[Piece], barred: Sequence[Gap]) -> tuple[list[Piece], list[Gap]]:
    """The parts of `pieces` outside and inside `barred`. Where bars overlap, the first gives the reason."""
    by_line: dict[int, list[Gap]] = {}
    for gap in barred:
        by_line.setdefault(gap.piece.line, []).append(gap)
    free, gaps = [], []
    for piece in pieces:
        parts = [piece]
        for bar in by_line.get(piece.line, ()):
            low, high = bar.piece.start_m, bar.piece.end_m
            overlaps = (piece.part(max(part.start_m, low), min(part.end_m, high)) for part in parts)
            gaps += [Gap(overlap, bar.reason) for overlap in overlaps if overlap.length > 1e-6]
            parts = [rest for part in parts for rest in part.without([(low, high)])]
        free += parts
    return free, gaps


def joined(gaps: Iterable[Gap]) -> list[Gap]:
    """In order along the lines, with near neighbours that have the same reason made one."""
    result: list[Gap] = []
    for gap in sorted(gaps, key=lambda gap: (gap.piece.line, gap.piece.start_m)):
        last = result[-1] if result else None
        if (
            last
            and (last.piece.line, last.reason) == (gap.piece.line, gap.reason)
            and gap.piece.start_m - last.piece.end_m <= _JOINED_M
        ):
            result[-1] = Gap(last.piece.part(last.piece.start_m, gap.piece.end_m), gap.reason)
        else:
            result.append(gap)
    return result
