"""The part of a forecast that a team can reach, at every depth that it can dive to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter

from trackline.compiled import Flags, Floats
from trackline.errors import InputError
from trackline.fleet.sga.problem import DRY, Ocean, Vehicle
from trackline.formats.forecast.patch import Patch, nodes
from trackline.formats.forecast.reader import Forecast
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Bounds

_MAX_LEVELS = 24
_LEAST_REACH_M, _MAX_REACH_M = 100.0, 600_000.0
_SURFACE_M = 5.0  # a level this shallow stands for the surface
_MAX_NODES = 16_000_000  # over all times and levels
_NODES_PER_CELL, _MAX_NODES_ACROSS = 3, 400
_FLOOR_CELLS_PER_CELL, _MAX_FLOOR_CELLS_ACROSS = 8, 500
_LONGEST_STEP_S = 1800.0
_FEWEST_STEPS = 48


@dataclass(frozen=True)
class Sea:
    ocean: Ocean
    bounds: Bounds
    surface: Patch  # the top level, on the forecast's own grid and clock
    step_s: float  # short enough to follow its currents
    # The rest is for running a plan again on the forecast's own grid.
    index: Floats  # its fractional row and column, at each of the ocean's nodes
    deepest: Floats  # the greatest depth allowed in each of its cells
    velocity: NDArray[np.float32] | None  # laid out as the ocean's; None if it is too large to keep


def levels_of(forecast: Forecast) -> Floats:
    """The depths at which a vehicle's drift is known. There is always one."""
    depths = np.array(forecast.depths or [0.0])
    depths[0] *= depths[0] > _SURFACE_M
    return depths


def read_sea(
    forecast: Forecast,
    frame: LocalFrame,
    vehicles: Sequence[Vehicle],
    span_s: tuple[float, float],
    margin_m: float,
    clearance_m: float,
) -> Sea:
    """The span is on the forecast's clock. The margin is from land, and the clearance from the seabed."""
    bounds, surface = _within_reach(forecast, frame, vehicles, span_s, margin_m)
    depths = _levels_needed(
        levels_of(forecast), max(vehicle.max_depth_m for vehicle in vehicles), clearance_m
    )
    cell_m = _node_spacing_m(surface, bounds, len(depths))
    index = surface.locate(nodes(bounds, cell_m))
    times = surface.times - span_s[0]
    times = times if len(times) > 1 else np.append(times, times + 1.0)
    velocity = np.empty((len(times), *index.shape[:2], len(depths), 2), np.float32)
    fits = surface.gaps.size * len(depths) <= _MAX_NODES
    own = np.empty((*surface.gaps.shape, len(depths), 2), np.float32) if fits else None
    wet, seabed = ~surface.land, np.zeros(surface.land.shape)
    for level, depth_m in enumerate(depths.tolist()):
        patch = _patch(forecast.below(depth_m), frame, bounds, span_s) if level else surface
        velocity[..., level, :] = np.moveaxis(patch.series(index), 2, 0)
        if own is not None:
            own[..., level, :] = patch.velocity
        wet &= _has_water(patch) if level else True
        seabed[wet] = depth_m
    # The seabed may lie just under the last level that has values. A file's own soundings may be shallower.
    deepest = np.maximum(seabed - clearance_m, depths[0])
    if depths[-1] > 0 and (soundings := forecast.seabed(frame, bounds)) is not None:
        deepest = np.minimum(deepest, (soundings - clearance_m).clip(0))
    deepest = np.where(surface.land, DRY, deepest)
    floor, floor_cell_m = _floor(surface, deepest, bounds, margin_m)
    ocean = Ocean(velocity, times, depths, cell_m, floor.astype(np.float32), floor_cell_m, *bounds[:2])
    return Sea(ocean, bounds, surface, _step_s(surface, vehicles, span_s[1] - span_s[0]), index, deepest, own)


def _patch(forecast: Forecast, frame: LocalFrame, bounds: Bounds, span_s: tuple[float, float]) -> Patch:
    if (patch := forecast.patch(frame, bounds, *span_s)) is None:
        raise InputError("the vehicles are outside the forecast")
    return patch


def _within_reach(
    forecast: Forecast,
    frame: LocalFrame,
    vehicles: Sequence[Vehicle],
    span_s: tuple[float, float],
    margin_m: float,
) -> tuple[Bounds, Patch]:
    """Widen the area until its own currents cannot carry a vehicle much further."""
    starts, seconds = np.array([vehicle[:2] for vehicle in vehicles]), span_s[1] - span_s[0]
    own_mps, reach_m = max(vehicle.speed_mps for vehicle in vehicles), 0.0
    wanted_m = min(own_mps * seconds + margin_m + _LEAST_REACH_M, _MAX_REACH_M)
    while wanted_m > 1.1 * reach_m:
        reach_m = wanted_m
        low, high = starts.min(axis=0) - reach_m, starts.max(axis=0) + reach_m
        patch = _patch(forecast, frame, (*low, *high), span_s)
        drift_m = 1.2 * (own_mps + brisk_mps(patch)) * seconds
        wanted_m = min(drift_m + margin_m + 2 * patch.cell_m, _MAX_REACH_M)
    low, high = np.maximum(low, patch.outline.min(axis=0)), np.minimum(high, patch.outline.max(axis=0))
    (west, south), (east, north) = low.tolist(), high.tolist()
    return (west, south, east, north), _patch(forecast, frame, (west, south, east, north), span_s)


def brisk_mps(patch: Patch) -> float:
    """The mean speed in the fastest cell."""
    return float(np.linalg.norm(patch.velocity, axis=-1).mean(axis=0).max())


def _levels_needed(depths: Floats, dive_m: float, clearance_m: float) -> Floats:
    """Down to the first that shows a dive to be clear, thinned evenly if there are too many."""
    deepest_m = dive_m + clearance_m if dive_m > depths[0] else dive_m
    count = min(int(np.searchsorted(depths, deepest_m)) + 1, len(depths))
    return np.unique(depths[np.linspace(0, count - 1, _MAX_LEVELS).round().astype(int)])


def _node_spacing_m(surface: Patch, bounds: Bounds, levels: int) -> float:
    west, south, east, north = bounds
    across = min(_MAX_NODES_ACROSS, math.sqrt(_MAX_NODES / len(surface.times) / levels))
    return max(surface.cell_m / _NODES_PER_CELL, math.sqrt((east - west) * (north - south)) / across)


def _has_water(patch: Patch) -> Flags:
    """Some models write zeros under the seabed. A level that is still everywhere is taken at its word."""
    moves = patch.velocity.any(axis=(0, 3))
    return np.asarray(~patch.land & (moves | ~moves.any()))


def _floor(surface: Patch, deepest: Floats, bounds: Bounds, margin_m: float) -> tuple[Floats, float]:
    """From the forecast's cells to square ones, always rounding toward the shallower."""
    west, south, east, north = bounds
    longest_m = max(east - west, north - south)
    cell_m = max(surface.cell_m / _FLOOR_CELLS_PER_CELL, longest_m / _MAX_FLOOR_CELLS_ACROSS)
    index = surface.locate(nodes(bounds, cell_m))
    corners = np.where(surface.covers(index), deepest[surface.nearest(index)], DRY)
    floor = np.minimum.reduce([corners[:-1, :-1], corners[1:, :-1], corners[:-1, 1:], corners[1:, 1:]])
    # On a fine forecast, a shoal can lie between the corners.
    cells = np.floor((surface.places - (west, south)) / cell_m).astype(int)[..., ::-1]
    inside = ((cells >= 0) & (cells < floor.shape)).all(axis=-1)
    np.minimum.at(floor, tuple(cells[inside].T), deepest[inside])
    # The corner of a forecast's cell can reach half way into one of these without being seen.
    spread = math.ceil(margin_m / cell_m + 0.5)
    return minimum_filter(floor, 2 * spread + 1, mode="constant", cval=DRY), cell_m


def _step_s(surface: Patch, vehicles: Sequence[Vehicle], duration_s: float) -> float:
    crossing_s = surface.cell_m / (brisk_mps(surface) + max(vehicle.speed_mps for vehicle in vehicles))
    return float(
        min(_LONGEST_STEP_S, crossing_s / 4, duration_s / _FEWEST_STEPS, *np.diff(surface.times) / 2)
    )
