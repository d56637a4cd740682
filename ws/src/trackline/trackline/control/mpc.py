"""The search of the approximate MPC (Brown, algorithms 4 and 5), one depth at a time."""

import math
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, Ints, kernel
from trackline.control.scoring import Weights, score
from trackline.vessel.drives.drive import LEAST_THROTTLE, Departure, Motion
from trackline.vessel.dynamics import step

MAX_DEPTH = 8
_MAX_CONTROLS = 36
_SUBSTEPS = 3
_KEPT = (5, 3, 2, 2, 1, 1, 1, 1)  # at each level, only this many of the best controls are looked beyond
_RUDDER_CHANGE_COST = 0.4
_THROTTLE_CHANGE_COST = 1.2
# Columns of a branch; the first eight are its Motion.
_THROTTLE, _RUDDER, _COST = 8, 9, 10


class Tuning(NamedTuple):
    step_s: float
    throttle_step: float
    rudder_step: float
    weights: Weights


class Scratch(NamedTuple):
    branches: Floats  # by level and control
    counts: Ints  # controls at each level
    tried: Ints
    chosen: Floats  # the Motion after each step of the best sequence


def make_scratch() -> Scratch:
    levels = np.zeros(MAX_DEPTH, np.int64)
    return Scratch(np.zeros((MAX_DEPTH, _MAX_CONTROLS, 11)), levels, levels.copy(), np.zeros((MAX_DEPTH, 8)))


@kernel
def simulate(
    model: Floats, boat: Motion, throttle: float, rudder: float, off: Departure, time_s: float
) -> Motion:
    for _ in range(_SUBSTEPS):
        boat = step(model, boat, throttle, rudder, off, time_s / _SUBSTEPS)
    return boat


@kernel
def _candidate(index: int, previous: float, granularity: float, lowest: float) -> float:
    """The limited control set: the previous value, its neighbours, zero and the extremes; NaN repeats."""
    if index == 0:
        return previous
    if index < 3:
        value = previous + (granularity if index == 1 else -granularity)
        return value if lowest < value < 1.0 and abs(value) > 1e-9 else math.nan
    value = 0.0 if index == 3 else 1.0 if index == 4 else -1.0
    return value if value >= lowest and abs(value - previous) > 1e-9 else math.nan


@kernel
def _branch(
    rows: Floats,
    model: Floats,
    boat: Motion,
    previous: tuple[float, float],
    cost: float,
    off: Departure,
    target: Floats,
    tuning: Tuning,
) -> int:
    """Fill `rows` with each control's outcome and total cost; returns how many."""
    count = 0
    for throttle_index in range(6):
        throttle = _candidate(throttle_index, previous[0], tuning.throttle_step, model[LEAST_THROTTLE])
        for rudder_index in range(6):
            rudder = _candidate(rudder_index, previous[1], tuning.rudder_step, -1.0)
            if math.isnan(throttle) or math.isnan(rudder):
                continue
            moved = simulate(model, boat, throttle, rudder, off, tuning.step_s)
            for column in range(8):
                rows[count, column] = moved[column]
            effort = _THROTTLE_CHANGE_COST * abs(throttle - previous[0])
            effort += _RUDDER_CHANGE_COST * abs(rudder - previous[1])
            rows[count, _THROTTLE], rows[count, _RUDDER] = throttle, rudder
            rows[count, _COST] = cost + effort + score(moved, target, tuning.weights, True)
            count += 1
    return count


@kernel
def _bring_forward(rows: Floats, place: int, count: int) -> None:
    """Swap the cheapest of the rows from `place` on into `place`."""
    best = place
    for index in range(place + 1, count):
        if rows[index, _COST] < rows[best, _COST]:
            best = index
    for column in range(rows.shape[1]):
        rows[place, column], rows[best, column] = rows[best, column], rows[place, column]


@kernel
def _keep_sequence(scratch: Scratch, depth: int) -> None:
    for level in range(depth):
        for column in range(scratch.chosen.shape[1]):
            scratch.chosen[level, column] = scratch.branches[level, scratch.tried[level] - 1, column]


@kernel
def best_control(
    model: Floats,
    boat: Motion,
    previous: tuple[float, float],
    off: Departure,
    targets: Floats,
    depth: int,
    tuning: Tuning,
    scratch: Scratch,
) -> tuple[float, float]:
    """The first throttle and rudder of the cheapest sequence: depth first, cheapest first, with a bound."""
    branches, counts, tried, _ = scratch
    best_cost, best = math.inf, previous
    counts[0], tried[0] = _branch(branches[0], model, boat, previous, 0.0, off, targets[0], tuning), 0
    level = 0
    while level >= 0:
        place = tried[level]
        if place >= min(counts[level], _KEPT[level]):
            level -= 1
            continue
        _bring_forward(branches[level], place, counts[level])
        row = branches[level, place]
        tried[level] += 1
        least = row[_COST] + (depth - 1 - level) * tuning.weights.distance  # exp(0) at each step left
        if least >= best_cost:
            level -= 1
        elif level == depth - 1:
            first = branches[0, tried[0] - 1]
            best_cost, best = row[_COST], (first[_THROTTLE], first[_RUDDER])
            _keep_sequence(scratch, depth)
            level -= 1
        else:
            level += 1
            moved = Motion(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7])
            held = (row[_THROTTLE], row[_RUDDER])
            counts[level] = _branch(
                branches[level], model, moved, held, row[_COST], off, targets[level], tuning
            )
            tried[level] = 0
    return best
