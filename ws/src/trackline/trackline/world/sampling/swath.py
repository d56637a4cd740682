"""What a track gathers: the information within the sensor's radius of it, each cell counted once."""

import math
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.world.sampling.information import InformationMap


class SampledSwath(NamedTuple):
    information: InformationMap
    radius_m: float
    # The share of each cell that is taken, plus the mark of the track that took it. So nothing is cleared.
    taken: Floats
    mark: Floats


def new_swath(information: InformationMap, radius_m: float) -> SampledSwath:
    return SampledSwath(information, float(radius_m), np.zeros(information.values.shape), np.zeros(1))


@kernel
def begin_track(swath: SampledSwath) -> None:
    swath.mark[0] += 2.0


@kernel
def _sweep(swath: SampledSwath, x: float, y: float, dx: float, dy: float) -> float:
    """In cells, from the centre of the first. The edge is a cell wide, so the sum changes smoothly."""
    values, taken, mark = swath.information.values, swath.taken, swath.mark[0]
    edge = swath.radius_m / swath.information.cell_m + 0.5
    inverse, gained = 1.0 / (dx * dx + dy * dy + 1e-12), 0.0
    left, right = max(math.ceil(min(x, x + dx) - edge), 0), math.ceil(max(x, x + dx) + edge)
    low, high = max(math.ceil(min(y, y + dy) - edge), 0), math.ceil(max(y, y + dy) + edge)
    for row in range(low, min(high, values.shape[0])):
        for column in range(left, min(right, values.shape[1])):
            along = min(max(((column - x) * dx + (row - y) * dy) * inverse, 0.0), 1.0)
            share = min(edge - math.sqrt((x + along * dx - column) ** 2 + (y + along * dy - row) ** 2), 1.0)
            more = max(share - max(taken[row, column] - mark, 0.0), 0.0)
            gained += more * values[row, column]
            taken[row, column] = max(taken[row, column], mark + share)
    return gained


@kernel
def gather(swath: SampledSwath, x0: float, y0: float, x1: float, y1: float) -> float:
    """What a straight run adds to the track in hand."""
    _, west, south, cell_m = swath.information
    parts = int(math.hypot(x1 - x0, y1 - y0) / (3.0 * swath.radius_m)) + 1
    x, y = (x0 - west) / cell_m - 0.5, (y0 - south) / cell_m - 0.5
    dx, dy, gained = (x1 - x0) / cell_m / parts, (y1 - y0) / cell_m / parts, 0.0
    for part in range(parts):
        gained += _sweep(swath, x + part * dx, y + part * dy, dx, dy)
    return gained


@kernel
def gathered(swath: SampledSwath, track: Floats) -> float:
    """By a whole track, given as rows of x and y."""
    begin_track(swath)
    total = 0.0
    for index in range(len(track) - 1):
        total += gather(swath, track[index, 0], track[index, 1], track[index + 1, 0], track[index + 1, 1])
    return total
