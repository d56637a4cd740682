"""Plain Dijkstra's search on a lattice, with no heuristic, to hold ARA* to."""

import heapq

import numba
import numpy as np

from trackline.planning.lattice.ara import COST, END, NO_WAY, NODE_SHIFT, LatticeGraph, is_free
from trackline.planning.lattice.moves import SPEEDS
from trackline.planning.lattice.primitives import POSES


@numba.njit
def least_cost(graph: LatticeGraph, start: int) -> int:
    costs = np.full(graph.nodes**2 * POSES, NO_WAY, np.int32)
    costs[start], waiting = 0, [(0, start)]
    while waiting:
        cost, state = heapq.heappop(waiting)
        if cost > costs[state]:
            continue
        node, pose = divmod(state, POSES)
        if graph.goal_headings[node] >> pose // SPEEDS & graph.goal_speeds >> pose % SPEEDS & 1:
            return cost
        for edge in range(graph.first_edge[pose], graph.first_edge[pose + 1]):
            if is_free(graph, node, edge):
                successor = (node + graph.edges[edge, NODE_SHIFT]) * POSES + graph.edges[edge, END]
                if cost + graph.edges[edge, COST] < costs[successor]:
                    costs[successor] = cost + graph.edges[edge, COST]
                    heapq.heappush(waiting, (cost + graph.edges[edge, COST], successor))
    return NO_WAY
