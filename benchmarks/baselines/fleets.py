"""What SGA is compared with (Jones 2020, section 3.3). All use its compiled rollouts."""

import math
import time
from typing import NamedTuple

import numpy as np

from trackline.compiled import kernel
from trackline.fleet.sga.problem import DEPTH, END, HEADING, THRUST
from trackline.fleet.sga.rollout import GAIN, score
from trackline.fleet.sga.team import Team, scores_of

ACTIONS = 7
_BATCH = 128  # rollouts between looks at the clock
_MAX_NODES = 2_000_000


def _sequence(deployment, heading, thrust, depth, actions=ACTIONS):
    sequence = np.empty((actions, 4))
    sequence[:, HEADING], sequence[:, THRUST], sequence[:, DEPTH] = heading, thrust, depth
    sequence[:, END] = np.linspace(0, deployment.duration_s, actions + 1)[1:]
    return sequence


def _depths(deployment, count):
    return np.unique(np.linspace(0.0, deployment.vehicles[0].max_depth_m, count))


def _sorties(deployment, sequences):
    team = Team(deployment)
    team.sequences = dict(enumerate(sequences))
    return team.sorties()


def constant_depth(deployment, rng):
    """At the surface, each on a random heading."""
    headings = rng.uniform(0, math.tau, len(deployment.vehicles))
    return _sorties(deployment, [_sequence(deployment, heading, 1.0, 0.0) for heading in headings])


def spread_depths(deployment, rng):
    depths = np.linspace(0.0, deployment.vehicles[0].max_depth_m, len(deployment.vehicles))
    return _sorties(deployment, [_sequence(deployment, rng.uniform(0, math.tau), 1.0, z) for z in depths])


def random_policy(deployment, rng):
    """Each action takes one of ten depths and four headings."""
    headings = rng.integers(4, size=(len(deployment.vehicles), ACTIONS)) * math.pi / 2
    depths = rng.choice(_depths(deployment, 10), headings.shape)
    return _sorties(
        deployment, [_sequence(deployment, h, 1.0, z) for h, z in zip(headings, depths, strict=True)]
    )


def greedy(deployment, rng):
    """Each vehicle in turn takes the one steady action that adds most, even if that ends its plan early."""
    thrusts = [(0.0, 0.0), *((h * math.tau / 16, share) for h in range(16) for share in (0.5, 1.0))]
    choices = [_sequence(deployment, *each, z, 1) for each in thrusts for z in _depths(deployment, 10)]
    team = Team(deployment)
    for member in range(len(deployment.vehicles)):
        rollout, gains = team.rollout(member, 1), []
        for choice in choices:
            scores_of(rollout, choice)
            gains.append(rollout.states[-1, GAIN])
        team.sequences[member] = choices[np.argmax(gains)]
    return team.sorties()


class Search(NamedTuple):
    """The settings of MCTS."""

    exploration: float = 0.4  # C, on rewards over the best one found
    headings: int = 8
    depths: int = 3
    actions: int = ACTIONS
    sweeps: int = 1
    persistence: float = 0.5  # the chance that a random action repeats the one before
    optimism: float = 0.0  # a node's value is this much of its best reward, and the rest its mean
    commits: bool = True  # to each action of the best sequence in turn, so that the tree reaches the last


class _Tree(NamedTuple):
    """Node 0 is the root. A node's children lie side by side, one for each move."""

    first_child: np.ndarray
    visits: np.ndarray
    total: np.ndarray
    highest: np.ndarray
    spent: np.ndarray  # how many of its children have nothing left to try
    size: np.ndarray  # of one entry, as are `best_score` and `trial_score`
    moves: np.ndarray  # heading, thrust and depth
    path: np.ndarray  # the nodes of a descent
    trial: np.ndarray  # the moves of a rollout
    best: np.ndarray
    best_score: np.ndarray
    sequence: np.ndarray
    trial_score: np.ndarray


@kernel
def _select(tree, node, search, draw):
    """An untried move if there is one, and otherwise by UCB1."""
    first, count = tree.first_child[node], len(tree.moves)
    bonus = (
        search.exploration * max(tree.best_score[0], 1e-9) * math.sqrt(math.log(max(tree.visits[node], 1)))
    )
    chosen, highest, move = 0, -np.inf, int(draw * count)
    for _ in range(count):
        move = move + 1 if move + 1 < count else 0
        visits = tree.visits[first + move]
        if visits == 0:
            return move
        mean = tree.total[first + move] / visits
        bound = mean + search.optimism * (tree.highest[first + move] - mean) + bonus / math.sqrt(visits)
        if bound > highest and tree.spent[first + move] < count:
            chosen, highest = move, bound
    return chosen


@kernel
def _descend(tree, fixed, search, draws):
    """Fill `trial`: the best's first moves, then the tree's, then random ones. Gives the depth reached."""
    node, depth, count = 0, 0, len(tree.moves)
    while depth < search.actions and (depth <= fixed or tree.visits[node] > 0):
        if tree.first_child[node] == 0:
            if tree.size[0] + count > len(tree.visits):
                break
            tree.first_child[node] = tree.size[0]
            tree.size[0] += count
        move = tree.best[depth] if depth < fixed else _select(tree, node, search, draws[depth, 0])
        node = tree.first_child[node] + move
        tree.trial[depth], tree.path[depth + 1] = move, node
        depth += 1
    for later in range(depth, search.actions):
        repeats = draws[later, 1] < search.persistence
        tree.trial[later] = tree.trial[later - 1] if repeats else int(draws[later, 0] * count)
    return depth


@kernel
def _grow(tree, rollout, fixed, search, draws):
    """Gives whether anything is left to try. A rollout is repeatable, so no leaf is visited twice."""
    for draw in draws:
        depth = _descend(tree, fixed, search, draw)
        for index in range(search.actions):
            action, move = tree.sequence[0, index], tree.moves[tree.trial[index]]
            action[HEADING], action[THRUST], action[DEPTH] = move[0], move[1], move[2]
        score(rollout, tree.sequence, tree.trial_score)
        reward = tree.trial_score[0]
        if reward > tree.best_score[0]:
            tree.best_score[0] = reward
            for index in range(search.actions):
                tree.best[index] = tree.trial[index]
        # The forfeit for stopping early would swamp the means, so here it only halves the reward.
        reward = reward if reward >= 0 else rollout.states[-1, GAIN] / 2
        for node in tree.path[: depth + 1]:
            tree.visits[node] += 1
            tree.total[node] += reward
            tree.highest[node] = max(tree.highest[node], reward)
        if depth == search.actions:
            _close(tree, depth)
        if tree.spent[tree.path[fixed]] >= len(tree.moves):
            return False
    return True


@kernel
def _close(tree, depth):
    count = len(tree.moves)
    if tree.spent[tree.path[depth]] < count:
        tree.spent[tree.path[depth]] = count
        while depth > 0 and tree.spent[tree.path[depth]] == count:
            depth -= 1
            tree.spent[tree.path[depth]] += 1


def mcts(deployment, rng, search, seconds):
    """UCT for each vehicle in turn, for so much processor time in all. It keeps the best rollout it sees."""
    thrusts = [(0.0, 0.0), *((h * math.tau / search.headings, 1.0) for h in range(search.headings))]
    moves = np.array([(*each, z) for each in thrusts for z in _depths(deployment, search.depths)])
    team, size, began = Team(deployment), len(deployment.vehicles), time.process_time()
    # Less is left to search after each commitment, so each stage gets less of the time.
    shares = 0.7 ** np.arange(search.actions - 2 if search.commits else 1)
    for turn in range(search.sweeps * size):
        member = turn % size
        rollout, tree = team.rollout(member, search.actions), _new_tree(deployment, moves, search.actions)
        for fixed, share in enumerate(shares.cumsum() / shares.sum()):
            until = began + seconds * (turn + share) / (search.sweeps * size)
            while _grow(tree, rollout, fixed, search, rng.random((_BATCH, search.actions, 2))):
                if time.process_time() > until:
                    break
        found = _sequence(deployment, *moves[tree.best].T, search.actions)
        if member not in team.sequences or tree.best_score[0] > scores_of(rollout, team.sequences[member]):
            team.sequences[member] = found
    return team.sorties()


def _new_tree(deployment, moves, actions):
    nodes = (np.zeros(_MAX_NODES, kind) for kind in (np.int32, np.int32, np.float32, np.float32, np.int32))
    path, trial, best = np.zeros((3, actions + 1), np.int64)
    sequence = _sequence(deployment, 0.0, 0.0, 0.0, actions)[None]
    return _Tree(
        *nodes, np.ones(1, int), moves, path, trial[1:], best[1:], np.full(1, -np.inf), sequence, np.zeros(1)
    )
