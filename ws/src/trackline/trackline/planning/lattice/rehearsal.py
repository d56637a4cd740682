"""Compiles or loads the lattice's kernels. A node does so before it is ready; a lockstep run, on demand."""

from functools import cache

import numpy as np

from trackline.planning.lattice.graph import graph_of, state_at
from trackline.planning.lattice.moves import HEADINGS, SPEEDS, moves_of
from trackline.planning.lattice.primitives import primitives_for
from trackline.planning.lattice.search import Search
from trackline.planning.lattice.surroundings import room_among
from trackline.planning.lattice.window import Window
from trackline.settings import Settings
from trackline.vessel.description import Vessel


@cache
def rehearse_lattice(vessel: Vessel, settings: Settings) -> None:
    """A search that begins at its goal, which calls every kernel."""
    primitives = primitives_for(moves_of(vessel, settings), 0j)
    window = Window(0j, 0.0, primitives.moves.cell_m, 32)
    headings = np.full(window.nodes**2, 2**HEADINGS - 1, np.uint16)
    graph = graph_of(primitives, room_among([], window.points()), headings, 2**SPEEDS - 1)
    Search(primitives, graph, state_at(window.nodes // 2 * (window.nodes + 1), 0, 0)).run(1)
