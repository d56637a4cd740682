"""The four costs of a decision (Jones, 5.2.1.2): each the Fréchet distance between two paths."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.geometry.frechet import extend, frechet

_EVERY = 2  # steps of a track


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
