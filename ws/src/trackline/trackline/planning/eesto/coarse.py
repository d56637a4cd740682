"""A search over a grid, which finds the way round land and the streams worth riding."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from trackline.compiled import Floats, Ints, kernel
from trackline.planning.eesto.costing import Costs, Shore, headway, keeps_off
from trackline.planning.heap import Heap, make_heap, pop, push
from trackline.vessel.power import drag_w
from trackline.world.currents.field import current_at

_STEPS = np.array([(i, j) for i in range(-2, 3) for j in range(-2, 3) if math.gcd(i, j) == 1], np.int64)
_TOLL = 1.15  # on the cost of going near an earlier route, so that the next tries somewhere else
_TOLL_CELLS = 4
_HOPELESS = 0.01  # of top speed: the headway charged against a current too strong, which may yet turn


class _Search(NamedTuple):
    places: Floats  # of each node, row after row; the goal is one more
    columns: int
    cell_m: float
    toll: Floats
    cost: Floats
    time: Floats
    parent: Ints
    done: Ints
    heap: Heap


class Lattice:
    """Square cells over an area, with a node on the start."""

    def __init__(self, shore: Shore, low: Floats, high: Floats, cell_m: float) -> None:
        start = np.array(shore.start[:2])
        before, after = np.ceil((start - low) / cell_m), np.ceil((high - start) / cell_m)
        x, y = (start[axis] + cell_m * np.arange(-before[axis], after[axis] + 1) for axis in (0, 1))
        self._places = np.vstack([np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2), shore.goal[:2]])
        self._shore, self._columns, self._cell_m = shore, len(x), float(cell_m)
        self._start = int(before[1] * len(x) + before[0])
        self._toll = np.ones(len(self._places))

    def search(self, costs: Costs, depart_s: float, speeds: Floats) -> Floats | None:
        """The cheapest chain of nodes, with each step at the best of `speeds` through the water."""
        n = len(self._places)
        parent, done = np.full(n, -1, np.int64), np.zeros(n, np.int64)
        cost, time, heap = np.full(n, np.inf), np.full(n, depart_s), make_heap(len(_STEPS) * n)
        search = _Search(
            self._places, self._columns, self._cell_m, self._toll, cost, time, parent, done, heap
        )
        _spread(costs, self._shore, search, self._start, speeds)
        chain = [n - 1]
        while parent[chain[-1]] >= 0:
            chain.append(int(parent[chain[-1]]))
        return self._places[chain[::-1]] if len(chain) > 1 else None

    def discourage(self, points: Floats) -> None:
        distance, _ = KDTree(points).query(self._places, distance_upper_bound=_TOLL_CELLS * self._cell_m)
        self._toll[np.isfinite(distance)] *= _TOLL


@kernel
def _relax(costs: Costs, shore: Shore, search: _Search, node: int, to: int, speeds: Floats) -> None:
    x, y = search.places[node, 0], search.places[node, 1]
    dx, dy = search.places[to, 0] - x, search.places[to, 1] - y
    length = max(math.sqrt(dx * dx + dy * dy), 1e-3)
    east, north = current_at(costs.currents, x + dx / 2, y + dy / 2, search.time[node])
    along, across = (east * dx + north * dy) / length, (east * dy - north * dx) / length
    least, pace = math.inf, 0.0
    for speed in speeds:
        made = max(headway(along, across, speed), _HOPELESS * speed)
        per_metre = (drag_w(costs.power, speed) + costs.power.hotel_w) / made
        if per_metre < least and (made > _HOPELESS * speed or speed == speeds[-1]):
            least, pace = per_metre, made
    cost = search.cost[node] + least * length * search.toll[to]
    if cost < search.cost[to] and keeps_off(shore, x, y, x + dx, y + dy):
        search.cost[to], search.time[to], search.parent[to] = cost, search.time[node] + length / pace, node
        push(search.heap, cost, to)


@kernel
def _spread(costs: Costs, shore: Shore, search: _Search, start: int, speeds: Floats) -> None:
    """Dijkstra's search, in which each node remembers when it was reached."""
    goal, columns, places = len(search.places) - 1, search.columns, search.places
    search.cost[start] = 0.0
    node = start
    while 0 <= node < goal:
        if not search.done[node]:
            search.done[node] = 1
            for k in range(len(_STEPS)):
                column = node % columns + _STEPS[k, 0]
                to = (node // columns + _STEPS[k, 1]) * columns + column
                if 0 <= column < columns and 0 <= to < goal and not search.done[to]:
                    _relax(costs, shore, search, node, to, speeds)
            to_go = math.hypot(places[goal, 0] - places[node, 0], places[goal, 1] - places[node, 1])
            if to_go < 2.5 * search.cell_m:
                _relax(costs, shore, search, node, goal, speeds)
        node = pop(search.heap)
