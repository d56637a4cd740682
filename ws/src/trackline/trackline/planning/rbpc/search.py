"""The search itself (Brown, algorithms 1 to 3), run in slices so that the clock is read often."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from trackline.compiled import Floats, Ints, kernel
from trackline.geometry.dubins import length_of, shortest, turn_then_straight
from trackline.geometry.trajectory import ARC_COLUMNS, Trajectory
from trackline.planning.foresight.cost_to_go import by_detour, straight_on
from trackline.planning.heap import pop
from trackline.planning.problem import FORESIGHT, STATION, VIA_X, Problem, Records
from trackline.planning.rbpc.edges import BRANCHING, PLAIN, grow, regrow
from trackline.planning.rbpc.guidance import (
    follow_guidance,
    guided_curve,
    into_current,
    tight_coverage_path,
    up_to_station,
)
from trackline.planning.rbpc.passing import pass_alongside
from trackline.planning.rbpc.sampling import S_COURSE, S_X, S_Y, nearest, sample
from trackline.planning.rbpc.tree import (
    BEST,
    DEEPEST,
    VERTICES,
    Tree,
    accept,
    cost_to_beat,
    is_new_ground,
    make_tree,
    plant,
    reopen,
    trace,
)
from trackline.planning.room import room_at, surroundings, way_round
from trackline.settings import PlannerSettings

_BATCHES = 4
_MAX_SAMPLES = 4096
_EXPANSIONS_PER_SLICE = 2
_EXTRA_WORK_WHEN_STUCK = 3  # times the work limit, while no plan or only one that touches has been found
_TROUBLE_S = 5.0  # when the guided plans lose more than this, runs on a fan of courses are tried too
_FAN = (0.5, -0.5, 1.0, -1.0, 1.6, -1.6, 2.3, -2.3, 3.1, -3.1, 12.0, -12.0)  # rad; the last two circle
_SWERVES = (0.0, 0.3, -0.3, 0.8, -0.8, 1.6, -1.6)  # rad; short turns, which samples seldom offer


@dataclass(frozen=True)
class Found:
    trajectory: Trajectory | None
    contact_s: float
    expansions: int
    cut_short: bool  # by the clock


@kernel
def _seed(problem: Problem, tree: Tree, previous: Floats) -> int:
    """The root, the previous plan, and a guided plan from each of their vertices. Returns their count."""
    accept(problem, tree)
    if len(previous) > 0:
        regrow(problem, tree, previous)
    seeds = tree.counters[VERTICES]
    for index in range(seeds - 1, -1, -1):
        follow_guidance(problem, tree, index)
    if seeds > 0 and not cost_to_beat(tree) < tree.vertices[0].bound + _TROUBLE_S:
        for angle in _FAN:
            grow(
                problem,
                tree,
                0,
                turn_then_straight(angle, problem.rules.radius, 2.0 * problem.rules.reach),
                problem.rules.speed,
                BRANCHING,
            )
    return int(seeds)


@kernel
def _expand_by_rule(problem: Problem, tree: Tree, index: int) -> None:
    rules, vertex = problem.rules, tree.vertices[index]
    follow_guidance(problem, tree, index)
    follow_guidance(
        problem,
        tree,
        grow(problem, tree, index, tight_coverage_path(problem, vertex), rules.speed, BRANCHING),
    )
    for angle in _SWERVES:
        swerve = turn_then_straight(angle, rules.radius, (0.4 if angle == 0.0 else 0.2) * rules.radius)
        grow(problem, tree, index, swerve, rules.speed, PLAIN)
    pass_alongside(problem, tree, index)
    around = surroundings(problem)
    confined = room_at(around, vertex.x, vertex.y) < 2.0 * rules.radius
    if confined:
        grow(
            problem,
            tree,
            index,
            way_round(around, (vertex.x, vertex.y, vertex.course)),
            rules.speed,
            BRANCHING,
        )
    waiting = rules.goal == STATION or not math.isnan(problem.detour[VIA_X])
    if rules.slow_speed > 0.0:
        grow(problem, tree, index, guided_curve(problem, vertex), rules.slow_speed, BRANCHING)
    if waiting or len(problem.near) > 0 or (confined and problem.envelope.least_speed_mps == 0.0):
        grow(problem, tree, index, turn_then_straight(0.0, rules.radius, rules.reach), 0.0, BRANCHING)
    if waiting:
        grow(problem, tree, index, into_current(rules, vertex), 0.0, BRANCHING)
    if rules.goal == STATION:
        arrived = grow(problem, tree, index, up_to_station(problem, vertex), 0.5 * rules.speed, BRANCHING)
        if arrived >= 0:
            grow(problem, tree, arrived, into_current(rules, tree.vertices[arrived]), 0.0, BRANCHING)


@kernel
def _expand_to_samples(
    problem: Problem, tree: Tree, index: int, poses: Floats, chosen: Ints, costs: Floats
) -> None:
    """Dubins edges to the nearest samples, at both radii and both speeds."""
    rules, vertex = problem.rules, tree.vertices[index]
    for radius in (rules.radius, rules.coverage_radius):
        for place in range(nearest(poses, vertex, radius, chosen, costs)):
            pose = poses[chosen[place]]
            curve = shortest(
                (vertex.x, vertex.y, vertex.course), (pose[S_X], pose[S_Y], pose[S_COURSE]), radius
            )
            if length_of(curve) < 2.0 * costs[place]:
                grow(problem, tree, index, curve, rules.speed, PLAIN)
                if rules.slow_speed > 0.0 and (len(problem.near) > 0 or rules.goal == STATION):
                    grow(problem, tree, index, curve, rules.slow_speed, PLAIN)
        if rules.coverage_radius <= rules.radius:
            break


@kernel
def _search(problem: Problem, tree: Tree, poses: Floats, chosen: Ints, costs: Floats, most: int) -> int:
    """Expand up to `most` vertices; fewer means that the open list is empty."""
    expansions = 0
    while expansions < most and tree.open_list.size[0] > 0:
        index = pop(tree.open_list)
        vertex = tree.vertices[index]
        if vertex.bound < cost_to_beat(tree) and is_new_ground(problem, tree, vertex):
            if not vertex.expanded:
                vertex.expanded = True
                _expand_by_rule(problem, tree, index)
            _expand_to_samples(problem, tree, index, poses, chosen, costs)
            expansions += 1
    return expansions


@kernel
def _begin_batch(problem: Problem, tree: Tree, seeds: int) -> bool:
    """Open the seeds and the best plan again for the new samples. False if none of them can improve."""
    for slot in range(len(tree.closed)):
        tree.closed[slot] = math.inf
    index = tree.counters[BEST]
    while index >= seeds:
        index = tree.vertices[index].parent
        reopen(problem, tree, index)
    hopeful = False
    for index in range(seeds):
        if index != tree.counters[BEST] and tree.vertices[index].bound < cost_to_beat(tree):
            reopen(problem, tree, index)
            hopeful = True
    return hopeful


@kernel
def _contact_s(problem: Problem, tree: Tree, index: int) -> float:
    """Time inside contacts on the way to a vertex, and on the detour from it if even that is not clear."""
    vertex = tree.vertices[index]
    beyond = 0.0
    if problem.rules.heuristic == FORESIGHT and vertex.spans > 0 and not math.isnan(problem.detour[VIA_X]):
        beyond = min(
            by_detour(problem, vertex, problem.detour).inside_s, straight_on(problem, vertex).inside_s
        )
    return float(vertex.contact_s + beyond)


class Search:
    def __init__(self, settings: PlannerSettings, random: np.random.Generator) -> None:
        self._settings, self._random = settings, random
        self._tree = make_tree()
        self._nearest = np.zeros(settings.branching, np.int64), np.zeros(settings.branching)

    def run(
        self, problem: Problem, root: Records, previous: Trajectory | None, out_of_time: Callable[[], bool]
    ) -> Found:
        tree, expansions = self._tree, 0
        plant(tree, root)
        seeds = _seed(problem, tree, np.zeros((0, ARC_COLUMNS)) if previous is None else previous.arcs)
        poses = np.zeros((0, 5))
        for batch in range(_BATCHES * _EXTRA_WORK_WHEN_STUCK):
            if (
                out_of_time()
                or (batch >= _BATCHES and not self._is_stuck())
                or not _begin_batch(problem, tree, seeds)
            ):
                break
            count = max(len(poses), self._settings.initial_samples)
            fresh = sample(problem, float(root["x"][0]), float(root["y"][0]), count, self._random)
            poses = np.vstack([poses, fresh]) if batch % _BATCHES and len(poses) < _MAX_SAMPLES else fresh
            expansions += self._run_batch(problem, poses, out_of_time)
        index = self._chosen(problem)
        if index <= 0:
            return Found(None, 0.0, expansions, out_of_time())
        return Found(trace(tree, index), _contact_s(problem, tree, index), expansions, out_of_time())

    def _run_batch(self, problem: Problem, poses: Floats, out_of_time: Callable[[], bool]) -> int:
        expansions = 0
        while expansions < self._settings.max_expansions / _BATCHES and not out_of_time():
            done = _search(problem, self._tree, poses, *self._nearest, _EXPANSIONS_PER_SLICE)
            expansions += done
            if done < _EXPANSIONS_PER_SLICE:
                break
        return expansions

    def _is_stuck(self) -> bool:
        """No plan, or one that touches a contact although it starts outside."""
        best, vertices = self._tree.counters[BEST], self._tree.vertices
        return bool(best < 0 or 0 < vertices[best]["contact_s"] < 0.5 * self._settings.horizon_s)

    def _chosen(self, problem: Problem) -> int:
        """The best plan; failing that, the longest safe run, if it is long enough to be of use."""
        if self._tree.counters[BEST] >= 0:
            return int(self._tree.counters[BEST])
        deepest = int(self._tree.counters[DEEPEST])
        lasts_s = self._tree.vertices[deepest]["time_s"] - problem.rules.start_s
        return deepest if lasts_s >= problem.rules.min_plan_s else -1
