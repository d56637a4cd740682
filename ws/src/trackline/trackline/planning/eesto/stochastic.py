"""EESTO's iteration: a path moves toward the cheaper of K smooth perturbations of itself."""

import math
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.planning.eesto.costing import Costs, Shore, copy_rows, total

NOISY_PATHS = 30
_SHARPNESS = 10.0  # STOMP's h
_TIME_NOISE = 0.08  # of a leg's travel time, at the first iteration
_SHRINK = 0.8  # of the noise, after an iteration that gains nothing


class _Work(NamedTuple):
    noise: Floats  # by noisy path and waypoint: x, y, and the logarithm of the change in travel time
    stages: Floats  # by noisy path and leg
    update: Floats
    spans: Floats  # the diagonal of the inverse of T, with a mean near 1
    trial: Floats
    best: Floats


def optimise(
    costs: Costs, shore: Shore, path: Floats, spread_m: float, iterations: int, rng: np.random.Generator
) -> None:
    """Improve the path in place. `spread_m` is how far the first perturbations stray."""
    n = len(path)
    draws = rng.standard_normal((iterations, NOISY_PATHS, n, 3))
    noise, stages = np.zeros((NOISY_PATHS, n, 3)), np.zeros((NOISY_PATHS, n))
    work = _Work(noise, stages, np.zeros((n, 3)), np.zeros(n), path.copy(), path.copy())
    _iterate(costs, shore, path, draws, float(spread_m), work)


@kernel
def undifference(values: Floats, axis: int) -> None:
    """Multiply a column by the inverse of D, holding both ends at zero. Two running sums do it."""
    last = len(values) - 1
    slope = height = values[0, axis] = 0.0
    for i in range(1, last + 1):
        height += slope
        slope += values[i, axis]
        values[i, axis] = height
    for i in range(1, last + 1):
        values[i, axis] -= height * i / last


@kernel
def _deform(path: Floats, change: Floats, deadline_s: float, moved: Floats) -> None:
    """A leg's time grows with its length, so that a change of shape is not also a change of speed."""
    last = len(path) - 1
    for i in range(last + 1):
        moved[i, 0], moved[i, 1] = path[i, 0] + change[i, 0], path[i, 1] + change[i, 1]
    moved[0, 2] = depart = path[0, 2]
    for i in range(last):
        before = (path[i + 1, 0] - path[i, 0]) ** 2 + (path[i + 1, 1] - path[i, 1]) ** 2
        after = (moved[i + 1, 0] - moved[i, 0]) ** 2 + (moved[i + 1, 1] - moved[i, 1]) ** 2
        stretch = math.sqrt((after + 1e-6) / (before + 1e-6)) * math.exp(change[i, 2])
        moved[i + 1, 2] = moved[i, 2] + (path[i + 1, 2] - path[i, 2]) * stretch
    if moved[last, 2] > deadline_s:
        squeeze = (deadline_s - depart) / (moved[last, 2] - depart)
        for i in range(1, last + 1):
            moved[i, 2] = min(depart + (moved[i, 2] - depart) * squeeze, deadline_s)


@kernel
def _perturb(draws: Floats, spans: Floats, spread_m: float, time_spread: float, noise: Floats) -> None:
    """Scaling by the inverse of T and then of D gives the covariance that is the inverse of R."""
    n = len(spans)
    scale = spread_m * math.sqrt(48.0 / n**3)  # the middle waypoint's variance would be n^3 / 48
    for i in range(n):
        noise[i, 0], noise[i, 1] = scale * spans[i] * draws[i, 0], scale * spans[i] * draws[i, 1]
        noise[i, 2] = time_spread * draws[i, 2]
    undifference(noise, 0)
    undifference(noise, 1)


@kernel
def _weigh(work: _Work, i: int, first_leg: int, axis: int) -> float:
    """The noise at a waypoint, averaged with most weight on the paths whose legs there are cheapest."""
    least, most = math.inf, -math.inf
    for k in range(NOISY_PATHS):
        cost = work.stages[k, first_leg] + work.stages[k, i]
        if cost < math.inf:
            least, most = min(least, cost), max(most, cost)
    if not most > least:
        return 0.0
    weights = mean = 0.0
    for k in range(NOISY_PATHS):
        weight = math.exp(
            -_SHARPNESS * (work.stages[k, first_leg] + work.stages[k, i] - least) / (most - least)
        )
        weights += weight
        mean += weight * work.noise[k, i, axis]
    return mean / weights


@kernel
def _combine(work: _Work) -> None:
    """The update, with its shape smoothed by the inverse of R and its size kept."""
    update, last = work.update, len(work.spans) - 1
    for i in range(last):
        update[i, 2] = _weigh(work, i, i, 2)
    for axis in range(2):
        rough = smooth = 1e-12
        for i in range(1, last):
            update[i, axis] = _weigh(work, i, i - 1, axis)
            rough = max(rough, abs(update[i, axis]))
        undifference(update, axis)
        for i in range(1, last):
            update[i, axis] *= work.spans[i] ** 2
        undifference(update, axis)
        for i in range(1, last):
            smooth = max(smooth, abs(update[i, axis]))
        for i in range(1, last):
            update[i, axis] *= rough / smooth


@kernel
def _iterate(costs: Costs, shore: Shore, path: Floats, draws: Floats, spread_m: float, work: _Work) -> None:
    n = len(path)
    least, size = total(costs, shore, path, work.stages[0]), 1.0
    for iteration in range(len(draws)):
        mean_s = (path[n - 1, 2] - path[0, 2]) / (n - 1)
        for i in range(1, n - 1):
            work.spans[i] = ((path[i + 1, 2] - path[i - 1, 2]) / 2 / mean_s) ** 2
        before = least
        for k in range(NOISY_PATHS + 1):  # the last is the weighted update, which re-uses the first's room
            if k < NOISY_PATHS:
                _perturb(draws[iteration, k], work.spans, size * spread_m, size * _TIME_NOISE, work.noise[k])
            else:
                _combine(work)
            _deform(path, work.noise[k] if k < NOISY_PATHS else work.update, costs.deadline_s, work.trial)
            cost = total(costs, shore, work.trial, work.stages[k % NOISY_PATHS])
            if cost < least:
                least = cost
                copy_rows(work.trial, work.best, 0, n)
        if least < before:
            copy_rows(work.best, path, 0, n)
        else:
            size *= _SHRINK
