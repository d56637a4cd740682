"""Three maps of the kinds and the size in Grogan's chapter 4, to train on. They are scaled to the hull."""

from collections.abc import Callable

import numpy as np

from trackline.compiled import Flags

CELLS = 400
_WALL, _ROOMS = 6, 7  # cells thick; rooms along each side
_DOOR = 22  # cells
_EXTRA_DOORS = 0.3  # share of the walls that a maze would keep whole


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
