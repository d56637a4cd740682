"""The paths that the optimiser starts from."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.polyline import leg_lengths, lengths_along
from trackline.planning.eesto.coarse import Lattice
from trackline.planning.eesto.costing import Costs, Shore, keeps_off, pace, total
from trackline.planning.eesto.route import Passage

_SPEEDS = np.array([0.08, 0.15, 0.25, 0.35, 0.45, 0.55, 0.7, 0.85, 1.0])  # shares of the limit
_OPEN_REACH = 0.5  # of the distance: how far beyond the ends the search goes where there is no chart
_CELLS_ACROSS = (64, 200, 600)  # each is tried only where the one before finds no way through


def coarse_ways(passage: Passage, costs: Costs, shore: Shore) -> Iterator[Floats]:
    """The cheapest way, and then others for ever, each somewhat apart from the ones before."""
    land, ends = passage.land, np.array([passage.start, passage.goal])
    reach = _OPEN_REACH * passage.distance_m
    low, high = ends.min(axis=0) - reach, ends.max(axis=0) + reach
    areas = [(low, high, _CELLS_ACROSS[0])]
    if land.cell_m:
        corner = np.array([land.west, land.south])
        far = corner + land.cell_m * np.array(land.land.shape[::-1])
        areas = [(np.maximum(low, corner), np.minimum(high, far), _CELLS_ACROSS[0])]
        areas += [(corner, far, cells) for cells in _CELLS_ACROSS[1:]]
    for low, high, cells in areas:
        lattice = Lattice(shore, low, high, float((high - low).max()) / cells)
        for number in count():
            # Against a deadline, the quickest way may be the only one.
            hurry = number == 1 and math.isfinite(passage.deadline_s)
            way = lattice.search(
                costs, float(passage.depart_s), costs.limit_mps * _SPEEDS[-1 if hurry else 0 :]
            )
            if way is None:
                break
            yield way
            if number or not math.isfinite(passage.deadline_s):
                lattice.discourage(way)


def spaced(way: Floats, shore: Shore, legs: int) -> Floats:
    """Much the same way in about that many legs, keeping every corner that land needs."""
    along = lengths_along(way)
    spacing, points, kept = along[-1] / legs, way[:, :2].tolist(), [0]
    for i in range(1, len(way) - 1):
        (x0, y0), (x1, y1) = points[kept[-1]], points[i + 1]
        if along[i + 1] - along[kept[-1]] > 1.4 * spacing or not keeps_off(shore, x0, y0, x1, y1):
            kept.append(i)
    corners = way[[*kept, -1]]
    parts = np.maximum(np.rint(leg_lengths(corners) / spacing), 1).astype(int)
    pieces = [np.linspace(corners[i], corners[i + 1], n, endpoint=False) for i, n in enumerate(parts)]
    return np.vstack([*pieces, corners[-1]])


def timed(way: Floats, depart_s: float, costs: Costs, shore: Shore) -> Floats | None:
    """The cheapest of the way's own times, if it has any, and steady speeds. None if it meets land."""
    timings = [way.copy()] if way.shape[1] == 3 else []
    for speed in (costs.limit_mps * _SPEEDS).tolist():
        timings.append(np.column_stack([way[:, :2], np.full(len(way), depart_s)]))
        pace(costs.currents, timings[-1], speed)
    for path in timings:
        if (late := (path[-1, 2] - depart_s) / (costs.deadline_s - depart_s)) > 1:
            path[:, 2] = np.minimum(depart_s + (path[:, 2] - depart_s) / late, costs.deadline_s)
    prices = [total(costs, shore, path, np.zeros(len(way))) for path in timings]
    return timings[int(np.argmin(prices))] if math.isfinite(min(prices)) else None
