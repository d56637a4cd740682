"""The time that a way takes and the traffic that it meets, added up one straight move at a time."""

import math
from typing import NamedTuple

from trackline.compiled import Floats, kernel
from trackline.planning.problem import Problem, Rules
from trackline.planning.traffic import (
    C_COS,
    C_SIN,
    C_SPEED,
    HALF_LENGTH,
    HALF_WIDTH,
    HEED_S,
    PASSING,
    Move,
    relative,
    time_inside,
    while_inside,
)
from trackline.world.chart import clearance

# A small contact with room beside it can be left to the search, and costs only about the time to dodge it.
_DODGE_RATE = 1.0
_SQUEEZE_RATE = 2.0  # where that means passing close to the shore
_DODGE_RADII = 1.5  # with less room than this left to do it in, the cost rises
_LATE_DODGE_COST = 8.0
_DODGE_HORIZONS = 3.0
# Others get a berth that allows for all that this estimate leaves out.
_BERTH_SHARE = 0.1
_MAX_BERTH_M = 20.0
_BERTH_RATE = 20.0


class Outlook(NamedTuple):
    start_s: float
    clock_s: float
    dodging: float  # cost of traffic that the search can deal with
    exposure: float  # cost of traffic that it cannot
    inside_s: float
    met: tuple[float, float, float]  # a circle round the first such contact, where it is met


@kernel
def clear_outlook(start_s: float, lost_s: float) -> Outlook:
    return Outlook(start_s, start_s + lost_s, 0.0, 0.0, 0.0, (0.0, 0.0, 0.0))


@kernel
def _room_beside(
    problem: Problem, contact: Floats, move: Move, seen: Move, share: float, off: float
) -> float:
    """The clearance from land, `off` metres from the better side of a contact, where the move meets it."""
    left, room = seen.y + share * seen.dy, 0.0
    for side in (1.0, -1.0):
        out = side * (contact[HALF_WIDTH] + off) - left
        x, y = (
            move.x + share * move.dx - out * contact[C_SIN],
            move.y + share * move.dy + out * contact[C_COS],
        )
        room = max(room, clearance(problem.land, x, y))
    return room


@kernel
def _dodging_cost(rules: Rules, start_s: float, met_s: float, close_s: float, room: float) -> float:
    rate = _DODGE_RATE if room >= rules.land_comfort else _SQUEEZE_RATE
    distant = (met_s - rules.horizon_s) / (_DODGE_HORIZONS * (rules.horizon_s - rules.start_s))
    imminent = max(1.0 - (met_s - start_s) * rules.speed / (_DODGE_RADII * rules.radius), 0.0)
    lateness = _LATE_DODGE_COST * imminent * min(close_s, 1.0)
    return rate * close_s * min(max(1.0 - distant, 0.0), 1.0) + lateness


@kernel
def _meet(problem: Problem, outlook: Outlook, contact: Floats, move: Move) -> Outlook:
    rules = problem.rules
    half_length, half_width = contact[HALF_LENGTH], contact[HALF_WIDTH]
    large = (
        2.0 * max(half_length, half_width) > rules.reach or 4.0 * min(half_length, half_width) > rules.reach
    )
    berth = rules.contact_margin + (min(2.0 * _BERTH_SHARE * half_width, _MAX_BERTH_M) if large else 0.0)
    seen = relative(contact, move)
    first, last = while_inside(contact, seen, berth)
    met_s, close_s = move.time_s + first * move.duration, (last - first) * move.duration
    moored = contact[C_SPEED] == 0.0
    if close_s <= 0.0 or (met_s > rules.foresight_s and not moored):
        return outlook
    start_s, clock_s, dodging, exposure, inside_s, met = outlook
    middle = 0.5 * (first + last)
    # Only the rules of the road can get round a large one.
    off = contact[PASSING] if large else 1.2 * rules.contact_margin
    room = 0.0 if large and off == 0.0 else _room_beside(problem, contact, move, seen, middle, off)
    if room < rules.land_margin:
        if exposure == 0.0:
            radius = 2.0 * min(half_width, half_length) + berth
            met = (move.x + middle * move.dx, move.y + middle * move.dy, radius)
        inside = time_inside(contact, seen, 0.0)
        exposure, inside_s = exposure + _BERTH_RATE * close_s + rules.penalty * inside, inside_s + inside
    elif met_s <= contact[HEED_S]:
        dodging += _dodging_cost(rules, start_s, met_s, close_s, room)
    return Outlook(start_s, clock_s, dodging, exposure, inside_s, met)


@kernel
def moving(
    problem: Problem, outlook: Outlook, x: float, y: float, to_x: float, to_y: float, duration: float
) -> Outlook:
    """The outlook after one more straight move."""
    move = Move(x, y, to_x - x, to_y - y, outlook.clock_s, duration)
    if duration > 0.0:
        for index in range(len(problem.contacts)):
            outlook = _meet(problem, outlook, problem.contacts[index], move)
    start_s, clock_s, dodging, exposure, inside_s, met = outlook
    return Outlook(start_s, clock_s + duration, dodging, exposure, inside_s, met)


@kernel
def sailing(problem: Problem, outlook: Outlook, x: float, y: float, to_x: float, to_y: float) -> Outlook:
    return moving(problem, outlook, x, y, to_x, to_y, math.hypot(to_x - x, to_y - y) / problem.rules.speed)


@kernel
def waiting(problem: Problem, outlook: Outlook, x: float, y: float, duration: float) -> Outlook:
    return moving(problem, outlook, x, y, x, y, duration)


@kernel
def staying(problem: Problem, outlook: Outlook, x: float, y: float) -> Outlook:
    """Add the whole of any zone that overruns the place where the legs end, soon after they do.

    Otherwise finishing quickly inside a zone would look like the shortest way out of it.
    """
    rules, after = problem.rules, outlook
    soon = Move(x, y, 0.0, 0.0, outlook.clock_s, rules.stay_s)
    whole = Move(x, y, 0.0, 0.0, outlook.clock_s, rules.foresight_s - rules.start_s)
    for index in range(len(problem.contacts)):
        contact = problem.contacts[index]
        if (
            contact[C_SPEED] != 0.0
            and time_inside(contact, relative(contact, soon), rules.contact_margin) > 0.0
        ):
            after = _meet(problem, after, contact, whole)
    return Outlook(
        outlook.start_s, outlook.clock_s, outlook.dodging, after.exposure, outlook.inside_s, after.met
    )


@kernel
def total(outlook: Outlook) -> float:
    return outlook.clock_s - outlook.start_s + outlook.dodging + outlook.exposure
