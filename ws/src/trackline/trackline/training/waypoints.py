"""Training the waypoint table by upper confidence bounds (Jones, algorithms 3 and 4), on random paths."""

import math
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.geometry.polyline import extend, frechet
from trackline.planning.waypoints.boat import STEP_RADII, Boat, Pose
from trackline.planning.waypoints.judge import CELLS, KEEP, SHAPE, TICK, Judge, Table, untrained
from trackline.planning.waypoints.rollout import (
    ACTION,
    CELL,
    GOAL,
    STEP,
    RolloutLog,
    disturbances,
    mean_frechet_m,
    new_log,
    roll_out,
)

_EVERY = 2  # steps of a track
_TRIAL_LEG_RADII = (3.0, 9.0)
_WAYPOINTS = (5, 10)
SHARPEST_TURN = math.radians(150.0)
_EXPLORATION = 0.6  # c, in turning radii
_MEMORY = 40.0  # scores
_WORST = 3.0  # turning radii; one rollout that went astray must not outweigh the rest
_LEAST_PLAYS = 8
_NEAREST_CELLS = 3.0
_BATCH = 500
_LONGEST_RADII = 40.0
_APPROACH_RADII, _LEG_RADII = (1.5, 4.0), (0.5, 11.0)
_UNSETTLED_SHARE = 0.4
_PATHS = 60
_MARKS = (0.01, 0.02, 0.04, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0)  # shares of the episodes
_FIXED_RADII = np.arange(0.6, 2.05, 0.1)


# The four costs of a decision (Jones, 5.2.1.2): each the Fréchet distance between two paths.
class DecisionCost(IntEnum):
    ENTIRE = 0
    FUTURE = 1
    PAST = 2
    FUTURE_PAST = 3


class Sketch(NamedTuple):
    """Working space."""

    sailed: Floats
    wanted: Floats
    row: Floats
    spacing_m: float


def new_sketch(points: int, step_m: float) -> Sketch:
    return Sketch(np.zeros((points, 2)), np.zeros((points, 2)), np.zeros(points), _EVERY * step_m)


@kernel
def _add_legs(path: Floats, count: int, points: Floats, spacing: float) -> int:
    for index in range(len(points)):
        count = extend(path, count, points[index, 0], points[index, 1], spacing)
    return count


@kernel
def _add_track(path: Floats, count: int, track: Floats) -> int:
    for index in range(0, min(len(track) + _EVERY - 1, _EVERY * (len(path) - count)), _EVERY):
        step = min(index, len(track) - 1)
        path[count, 0], path[count, 1] = track[step, 0], track[step, 1]
        count += 1
    return count


@kernel
def cost_of(kind: int, path: Floats, goal: int, track: Floats, step: int, sketch: Sketch) -> float:
    """Of the decision taken at that step of the track, while making for that point of the path."""
    sailed, wanted, row, spacing = sketch
    here, done, count = track[step : step + 1], 0, 0
    if kind == DecisionCost.PAST.value:
        done = _add_legs(sailed, _add_legs(sailed, 0, path[:goal], spacing), here, spacing)
    is_whole = kind == DecisionCost.ENTIRE.value or kind == DecisionCost.FUTURE_PAST.value
    done = _add_track(sailed, done, track[0 if is_whole else step :])
    if kind != DecisionCost.FUTURE.value:
        count = _add_legs(wanted, count, path[:goal], spacing)
    if kind == DecisionCost.FUTURE.value or kind == DecisionCost.FUTURE_PAST.value:
        count = _add_legs(wanted, count, here, spacing)
    count = _add_legs(wanted, count, path[goal:], spacing)
    return frechet(sailed[:done], wanted[:count], row)


def chained(lengths: Floats, turns: Floats) -> Floats:
    """Paths from the origin, with a turn before each leg. The last axis is that of the legs."""
    courses = turns.cumsum(axis=-1)
    legs = np.stack([lengths * np.cos(courses), lengths * np.sin(courses)], axis=-1)
    return np.concatenate([np.zeros_like(legs[..., :1, :]), legs.cumsum(axis=-2)], axis=-2)


def trial_paths(
    random: np.random.Generator, count: int, radius_m: float, sharpest: float = SHARPEST_TURN
) -> list[Floats]:
    """Like Jones's test set, at the scale of a boat with that turning radius."""
    return [
        chained(radius_m * random.uniform(*_TRIAL_LEG_RADII, legs), random.uniform(-sharpest, sharpest, legs))
        for legs in random.integers(*_WAYPOINTS, count)
    ]


class Scores(NamedTuple):
    """By cell and action. Costs are in turning radii."""

    cost: Floats
    plays: Floats


class Episodes(NamedTuple):
    paths: Floats
    starts: Floats  # course and curvature
    noise: Floats


@kernel
def play(boat: Boat, judge: Judge, episodes: Episodes, number: int, log: RolloutLog) -> tuple[int, int]:
    start = Pose(0.0, 0.0, episodes.starts[number, 0], episodes.starts[number, 1])
    return roll_out(boat, judge, start, episodes.paths[number, 1:], episodes.noise[number], log, 0.0)


@kernel
def score(scores: Scores, cell: int, action: int, cost: float) -> None:
    scores.plays[cell, action] += 1.0
    weight = 1.0 / min(scores.plays[cell, action], _MEMORY)
    scores.cost[cell, action] += weight * (min(cost, _WORST) - scores.cost[cell, action])


@kernel
def _most_hopeful(scores: Scores, cell: int) -> int:
    cost, plays = scores.cost[cell], scores.plays[cell]
    if plays[KEEP] == 0.0 or plays[TICK] == 0.0:
        return KEEP if plays[KEEP] == 0.0 else TICK
    bonus = _EXPLORATION * math.sqrt(math.log(plays[KEEP] + plays[TICK]))
    is_better = cost[TICK] - bonus / math.sqrt(plays[TICK]) < cost[KEEP] - bonus / math.sqrt(plays[KEEP])
    return TICK if is_better else KEEP


@kernel
def _learn(
    boat: Boat, judge: Judge, kind: int, episodes: Episodes, scores: Scores, log: RolloutLog, sketch: Sketch
) -> None:
    """A cell's scores change only here, so its next action can be left in the judge's table."""
    for number in range(len(episodes.paths)):
        steps, decided = play(boat, judge, episodes, number, log)
        for index in range(decided):
            row = log.decisions[index]
            cost = cost_of(kind, episodes.paths[number], row[GOAL] + 1, log.track[:steps], row[STEP], sketch)
            score(scores, row[CELL], row[ACTION], cost / boat.radius_m)
            judge.table[row[CELL]] = _most_hopeful(scores, row[CELL])


class Training:
    """Every episode is a new corner, often met while the boat is still swinging from the last."""

    def __init__(
        self, boat: Boat, random: np.random.Generator, cost: DecisionCost = DecisionCost.FUTURE
    ) -> None:
        self.boat, self.cost, self.random = boat, cost, random
        self.scores = Scores(np.zeros((CELLS, 2)), np.zeros((CELLS, 2)))
        self.judge = Judge(np.full(CELLS, KEEP, np.uint8), boat.radius_m)
        self.log = new_log(boat, _LONGEST_RADII * boat.radius_m, decisions=100)
        self.sketch = new_sketch(len(self.log.track), STEP_RADII * boat.radius_m)

    def run(self, episodes: int) -> None:
        for first in range(0, episodes, _BATCH):
            self.learn(self._episodes(min(_BATCH, episodes - first)))

    def learn(self, episodes: Episodes) -> None:
        _learn(self.boat, self.judge, int(self.cost), episodes, self.scores, self.log, self.sketch)

    def table(self) -> Table:
        """Each cell takes the better action of the nearest that was tried, if that is near."""
        from scipy.ndimage import distance_transform_edt

        cost, table = self.scores.cost, untrained()
        untried = self.scores.plays.min(axis=1) < _LEAST_PLAYS
        if not untried.all():
            distance, nearest = distance_transform_edt(untried.reshape(SHAPE), return_indices=True)
            near = distance.ravel() <= _NEAREST_CELLS
            source = np.ravel_multi_index(nearest, SHAPE).ravel()[near]
            table[near] = np.where(cost[source, TICK] < cost[source, KEEP], TICK, KEEP)
        return table

    def _episodes(self, count: int) -> Episodes:
        random, radius = self.random, self.boat.radius_m
        legs = np.column_stack([random.uniform(*_APPROACH_RADII, count), random.uniform(*_LEG_RADII, count)])
        turns = np.column_stack([np.zeros(count), random.uniform(-math.pi, math.pi, count)])
        unsettled = random.random((count, 1)) < _UNSETTLED_SHARE
        starts = unsettled * random.uniform(-1.0, 1.0, (count, 2)) * (0.5 * math.pi, 1.0 / radius)
        return Episodes(chained(radius * legs, turns), starts, disturbances(random, count, self.log))


class Practice:
    def __init__(self, boat: Boat, seed: int) -> None:
        self._boat, self._seed = boat, seed
        for_paths, for_training = np.random.default_rng(seed).spawn(2)
        self._paths = trial_paths(for_paths, _PATHS, boat.radius_m)
        self._training = Training(boat, for_training)
        self.table = untrained()
        self.curve = [(0, self._distance_m(Judge(self.table, boat.radius_m)))]

    def stages(self, episodes: int) -> Iterator[int]:
        """Trains, giving the number of episodes done after each hundredth."""
        done = 0
        for hundredths in range(1, 101):
            more = episodes * hundredths // 100 - done
            self._training.run(more)
            done += more
            if hundredths / 100 in _MARKS:
                self.table = self._training.table()
                self.curve.append((done, self._distance_m(Judge(self.table, self._boat.radius_m))))
            yield done

    def best_radius(self) -> tuple[float, float]:
        """The acceptance radius that does best on the same paths, and its mean distance."""
        radii = (_FIXED_RADII * self._boat.radius_m).tolist()
        distances = [self._distance_m(Judge(self.table, self._boat.radius_m, radius)) for radius in radii]
        return radii[int(np.argmin(distances))], min(distances)

    def _distance_m(self, judge: Judge) -> float:
        return mean_frechet_m(self._boat, judge, self._paths, np.random.default_rng(self._seed))
