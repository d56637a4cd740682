"""Seeds for the optimiser: the best paths of a random tree, grown toward the information a leg at a time."""

import math

import numpy as np

from trackline.compiled import Floats
from trackline.planning.rao.scoring import Prospect, score_straight

SEEDS = 5
_OVERRUN = 1.1  # of the budget; corners that are cut leave some of it to spend
_USUAL_LEGS, _MOST_LEGS = 24, 100
_LEAST_LEG_RADII = 2.0
_BLIND_SHARE = 0.3  # of targets, drawn from anywhere so that the tree finds its way round land
_FERTILE_SHARE = 0.4
_SUITORS = 2
_LEAST_TURN_COSINE = math.cos(math.radians(150.0))
_ATTEMPTS = (1.0, 0.5, 0.25)  # shares of a leg, for confined water


def leg_length_m(prospect: Prospect) -> float:
    information = prospect.swath.information
    across_m = math.hypot(*information.values.shape) * information.cell_m
    leg_m = max(min(prospect.budget_m / _USUAL_LEGS, 0.4 * across_m), prospect.budget_m / (0.8 * _MOST_LEGS))
    return max(leg_m, 3.0 * prospect.radius_m, min(3.0 * prospect.swath.radius_m, 0.25 * prospect.budget_m))


def seed_paths(prospect: Prospect, width: int, random: np.random.Generator) -> list[Floats]:
    """The best first; none if the boat cannot leave its start. `width` nodes are tried at each depth."""
    tree = _Tree(prospect, width, random)
    leaves: list[tuple[float, Floats]] = []
    paths, scores = np.array([[prospect.start[:2]]]), np.zeros(1)
    while len(paths):
        grown = tree.grow(paths, scores) if paths.shape[1] <= _MOST_LEGS else None
        if grown is None:
            leaves += zip(scores.tolist(), paths, strict=True) if paths.shape[1] > 1 else ()
            break
        paths, scores = grown
        is_leaf = _lengths(paths) >= _OVERRUN * prospect.budget_m
        leaves += zip(scores[is_leaf].tolist(), paths[is_leaf], strict=True)
        paths, scores = paths[~is_leaf], scores[~is_leaf]
    distinct: dict[bytes, Floats] = {}  # paths that differ only in their last legs would be one seed
    for _, path in sorted(leaves, key=lambda leaf: -leaf[0]):
        distinct.setdefault(path[max(2 * len(path) // 3, 1)].tobytes(), path)
    return list(distinct.values())[:SEEDS]


def _lengths(paths: Floats) -> Floats:
    return np.asarray(np.linalg.norm(np.diff(paths, axis=1), axis=2).sum(axis=1))


class _Tree:
    def __init__(self, prospect: Prospect, width: int, random: np.random.Generator) -> None:
        self._prospect, self._width, self._random = prospect, width, random
        self._leg_m = leg_length_m(prospect)
        self._cumulative = prospect.swath.information.values.cumsum()

    def grow(self, paths: Floats, scores: Floats) -> tuple[Floats, Floats] | None:
        """Paths one leg longer, with their scores; None if there is no way on."""
        nearness = -np.linalg.norm(paths[:, -1] - self._targets(1), axis=1)  # decides until anything is found
        ranked = np.lexsort((nearness, scores / (_lengths(paths) + self._leg_m)))[::-1]
        fertile = ranked[: math.ceil(_FERTILE_SHARE * self._width)]
        for share in _ATTEMPTS:
            grown = self._branches(paths[fertile if share == 1.0 else ranked], share * self._leg_m)
            scores = np.zeros(len(grown))
            score_straight(self._prospect, grown, scores)
            if (is_open := np.isfinite(scores)).any():
                return grown[is_open], scores[is_open]
        return None

    def _branches(self, paths: Floats, leg_m: float) -> Floats:
        """Each target draws a leg from the nearest of a few nodes."""
        random, width, course = self._random, self._width, self._prospect.start.course
        suitors = random.integers(len(paths), size=(width, _SUITORS))
        blind = paths[suitors[:, 0], -1] + random.normal(0.0, leg_m, (width, 2))
        targets = np.where(random.random((width, 1)) < _BLIND_SHARE, blind, self._targets(width))
        distances = np.linalg.norm(paths[suitors, -1] - targets[:, None], axis=2)
        parents = paths[suitors[np.arange(width), distances.argmin(axis=1)]]
        distance = distances.min(axis=1)[:, None] + 1e-9
        way = (targets - parents[:, -1]) / distance
        leg = way * distance.clip(min(_LEAST_LEG_RADII * self._prospect.radius_m, leg_m), leg_m)
        before = (
            parents[:, -1] - parents[:, -2] if paths.shape[1] > 1 else [(math.cos(course), math.sin(course))]
        )
        is_gentle = (way * before).sum(axis=1) >= _LEAST_TURN_COSINE * np.linalg.norm(before, axis=1)
        grown = np.concatenate([parents, (parents[:, -1] + leg)[:, None]], axis=1)
        return np.ascontiguousarray(grown[is_gentle | (paths.shape[1] == 1)])

    def _targets(self, count: int) -> Floats:
        """Drawn in proportion to the information."""
        values, west, south, cell_m = self._prospect.swath.information
        cells = self._cumulative.searchsorted(self._random.random(count) * self._cumulative[-1])
        rows, columns = np.divmod(cells, values.shape[1])
        return np.column_stack([west + (columns + 0.5) * cell_m, south + (rows + 0.5) * cell_m])
