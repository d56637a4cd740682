"""The time still needed from a vertex: along the routes round the land, through the legs in order.

Each estimate also sails that way in imagination, at full speed, to see what traffic it meets.
"""

import math
from typing import NamedTuple

from trackline.compiled import Floats, kernel
from trackline.geometry.dubins import length_of, shortest, turning_loss
from trackline.planning.foresight.aiming import DIRECT, LOST, aim_from
from trackline.planning.lanes import (
    Lane,
    distance_onto,
    exit_of,
    is_lined_up,
    lane_of,
    stems_current,
    upstream_of,
)
from trackline.planning.problem import (
    LEAVE_S,
    NODE_X,
    NODE_Y,
    STATION,
    SURVEY,
    TO_GO,
    VIA_X,
    VIA_Y,
    Problem,
    Record,
)
from trackline.planning.room import Pose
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

_LOST_FACTOR = 4.0  # out of sight of the route, the way back to it is taken to be this many times as long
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
    off = (
        contact[PASSING] if large else 1.2 * rules.contact_margin
    )  # only the rules can get round a large one
    room = 0.0 if large and off == 0.0 else _room_beside(problem, contact, move, seen, middle, off)
    if room < rules.land_margin:
        if exposure == 0.0:
            met = (
                move.x + middle * move.dx,
                move.y + middle * move.dy,
                2.0 * min(half_width, half_length) + berth,
            )
        inside = time_inside(contact, seen, 0.0)
        exposure, inside_s = exposure + _BERTH_RATE * close_s + rules.penalty * inside, inside_s + inside
    elif met_s <= contact[HEED_S]:
        rate = _DODGE_RATE if room >= rules.land_comfort else _SQUEEZE_RATE
        distant = (met_s - rules.horizon_s) / (_DODGE_HORIZONS * (rules.horizon_s - rules.start_s))
        imminent = max(1.0 - (met_s - start_s) * rules.speed / (_DODGE_RADII * rules.radius), 0.0)
        dodging += rate * close_s * min(max(1.0 - distant, 0.0), 1.0) + _LATE_DODGE_COST * imminent * min(
            close_s, 1.0
        )
    return Outlook(start_s, clock_s, dodging, exposure, inside_s, met)


@kernel
def _pass(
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
def _sail(problem: Problem, outlook: Outlook, x: float, y: float, to_x: float, to_y: float) -> Outlook:
    return _pass(problem, outlook, x, y, to_x, to_y, math.hypot(to_x - x, to_y - y) / problem.rules.speed)


@kernel
def _wait(problem: Problem, outlook: Outlook, x: float, y: float, duration: float) -> Outlook:
    return _pass(problem, outlook, x, y, x, y, duration)


@kernel
def _turn_toward(problem: Problem, pose: Pose, x: float, y: float) -> float:
    """Metres lost in turning toward a point."""
    dx, dy = x - pose[0], y - pose[1]
    cosine = (dx * math.cos(pose[2]) + dy * math.sin(pose[2]) + 1e-9) / (math.hypot(dx, dy) + 1e-9)
    return turning_loss(cosine, problem.rules.radius)


@kernel
def _follow(
    problem: Problem, outlook: Outlook, leg: Record, lane: Lane, x: float, y: float, node: int, loss: float
) -> Outlook:
    """From a point through the leg's route from `node` on, and down the lane. `loss` is spent turning on."""
    for index in range(node, leg.last_node):
        outlook = _sail(problem, outlook, x, y, problem.nodes[index, NODE_X], problem.nodes[index, NODE_Y])
        x, y = problem.nodes[index, NODE_X], problem.nodes[index, NODE_Y]
    duration = max(math.hypot(lane.x - x, lane.y - y) + loss, 0.0) / problem.rules.speed
    outlook = _pass(problem, outlook, x, y, lane.x, lane.y, duration)
    end = exit_of(lane)
    return _sail(problem, outlook, lane.x, lane.y, end[0], end[1])


@kernel
def _to_stem(problem: Problem, pose: Pose, station: Lane, away: float) -> float:
    """Metres, beyond the straight distance, to be on station and bow into the current."""
    rules, upstream = problem.rules, upstream_of(problem.rules)
    if away < rules.goal_radius and math.cos(pose[2] - upstream) > 0.8:
        return 0.0
    return length_of(shortest(pose, (station.x, station.y, upstream), rules.radius)) - away


@kernel
def _first_span(problem: Problem, outlook: Outlook, vertex: Record, pose: Pose, leave_s: float) -> Outlook:
    rules, leg = problem.rules, problem.legs[vertex.leg[0]]
    lane = lane_of(leg, vertex.low[0], vertex.high[0], True)
    x, y = pose[0], pose[1]
    away = math.hypot(lane.x - x, lane.y - y)
    if rules.goal == SURVEY and away < rules.radius and is_lined_up(rules, lane, pose):
        end = exit_of(lane)
        return _sail(
            problem,
            _wait(problem, outlook, x, y, max(leave_s - outlook.clock_s, 0.0)),
            x,
            y,
            end[0],
            end[1],
        )
    aim = aim_from(problem, leg, lane, x, y)
    turn = _turn_toward(problem, pose, aim.x, aim.y)
    if rules.goal != SURVEY:
        loss = -rules.goal_radius
        turn *= min(max(away / rules.goal_radius - 1.0, 0.0), 1.0) if rules.goal == STATION else 1.0
        if rules.goal == STATION and aim.kind == DIRECT and stems_current(problem):
            turn, loss = _to_stem(problem, pose, lane, away), 0.0
    else:
        loss = distance_onto(rules, lane, pose) - away - turn if aim.kind == DIRECT else leg.entry_loss
    if aim.kind == LOST:
        turn += _LOST_FACTOR * (math.hypot(aim.x - x, aim.y - y) + rules.radius)
    outlook = _wait(problem, outlook, x, y, max(turn / rules.speed, leave_s - outlook.clock_s))
    if aim.kind != DIRECT:
        outlook, x, y = _sail(problem, outlook, x, y, aim.x, aim.y), aim.x, aim.y
    return _follow(problem, outlook, leg, lane, x, y, aim.node, loss)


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
def _finish(problem: Problem, outlook: Outlook, vertex: Record, pose: Pose, leave_s: float) -> Outlook:
    outlook = _first_span(problem, outlook, vertex, pose, leave_s)
    end = exit_of(lane_of(problem.legs[vertex.leg[0]], vertex.low[0], vertex.high[0], True))
    for span in range(1, vertex.spans):
        leg, before = problem.legs[vertex.leg[span]], vertex.leg[span - 1]
        lane = lane_of(leg, vertex.low[span], vertex.high[span], True)
        whole = vertex.low[span] == leg.low and vertex.high[span - 1] == problem.legs[before].high
        follows = before == vertex.leg[span] - 1
        if follows and (whole or leg.last_node > leg.first_node + 1):
            node, loss = leg.first_node + 1, leg.link - problem.nodes[leg.first_node, TO_GO]
        else:
            direct = math.hypot(lane.x - end[0], lane.y - end[1])
            node, loss = leg.last_node, distance_onto(problem.rules, lane, end) - direct
        outlook = _follow(problem, outlook, leg, lane, end[0], end[1], node, loss)
        end = exit_of(lane)
    return staying(problem, outlook, end[0], end[1])


@kernel
def _gathering_way(problem: Problem, vertex: Record) -> Outlook:
    """The outlook once the time lost in coming up to speed has passed."""
    short = max(problem.rules.speed - vertex.speed, 0.0)
    acceleration = max(problem.envelope.table[0, 0], 1e-3)
    lost_s = 0.5 * short * short / (acceleration * problem.rules.speed)
    return Outlook(vertex.time_s, vertex.time_s + lost_s, 0.0, 0.0, 0.0, (0.0, 0.0, 0.0))


@kernel
def _setting_out(problem: Problem, vertex: Record) -> tuple[Outlook, Pose]:
    """The outlook and the pose once any manoeuvre is over."""
    course, speed, until_s = problem.rules.manoeuvre
    x, y, left_s = vertex.x, vertex.y, until_s - vertex.time_s
    if left_s <= 0.0:
        return _gathering_way(problem, vertex), (x, y, vertex.course)
    outlook = Outlook(vertex.time_s, vertex.time_s, 0.0, 0.0, 0.0, (0.0, 0.0, 0.0))
    if math.isnan(course):
        lost_s = left_s * max(1.0 - speed / problem.rules.speed, 0.0)
        return _wait(problem, outlook, x, y, lost_s), (x, y, vertex.course)
    to_x, to_y = x + speed * left_s * math.cos(course), y + speed * left_s * math.sin(course)
    return _pass(problem, outlook, x, y, to_x, to_y, left_s), (to_x, to_y, course)


@kernel
def straight_on(problem: Problem, vertex: Record) -> Outlook:
    outlook, pose = _setting_out(problem, vertex)
    return _finish(problem, outlook, vertex, pose, -math.inf)


@kernel
def by_detour(problem: Problem, vertex: Record, detour: Floats) -> Outlook:
    """First to the detour's point, and on from there no sooner than its time."""
    outlook, pose = _setting_out(problem, vertex)
    x, y, via_x, via_y = pose[0], pose[1], detour[VIA_X], detour[VIA_Y]
    outlook = _wait(problem, outlook, x, y, _turn_toward(problem, pose, via_x, via_y) / problem.rules.speed)
    outlook = _sail(problem, outlook, x, y, via_x, via_y)
    return _finish(
        problem, outlook, vertex, (via_x, via_y, math.atan2(via_y - y, via_x - x)), detour[LEAVE_S]
    )


@kernel
def after_work(problem: Problem, vertex: Record) -> float:
    return staying(problem, _gathering_way(problem, vertex), vertex.x, vertex.y).exposure


@kernel
def total(outlook: Outlook) -> float:
    return outlook.clock_s - outlook.start_s + outlook.dodging + outlook.exposure
