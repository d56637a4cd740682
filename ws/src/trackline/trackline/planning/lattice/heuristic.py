"""The heuristic: Dijkstra's search outward from the goal over positions alone, in 16 directions."""

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Flags, Floats, Ints, kernel
from trackline.planning.heap import Heap, make_heap, pop, push
from trackline.planning.lattice.primitives import COST_PER_M, COST_PER_S, NODE_CELLS, Primitives

NO_WAY = 2**31 - 1
_QUADRANT = np.array([1, 2 + 1j, 1 + 1j, 1 + 2j])
_DIRECTIONS = np.concatenate([_QUADRANT * 1j**quarter for quarter in range(4)]).round()
_LEAST_WAY = 0.2  # share of top speed; a stronger foul current is reckoned as leaving this much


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
