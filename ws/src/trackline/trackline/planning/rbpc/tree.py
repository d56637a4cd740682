"""The motion tree: its vertices, their arcs, the open list and the best plan so far."""

import math
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, Ints, kernel
from trackline.geometry.trajectory import ARC_COLUMNS, Trajectory
from trackline.planning.foresight.aiming import sees
from trackline.planning.foresight.cost_to_go import after_work, by_detour, straight_on
from trackline.planning.foresight.outlook import total
from trackline.planning.heap import Heap, make_heap, push
from trackline.planning.problem import FORESIGHT, STATION, SUM, VERTEX, VIA_X, VIA_Y, Problem, Record, Records
from trackline.planning.rbpc.heuristics import make_tour_table, sum_distance, tour_distance
from trackline.planning.room import is_dead_end, surroundings

# Places in a tree's counters.
VERTICES, ARCS, BEST, DEEPEST = range(4)
_MAX_VERTICES = 40_000
_MAX_ARCS = 400_000
_CLOSED_CELLS = 1 << 14
_CORNERED_COST = 200.0
_GOOD_SPEED = 0.7  # share of the distance to the horizon
GAIN_S = 0.05  # a plan replaces the best only if it is this much better, so plans do not flicker
_DEPTH_BIAS = 0.15  # the open list favours vertices nearer the horizon, so that it is reached early


class Tree(NamedTuple):
    vertices: Records
    arcs: Floats
    counters: Ints
    open_list: Heap
    closed: Floats  # the least estimate expanded in each hashed cell of pose and time
    tours: Floats


def make_tree() -> Tree:
    vertices, arcs = np.zeros(_MAX_VERTICES, VERTEX), np.zeros((_MAX_ARCS, ARC_COLUMNS))
    closed = np.zeros(_CLOSED_CELLS)
    return Tree(
        vertices, arcs, np.zeros(4, np.int64), make_heap(2 * _MAX_VERTICES), closed, make_tour_table()
    )


def plant(tree: Tree, root: Records) -> None:
    """Empty the tree, leaving the root waiting to be accepted."""
    tree.vertices[0] = root[0]
    tree.counters[:] = 0, 0, -1, 0
    tree.open_list.size[0] = 0


def trace(tree: Tree, index: int) -> Trajectory:
    edges = []
    while index > 0:
        vertex = tree.vertices[index]
        edges.append(tree.arcs[vertex["first_arc"] : vertex["end_arc"]])
        index = vertex["parent"]
    return Trajectory(np.vstack(edges[::-1]))


@kernel
def cost_to_beat(tree: Tree) -> float:
    best = tree.counters[BEST]
    return math.inf if best < 0 else tree.vertices[best].estimate - GAIN_S


@kernel
def has_space(tree: Tree) -> bool:
    return bool(tree.counters[VERTICES] < len(tree.vertices) and tree.counters[ARCS] < len(tree.arcs) - 2000)


@kernel
def sprout(tree: Tree, parent: int) -> Record:
    """A copy of `parent` to sail onward. It joins the tree only if it is then accepted."""
    tree.vertices[tree.counters[VERTICES]] = tree.vertices[parent]
    vertex = tree.vertices[tree.counters[VERTICES]]
    vertex.parent, vertex.guided, vertex.expanded = parent, False, False
    vertex.first_arc = vertex.end_arc = tree.counters[ARCS]
    return vertex


@kernel
def _evaluate(problem: Problem, tree: Tree, vertex: Record) -> None:
    rules = problem.rules
    vertex.detours = False
    if vertex.spans == 0:
        estimate, bound = after_work(problem, vertex) if rules.heuristic == FORESIGHT else 0.0, 0.0
    elif rules.heuristic == FORESIGHT:
        outlook = straight_on(problem, vertex)
        estimate, bound = total(outlook), outlook.clock_s - outlook.start_s
        via_x, via_y = problem.detour[VIA_X], problem.detour[VIA_Y]
        if outlook.exposure > 0.0 and not math.isnan(via_x):
            around = total(by_detour(problem, vertex, problem.detour))
            if around < estimate and sees(problem, vertex.x, vertex.y, via_x, via_y, rules.reach):
                estimate, vertex.detours = around, True
    elif rules.heuristic == SUM:
        estimate = bound = sum_distance(problem, vertex) / rules.speed
    else:
        estimate = bound = tour_distance(problem, vertex, tree.tours) / rules.speed
    if vertex.spans > 0 and vertex.leg[0] == 0:
        leg = problem.legs[0]
        begun = vertex.low[0] > leg.low + min(0.5 * (leg.high - leg.low), rules.radius)
        estimate += rules.eager_to_finish + (0.0 if begun else rules.eager_to_begin)
    if rules.goal == STATION and vertex.time_s < rules.horizon_s - 1e-6:
        bound = 0.0
    vertex.estimate, vertex.bound = vertex.cost + estimate, vertex.cost + bound


@kernel
def _is_cornered(problem: Problem, vertex: Record) -> bool:
    rules = problem.rules
    if rules.dead_ends and vertex.spans == 0:
        return False
    return is_dead_end(surroundings(problem), (vertex.x, vertex.y, vertex.course))


@kernel
def _ending_cost(problem: Problem, vertex: Record) -> float:
    """What it adds to end a plan at this vertex; infinite if a plan cannot end here.

    A plan runs to the horizon, or far enough past the end of the work with no contact near. It must leave
    a way on, or a waiting boat could creep into a corner 30 s at a time. In a winding channel none can be
    seen, so a boat that is making good speed along its route is trusted to the route.
    """
    rules = problem.rules
    if vertex.time_s < rules.horizon_s - 1e-6:
        clear = rules.dead_ends or len(problem.near) == 0
        finished = clear and vertex.time_s >= vertex.done_s + rules.min_plan_s - 1e-6
        return 0.0 if finished and not _is_cornered(problem, vertex) else math.inf
    on_route = vertex.spans > 0 and rules.goal != STATION and not vertex.detours
    is_steered = not math.isnan(rules.manoeuvre.course)  # by the rules of the road, and so off any route
    if on_route and not is_steered and vertex.sailed > _GOOD_SPEED * rules.reach:
        return 0.0
    return _CORNERED_COST if _is_cornered(problem, vertex) else 0.0


@kernel
def reopen(problem: Problem, tree: Tree, index: int) -> None:
    vertex = tree.vertices[index]
    push(tree.open_list, vertex.estimate - _DEPTH_BIAS * (vertex.time_s - problem.rules.start_s), index)


@kernel
def accept(problem: Problem, tree: Tree) -> int:
    """Add the sprouted vertex, unless it cannot beat the best plan. Returns its index if it can grow."""
    index = tree.counters[VERTICES]
    vertex = tree.vertices[index]
    _evaluate(problem, tree, vertex)
    if not vertex.bound < cost_to_beat(tree):  # written so that NaN can never pass for a good plan
        return -1
    hopeless = not vertex.estimate < cost_to_beat(tree)
    if hopeless and vertex.time_s >= problem.rules.horizon_s - 1e-6:
        return -1
    ending = math.inf if hopeless else _ending_cost(problem, vertex)
    goal = ending < math.inf
    if goal:
        vertex.estimate += ending
        if vertex.estimate >= cost_to_beat(tree):
            return -1
    tree.counters[VERTICES], tree.counters[ARCS] = index + 1, vertex.end_arc
    if goal:
        tree.counters[BEST] = index
        return -1
    if vertex.time_s > tree.vertices[tree.counters[DEEPEST]].time_s:
        tree.counters[DEEPEST] = index
    reopen(problem, tree, index)
    return int(index)


@kernel
def is_new_ground(problem: Problem, tree: Tree, vertex: Record) -> bool:
    """False if a vertex much like this one, and no worse, has been expanded in this batch."""
    rules = problem.rules
    cell = 0.25 * rules.radius
    key = math.floor(vertex.x / cell) * 73856093 + math.floor(vertex.y / cell) * 19349663
    key += (
        math.floor(vertex.course % math.tau * 4.0) * 83492791
        + int(3.0 * vertex.speed / rules.speed) * 50331653
    )
    key += int((vertex.time_s - rules.start_s) * rules.speed / (2.0 * cell)) * 2654435761
    slot = key % len(tree.closed)
    if tree.closed[slot] <= vertex.estimate + GAIN_S:
        return False
    tree.closed[slot] = vertex.estimate
    return True
