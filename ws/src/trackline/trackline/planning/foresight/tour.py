"""The order and direction in which the pieces are sailed, kept from one call to the next."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Floats, Ints, kernel
from trackline.geometry.dubins import length_of, shortest
from trackline.geometry.outlines import Point
from trackline.geometry.polyline import path_length
from trackline.geometry.trajectory import TrackPoint
from trackline.planning.foresight.routing import PathFinder
from trackline.planning.foresight.sailable import Stretch
from trackline.world.pieces import Piece

Links = NDArray[np.float32]
E_X, E_Y, E_COURSE, E_COS, E_SIN, E_TOLL = range(6)  # an end, with the course of entry and a cost to use it
_EXACT_RADII = 6.0
_GAIN_M = 2.0  # less is not worth changing the order for
_LONGEST_MOVED = 3
Parts = Sequence[tuple[Piece, Stretch]]
_BARRED_M = 100_000.0
_WORK_PER_SLICE = 8_000  # pairs of pieces
_MAX_PASSES = 8
_CHECKED_LINKS = 6  # only the first links are measured round the land; later ones when their turn comes
_MAX_ROUNDS = 25


# Kernels that order lines for a boat with a turning circle.
#
# Piece i has ends 2i and 2i + 1. A tour lists the end at which each piece is entered; it leaves by the
# other (end ^ 1). A link costs the same in both directions, and the last row holds the boat's own links.
# Lines closer than a turning circle come out in a skipping order, because their links take a loop.
#
@kernel
def _turn_loss(cosine: float, radius: float) -> float:
    """Within a fifth of dubins.turning_loss, at a tenth of its cost."""
    share = max(0.5 - 0.5 * cosine, 0.0)
    return math.pi * radius * share * share * math.sqrt(share)


@kernel
def fill_links(links: Links, ends: Floats, radius: float, first: int, last: int) -> None:
    """Rows `first` to `last`. The last of `ends` is the boat, facing astern like any end that is left."""
    for a in range(first, last):
        for b in range(a + 1):
            dx, dy = ends[b, E_X] - ends[a, E_X], ends[b, E_Y] - ends[a, E_Y]
            cost = math.sqrt(dx * dx + dy * dy)
            if cost < _EXACT_RADII * radius:
                leaving = (ends[a, E_X], ends[a, E_Y], ends[a, E_COURSE] + math.pi)
                cost = length_of(shortest(leaving, (ends[b, E_X], ends[b, E_Y], ends[b, E_COURSE]), radius))
            else:
                away = _turn_loss(-(dx * ends[a, E_COS] + dy * ends[a, E_SIN]) / cost, radius)
                cost += away + _turn_loss((dx * ends[b, E_COS] + dy * ends[b, E_SIN]) / cost, radius)
            links[a, b] = links[b, a] = cost + ends[a, E_TOLL] + ends[b, E_TOLL]


@kernel
def _leaving(links: Links, tour: Ints, place: int) -> int:
    """The end that the boat comes from to reach `place`."""
    return int(tour[place - 1] ^ 1) if place > 0 else len(links) - 1


@kernel
def _link_to(links: Links, tour: Ints, end: int, place: int) -> float:
    return float(links[end, tour[place]]) if place < len(tour) else 0.0


@kernel
def order_greedily(links: Links, tour: Ints, first: int, last: int) -> None:
    """Bring the nearest remaining piece into each place from `first` to `last`."""
    for place in range(first, last):
        row, best, entry = links[_leaving(links, tour, place)], place, tour[place]
        for other in range(place, len(tour)):
            for end in (tour[other], tour[other] ^ 1):
                if row[end] < row[entry]:
                    best, entry = other, end
        tour[best] = tour[place]
        tour[place] = entry


@kernel
def _reverse(tour: Ints, first: int, last: int) -> None:
    while first <= last:
        tour[first], tour[last] = tour[last] ^ 1, tour[first] ^ 1
        first, last = first + 1, last - 1


@kernel
def _try_reversals(links: Links, tour: Ints, first: int) -> bool:
    """2-opt: sail a run of pieces backwards."""
    before, improved = _leaving(links, tour, first), False
    for last in range(first, len(tour)):
        now = links[before, tour[first]] + _link_to(links, tour, tour[last] ^ 1, last + 1)
        if links[before, tour[last] ^ 1] + _link_to(links, tour, tour[first], last + 1) < now - _GAIN_M:
            _reverse(tour, first, last)
            improved = True
    return improved


@kernel
def _try_moves(links: Links, tour: Ints, first: int, last: int) -> bool:
    """Or-opt: sail a short run somewhere else, either way round."""
    before, entry, exit_ = _leaving(links, tour, first), tour[first], tour[last] ^ 1
    saved = (
        links[before, entry]
        + _link_to(links, tour, exit_, last + 1)
        - _link_to(links, tour, before, last + 1)
    )
    for place in range(len(tour) + 1):
        if first <= place <= last + 1:
            continue
        leaving = _leaving(links, tour, place)
        forward = links[entry, leaving] + (links[exit_, tour[place]] if place < len(tour) else 0.0)
        backward = links[exit_, leaving] + (links[entry, tour[place]] if place < len(tour) else 0.0)
        if min(forward, backward) < saved - _GAIN_M + _link_to(links, tour, leaving, place):
            if forward <= backward:
                _reverse(tour, first, last)
            if place < first:
                _reverse(tour, place, first - 1)
                _reverse(tour, place, last)
            else:
                _reverse(tour, last + 1, place - 1)
                _reverse(tour, first, place - 1)
            return True
    return False


@kernel
def improve(links: Links, tour: Ints, first: int, last: int) -> bool:
    """Try every change that begins at places `first` to `last`; True if any helped."""
    improved = False
    for place in range(first, last):
        improved |= _try_reversals(links, tour, place)
        for end in range(place, min(place + _LONGEST_MOVED, len(tour))):
            improved |= _try_moves(links, tour, place, end)
    return improved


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
    def __init__(self, router: PathFinder, half_width_m: float) -> None:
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
            fill_links(links, ends, radius, first, last)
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

    def _first_guess(self, links: Links, pieces: list[Piece]) -> Generator[None, None, Ints]:
        if (runs := self.arrange(pieces)) is not None:
            numbers = {id(piece): number for number, piece in enumerate(pieces)}
            return np.array([2 * numbers[id(run.piece)] + (not run.forward) for run in runs], np.int64)
        tour = 2 * np.arange(len(pieces))
        for first, last in _slices(len(tour), len(tour) // 4):
            order_greedily(links, tour, first, last)
            yield
        return tour

    def _correct(self, links: Links, ends: Floats, pieces: list[Piece], boat: TrackPoint) -> None:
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
            if under_way and math.cos(boat.course - ends[end, E_COURSE]) > 0:
                links[-1, end] = links[end, -1] = ends[end, E_TOLL]

    def _measure(self, links: Links, ends: Floats, tour: Ints) -> Generator[None, None, bool]:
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
    return float(end[E_X]), float(end[E_Y])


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


def _polish(links: Links, tour: Ints) -> Iterator[None]:
    for _ in range(_MAX_PASSES):
        improved = False
        for first, last in _slices(len(tour), len(tour)):
            improved |= improve(links, tour, first, last)
            yield
        if not improved:
            return
