"""Biasing the search (Brown, 3.3.2): from any vertex, the edge that gets on with the work."""

import math

from trackline.compiled import kernel
from trackline.geometry.angles import wrap
from trackline.geometry.dubins import (
    Curve,
    length_of,
    no_curve,
    onto_line,
    shortest,
    to_point,
    turn_then_straight,
)
from trackline.planning.foresight.aiming import DIRECT, aim_from
from trackline.planning.lanes import (
    Lane,
    is_lined_up,
    lane_of,
    place_on,
    steady_radius,
    stems_current,
    upstream_of,
    way_onto,
)
from trackline.planning.problem import FORESIGHT, STATION, SURVEY, VIA_X, VIA_Y, Problem, Record, Rules
from trackline.planning.rbpc.edges import GUIDED, grow
from trackline.planning.rbpc.heuristics import nearest_lane
from trackline.planning.rbpc.tree import Tree
from trackline.planning.room import Pose, is_free, surroundings, turn_to_get_away

_MAX_LINKS = 24
_CHECKED_RADII = 3.0


@kernel
def next_lane(problem: Problem, vertex: Record) -> Lane:
    if problem.rules.heuristic == FORESIGHT:
        return lane_of(problem.legs[vertex.leg[0]], vertex.low[0], vertex.high[0], True)
    return nearest_lane(problem, vertex)


@kernel
def coverage_path(lane: Lane, pose: Pose, radius: float) -> Curve:
    """Two arcs onto the lane, then along it to its end."""
    past, left, angle = place_on(lane, pose)
    curve = onto_line(left, angle, radius)
    if length_of(curve) == math.inf:
        return curve
    first, second, _ = curve.lengths
    onward = radius * (2.0 * math.sin(second / radius) - math.sin(curve.curvatures[0] * radius * angle))
    return Curve(curve.curvatures, (first, second, max(lane.length - past - onward, 0.0)))


@kernel
def _down_lane(rules: Rules, lane: Lane, pose: Pose) -> Curve:
    past, left, angle = place_on(lane, pose)
    if abs(left) + abs(angle) * min(lane.length - past, rules.reach) < 0.01:
        return turn_then_straight(0.0, rules.radius, lane.length - past + 0.01)
    if not rules.coverage_paths:
        return to_point(
            pose, lane.x + lane.length * lane.cos, lane.y + lane.length * lane.sin, steady_radius(rules)
        )
    radius = max(rules.coverage_radius, steady_radius(rules))
    gentle = abs(left + 0.5 * radius * angle * abs(angle)) <= 0.5 * rules.band
    return coverage_path(lane, pose, radius if gentle else steady_radius(rules))


@kernel
def _toward(rules: Rules, pose: Pose, x: float, y: float, share: float) -> Curve:
    """Turn toward a point and run `share` of the way to it, so that corners are rounded."""
    angle = wrap(math.atan2(y - pose[1], x - pose[0]) - pose[2])
    away = math.hypot(x - pose[0], y - pose[1])
    if away < 2.0 * rules.radius * abs(math.sin(angle)) or away < 0.25 * rules.radius:
        return turn_then_straight(0.5 * angle, rules.radius, 0.25 * rules.radius)
    curve = to_point(pose, x, y, rules.radius)
    return Curve(curve.curvatures, (curve.lengths[0], share * curve.lengths[1], 0.0))


@kernel
def into_current(rules: Rules, vertex: Record) -> Curve:
    """The way to lie still, or as nearly still as the boat can."""
    upstream = wrap(upstream_of(rules) - vertex.course)
    flowing = math.hypot(rules.drift_east, rules.drift_north) > 0.05 * rules.speed
    return turn_then_straight(upstream if flowing else 0.0, rules.radius, 2.0 * rules.reach)


@kernel
def up_to_station(problem: Problem, vertex: Record) -> Curve:
    """Onto the station from downstream, arriving bow into the current."""
    rules, leg = problem.rules, problem.legs[0]
    if not stems_current(problem):
        return no_curve()
    return shortest((vertex.x, vertex.y, vertex.course), (leg.x, leg.y, upstream_of(rules)), rules.radius)


@kernel
def _manoeuvre_curve(rules: Rules, vertex: Record) -> Curve:
    course, speed, until_s = rules.manoeuvre
    angle = wrap(course - vertex.course)
    straight = speed * (until_s - vertex.time_s) - abs(angle) * rules.radius
    return turn_then_straight(angle, rules.radius, max(straight, 0.0) + 0.05 * rules.radius)


@kernel
def _intended_curve(problem: Problem, vertex: Record) -> Curve:
    rules, pose = problem.rules, (vertex.x, vertex.y, vertex.course)
    if vertex.time_s < rules.manoeuvre.until_s and not math.isnan(rules.manoeuvre.course):
        return _manoeuvre_curve(rules, vertex)
    if vertex.spans == 0:
        return turn_then_straight(0.0, rules.radius, max(rules.min_plan_s * rules.speed, 2.0 * rules.radius))
    if vertex.detours:
        return _toward(rules, pose, problem.detour[VIA_X], problem.detour[VIA_Y], 1.0)
    lane = next_lane(problem, vertex)
    if rules.goal == SURVEY and is_lined_up(rules, lane, pose):
        return _down_lane(rules, lane, pose)
    if rules.heuristic == FORESIGHT:
        aim = aim_from(problem, problem.legs[vertex.leg[0]], lane, vertex.x, vertex.y)
        if aim.kind != DIRECT:
            return _toward(rules, pose, aim.x, aim.y, 0.4)
    if rules.goal == SURVEY:
        return way_onto(rules, lane, pose)
    return (
        _toward(rules, pose, lane.x, lane.y, 1.0)
        if rules.goal == STATION
        else to_point(pose, lane.x, lane.y, rules.radius)
    )


@kernel
def guided_curve(problem: Problem, vertex: Record) -> Curve:
    """The way on with the work, or where that soon meets something fixed, a turn away from it."""
    rules, pose = problem.rules, (vertex.x, vertex.y, vertex.course)
    curve, around = _intended_curve(problem, vertex), surroundings(problem)
    if is_free(around, pose, curve, _CHECKED_RADII * rules.radius):
        return curve
    angle = turn_to_get_away(around, pose)
    return curve if math.isnan(angle) else turn_then_straight(angle, rules.radius, 0.5 * rules.radius)


@kernel
def follow_guidance(problem: Problem, tree: Tree, index: int) -> None:
    """Guided edges end to end, out to the horizon: the quickest way to a whole plan."""
    for _ in range(_MAX_LINKS):
        if index < 0 or tree.vertices[index].guided:
            return
        tree.vertices[index].guided = True
        index = grow(
            problem, tree, index, guided_curve(problem, tree.vertices[index]), problem.rules.speed, GUIDED
        )


@kernel
def tight_coverage_path(problem: Problem, vertex: Record) -> Curve:
    """Onto the next lane from beside it, wherever that turns out to be."""
    rules = problem.rules
    if rules.goal != SURVEY or vertex.spans == 0 or not rules.coverage_paths:
        return no_curve()
    lane, pose = next_lane(problem, vertex), (vertex.x, vertex.y, vertex.course)
    past, left, angle = place_on(lane, pose)
    if past < -rules.reach or past > lane.length or abs(left) + abs(angle) < 0.01:
        return no_curve()
    return coverage_path(lane, pose, rules.radius)
