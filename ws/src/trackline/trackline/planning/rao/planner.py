"""From a prospect to waypoints, and to what they are expected to gather."""

import math
from collections.abc import Callable
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats
from trackline.planning.rao.scoring import Prospect, Rollouts, score_straight
from trackline.planning.waypoints.boat import STEP_RADII, Boat
from trackline.planning.waypoints.judge import Judge

SEEDS = 5
_OVERRUN = 1.1  # of the budget; corners that are cut leave some of it to spend
_USUAL_LEGS, _MOST_LEGS = 24, 100
_LEAST_LEG_RADII = 2.0
_BLIND_SHARE = 0.3  # of targets, drawn from anywhere so that the tree finds its way round land
_FERTILE_SHARE = 0.4
_SUITORS = 2
_LEAST_TURN_COSINE = math.cos(math.radians(150.0))
_ATTEMPTS = (1.0, 0.5, 0.25)  # shares of a leg, for confined water
Scorer = Callable[[Floats, int], Floats]  # several paths and a number of rollouts, to their mean scores

ROLLOUTS = 2
PERTURBATIONS = 7
_SHARPNESS = 10.0  # h
_SPREADS = (0.5, 0.25, 0.08)  # of a leg: at the start, when one seed is chosen, and at the end
_TRIAL_SHARE = 0.55  # of the updates, shared among the seeds
_JUDGING_ROLLOUTS = 12
# Work is counted in steps of a rollout, so that a plan takes about as long whatever its size.
_TREE_WORK, _ASCENT_WORK = 1.5e6, 4e6
_SWEEP_STEPS = 1.5  # to sweep the length of one sensor radius
_CORNER_STEPS = 70.0  # of a waypoint, where the legs between are sailed in strides
_WIDTHS, _UPDATES = (12, 200), (30, 1200)
_FORECAST_ROLLOUTS = 100


# Stochastic gradient ascent on the waypoints (Jones, algorithm 5).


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


def weights(scores: Floats) -> Floats:
    """The best sample weighs most. Those that meet land, with a score of minus infinity, weigh nothing."""
    best = scores.max()
    weight = np.exp(-_SHARPNESS * (best - scores) / (best - scores[np.isfinite(scores)].min() + 1e-300))
    return np.asarray(weight / weight.sum())


def optimise(
    seeds: list[Floats],
    scorer: Scorer,
    updates: int,
    leg_m: float,
    random: np.random.Generator,
    may_work: Callable[[], bool] = lambda: True,
) -> Floats:
    """Every seed is improved a little, and the best of them a good deal more."""

    def ascend(path: Floats, count: int, first: float, last: float) -> Floats:
        order = islice(cycle(1 + random.permutation(len(path) - 1)), count)
        for waypoint, spread in zip(order, np.geomspace(first, last, count), strict=True):
            if not may_work():
                break
            path = _updated(path, waypoint, spread * leg_m, scorer, random)
        return path

    trials = [ascend(seed, int(_TRIAL_SHARE * updates / len(seeds)), *_SPREADS[:2]) for seed in seeds]
    best = max(trials, key=lambda path: scorer(path[None], _JUDGING_ROLLOUTS)[0])
    return ascend(best, int((1.0 - _TRIAL_SHARE) * updates), *_SPREADS[1:])


def _updated(
    path: Floats, waypoint: int, spread_m: float, scorer: Scorer, random: np.random.Generator
) -> Floats:
    """The weighted step is taken only if it is better, since the mean of two good steps can be a bad one."""
    shifts = random.normal(0.0, spread_m, (PERTURBATIONS, 2))
    shifts[0] = 0.0
    paths = np.repeat(path[None], PERTURBATIONS, axis=0)
    paths[:, waypoint] += shifts
    paths[1, waypoint] += weights(scorer(paths, ROLLOUTS)) @ shifts - shifts[1]
    before, after = scorer(paths[:2], ROLLOUTS)
    return np.asarray(paths[1]) if after > before else path


class Sampling(NamedTuple):
    path: Floats  # from the start
    information: float
    sigma: float  # over the rollouts


def best_path(
    prospect: Prospect,
    scorer: Scorer,
    random: np.random.Generator,
    may_work: Callable[[], bool] = lambda: True,
) -> Floats | None:
    """None if the boat cannot leave its start."""
    leg_m = leg_length_m(prospect)
    legs, sweeping = prospect.budget_m / leg_m, _SWEEP_STEPS * prospect.budget_m / prospect.swath.radius_m
    seeds = seed_paths(prospect, int(np.clip(_TREE_WORK / (legs * sweeping), *_WIDTHS)), random)
    if not seeds:
        return None
    steps = min(prospect.budget_m / (STEP_RADII * prospect.radius_m), _CORNER_STEPS * legs) + sweeping
    updates = int(np.clip(_ASCENT_WORK / (steps * (PERTURBATIONS + 2) * ROLLOUTS), *_UPDATES))
    return optimise(seeds, scorer, updates, leg_m, random, may_work)


def plan_sampling(
    prospect: Prospect,
    boat: Boat,
    judge: Judge,
    random: np.random.Generator,
    may_work: Callable[[], bool] = lambda: True,
) -> Sampling | None:
    rollouts = Rollouts(prospect, boat, judge, random)
    path = best_path(prospect, rollouts.scores, random, may_work)
    if path is None:
        return None
    # Fresh rollouts, since those that chose the path flatter it.
    gathered = rollouts.gathered(path, _FORECAST_ROLLOUTS)
    return Sampling(path, float(gathered.mean()), float(gathered.std()))
