"""The model boat sailed through waypoints, under a judge and disturbances."""

import math
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, Ints, kernel
from trackline.geometry.polyline import frechet_between, lengths_along
from trackline.planning.waypoints.boat import STEP_RADII, Boat, Pose, off_the_bow, sail_step
from trackline.planning.waypoints.judge import REACH_RADII, Judge, judged

STEP, GOAL, CELL, ACTION = range(4)  # columns of the decisions
_GUST_STEPS = 3  # each disturbance lasts this long
_ON_COURSE = 0.05
_PATIENCE = 3.0  # times a path's length, after which a boat that circles is stopped
_FRECHET_RADII = 0.1


class RolloutLog(NamedTuple):
    """Room for one rollout, which ends early if its track is full."""

    track: Floats
    decisions: Ints


def new_log(boat: Boat, length_m: float, decisions: int = 0) -> RolloutLog:
    steps = math.ceil(length_m / (STEP_RADII * boat.radius_m)) + 2
    return RolloutLog(np.zeros((steps, 2)), np.zeros((decisions, 4), np.int64))


def disturbances(random: np.random.Generator, rollouts: int, log: RolloutLog) -> Floats:
    return random.standard_normal((rollouts, len(log.track) // _GUST_STEPS + 1, 3))


@kernel
def _stride(boat: Boat, pose: Pose, x: float, y: float, stride_m: float) -> Pose:
    """Straight on toward a goal that is still far off; otherwise the same pose."""
    distance = math.hypot(x - pose.x, y - pose.y)
    share = min(distance - 2.0 * REACH_RADII * boat.radius_m, stride_m) / distance
    if not share * distance >= boat.radius_m:
        return pose
    return Pose(pose.x + share * (x - pose.x), pose.y + share * (y - pose.y), pose.course, 0.0)


@kernel
def roll_out(
    boat: Boat, judge: Judge, pose: Pose, points: Floats, noise: Floats, log: RolloutLog, stride_m: float
) -> tuple[int, int]:
    """How many points and decisions were logged. Long legs may be sailed in strides, to save time."""
    goal = decided = 0
    for step in range(len(log.track)):
        log.track[step, 0], log.track[step, 1] = pose.x, pose.y
        is_ticked = True
        while is_ticked:
            is_ticked, cell = judged(judge, pose, points, goal)
            if cell >= 0 and decided < len(log.decisions):
                row = log.decisions[decided]
                row[STEP], row[GOAL], row[CELL], row[ACTION] = step, goal, cell, is_ticked
                decided += 1
            goal += is_ticked
            if goal == len(points):
                return step + 1, decided
        error, gust = off_the_bow(pose, points[goal, 0], points[goal, 1]), noise[step // _GUST_STEPS]
        pose = sail_step(boat, pose, error, gust[0], gust[1], gust[2])
        if stride_m > 0.0 and abs(error) < _ON_COURSE:
            pose = _stride(boat, pose, points[goal, 0], points[goal, 1], stride_m)
    return len(log.track), decided


def sailed(boat: Boat, judge: Judge, path: Floats, random: np.random.Generator) -> Floats:
    """The track of a boat that starts on a path's first point, heading for its second."""
    log = new_log(boat, _PATIENCE * lengths_along(path)[-1])
    (x, y), (east, north) = path[0].tolist(), (path[1] - path[0]).tolist()
    start = Pose(x, y, math.atan2(north, east), 0.0)
    count, _ = roll_out(boat, judge, start, path[1:], disturbances(random, 1, log)[0], log, 0.0)
    return log.track[:count]


def mean_frechet_m(boat: Boat, judge: Judge, paths: list[Floats], random: np.random.Generator) -> float:
    spacing = _FRECHET_RADII * boat.radius_m
    return float(np.mean([frechet_between(sailed(boat, judge, p, random), p, spacing) for p in paths]))
