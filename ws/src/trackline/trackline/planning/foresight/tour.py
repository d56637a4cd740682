"""The order and direction in which the pieces are sailed, kept from one call to the next."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trackline.compiled import Floats, Ints
from trackline.geometry.outlines import Point
from trackline.geometry.polyline import path_length
from trackline.geometry.trajectory import TrackPoint
from trackline.planning.foresight import ordering
from trackline.planning.foresight.routing import Router
from trackline.planning.foresight.sailable import Stretch
from trackline.world.pieces import Piece

Parts = Sequence[tuple[Piece, Stretch]]
_BARRED_M = 100_000.0
_WORK_PER_SLICE = 8_000  # pairs of pieces
_MAX_PASSES = 8
_CHECKED_LINKS = 6  # only the first links are measured round the land; later ones when their turn comes
_MAX_ROUNDS = 25


@dataclass(frozen=True)
class Run:
    """A piece with the direction it is to be sailed in."""

    piece: Piece
    forward: bool

    @cached_property
    def entry(self) -> Point:
        return self.piece.segment.point(self.piece.start_m if self.forward else self.piece.end_m)

    @cached_property
    def exit(self) -> Point:
        return self.piece.segment.point(self.piece.end_m if self.forward else self.piece.start_m)

    @property
    def course(self) -> float:
        return self.piece.segment.direction + (0.0 if self.forward else math.pi)


class Tour:
    def __init__(self, router: Router, half_width_m: float) -> None:
        self._router, self._half_width_m = router, half_width_m
        self._ranks: dict[int, list[tuple[int, Run]]] = {}  # by line
        self._round_land: dict[frozenset[Point], float] = {}  # extra metres, for links that were measured

    def arrange(self, pieces: Sequence[Piece], most: int | None = None) -> list[Run] | None:
        """The first `most` pieces in the order last worked out; None if some were not in it."""
        ranked = []
        for piece in pieces:
            for rank, run in self._ranks.get(piece.line, ()):
                overlaps = piece.start_m < run.piece.end_m and piece.end_m > run.piece.start_m
                if overlaps and (piece.segment is run.piece.segment or piece.segment == run.piece.segment):
                    ranked.append(
                        (rank, piece.start_m if run.forward else -piece.start_m, piece, run.forward)
                    )
                    break
            else:
                return None
        ranked.sort(key=lambda entry: entry[:2])
        return [Run(piece, forward) for _, _, piece, forward in ranked[:most]]

    def revise(
        self, parts: Parts, boat: TrackPoint, radius: float, can_hold: Callable[[float], bool]
    ) -> Generator[None, None, bool]:
        """Improve the order, or make one. Yields between slices of work, and returns True."""
        pieces = [piece for piece, _ in parts]
        yield
        ends = _ends(parts, boat)
        yield
        links = np.empty((len(ends), len(ends)), np.float32)
        for first, last in _slices(len(ends), len(ends) // 4):
            ordering.fill_links(links, ends, radius, first, last)
            yield
        self._correct(links, ends, pieces, boat)
        yield
        tour = yield from self._first_guess(links, pieces)
        for _ in range(_MAX_ROUNDS):
            yield from _polish(links, tour)
            if not (yield from self._measure(links, ends, tour)):
                break
        yield
        self._ranks = {}
        for rank, end in enumerate(tour.tolist()):
            run = Run(pieces[end // 2], end % 2 == 0)
            run = run if can_hold(run.course) else Run(run.piece, not run.forward)
            self._ranks.setdefault(run.piece.line, []).append((rank, run))
        yield
        return True

    def _first_guess(self, links: ordering.Links, pieces: list[Piece]) -> Generator[None, None, Ints]:
        if (runs := self.arrange(pieces)) is not None:
            numbers = {id(piece): number for number, piece in enumerate(pieces)}
            return np.array([2 * numbers[id(run.piece)] + (not run.forward) for run in runs], np.int64)
        tour = 2 * np.arange(len(pieces))
        for first, last in _slices(len(tour), len(tour) // 4):
            ordering.order_greedily(links, tour, first, last)
            yield
        return tour

    def _correct(self, links: ordering.Links, ends: Floats, pieces: list[Piece], boat: TrackPoint) -> None:
        numbers: dict[Point, list[int]] = {}
        for number, (x, y) in enumerate(ends[:-1, :2].tolist()):
            numbers.setdefault((x, y), []).append(number)
        self._round_land = {link: extra for link, extra in self._round_land.items() if link <= numbers.keys()}
        for (here, there), extra in self._round_land.items():
            links[np.ix_(numbers[here], numbers[there])] += extra
            links[np.ix_(numbers[there], numbers[here])] += extra
        near = np.flatnonzero(np.hypot(*(ends[:-1, :2] - (boat.x, boat.y)).T) < 2 * self._half_width_m)
        for end in near.tolist():  # a curve to a pose just astern would be a whole loop
            under_way = pieces[end // 2].is_under_way(boat.x, boat.y, boat.course, self._half_width_m)
            if under_way and math.cos(boat.course - ends[end, ordering.E_COURSE]) > 0:
                links[-1, end] = links[end, -1] = ends[end, ordering.E_TOLL]

    def _measure(self, links: ordering.Links, ends: Floats, tour: Ints) -> Generator[None, None, bool]:
        """Route the first links round the land; True if any was longer than thought."""
        longer, leaving = False, len(ends) - 1
        for end in tour[:_CHECKED_LINKS].tolist():
            here, there = _point(ends[leaving]), _point(ends[end])
            if here != there and (link := frozenset((here, there))) not in self._round_land:
                route = yield from self._router.route(here, there)
                extra = _BARRED_M if route is None else path_length(route) - math.dist(here, there)
                self._round_land[link] = extra
                links[leaving, end] = links[end, leaving] = links[leaving, end] + extra
                longer |= extra > 1.0
            leaving = end ^ 1
        return longer


def _point(end: Floats) -> Point:
    return float(end[ordering.E_X]), float(end[ordering.E_Y])


def _ends(parts: Parts, boat: TrackPoint) -> Floats:
    rows = []
    for piece, stretch in parts:
        line = piece.segment
        rows.append((*line.point(piece.start_m), line.direction, _BARRED_M * stretch.dead_start))
        rows.append((*line.point(piece.end_m), line.direction + math.pi, _BARRED_M * stretch.dead_end))
    x, y, course, toll = np.array([*rows, (boat.x, boat.y, boat.course + math.pi, 0.0)]).T
    return np.column_stack([x, y, course, np.cos(course), np.sin(course), toll])


def _slices(count: int, work_each: int) -> Iterator[tuple[int, int]]:
    step = max(_WORK_PER_SLICE // max(work_each, 1), 1)
    return ((first, min(first + step, count)) for first in range(0, count, step))


def _polish(links: ordering.Links, tour: Ints) -> Iterator[None]:
    for _ in range(_MAX_PASSES):
        improved = False
        for first, last in _slices(len(tour), len(tour)):
            improved |= ordering.improve(links, tour, first, last)
            yield
        if not improved:
            return
