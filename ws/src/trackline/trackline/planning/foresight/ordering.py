"""Kernels that order lines for a boat with a turning circle.

Piece i has ends 2i and 2i + 1. A tour lists the end at which each piece is entered; it leaves by the
other (end ^ 1). A link costs the same in both directions, and the last row holds the boat's own links.
Lines closer than a turning circle come out in a skipping order, because their links take a loop.
"""

import math

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Floats, Ints, kernel
from trackline.geometry.dubins import length_of, shortest

Links = NDArray[np.float32]
E_X, E_Y, E_COURSE, E_COS, E_SIN, E_TOLL = range(6)  # an end, with the course of entry and a cost to use it
_EXACT_RADII = 6.0
_GAIN_M = 2.0  # less is not worth changing the order for
_LONGEST_MOVED = 3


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
