"""Random paths of waypoints, to train and to measure on."""

import math

import numpy as np

from trackline.compiled import Floats

_LEG_RADII = (3.0, 9.0)
_WAYPOINTS = (5, 10)
SHARPEST_TURN = math.radians(150.0)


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
        chained(radius_m * random.uniform(*_LEG_RADII, legs), random.uniform(-sharpest, sharpest, legs))
        for legs in random.integers(*_WAYPOINTS, count)
    ]
