"""Edges that pass close along a contact. Random samples seldom find the gap between a ship and the shore."""

import math

from trackline.compiled import Floats, kernel
from trackline.geometry.dubins import length_of, shortest
from trackline.planning.lanes import Lane, place_on
from trackline.planning.problem import Problem, Record
from trackline.planning.rbpc.edges import BRANCHING, PLAIN, grow
from trackline.planning.rbpc.guidance import coverage_path
from trackline.planning.rbpc.tree import Tree
from trackline.planning.traffic import C_COS, C_SIN, C_SPEED, HALF_LENGTH, HALF_WIDTH, Move, relative
from trackline.world.chart import clearance

_LEAST_ALIGNMENT = 0.5  # cosine; a contact that crosses more squarely than this is not passed lengthwise


@kernel
def _seen_from(contact: Floats, vertex: Record) -> Move:
    move = Move(vertex.x, vertex.y, math.cos(vertex.course), math.sin(vertex.course), vertex.time_s, 0.0)
    return relative(contact, move)


@kernel
def _next_to_pass(problem: Problem, vertex: Record) -> int:
    """The nearest contact that lies lengthwise ahead or alongside, or -1."""
    best, least = -1, problem.rules.reach
    for index in range(len(problem.near)):
        contact = problem.near[index]
        seen = _seen_from(contact, vertex)
        to_far_end = contact[HALF_LENGTH] - math.copysign(1.0, seen.dx) * seen.x
        away = math.hypot(
            max(abs(seen.x) - contact[HALF_LENGTH], 0.0), max(abs(seen.y) - contact[HALF_WIDTH], 0.0)
        )
        if abs(seen.dx) > _LEAST_ALIGNMENT and to_far_end > 0.0 and away < least:
            best, least = index, away
    return best


@kernel
def _lane_beside(problem: Problem, vertex: Record, contact: Floats, side: float) -> Lane:
    """From where the boat would draw level, at a comfortable distance or else midway to the shore."""
    rules, seen = problem.rules, _seen_from(contact, vertex)
    way = math.copysign(1.0, seen.dx)
    cos, sin = way * contact[C_COS], way * contact[C_SIN]
    gain = rules.speed / max(rules.speed - way * contact[C_SPEED], 0.3 * rules.speed)
    level = gain * max(-way * seen.x - contact[HALF_LENGTH] - rules.contact_margin - 0.4 * rules.radius, 0.0)
    length = gain * (contact[HALF_LENGTH] + rules.contact_comfort - way * seen.x) - level
    across = side * contact[HALF_WIDTH] - seen.y
    x, y = vertex.x + level * cos - across * contact[C_SIN], vertex.y + level * sin + across * contact[C_COS]
    gap = math.inf
    for share in (0.0, 0.25, 0.5, 0.75):
        gap = min(gap, clearance(problem.land, x + share * length * cos, y + share * length * sin))
    out = side * min(
        rules.contact_comfort + 0.1, max(0.5 * (gap + rules.contact_margin - rules.land_margin), 0.0)
    )
    course = math.atan2(sin, cos)
    return Lane(
        x - out * contact[C_SIN], y + out * contact[C_COS], cos, sin, course, length, (math.tau, math.tau)
    )


@kernel
def pass_alongside(problem: Problem, tree: Tree, index: int) -> None:
    rules, vertex = problem.rules, tree.vertices[index]
    which = _next_to_pass(problem, vertex)
    if which < 0:
        return
    for side in (1.0, -1.0):
        lane = _lane_beside(problem, vertex, problem.near[which], side)
        pose, start = (vertex.x, vertex.y, vertex.course), index
        ahead = -place_on(lane, pose)[0]
        approach = shortest(pose, (lane.x, lane.y, lane.course), rules.radius)
        if ahead > rules.radius and length_of(approach) < 2.0 * ahead + 2.0 * rules.radius:
            pose, start = (
                (lane.x, lane.y, lane.course),
                grow(problem, tree, index, approach, rules.speed, PLAIN),
            )
        if start >= 0:
            grow(problem, tree, start, coverage_path(lane, pose, rules.radius), rules.speed, BRANCHING)
