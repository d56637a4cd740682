"""What to steer for, from anywhere near a leg's route."""

import math
from typing import NamedTuple

from trackline.compiled import Floats, kernel
from trackline.planning.lanes import Lane
from trackline.planning.problem import NODE_X, NODE_Y, TO_GO, Problem, Record
from trackline.world.chart import clearance, is_clear

DIRECT, ALONG_ROUTE, LOST = range(3)


class SteeringPoint(NamedTuple):
    """The point to steer for, the length of route beyond it, and the first node of that."""

    kind: int
    x: float
    y: float
    to_go: float
    node: int


@kernel
def _on_route(nodes: Floats, node: int, last: int, to_go: float, kind: int) -> SteeringPoint:
    while node < last and nodes[node, TO_GO] >= to_go:
        node += 1
    share = (to_go - nodes[node, TO_GO]) / max(nodes[node - 1, TO_GO] - nodes[node, TO_GO], 1e-9)
    x = nodes[node, NODE_X] + share * (nodes[node - 1, NODE_X] - nodes[node, NODE_X])
    y = nodes[node, NODE_Y] + share * (nodes[node - 1, NODE_Y] - nodes[node, NODE_Y])
    return SteeringPoint(kind, x, y, to_go, node)


@kernel
def abeam_on_route(nodes: Floats, first: int, last: int, x: float, y: float) -> SteeringPoint:
    """The nearest point of the route from node `first` to node `last`."""
    least, node, to_go = math.inf, last, 0.0
    for index in range(first + 1, last + 1):
        length = max(nodes[index - 1, TO_GO] - nodes[index, TO_GO], 1e-9)
        cos = (nodes[index - 1, NODE_X] - nodes[index, NODE_X]) / length
        sin = (nodes[index - 1, NODE_Y] - nodes[index, NODE_Y]) / length
        dx, dy = x - nodes[index, NODE_X], y - nodes[index, NODE_Y]
        back = min(max(dx * cos + dy * sin, 0.0), length)
        squared = (dx - back * cos) ** 2 + (dy - back * sin) ** 2
        if squared <= least:
            least, node, to_go = squared, index, nodes[index, TO_GO] + back
    return _on_route(nodes, node, last, to_go, LOST)


@kernel
def sees(problem: Problem, x: float, y: float, to_x: float, to_y: float, limit: float) -> bool:
    """Whether the first `limit` metres toward a point are clear of land."""
    share = min(limit / max(math.hypot(to_x - x, to_y - y), 1e-9), 1.0)
    to_x, to_y = x + share * (to_x - x), y + share * (to_y - y)
    ends = min(clearance(problem.land, x, y), clearance(problem.land, to_x, to_y))
    margin = max(min(problem.rules.land_margin, 0.8 * ends), problem.rules.land_floor)
    return is_clear(problem.land, x, y, to_x, to_y, margin)


@kernel
def aim_from(problem: Problem, leg: Record, lane: Lane, x: float, y: float) -> SteeringPoint:
    """The lane's entry if the way is open, or else the furthest point of the route that is in sight."""
    rules, direct = problem.rules, SteeringPoint(DIRECT, lane.x, lane.y, 0.0, leg.last_node + 1)
    if problem.land.cell_m == 0.0 or lane.length < leg.high - leg.low - 1.0:  # or already begun
        return direct
    abeam = abeam_on_route(problem.nodes, leg.first_node, leg.last_node, x, y)
    node, to_go = abeam.node, abeam.to_go
    if (node == leg.last_node or to_go < rules.reach) and sees(problem, x, y, lane.x, lane.y, rules.reach):
        return direct
    look = min(rules.reach, to_go)
    while look > 0.4 * rules.radius:
        aim = _on_route(problem.nodes, node, leg.last_node, to_go - look, ALONG_ROUTE)
        if sees(problem, x, y, aim.x, aim.y, math.inf):
            return aim
        look *= 0.65
    return abeam
