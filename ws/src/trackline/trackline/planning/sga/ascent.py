"""Stochastic gradient ascent on one vehicle's actions (Jones 2020, section 3.2)."""

from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats
from trackline.planning.sga.problem import DEPTH, END, HEADING, THRUST
from trackline.planning.sga.rollout import Rollout
from trackline.planning.sga.seeds import best_of, leaders
from trackline.planning.sga.team import scores_of

_SHARPNESS = 10.0  # h
_SAMPLES = 2  # K
_RATES = np.array([1.0, 0.5])  # the steps tried along the gradient
_THRUST_NOISE = 0.05  # of the thrust that the battery can keep up
_TIME_NOISE = 0.3  # of an even share of the plan
_DEPTH_NOISE = 0.4  # of the vehicle's range


class Climb(NamedTuple):
    climbers: int  # sequences at first; the worse half are dropped after each stage
    iterations: int  # in a stage
    noise: float  # in radians of heading, and as a factor on the other three
    decay: float  # of the noise, at each iteration


def climb(
    rollout: Rollout, sequences: Floats, scores: Floats, rng: np.random.Generator, effort: Climb
) -> tuple[Floats, float]:
    """The best sequence found, and its score. It is never worse than the best that was given."""
    spread, climbers = effort.noise * _spread(rollout), effort.climbers
    while climbers:
        (sequences, scores), climbers = leaders(sequences, scores, climbers), climbers // 2
        for _ in range(effort.iterations):
            noise = spread * rng.standard_normal((len(sequences), _SAMPLES, *sequences.shape[1:]))
            sequences, scores = _ascend(rollout, sequences, scores, noise)
            spread *= effort.decay
    return sequences[scores.argmax()], float(scores.max())


def gradient(differences: Floats, noise: Floats) -> Floats:
    """The noise at each action, averaged over the samples with most weight on the highest difference scores.

    The unchanged sequence counts as one more sample, with no noise and a score of zero.
    """
    high = np.maximum(differences.max(axis=-2, keepdims=True), 0.0)
    span = np.maximum(high - np.minimum(differences.min(axis=-2, keepdims=True), 0.0), 1e-300)
    weights = np.exp(-_SHARPNESS * (high - differences) / span)
    total = weights.sum(axis=-2, keepdims=True) + np.exp(-_SHARPNESS * high / span)
    return np.asarray(((weights / total)[..., None] * noise).sum(axis=-3))


def _ascend(rollout: Rollout, sequences: Floats, scores: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """One iteration for each sequence. The noise is by sequence, sample, action and column."""
    current, (count, actions, _) = sequences[:, None], sequences.shape
    perturbed = _allowed(rollout, current + noise)
    # Each trial changes one action. Going from the last to the first re-uses most of each rollout.
    changed = np.eye(actions, dtype=bool)[::-1, None, :, None]
    trials = np.where(changed, perturbed[:, None], current[:, None])
    trial_scores = scores_of(rollout, trials)
    differences = trial_scores[:, ::-1].swapaxes(1, 2) - scores[:, None, None]
    stepped = current + _RATES[:, None, None] * gradient(differences, perturbed - current)[:, None]
    options = np.concatenate([current, stepped, trials.reshape(count, -1, actions, 4)], axis=1)
    values = np.column_stack([scores, scores_of(rollout, stepped), trial_scores.reshape(count, -1)])
    return best_of(options, values)


def _spread(rollout: Rollout) -> Floats:
    vehicle, spread = rollout.vehicle, np.ones(4)
    spread[THRUST] = _THRUST_NOISE * vehicle.steady_thrust(rollout.duration_s)
    spread[END] = _TIME_NOISE * rollout.duration_s / len(rollout.asked)
    spread[DEPTH] = _DEPTH_NOISE * (vehicle.max_depth_m - vehicle.min_depth_m)
    return spread


def _allowed(rollout: Rollout, sequences: Floats) -> Floats:
    """Beyond its limits an action has no gradient, and could drift there for good."""
    vehicle, limits = rollout.vehicle, np.empty((4, 2))
    limits[HEADING], limits[THRUST] = (-np.inf, np.inf), (0.0, 1.0)
    limits[END], limits[DEPTH] = (0.0, rollout.duration_s), (vehicle.min_depth_m, vehicle.max_depth_m)
    return np.asarray(sequences.clip(*limits.T))
