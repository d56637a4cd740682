"""The kernels of ARA* (Likhachev, Gordon and Thrun; Grogan, figure 3.4)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Flags, Floats, Ints, kernel
from trackline.planning.heap import Heap, make_heap, pop, push
from trackline.planning.lattice.moves import SPEEDS
from trackline.planning.lattice.primitives import COST_PER_M, COST_PER_S, NODE_CELLS, POSES, Primitives

NO_WAY = 2**31 - 1
_QUADRANT = np.array([1, 2 + 1j, 1 + 1j, 1 + 2j])
_DIRECTIONS = np.concatenate([_QUADRANT * 1j**quarter for quarter in range(4)]).round()
_LEAST_WAY = 0.2  # share of top speed; a stronger foul current is reckoned as leaving this much
# All zeros is a state not yet seen, so that memory is taken only where the search goes.
STATE = np.dtype([("saving", np.int32), ("via", np.int16), ("closed_in", np.uint8), ("listed", np.uint8)])
_OPEN, _INCONSISTENT = 1, 2  # values of `listed`
# Counters. A state is closed if it was expanded in the present round.
EXPANSIONS, OPEN, INCONSISTENT, CLOSED, ROUND, GOAL, GOAL_COST = range(7)
COUNTERS = 7
# Columns of an edge.
NODE_SHIFT, END, COST = range(3)


def costs_to_go(primitives: Primitives, passable: Flags, goals: Ints) -> NDArray[np.int32]:
    """For each node, given the cells that the boat's centre can be in and the nodes of the goal."""
    nodes, cells = len(passable) // NODE_CELLS, len(passable)
    across, up = _DIRECTIONS.real.astype(np.int64), _DIRECTIONS.imag.astype(np.int64)
    steps = np.column_stack([up * nodes + across, up * cells + across, _step_costs(primitives)])
    inside = np.zeros_like(passable)
    rim = 2 * NODE_CELLS  # so that no step leaves the arrays
    inside[rim:-rim, rim:-rim] = passable[rim:-rim, rim:-rim]
    costs = np.full(nodes * nodes, NO_WAY, np.int32)
    costs[goals[inside[::NODE_CELLS, ::NODE_CELLS].ravel()[goals]]] = 0
    _spread(costs, inside.ravel(), nodes, steps, make_heap(len(steps) * len(costs)))
    return costs


def _step_costs(primitives: Primitives) -> Ints:
    """The cost of each direction at top speed, scaled down until no primitive is cheaper than its steps."""
    moves, length = primitives.moves, np.abs(_DIRECTIONS)
    drift, top = primitives.drift / (_DIRECTIONS / length), moves.speeds[-1]
    made_good = np.maximum(drift.real + np.sqrt(np.maximum(top**2 - drift.imag**2, 0.0)), _LEAST_WAY * top)
    costs: Floats = length * NODE_CELLS * moves.cell_m * (COST_PER_M + COST_PER_S / made_good)
    # A shift is a sum of the two directions on either side of it; any two neighbours span an area of one.
    shift, after = primitives.shift[:, None], np.roll(_DIRECTIONS, -1)
    of_this, of_next = (shift.conj() * after).imag, (_DIRECTIONS.conj() * shift).imag
    by_steps = np.where((of_this >= 0) & (of_next >= 0), of_this * costs + of_next * np.roll(costs, -1), 0.0)
    return (costs / float((by_steps.max(axis=1) / primitives.cost).max())).astype(np.int64)


@kernel
def _spread(costs: NDArray[np.int32], passable: Flags, nodes: int, steps: Ints, heap: Heap) -> None:
    for node in range(len(costs)):
        if costs[node] == 0:
            push(heap, 0.0, node)
    while heap.size[0]:
        cost = int(heap.keys[0])
        node = pop(heap)
        if cost > costs[node]:
            continue
        cell = NODE_CELLS * (node // nodes * nodes * NODE_CELLS + node % nodes)
        for index in range(len(steps)):
            before, half, total = node - steps[index, 0], steps[index, 1], cost + steps[index, 2]
            if total < costs[before] and passable[cell - half] and passable[cell - NODE_CELLS * half]:
                costs[before] = total
                push(heap, float(total), before)


class LatticeGraph(NamedTuple):
    nodes: int  # along each side
    first_edge: Ints  # for each heading and speed, and one past the last
    edges: Ints
    spans: NDArray[np.int32]  # for each edge: offsets of cells, with how many must be free from there
    free_runs: NDArray[np.uint8]
    to_go: NDArray[np.int32]
    goal_headings: NDArray[np.uint16]  # for each node, a bit for each heading that arrives
    goal_speeds: int  # likewise


class Lists(NamedTuple):
    states: NDArray[Any]  # `saving` is NO_WAY less the cost from the start
    open: Heap  # may hold stale copies, whose state is no longer listed as open
    inconsistent: Ints
    counters: Ints


@kernel
def is_free(graph: LatticeGraph, node: int, edge: int) -> bool:
    cell = NODE_CELLS * (node // graph.nodes * graph.nodes * NODE_CELLS + node % graph.nodes)
    for index in range(graph.spans.shape[1]):
        first, count = cell + graph.spans[edge, index, 0], graph.spans[edge, index, 1]
        if count == 0:
            break
        if not 0 <= first < len(graph.free_runs) or graph.free_runs[first] < count:
            return False
    return True


@kernel
def reach(graph: LatticeGraph, lists: Lists, state: int, cost: int, edge: int, inflation: float) -> None:
    """Record a cheaper way to a state, and list it."""
    record, counters, node = lists.states[state], lists.counters, state // POSES
    record.saving, record.via = NO_WAY - cost, edge
    if graph.to_go[node] == 0 and cost < counters[GOAL_COST]:
        heading, speed = state % POSES // SPEEDS, state % SPEEDS
        if graph.goal_headings[node] >> heading & graph.goal_speeds >> speed & 1:
            counters[GOAL], counters[GOAL_COST] = state, cost
    if record.closed_in != counters[ROUND]:
        counters[OPEN] += record.listed != _OPEN
        record.listed = _OPEN
        push(lists.open, cost + inflation * graph.to_go[node], state)
    elif record.listed != _INCONSISTENT:
        _set_aside(lists, state)


@kernel
def _set_aside(lists: Lists, state: int) -> None:
    lists.states[state].listed = _INCONSISTENT
    lists.inconsistent[lists.counters[INCONSISTENT]] = state
    lists.counters[INCONSISTENT] += 1


@kernel
def _expand(graph: LatticeGraph, lists: Lists, state: int, inflation: float) -> None:
    node, pose, so_far = state // POSES, state % POSES, NO_WAY - lists.states[state].saving
    for edge in range(graph.first_edge[pose], graph.first_edge[pose + 1]):
        there, cost = node + graph.edges[edge, NODE_SHIFT], so_far + graph.edges[edge, COST]
        # The second test also leaves out what could not better the plan in hand.
        if not 0 <= there < len(graph.to_go) or cost + graph.to_go[there] >= lists.counters[GOAL_COST]:
            continue
        successor = there * POSES + graph.edges[edge, END]
        if NO_WAY - cost > lists.states[successor].saving and is_free(graph, node, edge):
            reach(graph, lists, successor, cost, edge, inflation)


@kernel
def improve_path(graph: LatticeGraph, lists: Lists, inflation: float, until: int) -> bool:
    """Expand states until that many have been in all. True if the round is over."""
    counters, heap = lists.counters, lists.open
    while heap.size[0] and heap.keys[0] < counters[GOAL_COST]:
        if counters[EXPANSIONS] >= until:
            return False
        state = pop(heap)
        record = lists.states[state]
        if record.listed == _OPEN:
            record.listed, record.closed_in = 0, counters[ROUND]
            counters[EXPANSIONS] += 1
            counters[CLOSED] += 1
            counters[OPEN] -= 1
            _expand(graph, lists, state, inflation)
    return True


@kernel
def begin_round(graph: LatticeGraph, lists: Lists, inflation: float) -> int:
    """Open the inconsistent states, and sort them all afresh. Returns the least that a plan can cost."""
    counters, heap = lists.counters, lists.open
    for place in range(heap.size[0]):
        if lists.states[heap.items[place]].listed == _OPEN:
            _set_aside(lists, heap.items[place])
    heap.size[0], least = 0, counters[GOAL_COST]
    for place in range(counters[INCONSISTENT]):
        state = lists.inconsistent[place]
        record = lists.states[state]
        cost, to_go = NO_WAY - record.saving, graph.to_go[state // POSES]
        record.listed = 0
        if cost + to_go < counters[GOAL_COST]:
            record.listed, least = _OPEN, min(least, cost + to_go)
            push(heap, cost + inflation * to_go, state)
    counters[OPEN], counters[INCONSISTENT], counters[CLOSED] = heap.size[0], 0, 0
    counters[ROUND] += 1
    return int(least)
