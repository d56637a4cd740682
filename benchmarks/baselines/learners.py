"""The classical learners that UCB is compared with. They share its table, episodes and FuturePath cost."""

import numpy as np

from trackline.compiled import kernel
from trackline.planning.waypoints.judge import KEEP, TICK
from trackline.planning.waypoints.rollout import ACTION, CELL, GOAL, STEP
from trackline.training.waypoints import Training, cost_of, play, score

EPSILON = 0.1


@kernel
def _learn(boat, judge, kind, episodes, scores, log, sketch, bootstraps, dice):
    for number in range(len(episodes.paths)):
        steps, decided = play(boat, judge, episodes, number, log)
        for index in range(decided - 1, -1, -1):
            row = log.decisions[index]
            if bootstraps and index + 1 < decided:
                onward = scores.cost[log.decisions[index + 1, CELL]]
                cost = min(onward[KEEP], onward[TICK])
            else:
                path = episodes.paths[number]
                cost = (
                    cost_of(kind, path, row[GOAL] + 1, log.track[:steps], row[STEP], sketch) / boat.radius_m
                )
            score(scores, row[CELL], row[ACTION], cost)
            is_better = scores.cost[row[CELL], TICK] < scores.cost[row[CELL], KEEP]
            judge.table[row[CELL]] = TICK if is_better != (dice[number, index] < EPSILON / 2) else KEEP


class MonteCarloControl(Training):
    """Epsilon-greedy, on the cost that followed each decision."""

    bootstraps = False

    def learn(self, episodes):
        dice = self.random.random((len(episodes.paths), len(self.log.decisions)), np.float32)
        working = self.scores, self.log, self.sketch
        _learn(self.boat, self.judge, int(self.cost), episodes, *working, self.bootstraps, dice)


class QLearning(MonteCarloControl):
    """The cost falls on the last decision, and passes back through the best action of each next state."""

    bootstraps = True
