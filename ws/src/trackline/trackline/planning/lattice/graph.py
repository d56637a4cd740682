"""A lattice laid over a square of cells, with the goal that it is searched for."""

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Flags, Floats
from trackline.planning.lattice.ara import LatticeGraph, costs_to_go
from trackline.planning.lattice.footprint import fill_free_runs
from trackline.planning.lattice.moves import SPEEDS, Moves
from trackline.planning.lattice.primitives import NODE_CELLS, POSES, Primitives

_RIM = 2  # cells; it keeps the hull off the nodes that the heuristic leaves out


def state_at(node: int, heading: int, speed: int) -> int:
    return node * POSES + heading * SPEEDS + speed


def is_passable(moves: Moves, spare_m: Floats) -> Flags:
    """Where the boat's centre can be, and a cell more: the heuristic must pass wherever a primitive does."""
    return spare_m >= max(0.5 * min(moves.vessel.beam_m, moves.vessel.length_m) - moves.cell_m, 0.0)


def graph_of(
    primitives: Primitives, spare_m: Floats, goal_headings: NDArray[np.uint16], goal_speeds: int
) -> LatticeGraph:
    """`spare_m` is the room at each cell beyond the margin; the hull may touch no cell without any."""
    moves, cells = primitives.moves, len(spare_m)
    nodes, shift, spans = cells // NODE_CELLS, primitives.shift, primitives.spans
    blocked = np.pad(spare_m[_RIM:-_RIM, _RIM:-_RIM] < 0, _RIM, constant_values=True)
    free_runs = np.empty(blocked.size, np.uint8)
    fill_free_runs(free_runs, blocked.ravel())
    goal_headings = goal_headings.ravel()
    return LatticeGraph(
        nodes=nodes,
        first_edge=np.searchsorted(primitives.start, np.arange(POSES + 1)),
        edges=np.column_stack([shift.imag * nodes + shift.real, primitives.end, primitives.cost]).astype(
            np.int64
        ),
        spans=np.stack([spans[..., 0] * cells + spans[..., 1], spans[..., 2]], axis=-1).astype(np.int32),
        free_runs=free_runs,
        to_go=costs_to_go(primitives, is_passable(moves, spare_m), np.flatnonzero(goal_headings)),
        goal_headings=goal_headings,
        goal_speeds=goal_speeds,
    )
