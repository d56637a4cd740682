"""An anytime search that can be left and taken up again after any number of expansions."""

from typing import NamedTuple

import numpy as np

from trackline.compiled import Ints
from trackline.planning.heap import make_heap
from trackline.planning.lattice import ara
from trackline.planning.lattice.ara import NO_WAY
from trackline.planning.lattice.primitives import COST_PER_S, POSES, Primitives

FIRST_INFLATION, INFLATION_STEP = 4.0, 0.2
_HEAP_CAPACITY = 6_000_000  # with the states, this bounds the memory of a search


class Plan(NamedTuple):
    edges: Ints  # rows of the primitives, in order
    duration_s: float
    cost: int
    bound: float  # no plan on this lattice costs less than cost / bound


class Snapshot(NamedTuple):
    """The nine things that a stopping policy may know of a search (Grogan 3.3.1). Costs are in seconds."""

    expansions: float
    duration_s: float
    cost: float
    first_estimate: float
    inflation: float
    bound: float
    open: float
    inconsistent: float
    closed: float


class LatticeSearch:
    def __init__(self, primitives: Primitives, graph: ara.LatticeGraph, start: int) -> None:
        self._primitives, self._graph, self._start = primitives, graph, start
        states = np.zeros(len(graph.to_go) * POSES, ara.STATE)
        self._counters = np.zeros(ara.COUNTERS, np.int64)
        self._counters[[ara.ROUND, ara.GOAL_COST]] = 1, NO_WAY
        inconsistent = np.empty(len(states), np.int64)
        self._lists = ara.Lists(states, make_heap(_HEAP_CAPACITY), inconsistent, self._counters)
        self._most_edges = int(np.diff(graph.first_edge).max())
        self._least_cost = self._first_estimate = int(graph.to_go[start // POSES])
        self.inflation = FIRST_INFLATION
        self.plan: Plan | None = None  # the one that arrives soonest, so far
        self.cost = NO_WAY  # of the cheapest
        self.is_over = self._first_estimate == NO_WAY
        if not self.is_over:
            ara.reach(graph, self._lists, start, 0, 0, self.inflation)

    @property
    def expansions(self) -> int:
        return int(self._counters[ara.EXPANSIONS])

    @property
    def bound(self) -> float:
        """Grogan's equation 3.1, for the cheapest plan."""
        return max(self.cost / max(self._least_cost, 1), 1.0)

    def snapshot(self) -> Snapshot:
        assert self.plan is not None
        costs = self.cost / COST_PER_S, self._first_estimate / COST_PER_S
        lists = self._counters[[ara.OPEN, ara.INCONSISTENT, ara.CLOSED]].tolist()
        return Snapshot(self.expansions, self.plan.duration_s, *costs, self.inflation, self.bound, *lists)

    def run(self, expansions: int) -> int:
        """Go on for that many more, but return at once with the first plan. Gives the number made."""
        heap, had_plan, before = self._lists.open, self.plan is not None, self.expansions
        until = self.expansions + expansions
        while not self.is_over and (had_plan or self.plan is None):
            if heap.size[0] + self._most_edges * (until - self.expansions) > len(heap.keys):
                self.is_over = True
            elif ara.improve_path(self._graph, self._lists, self.inflation, until):
                self._end_round()
            else:
                break
        return self.expansions - before

    def _end_round(self) -> None:
        if self._counters[ara.GOAL_COST] == NO_WAY:
            self.is_over = True
            return
        rounds = int(self._counters[ara.ROUND])
        inflation, self.inflation = self.inflation, max(FIRST_INFLATION - INFLATION_STEP * rounds, 1.0)
        edges = self._trace()
        cost, duration_s = (
            int(self._primitives.cost[edges].sum()),
            float(self._primitives.duration[edges].sum()),
        )
        self.cost = min(self.cost, cost)
        least = ara.begin_round(self._graph, self._lists, self.inflation)
        # At inflation 1 only the lists are believed, in case the heuristic is not quite consistent.
        self._least_cost = max(self._least_cost, least, int(cost / inflation) if inflation > 1 else 0)
        self.is_over = least >= self._counters[ara.GOAL_COST]
        if self.plan is None or duration_s < self.plan.duration_s - 1e-9:
            self.plan = Plan(edges, duration_s, cost, max(cost / max(self._least_cost, 1), 1.0))

    def _trace(self) -> Ints:
        edges, state, via = [], int(self._counters[ara.GOAL]), self._lists.states["via"]
        while state != self._start:
            edge = int(via[state])
            edges.append(edge)
            node = state // POSES - self._graph.edges[edge, ara.NODE_SHIFT]
            state = int(node * POSES + self._primitives.start[edge])
        return np.array(edges[::-1], np.int64)
