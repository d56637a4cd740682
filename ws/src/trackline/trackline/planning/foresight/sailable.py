"""Which parts of the lines can be sailed, and why the others cannot."""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import TrackPoint, advance
from trackline.planning.foresight.routing import PathFinder
from trackline.planning.room import (
    Obstacles,
    Pose,
    free_run,
    is_dead_end,
    room_at,
    room_from_moored,
)
from trackline.planning.traffic import C_X, contact_table
from trackline.world.coverage import CoverageRule
from trackline.world.pieces import Gap, GapReason, Piece
from trackline.world.traffic.contact import Contact

_STEP_M = 0.25
_SHORTEST_M = 1.0
_MAX_TRIM_RADII = 2.5
_MAX_STRETCHES = 500
_MOVED_M = 1.5  # a moored contact that has shifted less than this is taken to be where it was
_LINES_PER_SLICE = 8


@dataclass(frozen=True)
class Stretch:
    """Part of a line that is clear, with room at its ends to turn on and off, except at a dead end."""

    start_m: float
    end_m: float
    dead_start: bool
    dead_end: bool
    basins: frozenset[int | None]


Division = tuple[list[tuple[Piece, Stretch]], list[Gap]]


@kernel
def _clear_stretches(around: Obstacles, start: Pose, length: float, stretches: Floats) -> int:
    count, along = 0, 0.0
    while along < length and count < len(stretches):
        pose = advance(start[0], start[1], start[2], 0.0, along)
        if room_at(around, pose[0], pose[1]) >= 0.0:
            stretches[count, 0] = along
            along += free_run(around, pose, 0.0, length - along)
            stretches[count, 1] = along
            count += 1
        along += max(2.0 * _STEP_M, 1e-4 * length)
    return count


@kernel
def _trims(around: Obstacles, end: Pose, run_out: float) -> tuple[float, float]:
    """How far short of an end the boat must leave the line: to get out again, and merely to run out.

    The first is infinite where no reasonable shortening gives a way out.
    """
    to_run_out, back = run_out - free_run(around, end, 0.0, run_out), 0.0
    while back <= _MAX_TRIM_RADII * around.radius:
        if not is_dead_end(around, advance(end[0], end[1], end[2], 0.0, -back)):
            return back, min(to_run_out, back)
        back += max(_STEP_M, 0.03 * around.radius)
    return math.inf, to_run_out


class Sailable:
    def __init__(self, around: Obstacles, router: PathFinder, rule: CoverageRule, run_out_m: float) -> None:
        self.around = around
        self._router, self._rule, self._run_out_m = router, rule, run_out_m
        self._known: dict[Segment, list[Stretch]] = {}
        self._divided: dict[Piece, Division] = {}  # as of the last call; most pieces have not changed

    def observe(self, contacts: Sequence[Contact], radius: float) -> None:
        """Forget what was worked out if the moored contacts or the turning radius have really changed."""
        moored, known = contact_table([contact for contact in contacts if contact.moored]), self.around.moored
        same = moored.shape == known.shape and np.allclose(
            moored[:, C_X:], known[:, C_X:], rtol=0.0, atol=_MOVED_M
        )
        if not same or not 0.95 <= radius / self.around.radius <= 1.05:
            self.around = self.around._replace(moored=moored, radius=radius)
            self._known, self._divided = {}, {}

    def divide(
        self, pieces: Sequence[Piece], boat: TrackPoint, dead_ends: bool
    ) -> Generator[None, None, Division]:
        """The sailable parts, each with the stretch it lies in, and the rest."""
        basin = self._router.basin((boat.x, boat.y), self.around.radius)
        before, self._divided = self._divided, {}
        parts: list[tuple[Piece, Stretch]] = []
        gaps: list[Gap] = []
        fresh = 0
        for piece in pieces:
            division = before.get(piece)
            if division is None or any(part.length <= self._rule.max_gap_m for part, _ in division[0]):
                division, fresh = self._divide_one(piece, boat), fresh + 1
                if fresh % _LINES_PER_SLICE == 0:
                    yield
            self._divided[piece] = division
            gaps += division[1]
            for part, stretch in division[0]:
                if basin is None or basin in stretch.basins:
                    parts.append((part, stretch))
                else:
                    gaps.append(Gap(part, GapReason.NO_ROUTE))
        return _without_dead_ends(parts, gaps, dead_ends)

    def _divide_one(self, piece: Piece, boat: TrackPoint) -> Division:
        if piece.segment not in self._known:
            self._known[piece.segment] = self._stretches(piece.segment)
        parts = [(_within(piece, stretch), stretch) for stretch in self._known[piece.segment]]
        parts = [
            (part, stretch)
            for part, stretch in parts
            if part.length > 0 and (part is piece or self._is_worth_sailing(part, stretch, boat))
        ]
        rest = piece.without((part.start_m, part.end_m) for part, _ in parts)
        return parts, [Gap(part, self._obstruction(part)) for part in rest]

    def _is_worth_sailing(self, part: Piece, stretch: Stretch, boat: TrackPoint) -> bool:
        """A stub beside an obstruction is left, unless it is most of what could be sailed there."""
        if part.length > min(self._rule.max_gap_m, 0.5 * (stretch.end_m - stretch.start_m)):
            return True
        return part.is_under_way(boat.x, boat.y, boat.course, self._rule.half_width_m)

    def _obstruction(self, piece: Piece) -> GapReason:
        around = self.around
        points = [piece.segment.point(along) for along in np.linspace(piece.start_m, piece.end_m, 5).tolist()]
        for_moored = (
            min(room_from_moored(around, *point) for point in points) if len(around.moored) else math.inf
        )
        moored = for_moored < math.inf and for_moored <= min(room_at(around, *point) for point in points)
        return GapReason.MOORED_CONTACT if moored else GapReason.LAND

    def _stretches(self, line: Segment) -> list[Stretch]:
        clear = np.empty((_MAX_STRETCHES, 2))
        count = _clear_stretches(self.around, (line.x0, line.y0, line.direction), line.length, clear)
        spans = [
            span for start_m, end_m in clear[:count].tolist() for span in self._trimmed(line, start_m, end_m)
        ]
        return [
            Stretch(
                start_m,
                end_m,
                dead_start,
                dead_end,
                frozenset(self._router.basin(line.point(at)) for at in (start_m, end_m)),
            )
            for start_m, end_m, dead_start, dead_end in spans
            if end_m - start_m >= min(_SHORTEST_M, line.length - 1e-6)
        ]

    def _trimmed(self, line: Segment, start_m: float, end_m: float) -> list[tuple[float, float, bool, bool]]:
        """The part that can be left at both ends, and any dead ends beyond it that are worth a thought."""
        lead, least_lead = _trims(
            self.around, (*line.point(start_m), line.direction + math.pi), self._run_out_m
        )
        tail, least_tail = _trims(self.around, (*line.point(end_m), line.direction), self._run_out_m)
        first, last = (
            start_m + (lead if lead < math.inf else least_lead),
            end_m - (tail if tail < math.inf else least_tail),
        )
        if last <= first:
            return []
        spans = [(first, last, lead == math.inf, tail == math.inf)]
        if first - start_m - least_lead > self._rule.max_gap_m:
            spans.insert(0, (start_m + least_lead, first, True, False))
        if end_m - least_tail - last > self._rule.max_gap_m:
            spans.append((last, end_m - least_tail, False, True))
        return spans


def _within(piece: Piece, stretch: Stretch) -> Piece:
    if stretch.start_m <= piece.start_m + 1e-6 and piece.end_m - 1e-6 <= stretch.end_m:
        return piece
    return piece.part(max(piece.start_m, stretch.start_m), min(piece.end_m, stretch.end_m))


def _without_dead_ends(parts: list[tuple[Piece, Stretch]], gaps: list[Gap], allow_one: bool) -> Division:
    """A boat that cannot go astern can enter one dead end at most, and stays there."""
    dead = {stretch for _, stretch in parts if stretch.dead_start or stretch.dead_end}
    enterable = [stretch for _, stretch in parts if stretch.dead_start != stretch.dead_end] if dead else []
    if allow_one and enterable:
        dead.remove(max(enterable, key=lambda stretch: stretch.end_m - stretch.start_m))
    if not dead:
        return parts, gaps
    refused = [Gap(part, GapReason.DEAD_END) for part, stretch in parts if stretch in dead]
    return [(part, stretch) for part, stretch in parts if stretch not in dead], gaps + refused
