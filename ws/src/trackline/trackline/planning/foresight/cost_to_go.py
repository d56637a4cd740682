"""The time still needed from a vertex: along the routes round the land, through the legs in order.

Each estimate also sails that way in imagination, at full speed, to see what traffic it meets.
"""

import math

from trackline.compiled import Floats, kernel
from trackline.geometry.dubins import length_of, shortest, turning_loss
from trackline.planning.foresight.aiming import DIRECT, LOST, aim_from
from trackline.planning.foresight.outlook import Outlook, clear_outlook, moving, sailing, staying, waiting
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
from trackline.vessel.envelope import acceleration_from_rest

_LOST_FACTOR = 4.0  # out of sight of the route, the way back to it is taken to be this many times as long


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
        outlook = sailing(problem, outlook, x, y, problem.nodes[index, NODE_X], problem.nodes[index, NODE_Y])
        x, y = problem.nodes[index, NODE_X], problem.nodes[index, NODE_Y]
    duration = max(math.hypot(lane.x - x, lane.y - y) + loss, 0.0) / problem.rules.speed
    outlook = moving(problem, outlook, x, y, lane.x, lane.y, duration)
    end = exit_of(lane)
    return sailing(problem, outlook, lane.x, lane.y, end[0], end[1])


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
        outlook = waiting(problem, outlook, x, y, max(leave_s - outlook.clock_s, 0.0))
        return sailing(problem, outlook, x, y, end[0], end[1])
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
    outlook = waiting(problem, outlook, x, y, max(turn / rules.speed, leave_s - outlook.clock_s))
    if aim.kind != DIRECT:
        outlook, x, y = sailing(problem, outlook, x, y, aim.x, aim.y), aim.x, aim.y
    return _follow(problem, outlook, leg, lane, x, y, aim.node, loss)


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
    acceleration = max(acceleration_from_rest(problem.envelope), 1e-3)
    lost_s = 0.5 * short * short / (acceleration * problem.rules.speed)
    return clear_outlook(vertex.time_s, lost_s)


@kernel
def _setting_out(problem: Problem, vertex: Record) -> tuple[Outlook, Pose]:
    """The outlook and the pose once any manoeuvre is over."""
    course, speed, until_s = problem.rules.manoeuvre
    x, y, left_s = vertex.x, vertex.y, until_s - vertex.time_s
    if left_s <= 0.0:
        return _gathering_way(problem, vertex), (x, y, vertex.course)
    outlook = clear_outlook(vertex.time_s, 0.0)
    if math.isnan(course):
        lost_s = left_s * max(1.0 - speed / problem.rules.speed, 0.0)
        return waiting(problem, outlook, x, y, lost_s), (x, y, vertex.course)
    to_x, to_y = x + speed * left_s * math.cos(course), y + speed * left_s * math.sin(course)
    return moving(problem, outlook, x, y, to_x, to_y, left_s), (to_x, to_y, course)


@kernel
def straight_on(problem: Problem, vertex: Record) -> Outlook:
    outlook, pose = _setting_out(problem, vertex)
    return _finish(problem, outlook, vertex, pose, -math.inf)


@kernel
def by_detour(problem: Problem, vertex: Record, detour: Floats) -> Outlook:
    """First to the detour's point, and on from there no sooner than its time."""
    outlook, pose = _setting_out(problem, vertex)
    x, y, via_x, via_y = pose[0], pose[1], detour[VIA_X], detour[VIA_Y]
    outlook = waiting(problem, outlook, x, y, _turn_toward(problem, pose, via_x, via_y) / problem.rules.speed)
    outlook = sailing(problem, outlook, x, y, via_x, via_y)
    return _finish(
        problem, outlook, vertex, (via_x, via_y, math.atan2(via_y - y, via_x - x)), detour[LEAVE_S]
    )


@kernel
def after_work(problem: Problem, vertex: Record) -> float:
    return staying(problem, _gathering_way(problem, vertex), vertex.x, vertex.y).exposure
