"""The paths that the optimiser starts from."""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from trackline.compiled import Floats, Ints, kernel
from trackline.geometry.polyline import leg_lengths, lengths_along
from trackline.planning.eesto.costing import Costs, Shore, headway, keeps_off, pace, total
from trackline.planning.eesto.route import Passage
from trackline.planning.heap import Heap, make_heap, pop, push
from trackline.vessel.power import drag_w
from trackline.world.currents.field import current_at

_STEPS = np.array([(i, j) for i in range(-2, 3) for j in range(-2, 3) if math.gcd(i, j) == 1], np.int64)
_TOLL = 1.15  # on the cost of going near an earlier route, so that the next tries somewhere else
_TOLL_CELLS = 4
_HOPELESS = 0.01  # of top speed: the headway charged against a current too strong, which may yet turn
_SPEEDS = np.array([0.08, 0.15, 0.25, 0.35, 0.45, 0.55, 0.7, 0.85, 1.0])  # shares of the limit
_OPEN_REACH = 0.5  # of the distance: how far beyond the ends the search goes where there is no chart
_CELLS_ACROSS = (64, 200, 600)  # each is tried only where the one before finds no way through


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


def coarse_ways(passage: Passage, costs: Costs, shore: Shore) -> Iterator[Floats]:
    """The cheapest way, and then others for ever, each somewhat apart from the ones before."""
    land, ends = passage.land, np.array([passage.start, passage.goal])
    reach = _OPEN_REACH * passage.distance_m
    low, high = ends.min(axis=0) - reach, ends.max(axis=0) + reach
    areas = [(low, high, _CELLS_ACROSS[0])]
    if land.cell_m:
        corner = np.array([land.west, land.south])
        far = corner + land.cell_m * np.array(land.land.shape[::-1])
        areas = [(np.maximum(low, corner), np.minimum(high, far), _CELLS_ACROSS[0])]
        areas += [(corner, far, cells) for cells in _CELLS_ACROSS[1:]]
    for low, high, cells in areas:
        lattice = Lattice(shore, low, high, float((high - low).max()) / cells)
        for number in count():
            # Against a deadline, the quickest way may be the only one.
            hurry = number == 1 and math.isfinite(passage.deadline_s)
            way = lattice.search(
                costs, float(passage.depart_s), costs.limit_mps * _SPEEDS[-1 if hurry else 0 :]
            )
            if way is None:
                break
            yield way
            if number or not math.isfinite(passage.deadline_s):
                lattice.discourage(way)


def spaced(way: Floats, shore: Shore, legs: int) -> Floats:
    """Much the same way in about that many legs, keeping every corner that land needs."""
    along = lengths_along(way)
    spacing, points, kept = along[-1] / legs, way[:, :2].tolist(), [0]
    for i in range(1, len(way) - 1):
        (x0, y0), (x1, y1) = points[kept[-1]], points[i + 1]
        if along[i + 1] - along[kept[-1]] > 1.4 * spacing or not keeps_off(shore, x0, y0, x1, y1):
            kept.append(i)
    corners = way[[*kept, -1]]
    parts = np.maximum(np.rint(leg_lengths(corners) / spacing), 1).astype(int)
    pieces = [np.linspace(corners[i], corners[i + 1], n, endpoint=False) for i, n in enumerate(parts)]
    return np.vstack([*pieces, corners[-1]])


def timed(way: Floats, depart_s: float, costs: Costs, shore: Shore) -> Floats | None:
    """The cheapest of the way's own times, if it has any, and steady speeds. None if it meets land."""
    timings = [way.copy()] if way.shape[1] == 3 else []
    for speed in (costs.limit_mps * _SPEEDS).tolist():
        timings.append(np.column_stack([way[:, :2], np.full(len(way), depart_s)]))
        pace(costs.currents, timings[-1], speed)
    for path in timings:
        if (late := (path[-1, 2] - depart_s) / (costs.deadline_s - depart_s)) > 1:
            path[:, 2] = np.minimum(depart_s + (path[:, 2] - depart_s) / late, costs.deadline_s)
    prices = [total(costs, shore, path, np.zeros(len(way))) for path in timings]
    return timings[int(np.argmin(prices))] if math.isfinite(min(prices)) else None
