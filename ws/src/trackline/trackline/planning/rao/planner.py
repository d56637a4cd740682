"""From a prospect to waypoints, and to what they are expected to gather."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats
from trackline.planning.rao.ascent import PERTURBATIONS, ROLLOUTS, Scorer, optimise
from trackline.planning.rao.scoring import Prospect, Rollouts
from trackline.planning.rao.tree import leg_length_m, seed_paths
from trackline.planning.waypoints.boat import STEP_RADII, Boat
from trackline.planning.waypoints.judge import Judge

# Work is counted in steps of a rollout, so that a plan takes about as long whatever its size.
_TREE_WORK, _ASCENT_WORK = 1.5e6, 4e6
_SWEEP_STEPS = 1.5  # to sweep the length of one sensor radius
_CORNER_STEPS = 70.0  # of a waypoint, where the legs between are sailed in strides
_WIDTHS, _UPDATES = (12, 200), (30, 1200)
_FORECAST_ROLLOUTS = 100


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
