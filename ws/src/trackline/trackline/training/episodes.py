"""Searches between random poses on the training maps, each recorded once from first plan to last.

A profile counts computing in expansions, so it is the same on any machine, and any policy at any rate
can be played against it afterwards. The three maps are of the kinds and the size in Grogan's chapter 4,
scaled to the hull.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from trackline.compiled import Flags, Floats
from trackline.planning.lattice.ara import LatticeGraph
from trackline.planning.lattice.footprint import hull_radius
from trackline.planning.lattice.graph import graph_of, state_at
from trackline.planning.lattice.moves import HEADINGS, Moves, moves_of
from trackline.planning.lattice.primitives import NODE_CELLS, Primitives, primitives_for
from trackline.planning.lattice.search import LatticeSearch
from trackline.planning.lattice.stopping import STEP_EXPANSIONS
from trackline.planning.lattice.surroundings import room_among
from trackline.planning.lattice.window import Window
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart

CELLS = 400
_WALL, _ROOMS = 6, 7  # cells thick; rooms along each side
_DOOR = 22  # cells
_EXTRA_DOORS = 0.3  # share of the walls that a maze would keep whole
CUTOFF_EXPANSIONS = 1_000_000
_DRAWS = 20


def _blocks(seed: int, count: int, smallest: int, largest: int) -> Flags:
    random, land = np.random.default_rng(seed), np.zeros((CELLS, CELLS), np.bool_)
    for row, column, height, width in np.hstack(
        [random.integers(0, CELLS - smallest, (count, 2)), random.integers(smallest, largest, (count, 2))]
    ):
        land[row : row + height, column : column + width] = True
    return land


def _corridors() -> Flags:
    """A maze with some loops: passages between the rooms of a grid, cut through solid land."""
    from scipy.sparse.csgraph import minimum_spanning_tree

    random, land = np.random.default_rng(3), np.ones((CELLS, CELLS), np.bool_)
    rooms = np.indices((_ROOMS, _ROOMS)).reshape(2, -1).T
    neighbours = np.triu(np.abs(rooms[:, None] - rooms).sum(axis=2) == 1)
    tree = minimum_spanning_tree(neighbours * random.uniform(1, 2, neighbours.shape)).toarray() > 0
    corners = _WALL + rooms * ((CELLS - 2 * _WALL - _DOOR) // (_ROOMS - 1))
    for a, b in np.argwhere(neighbours & (tree | tree.T | (random.random(tree.shape) < _EXTRA_DOORS))):
        land[corners[a, 0] : corners[b, 0] + _DOOR, corners[a, 1] : corners[b, 1] + _DOOR] = False
    return land


MAPS: dict[str, Callable[[], Flags]] = {
    "sparse": lambda: _blocks(1, 9, 20, 60),
    "cluttered": lambda: _blocks(2, 70, 10, 34),
    "corridor": _corridors,
}


@dataclass(frozen=True)
class Episode:
    """One pair of poses, both at rest. Pairs of different seeds have nothing to do with one another."""

    vessel: Vessel
    settings: Settings
    map_name: str
    seed: int
    number: int

    @property
    def moves(self) -> Moves:
        return moves_of(self.vessel, self.settings)

    def spare_m(self) -> Floats:
        cell_m = self.moves.cell_m
        window = Window(0.5 * (CELLS + 1) * cell_m * (1 + 1j), 0.0, cell_m, CELLS)
        room = room_among([], window.points(), _chart(self.map_name, cell_m).field)
        return room - self.settings.lattice.margin_m - cell_m / math.sqrt(2.0)

    def pose(self, primitives: Primitives, spare_m: Floats, draw: int = 0) -> tuple[LatticeGraph, int]:
        """The graph, with its goal, and the start."""
        random = np.random.default_rng([self.seed, list(MAPS).index(self.map_name), self.number, draw])
        has_room = spare_m[::NODE_CELLS, ::NODE_CELLS] >= hull_radius(self.vessel) + self.moves.cell_m
        start, goal = random.choice(np.flatnonzero(has_room), 2, replace=False).tolist()
        first, last = random.integers(HEADINGS, size=2).tolist()
        headings, rest = np.zeros(has_room.size, np.uint16), int(np.abs(self.moves.speeds).argmin())
        headings[goal] = 1 << last
        return graph_of(primitives, spare_m, headings, 1 << rest), state_at(start, first, rest)


def episodes_of(vessel: Vessel, settings: Settings, seed: int, count: int) -> list[Episode]:
    """That many on each map."""
    return [Episode(vessel, settings, name, seed, number) for number in range(count) for name in MAPS]


def first_plan(search: LatticeSearch) -> bool:
    while not (search.plan or search.is_over) and search.expansions < CUTOFF_EXPANSIONS:
        search.run(STEP_EXPANSIONS)
    return search.plan is not None


def profile_of(episode: Episode) -> Floats:
    """A row for the first plan and for each step after it. A pair with no plan is drawn again."""
    primitives = _in_still_water(episode.moves)
    spare_m = _spare_m(episode.vessel, episode.settings, episode.map_name)
    for draw in range(_DRAWS):
        search = LatticeSearch(primitives, *episode.pose(primitives, spare_m, draw))
        if first_plan(search):
            rows = [search.snapshot()]
            while not search.is_over and search.expansions < CUTOFF_EXPANSIONS:
                search.run(STEP_EXPANSIONS)
                rows.append(search.snapshot())
            return np.array(rows, np.float64)
    raise ValueError(f"{episode.vessel.name} finds no way about the {episode.map_name} map")


@cache
def _chart(map_name: str, cell_m: float) -> Chart:
    return Chart(MAPS[map_name](), cell_m)


@cache
def _spare_m(vessel: Vessel, settings: Settings, map_name: str) -> Floats:
    return Episode(vessel, settings, map_name, 0, 0).spare_m()


@cache
def _in_still_water(moves: Moves) -> Primitives:
    return primitives_for(moves, 0j)
