"""Paths as rows that begin with x and y: distances along one, and the Fréchet distance between two."""

import math

import numpy as np

from trackline.compiled import Floats, kernel


@kernel
def frechet(first: Floats, second: Floats, row: Floats) -> float:
    """`row` is working space, at least as long as `second`."""
    row[: len(second)] = math.inf
    for i in range(len(first)):
        x, y = first[i, 0], first[i, 1]
        left, diagonal = math.inf, 0.0 if i == 0 else math.inf
        for j in range(len(second)):
            above = row[j]
            left = max(min(min(above, diagonal), left), (x - second[j, 0]) ** 2 + (y - second[j, 1]) ** 2)
            row[j], diagonal = left, above
    return math.sqrt(row[len(second) - 1])


@kernel
def extend(path: Floats, count: int, x: float, y: float, spacing: float) -> int:
    """Add a straight run, in steps of up to `spacing`, to a path of `count` points. Gives the new count."""
    from_x, from_y = (path[count - 1, 0], path[count - 1, 1]) if count else (x, y)
    steps = max(math.ceil(math.hypot(x - from_x, y - from_y) / spacing), 1)
    for step in range(1, min(steps, len(path) - count) + 1):
        path[count, 0] = from_x + (x - from_x) * step / steps
        path[count, 1] = from_y + (y - from_y) * step / steps
        count += 1
    return count


def frechet_between(first: Floats, second: Floats, spacing: float) -> float:
    """Between two polylines, to within half of `spacing`."""
    first, second = filled(first, spacing), filled(second, spacing)
    return frechet(first, second, np.empty(len(second)))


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
