"""Brown's estimates of the distance left to sail (section 3.2). They know nothing of land or traffic."""

import math

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.planning.lanes import Lane, distance_onto, exit_of, lane_of
from trackline.planning.problem import DUBINS_TSP, MAX_SPANS, Problem, Record
from trackline.planning.room import Pose

# An end is a span and a direction: end // 2 is the span, and even ends go forward.
_ENDS = 2 * MAX_SPANS
_MOST_FOR_TSP = 5  # as in the thesis, more spans than this get the Sum heuristic
_TOUR_END, _TOUR_COST, _TOUR_TRIED = _ENDS + 1, _ENDS + 2, _ENDS + 3


def make_tour_table() -> Floats:
    """Working space: links from each end and from the boat, then a row for each part of the stack."""
    return np.zeros((_ENDS + 4, _ENDS))


@kernel
def _lane(problem: Problem, vertex: Record, end: int) -> Lane:
    span = end // 2
    return lane_of(problem.legs[vertex.leg[span]], vertex.low[span], vertex.high[span], end % 2 == 0)


@kernel
def nearest_lane(problem: Problem, vertex: Record) -> Lane:
    best = _lane(problem, vertex, 0)
    for end in range(1, 2 * vertex.spans):
        lane = _lane(problem, vertex, end)
        if math.hypot(lane.x - vertex.x, lane.y - vertex.y) < math.hypot(
            best.x - vertex.x, best.y - vertex.y
        ):
            best = lane
    return best


@kernel
def _lengths(vertex: Record) -> float:
    length = 0.0
    for span in range(vertex.spans):
        length += vertex.high[span] - vertex.low[span]
    return length


@kernel
def sum_distance(problem: Problem, vertex: Record) -> float:
    lane = nearest_lane(problem, vertex)
    return math.hypot(lane.x - vertex.x, lane.y - vertex.y) + _lengths(vertex)


@kernel
def _fill_links(problem: Problem, vertex: Record, links: Floats, pose: Pose, leaving: int) -> None:
    for end in range(2 * vertex.spans):
        lane = _lane(problem, vertex, end)
        if end // 2 == leaving:
            links[end] = math.inf
        elif problem.rules.heuristic == DUBINS_TSP:
            links[end] = distance_onto(problem.rules, lane, pose)
        else:
            links[end] = math.hypot(lane.x - pose[0], lane.y - pose[1])


@kernel
def _is_among_nearest(links: Floats, spans: int, visited: int, span: int, most: int) -> bool:
    own, nearer = min(links[2 * span], links[2 * span + 1]), 0
    for other in range(spans):
        if not visited >> other & 1 and min(links[2 * other], links[2 * other + 1]) < own:
            nearer += 1
    return most == 0 or nearer < most


@kernel
def tour_distance(problem: Problem, vertex: Record, table: Floats) -> float:
    """The shortest tour of the spans, by branch and bound; with K set, among K nearest at each step."""
    spans = vertex.spans
    if spans > _MOST_FOR_TSP:
        return sum_distance(problem, vertex)
    _fill_links(problem, vertex, table[_ENDS], (vertex.x, vertex.y, vertex.course), -1)
    for end in range(2 * spans):
        _fill_links(problem, vertex, table[end], exit_of(_lane(problem, vertex, end)), end // 2)
    best, depth, visited = math.inf, 0, 0
    table[_TOUR_END, 0], table[_TOUR_COST, 0], table[_TOUR_TRIED, 0] = _ENDS, 0.0, 0.0
    while depth >= 0:
        here, end = int(table[_TOUR_END, depth]), int(table[_TOUR_TRIED, depth])
        if end == 2 * spans:
            visited &= ~(1 << here // 2)
            depth -= 1
            continue
        table[_TOUR_TRIED, depth] += 1.0
        cost = table[_TOUR_COST, depth] + table[here, end]
        if visited >> end // 2 & 1 or cost >= best:
            continue
        if not _is_among_nearest(table[here], spans, visited, end // 2, problem.rules.tsp_neighbours):
            continue
        if depth == spans - 1:
            best = cost
        else:
            depth, visited = depth + 1, visited | 1 << end // 2
            table[_TOUR_END, depth], table[_TOUR_COST, depth], table[_TOUR_TRIED, depth] = end, cost, 0.0
    return best + _lengths(vertex)
