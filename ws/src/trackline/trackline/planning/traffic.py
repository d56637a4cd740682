"""The cost of a straight, steady move among contacts, worked out in each contact's own frame."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trackline.compiled import Flags, Floats, kernel
from trackline.geometry.segment import within_band, within_box
from trackline.planning.problem import Rules
from trackline.world.traffic.contact import Contact

# Columns of a table of contacts.
C_TIME, C_X, C_Y, C_COS, C_SIN, C_SPEED, HALF_LENGTH, HALF_WIDTH = range(8)
# Those that the rules of the road fill in: the distance to keep from a vessel (0 for any other contact),
# the cost of a second inside that, and the time after which the contact is left to the rules.
PASSING, PASSING_RATE, HEED_S = range(8, 11)

_MARGIN_SHARE = 0.05  # of the collision penalty, for being inside the margin but not the contact
_CORE_SHARE = 0.3  # of the margin, counted as the contact itself to allow for tracking error
_SCATTER_M = 0.3  # the margin's outer fringe costs less, so that noise in a report does not upset a plan
_FRINGE_RATE = 1.0
_COMFORT_RATE = 0.15
_GRAZES = (2.2, 1.5)  # margins
_GRAZE_COST = 2.5  # seconds, each time the boat comes within one of those, however briefly
_SCHEDULE_SLIP_S = 0.5
_GAUSSIAN_FLOOR = 1e-5
_PASSING_STEPS = (1.0, 0.75, 0.5)


class Move(NamedTuple):
    x: float
    y: float
    dx: float
    dy: float
    time_s: float
    duration: float


def contact_table(contacts: Sequence[Contact]) -> Floats:
    rows = [
        (c.time_s, c.x, c.y, math.cos(c.course), math.sin(c.course), c.speed, c.length_m / 2, c.width_m / 2)
        for c in contacts
    ]
    table = np.array([(*row, 0.0, 0.0, math.inf) for row in rows], float).reshape(-1, HEED_S + 1)
    table[[contact.moored for contact in contacts], C_SPEED] = 0.0
    return table


def within_reach(contacts: Floats, x: float, y: float, rules: Rules, reach: float) -> Floats:
    """The contacts that can matter before the horizon to a boat that stays within `reach` of a point."""
    room = reach + rules.contact_comfort + _GRAZES[0] * rules.contact_margin
    if rules.gaussian:
        room += 3.0 * (float(contacts[:, HALF_LENGTH:].max(initial=0.0)) + rules.contact_margin)
    still = Move(x, y, 0.0, 0.0, rules.start_s, rules.horizon_s - rules.start_s)
    kept = np.zeros(len(contacts), np.bool_)
    _mark_met(kept, contacts, still, room)
    return contacts[kept]


@kernel
def _mark_met(kept: Flags, contacts: Floats, move: Move, room: float) -> None:
    for index in range(len(contacts)):
        contact = contacts[index]
        kept[index] = time_inside(contact, relative(contact, move), room + contact[PASSING]) > 0.0


@kernel
def relative(contact: Floats, move: Move) -> Move:
    """The move as seen from the contact: x ahead of its centre and y to its left."""
    x, y, cos, sin = move.x - contact[C_X], move.y - contact[C_Y], contact[C_COS], contact[C_SIN]
    return Move(
        x * cos + y * sin - contact[C_SPEED] * (move.time_s - contact[C_TIME]),
        y * cos - x * sin,
        move.dx * cos + move.dy * sin - contact[C_SPEED] * move.duration,
        move.dy * cos - move.dx * sin,
        move.time_s,
        move.duration,
    )


@kernel
def while_inside(contact: Floats, seen: Move, margin: float) -> tuple[float, float]:
    """The shares of the move at which it enters and leaves. A margin also allows for being off schedule."""
    slip = _SCHEDULE_SLIP_S * abs(contact[C_SPEED]) if margin > 0.0 else 0.0
    return within_box(
        seen.x, seen.y, seen.dx, seen.dy, contact[HALF_LENGTH] + margin + slip, contact[HALF_WIDTH] + margin
    )


@kernel
def time_inside(contact: Floats, seen: Move, margin: float) -> float:
    first, last = while_inside(contact, seen, margin)
    return max(last - first, 0.0) * seen.duration


@kernel
def while_within(contact: Floats, seen: Move, distance: float) -> tuple[float, float]:
    """The shares of the move between which it is within a distance of the hull, taken as an octagon."""
    half_length, half_width = contact[HALF_LENGTH], contact[HALF_WIDTH]
    first, last = within_box(seen.x, seen.y, seen.dx, seen.dy, half_length + distance, half_width + distance)
    corner = half_length + half_width + math.sqrt(2.0) * distance
    for side in (1.0, -1.0):
        enters, leaves = within_band(seen.x + side * seen.y, seen.dx + side * seen.dy, corner)
        first, last = max(first, enters), min(last, leaves)
    return first, last


@kernel
def _passing_cost(contact: Floats, seen: Move) -> float:
    """In steps, so that a boat that cannot keep the safe distance keeps what it can."""
    shares = 0.0
    for step in _PASSING_STEPS:
        first, last = while_within(contact, seen, step * contact[PASSING])
        if first >= last:
            break
        shares += last - first
    return float(contact[PASSING_RATE] * shares * seen.duration / len(_PASSING_STEPS))


@kernel
def _entries(contact: Floats, seen: Move, margin: float) -> float:
    first, last = while_inside(contact, seen, margin)
    return 1.0 if 0.0 < first < last else 0.0


@kernel
def _gaussian_exposure(contact: Floats, seen: Move, margin: float) -> float:
    """The time integral of a bell that is 1 at the centre, and 0.14 at the margin's edge."""
    along, across = 0.5 * (contact[HALF_LENGTH] + margin) + 1e-3, 0.5 * (contact[HALF_WIDTH] + margin) + 1e-3
    x, y, dx, dy = seen.x / along, seen.y / across, seen.dx / along, seen.dy / across
    run = math.sqrt(dx * dx + dy * dy)
    if run < 1e-6:
        mean = math.exp(-0.5 * (x * x + y * y))
    else:
        start, miss = (x * dx + y * dy) / run, (x * dy - y * dx) / run
        swept = math.erf((start + run) / math.sqrt(2.0)) - math.erf(start / math.sqrt(2.0))
        mean = math.exp(-0.5 * miss * miss) * math.sqrt(0.5 * math.pi) * swept / run
    return mean * seen.duration if mean > _GAUSSIAN_FLOOR else 0.0


@kernel
def contact_cost(rules: Rules, contacts: Floats, move: Move) -> tuple[float, float]:
    """The cost, and the seconds spent inside contacts."""
    cost = inside = 0.0
    margin = rules.contact_margin
    comfort = max(rules.contact_comfort, _GRAZES[0] * margin)
    for index in range(len(contacts)):
        contact = contacts[index]
        if move.time_s > contact[HEED_S]:
            continue
        seen = relative(contact, move)
        if contact[PASSING] > 0.0:
            cost += _passing_cost(contact, seen)
        if rules.gaussian:
            cost += rules.penalty * _gaussian_exposure(contact, seen, margin)
            inside += time_inside(contact, seen, 0.0)
            continue
        close = time_inside(contact, seen, comfort)
        if close > 0.0:
            cost += _COMFORT_RATE * (close + time_inside(contact, seen, 0.5 * (margin + comfort)))
            cost += _GRAZE_COST * (
                _entries(contact, seen, _GRAZES[0] * margin) + _entries(contact, seen, _GRAZES[1] * margin)
            )
            core = time_inside(contact, seen, _CORE_SHARE * margin)
            cost += rules.penalty * (
                _MARGIN_SHARE * time_inside(contact, seen, max(margin - _SCATTER_M, 0.7 * margin)) + core
            )
            cost += _FRINGE_RATE * time_inside(contact, seen, margin)
            inside += time_inside(contact, seen, 0.0)
    return cost, inside
