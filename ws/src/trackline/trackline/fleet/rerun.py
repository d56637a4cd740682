"""A plan run again in shorter steps, on the forecast's own grid.

The search uses resampled currents and long steps. Eddies magnify those small errors, over days, to more
than a margin from land.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates

from trackline.compiled import Floats
from trackline.fleet.sea import Sea
from trackline.fleet.sga.problem import DRY, END, HEADING, THRUST, Deployment, Vehicle
from trackline.fleet.sga.rollout import T, X, Y, Z
from trackline.fleet.sga.team import Sortie

_PARTS = 3  # of each step of the search
_MARGIN_SHARE = 0.5  # that must be left; a plan may skirt the whole margin, and so always strays into it
_AROUND = np.append(0.0, np.exp(1j * np.linspace(0.0, math.tau, 8, endpoint=False)))


def rerun(sea: Sea, deployment: Deployment, sorties: Sequence[Sortie]) -> list[Floats]:
    """Each vehicle's track, as rows of time, x, y and depth."""
    steps = _PARTS * math.ceil(deployment.duration_s / deployment.step_s)
    times = np.linspace(0.0, deployment.duration_s, steps + 1)
    pairs = zip(deployment.vehicles, sorties, strict=True)
    tracks = np.stack([_in_still_water(*pair, times) for pair in pairs], axis=1)
    moves, middles = np.diff(tracks, axis=0), (tracks[1:] + tracks[:-1]) / 2
    for step, (move, middle) in enumerate(zip(moves, middles, strict=True)):
        here, thrust, seconds = tracks[step, :, X : Y + 1], move[:, X : Y + 1], move[:, [T]]
        half_way = here + (thrust + seconds * _current(sea, here, middle)) / 2
        tracks[step + 1, :, X : Y + 1] = here + thrust + seconds * _current(sea, half_way, middle)
    return list(tracks.swapaxes(0, 1))


def safe_for_s(sea: Sea, track: Floats, margin_m: float) -> float:
    """How long it keeps off land, the seabed and the forecast's edge. Infinite if it always does."""
    around = (track[:, X] + 1j * track[:, Y])[:, None] + _MARGIN_SHARE * margin_m * _AROUND
    index = _cells(sea, np.stack([around.real, around.imag], axis=-1))
    floor = np.where(sea.surface.covers(index), sea.deepest[sea.surface.nearest(index)], DRY)
    unsafe = np.flatnonzero(track[:, Z] > floor.min(axis=1) + 1e-3)  # the search's floor is single precision
    return float(track[max(unsafe[0] - 1, 0), T]) if unsafe.size else math.inf


def _in_still_water(vehicle: Vehicle, sortie: Sortie, times: Floats) -> Floats:
    """Its clock stops when its mission ends."""
    actions, ends = sortie.actions, np.append(0.0, sortie.actions[:, END])
    runs = vehicle.speed_mps * actions[:, THRUST] * np.exp(1j * actions[:, HEADING]) * np.diff(ends)
    places = np.interp(times, ends, np.append(0.0, np.cumsum(runs))) + complex(vehicle.x, vehicle.y)
    depths = np.interp(times, sortie.track[:, T], sortie.track[:, Z])
    return np.column_stack([np.minimum(times, ends[-1]), places.real, places.imag, depths])


def _current(sea: Sea, places: Floats, rows: Floats) -> Floats:
    """At those places, and at the times and depths of those rows of a track."""
    ocean = sea.ocean
    velocity, locate = (ocean.velocity, _nodes) if sea.velocity is None else (sea.velocity, _cells)
    step = np.interp(rows[:, T], ocean.times, np.arange(len(ocean.times)))
    level = np.interp(rows[:, Z], ocean.depths, np.arange(len(ocean.depths)))
    return _linear(velocity, np.column_stack([step, locate(sea, places), level]))


def _nodes(sea: Sea, places: Floats) -> Floats:
    return (places - (sea.ocean.west, sea.ocean.south))[..., ::-1] / sea.ocean.cell_m


def _cells(sea: Sea, places: Floats) -> Floats:
    return _linear(sea.index, _nodes(sea, places))


def _linear(pairs: NDArray[Any], index: Floats) -> Floats:
    where = np.moveaxis(index, -1, 0)
    return np.stack([map_coordinates(pairs[..., k], where, order=1, mode="nearest") for k in (0, 1)], -1)
