"""Batches of poses, and the choice of those near a vertex."""

import math

import numpy as np

from trackline.compiled import Floats, Ints, kernel
from trackline.planning.problem import NODE_X, NODE_Y, SURVEY, Problem, Record

S_X, S_Y, S_COURSE, S_COS, S_SIN = range(5)
_ON_LINES = 0.1
_NEAR_ROUTES = 0.4


def sample(problem: Problem, x: float, y: float, count: int, random: np.random.Generator) -> Floats:
    """Poses within reach of a point: some on the lines, some beside the way to them, the rest anywhere."""
    poses = np.empty((count, 5))
    _place(poses, problem, x, y, random.random((count, 4)), random.standard_normal((count, 2)))
    return poses


@kernel
def _stretch_in_reach(
    x: float, y: float, cos: float, sin: float, length: float, reach: float
) -> tuple[float, float]:
    """The part of a stretch that starts at (x, y) and lies within `reach` of the origin."""
    abeam = -(x * cos + y * sin)
    half = math.sqrt(max(reach * reach - (x * sin - y * cos) ** 2, 0.0))
    return max(abeam - half, 0.0), min(abeam + half, length)


@kernel
def _along_way(
    problem: Problem, x: float, y: float, place: float, lines_only: bool
) -> tuple[float, float, float, float]:
    """The pose `place` metres along those lines, or routes and lines, that are in reach, and their length."""
    reach, passed = problem.rules.reach, 0.0
    for index in range(len(problem.legs)):
        leg = problem.legs[index]
        for node in range(leg.last_node if lines_only else leg.first_node, leg.last_node + 1):
            if node < leg.last_node:
                x0, y0 = problem.nodes[node, NODE_X], problem.nodes[node, NODE_Y]
                dx, dy = problem.nodes[node + 1, NODE_X] - x0, problem.nodes[node + 1, NODE_Y] - y0
                length = math.hypot(dx, dy) + 1e-9
                cos, sin = dx / length, dy / length
            else:
                x0, y0, cos, sin = leg.x + leg.low * leg.cos, leg.y + leg.low * leg.sin, leg.cos, leg.sin
                length = leg.high - leg.low
            first, last = _stretch_in_reach(x0 - x, y0 - y, cos, sin, length, reach)
            if first < last and place < passed + last - first:
                along = first + place - passed
                return x0 + along * cos, y0 + along * sin, math.atan2(sin, cos), passed
            passed += max(last - first, 0.0)
    return x, y, 0.0, passed


@kernel
def _place(poses: Floats, problem: Problem, x: float, y: float, even: Floats, normal: Floats) -> None:
    rules = problem.rules
    line_m = _along_way(problem, x, y, math.inf, True)[3] if rules.goal == SURVEY else 0.0
    way_m = _along_way(problem, x, y, math.inf, False)[3]
    for index in range(len(poses)):
        kind, first, second = even[index, 0], even[index, 1], even[index, 2]
        if kind < _ON_LINES and line_m > 0.0:
            at_x, at_y, course, _ = _along_way(problem, x, y, first * line_m, True)
        elif kind < _ON_LINES + _NEAR_ROUTES and way_m > 0.0:
            at_x, at_y, course, _ = _along_way(problem, x, y, first * way_m, False)
            aside = normal[index, 0] * rules.radius * 1.5 * second * second
            at_x, at_y = at_x - aside * math.sin(course), at_y + aside * math.cos(course)
            course += 0.35 * normal[index, 1]
        else:
            away, bearing = rules.reach * math.sqrt(first), math.tau * second
            at_x, at_y, course = (
                x + away * math.cos(bearing),
                y + away * math.sin(bearing),
                math.tau * even[index, 3],
            )
        values = (at_x, at_y, course, math.cos(course), math.sin(course))
        for column in range(5):
            poses[index, column] = values[column]


@kernel
def nearest(poses: Floats, vertex: Record, radius: float, chosen: Ints, costs: Floats) -> int:
    """Fill `chosen` with the nearest poses by rough length of curve, leaving out those that take a loop."""
    cos, sin, count = math.cos(vertex.course), math.sin(vertex.course), 0
    for index in range(len(poses)):
        dx, dy = poses[index, S_X] - vertex.x, poses[index, S_Y] - vertex.y
        squared = dx * dx + dy * dy
        leaving, arriving = dx * sin - dy * cos, dx * poses[index, S_SIN] - dy * poses[index, S_COS]
        if squared < radius * (abs(leaving - arriving) + 2.4 * abs(leaving + arriving)) or squared < 1.0:
            continue
        away = math.sqrt(squared)
        aligned = (dx * (cos + poses[index, S_COS]) + dy * (sin + poses[index, S_SIN])) / away
        cost = away + 1.5 * radius * (2.0 - aligned)
        if count < len(chosen):
            count += 1
        elif cost >= costs[count - 1]:
            continue
        place = count - 1
        while place > 0 and costs[place - 1] > cost:
            chosen[place], costs[place] = chosen[place - 1], costs[place - 1]
            place -= 1
        chosen[place], costs[place] = index, cost
    return count
