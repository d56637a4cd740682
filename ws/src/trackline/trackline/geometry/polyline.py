"""Distances along a path, given as rows that begin with x and y."""

import numpy as np

from trackline.compiled import Floats


def leg_lengths(path: Floats) -> Floats:
    return np.asarray(np.hypot(*np.diff(path[:, :2], axis=0).T))


def path_length(path: Floats) -> float:
    return float(leg_lengths(path).sum())


def lengths_along(path: Floats) -> Floats:
    return np.concatenate([[0.0], leg_lengths(path).cumsum()])


def lengths_to_go(path: Floats) -> Floats:
    return lengths_along(path[::-1])[::-1]


def filled(path: Floats, spacing: float) -> Floats:
    """With a point added at each `spacing` along it."""
    along = lengths_along(path)
    places = np.union1d(along, np.arange(0.0, along[-1], spacing))
    return np.column_stack([np.interp(places, along, path[:, 0]), np.interp(places, along, path[:, 1])])
