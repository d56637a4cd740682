"""Sequences of actions to start climbing from."""

import math

import numpy as np

from trackline.compiled import Floats
from trackline.planning.sga.problem import DEPTH, END, HEADING, THRUST
from trackline.planning.sga.rollout import Rollout
from trackline.planning.sga.team import scores_of

_MOST_CHANGES = 0.7  # the greatest chance that an action differs from the one before
_TAILS = 3  # random endings tried on a sequence, from each action on


def random_sequences(rollout: Rollout, rng: np.random.Generator, count: int) -> Floats:
    """Each holds a heading and a depth for a random number of actions, from one to all."""
    vehicle, actions = rollout.vehicle, len(rollout.asked)
    seeds = np.empty((count, actions, 4))
    seeds[..., HEADING] = rng.uniform(-math.pi, math.pi, (count, actions))
    seeds[..., THRUST] = vehicle.steady_thrust(rollout.duration_s)
    # The ends of the range have the most different currents, so they are drawn more often.
    share = rng.uniform(-0.25, 1.25, (count, actions)).clip(0, 1)
    seeds[..., DEPTH] = vehicle.min_depth_m + share * (vehicle.max_depth_m - vehicle.min_depth_m)
    changes = rng.random((count, actions)) < rng.uniform(0.0, _MOST_CHANGES, (count, 1))
    held = np.maximum.accumulate(np.arange(actions) * changes, axis=1)
    seeds = np.take_along_axis(seeds, held[..., None], axis=1)
    seeds[..., END] = np.linspace(0.0, rollout.duration_s, actions + 1)[1:]
    return seeds


def grafted(
    rollout: Rollout, sequences: Floats, scores: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """With better endings. One seldom follows a good beginning by chance, or lies within small steps."""
    count, actions, _ = sequences.shape
    for first in range(1, actions):
        trials = random_sequences(rollout, rng, count * _TAILS).reshape(count, _TAILS, actions, 4)
        trials[:, :, :first] = sequences[:, None, :first]
        options = np.concatenate([sequences[:, None], trials], axis=1)
        sequences, scores = best_of(options, np.column_stack([scores, scores_of(rollout, trials)]))
    return sequences, scores


def divided(sequence: Floats, actions: int) -> Floats:
    """The same course as more actions, from one to two for each."""
    parents = np.arange(actions) * len(sequence) // actions
    parts = sequence[parents]
    ends = np.maximum.accumulate(sequence[:, END])
    halves = ends - np.diff(ends, prepend=0.0) / 2
    parts[:, END] = np.where(np.diff(parents, append=-1) == 0, halves[parents], ends[parents])
    return parts


def leaders(sequences: Floats, scores: Floats, count: int) -> tuple[Floats, Floats]:
    best = np.argsort(-scores, kind="stable")[:count]
    return sequences[best], scores[best]


def best_of(options: Floats, scores: Floats) -> tuple[Floats, Floats]:
    """One from each row."""
    best = np.arange(len(scores)), scores.argmax(axis=1)
    return options[best], scores[best]
