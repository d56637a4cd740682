"""Sequential greedy allocation: each vehicle in turn is planned with the others held."""

import math
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats
from trackline.fleet.sga.problem import DEPTH, END, HEADING, THRUST, Deployment
from trackline.fleet.sga.rollout import Rollout
from trackline.fleet.sga.team import Sortie, Team, scores_of

_SHARPNESS = 10.0  # h
_SAMPLES = 2  # K
_RATES = np.array([1.0, 0.5])  # the steps tried along the gradient
_THRUST_NOISE = 0.05  # of the thrust that the battery can keep up
_TIME_NOISE = 0.3  # of an even share of the plan
_DEPTH_NOISE = 0.4  # of the vehicle's range
_MOST_CHANGES = 0.7  # the greatest chance that an action differs from the one before
_TAILS = 3  # random endings tried on a sequence, from each action on


# Stochastic gradient ascent on one vehicle's actions (Jones 2020, section 3.2), and where it starts.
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


ACTIONS = 14
_SEEDS = 150
_SEARCH = Climb(climbers=8, iterations=3, noise=1.0, decay=0.92)
_POLISH = Climb(climbers=1, iterations=8, noise=0.6, decay=0.88)
_TRIES = 4

Judge = Callable[[list[Sortie]], list[float]]  # how long each is safe for; infinite if it is throughout


def plan_team(
    deployment: Deployment,
    rng: np.random.Generator,
    actions: int = ACTIONS,
    progress: Callable[[float], None] = lambda share: None,
    judge: Judge = lambda sorties: [math.inf] * len(sorties),
) -> list[Sortie]:
    """After the first sweep through the team, a vehicle is planned against all the others."""
    team, sweeps = Team(deployment), (_search, _search, _search, _polish, _polish)
    turns = list(product(sweeps, range(len(deployment.vehicles))))
    for number, (improve, member) in enumerate(turns, 1):
        improve(team, member, rng, actions)
        progress(number / len(turns))
    return _judged(team, judge, rng, actions)


def _judged(team: Team, judge: Judge, rng: np.random.Generator, actions: int) -> list[Sortie]:
    """A vehicle whose plan is found unsafe starts afresh. If all its plans are, the longest is cut short."""
    longest: dict[int, tuple[float, Sortie]] = {}
    for tries_left in reversed(range(_TRIES)):
        sorties = team.sorties()
        for member, (safe_s, sortie) in enumerate(zip(judge(sorties), sorties, strict=True)):
            if math.isinf(safe_s) or not len(sortie.actions):
                longest.pop(member, None)
            elif member not in longest or safe_s > longest[member][0]:
                longest[member] = safe_s, sortie
        if not longest:
            return sorties
        for member in longest if tries_left else ():
            del team.sequences[member]
            for improve in (_search, _polish):
                improve(team, member, rng, actions)
    for member, (safe_s, sortie) in longest.items():
        team.recall(member, sortie, safe_s)
    return team.sorties()


def _search(team: Team, member: int, rng: np.random.Generator, actions: int) -> None:
    """Far and wide, with half as many actions."""
    rollout = team.rollout(member, (actions + 1) // 2)
    seeds = random_sequences(rollout, rng, _SEEDS)
    if member in team.sequences:
        seeds = np.concatenate([team.sequences[member][None], seeds])
    promising = leaders(seeds, scores_of(rollout, seeds), 2 * _SEARCH.climbers)
    team.sequences[member], _ = climb(rollout, *grafted(rollout, *promising, rng), rng, _SEARCH)


def _polish(team: Team, member: int, rng: np.random.Generator, actions: int) -> None:
    before = team.rollout(member, len(team.sequences[member]))
    to_beat = float(scores_of(before, team.sequences[member]))
    rollout, start = team.rollout(member, actions), divided(before.done, actions)[None]
    sequence, score = climb(rollout, start, scores_of(rollout, start), rng, _POLISH)
    # Dividing moves the steps of a rollout, which can tip a track that skirts a hazard into it.
    if score >= to_beat:
        team.sequences[member] = sequence
