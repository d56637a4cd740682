"""A pattern search that takes a good path to the nearest best one, right up to the margin from land.

Each move is a tent-shaped change about one waypoint. Wide tents bend the whole path in a few tries, where
moving one waypoint at a time would take hundreds.
"""

import math

import numpy as np

from trackline.compiled import Floats, Ints, kernel
from trackline.planning.eesto.costing import Costs, Shore, copy_rows, stage, total

_SIDEWAYS, _ALONG, _LATER = range(3)
_FIRST_STEP, _LARGEST_STEP, _SMALLEST_STEP = 0.05, 0.5, 2e-4  # of a tent's half width


def polish(costs: Costs, shore: Shore, path: Floats, sweeps: int) -> float:
    """Improve the path in place, and give its cost."""
    last = len(path) - 1
    widths = [2**level for level in reversed(range(last.bit_length()))]
    moves = [(last, width, _LATER) for width in (last, *widths)] + [
        (centre, width, kind)
        for width in widths
        for centre in range(width, last, width)
        for kind in (_SIDEWAYS, _ALONG, _LATER)
    ]
    steps = np.full(len(moves), _FIRST_STEP)
    return _sweep(
        costs, shore, path, np.array(moves, np.int64), steps, sweeps, path.copy(), np.zeros((2, last))
    )


@kernel
def _move(path: Floats, centre: int, low: int, high: int, kind: int, step: float, trial: Floats) -> None:
    dx, dy, dt = path[high, 0] - path[low, 0], path[high, 1] - path[low, 1], path[high, 2] - path[low, 2]
    if kind == _SIDEWAYS:
        dx, dy, dt = -dy, dx, 0.0
    elif kind == _LATER:
        dx = dy = 0.0
    for i in range(low + 1, max(high, centre + 1)):
        share = step / 2 * ((i - low) / (centre - low) if i <= centre else (high - i) / (high - centre))
        trial[i, 0] += share * dx
        trial[i, 1] += share * dy
        trial[i, 2] += share * dt


@kernel
def _sweep(
    costs: Costs,
    shore: Shore,
    path: Floats,
    moves: Ints,
    steps: Floats,
    sweeps: int,
    trial: Floats,
    stages: Floats,
) -> float:
    last = len(path) - 1
    kept, tried = stages[0], stages[1]
    if total(costs, shore, path, kept) == math.inf:
        return math.inf
    for _ in range(sweeps):
        for m in range(len(moves)):
            centre, width = moves[m, 0], moves[m, 1]
            low, high = centre - width, min(centre + width, last)
            _move(path, centre, low, high, moves[m, 2], steps[m], trial)
            end = min(high + 1, last) if costs.paper_scale_j else high
            gain = 0.0
            for i in range(low, end):
                tried[i] = stage(costs, shore, trial, i)
                gain += kept[i] - tried[i]
            if gain > 0.0:
                copy_rows(trial, path, low, high + 1)
                for i in range(low, end):
                    kept[i] = tried[i]
                steps[m] = math.copysign(min(2.0 * abs(steps[m]), _LARGEST_STEP), steps[m])
            else:
                copy_rows(path, trial, low, high + 1)
                steps[m] = -math.copysign(max(0.6 * abs(steps[m]), _SMALLEST_STEP), steps[m])
    return total(costs, shore, path, kept)
