"""Growing the tree along a curve, or along the previous plan."""

import math

from trackline.compiled import Floats, kernel
from trackline.geometry.dubins import Curve, length_of
from trackline.geometry.trajectory import ARC_COLUMNS, DURATION, TIME
from trackline.planning.pacing import next_speed
from trackline.planning.problem import Problem, Record
from trackline.planning.rbpc.costing import sail_arc
from trackline.planning.rbpc.tree import Tree, accept, cost_to_beat, has_space, sprout

_STEP_S = 1.0
_MAX_STEP_TURN = 0.35  # rad; the chord of such an arc is within 1.5% of a radius of it
BRANCHES_PER_PLAN = 8
# All but plain edges leave vertices along the way. Those on a guided edge need no guided edge of their own.
PLAIN, BRANCHING, GUIDED = range(3)


@kernel
def _time_to_cover(length: float, speed: float, acceleration: float) -> float:
    squared = speed * speed + 2.0 * acceleration * length
    return 2.0 * length / (speed + math.sqrt(squared)) if squared > 0.0 else math.inf


@kernel
def _sail_part(
    problem: Problem,
    tree: Tree,
    vertex: Record,
    curvature: float,
    length: float,
    wanted: float,
    until_s: float,
) -> float:
    """Sail up to `length` of one arc, but not past `until_s`. Returns the length left, or -1 on failure."""
    rules = problem.rules
    drift = (rules.drift_east, rules.drift_north)
    while length > 1e-9 and vertex.time_s < until_s - 1e-9:
        speed = vertex.speed
        dt = min(_STEP_S, _MAX_STEP_TURN / (abs(curvature) * speed + 1e-9))
        after = next_speed(problem.envelope, drift, vertex.course, curvature, speed, wanted, dt)
        if after < 0.0 or vertex.end_arc >= len(tree.arcs):
            return -1.0
        acceleration = (after - speed) / dt
        if curvature == 0.0 and abs(acceleration) < 1e-9:
            dt, acceleration = math.inf, 0.0
        dt = min(dt, until_s - vertex.time_s, _time_to_cover(length, speed, acceleration))
        after = max(speed + acceleration * dt, 0.0)
        values = (vertex.time_s, vertex.x, vertex.y, vertex.course, curvature, speed, after, dt)
        for column in range(ARC_COLUMNS):
            tree.arcs[vertex.end_arc, column] = values[column]
        if not sail_arc(problem, vertex, tree.arcs[vertex.end_arc]) or vertex.cost >= cost_to_beat(tree):
            return -1.0
        vertex.end_arc += 1
        length -= 0.5 * (speed + after) * dt
    return max(length, 0.0)


@kernel
def grow(problem: Problem, tree: Tree, parent: int, curve: Curve, speed: float, manner: int) -> int:
    """Add the vertex at the end of a curve, or at the horizon. Returns it if it can grow further, else -1."""
    rules = problem.rules
    if not has_space(tree) or not 1e-6 < length_of(curve) < math.inf:
        return -1
    stride_s = (rules.horizon_s - rules.start_s) / BRANCHES_PER_PLAN if manner != PLAIN else math.inf
    guided = manner == GUIDED
    vertex = sprout(tree, parent)
    until_s = min(vertex.time_s + stride_s, rules.horizon_s)
    for part in range(3):
        length = curve.lengths[part]
        while length > 1e-9:
            if vertex.time_s >= until_s - 1e-9:
                vertex.guided = guided
                parent = accept(problem, tree)
                if parent < 0 or not has_space(tree):
                    return -1
                vertex = sprout(tree, parent)
                until_s = min(vertex.time_s + stride_s, rules.horizon_s)
            wanted = rules.manoeuvre.speed if guided and vertex.time_s < rules.manoeuvre.until_s else speed
            length = _sail_part(problem, tree, vertex, curve.curvatures[part], length, wanted, until_s)
        if length < 0.0:
            return -1
    return accept(problem, tree)


@kernel
def regrow(problem: Problem, tree: Tree, previous: Floats) -> int:
    """Plan re-use (Brown, 3.3.5): check the previous plan's arcs as they are, leaving vertices along it."""
    rules, parent = problem.rules, 0
    stride_s = (rules.horizon_s - rules.start_s) / BRANCHES_PER_PLAN
    vertex = sprout(tree, 0)
    for index in range(len(previous)):
        arc = previous[index]
        if arc[TIME] + arc[DURATION] > rules.horizon_s + 1e-6 or not sail_arc(problem, vertex, arc):
            break
        for column in range(ARC_COLUMNS):
            tree.arcs[vertex.end_arc, column] = arc[column]
        vertex.end_arc += 1
        if vertex.time_s - tree.vertices[parent].time_s >= 0.7 * stride_s or index == len(previous) - 1:
            parent = accept(problem, tree)
            if parent < 0 or not has_space(tree):
                return -1
            vertex = sprout(tree, parent)
    return parent
