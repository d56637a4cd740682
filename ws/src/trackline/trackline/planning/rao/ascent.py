"""Stochastic gradient ascent on the waypoints (Jones, algorithm 5)."""

from collections.abc import Callable
from itertools import cycle, islice

import numpy as np

from trackline.compiled import Floats

Scorer = Callable[[Floats, int], Floats]  # several paths and a number of rollouts, to their mean scores

ROLLOUTS = 2
PERTURBATIONS = 7
_SHARPNESS = 10.0  # h
_SPREADS = (0.5, 0.25, 0.08)  # of a leg: at the start, when one seed is chosen, and at the end
_TRIAL_SHARE = 0.55  # of the updates, shared among the seeds
_JUDGING_ROLLOUTS = 12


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
