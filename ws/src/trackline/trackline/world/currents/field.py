"""Currents over an area and a span of time, in the map frame."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from trackline.compiled import Floats, kernel


class CurrentField(NamedTuple):
    """Velocities at the nodes of a square grid, with row 0 in the south. Make one with `current_field`."""

    velocity: NDArray[np.float32]  # by time, row and column: m/s along the map's x and y
    times: Floats  # rising, at any spacing
    west: float
    south: float
    cell_m: float


def current_field(
    velocity: ArrayLike, times: ArrayLike, west: float, south: float, cell_m: float
) -> CurrentField:
    """A single time, row or column holds for all."""
    values, steps = np.asarray(velocity, np.float32), np.array(times, np.float64)
    if values.ndim != 4 or values.shape[3] != 2 or values.shape[:1] != steps.shape or not values.size:
        raise ValueError("velocity must be indexed by time, row, column and component")
    if not (np.isfinite(values).all() and (np.diff(steps) > 0).all() and cell_m > 0):
        raise ValueError("velocities must be finite, times rising and the cell size positive")
    # Two of everything, so that blending needs no special case.
    values = np.pad(values, [(0, int(size == 1)) for size in values.shape], mode="edge")
    steps = steps if len(steps) > 1 else np.append(steps, steps + 1.0)
    return CurrentField(np.ascontiguousarray(values), steps, float(west), float(south), float(cell_m))


@kernel
def _between(place: float, count: int) -> tuple[int, float]:
    place = min(place, count - 1.0) if place > 0.0 else 0.0
    index = min(int(place), count - 2)
    return index, place - index


@kernel
def current_at(field: CurrentField, x: float, y: float, t: float) -> tuple[float, float]:
    """Linear in space and time. Beyond the edges, and the first and last time, the nearest value holds."""
    velocity, times = field.velocity, field.times
    last = len(times) - 1
    step, _ = _between((t - times[0]) / (times[last] - times[0]) * last, last + 1)
    while step > 0 and t < times[step]:
        step -= 1
    while step < last - 1 and t > times[step + 1]:
        step += 1
    _, later = _between((t - times[step]) / (times[step + 1] - times[step]), 2)
    row, up = _between((y - field.south) / field.cell_m, velocity.shape[1])
    column, across = _between((x - field.west) / field.cell_m, velocity.shape[2])
    east = north = 0.0
    for k in range(2):
        for j in range(2):
            share = (later if k else 1.0 - later) * (up if j else 1.0 - up)
            for i in range(2):
                weight = share * (across if i else 1.0 - across)
                east += weight * velocity[step + k, row + j, column + i, 0]
                north += weight * velocity[step + k, row + j, column + i, 1]
    return east, north
