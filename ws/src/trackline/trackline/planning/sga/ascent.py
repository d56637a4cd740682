"""Stochastic gradient ascent on each vehicle's actions in turn (Jones 2020, algorithm 1)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from trackline.compiled import Floats
from trackline.planning.sga.problem import DEPTH, END, HEADING, THRUST, Deployment
from trackline.planning.sga.rollout import Rollout
from trackline.planning.sga.team import Sortie, Team, scores_of

_SHARPNESS = 10.0  # h
_RATES = np.array([1.0, 0.5])  # the steps tried along the gradient


@dataclass(frozen=True)
class Effort:
    actions: int = 7
    sweeps: int = 3  # through the team
    seeds: int = 400  # random sequences, of which the best are climbed from
    climbers: int = 4  # the worse half are dropped after each stage
    iterations: int = 6  # in a stage
    samples: int = 4  # K
    decay: float = 0.93  # of the noise, at each iteration
    heading_noise: float = 1.0  # radians
    thrust_noise: float = 0.2  # of the thrust that the battery can keep up
    time_noise: float = 0.3  # of an even share of the plan
    depth_noise: float = 0.4  # of the vehicle's range


def plan_team(
    deployment: Deployment,
    rng: np.random.Generator,
    effort: Effort,
    progress: Callable[[float], None] = lambda share: None,
) -> list[Sortie]:
    """Sequential greedy allocation. After the first sweep, a vehicle is planned against all the others."""
    team, size = Team(deployment), len(deployment.vehicles)
    for turn in range(effort.sweeps * size):
        member = turn % size
        rollout = team.rollout(member, effort.actions)
        seeds = _seeds(rollout, rng, effort.seeds)
        if member in team.sequences:
            seeds = np.concatenate([team.sequences[member][None], seeds])
        team.sequences[member] = _climb(rollout, seeds, rng, effort)
        progress((turn + 1) / (effort.sweeps * size))
    return team.sorties()


def _seeds(rollout: Rollout, rng: np.random.Generator, count: int) -> Floats:
    """Sequences that hold one heading and depth for a random number of actions, from one to all."""
    vehicle, actions = rollout.vehicle, len(rollout.asked)
    seeds = np.empty((count, actions, 4))
    seeds[..., HEADING] = rng.uniform(-math.pi, math.pi, (count, actions))
    seeds[..., THRUST] = vehicle.steady_thrust(rollout.duration_s)
    # The ends of the range have the most different currents, so they are drawn more often.
    share = rng.uniform(-0.25, 1.25, (count, actions)).clip(0, 1)
    seeds[..., DEPTH] = vehicle.min_depth_m + share * (vehicle.max_depth_m - vehicle.min_depth_m)
    changes = rng.random((count, actions)) < rng.uniform(0.0, 0.7, (count, 1))
    held = np.maximum.accumulate(np.arange(actions) * changes, axis=1)
    seeds = np.take_along_axis(seeds, held[..., None], axis=1)
    seeds[..., END] = np.linspace(0.0, rollout.duration_s, actions + 1)[1:]
    return seeds


def _climb(rollout: Rollout, seeds: Floats, rng: np.random.Generator, effort: Effort) -> Floats:
    """The best sequence found. It is never worse than the best seed."""
    vehicle, spread = rollout.vehicle, np.empty(4)
    spread[HEADING] = effort.heading_noise
    spread[THRUST] = effort.thrust_noise * vehicle.steady_thrust(rollout.duration_s)
    spread[END] = effort.time_noise * rollout.duration_s / effort.actions
    spread[DEPTH] = effort.depth_noise * (vehicle.max_depth_m - vehicle.min_depth_m)
    sequences, scores, climbers = seeds, scores_of(rollout, seeds), effort.climbers
    while climbers:
        best = np.argsort(-scores, kind="stable")[:climbers]
        sequences, scores, climbers = sequences[best], scores[best], climbers // 2
        for _ in range(effort.iterations):
            noise = spread * rng.standard_normal((len(sequences), effort.samples, effort.actions, 4))
            sequences, scores = _ascend(rollout, sequences, scores, noise)
            spread *= effort.decay
    return np.asarray(sequences[scores.argmax()])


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
    best = np.arange(count), values.argmax(axis=1)
    return options[best], values[best]


def gradient(differences: Floats, noise: Floats) -> Floats:
    """The noise at each action, averaged over the samples with most weight on the highest difference scores.

    The unchanged sequence counts as one more sample, with no noise and a score of zero.
    """
    high = np.maximum(differences.max(axis=-2, keepdims=True), 0.0)
    span = np.maximum(high - np.minimum(differences.min(axis=-2, keepdims=True), 0.0), 1e-300)
    weights = np.exp(-_SHARPNESS * (high - differences) / span)
    total = weights.sum(axis=-2, keepdims=True) + np.exp(-_SHARPNESS * high / span)
    return np.asarray(((weights / total)[..., None] * noise).sum(axis=-3))


def _allowed(rollout: Rollout, sequences: Floats) -> Floats:
    """Beyond its limits an action has no gradient, and could drift there for good."""
    vehicle, limits = rollout.vehicle, np.empty((4, 2))
    limits[HEADING], limits[THRUST] = (-np.inf, np.inf), (0.0, 1.0)
    limits[END], limits[DEPTH] = (0.0, rollout.duration_s), (vehicle.min_depth_m, vehicle.max_depth_m)
    return np.asarray(sequences.clip(*limits.T))
