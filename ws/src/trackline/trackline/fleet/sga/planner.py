"""Sequential greedy allocation: each vehicle in turn is planned with the others held."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from trackline.fleet.sga.ascent import Climb, climb, divided, grafted, leaders, random_sequences
from trackline.fleet.sga.problem import Deployment
from trackline.fleet.sga.team import Sortie, Team, scores_of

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
