"""The hull as a rectangle, and the cells that it covers."""

import math

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Complexes, Flags, Floats, Ints, kernel
from trackline.vessel.description import Vessel

_NONE = 1 << 30


def hull_radius(vessel: Vessel) -> float:
    return 0.5 * math.hypot(vessel.length_m, vessel.beam_m)


def outline_of(vessel: Vessel, spacing_m: float) -> Complexes:
    """Points round the hull, corners included, with the bow along the real axis."""
    length, beam = vessel.length_m, vessel.beam_m
    side = np.linspace(-0.5, 0.5, math.ceil(length / spacing_m), endpoint=False) * length - 0.5j * beam
    bow = np.linspace(-0.5, 0.5, math.ceil(beam / spacing_m), endpoint=False) * 1j * beam + 0.5 * length
    return np.concatenate([side, bow, -side, -bow])


@kernel
def _widen(extent: Ints, centre: complex, heading: float, outline: Complexes) -> None:
    bow, middle = complex(math.cos(heading), math.sin(heading)), len(extent) // 2
    for offset in outline:
        point = centre + bow * offset
        row, column = middle + math.floor(point.imag + 0.5), math.floor(point.real + 0.5)
        extent[row, 0], extent[row, 1] = min(extent[row, 0], column), max(extent[row, 1], column)


@kernel
def sweep(
    spans: Ints,
    tracks: Complexes,
    headings: Floats,
    outline: Complexes,
    extent: Ints,
) -> None:
    """For each track, the run of cells that the hull touches in each row. Everything is in cells."""
    for index in range(len(tracks)):
        for row in range(len(extent)):
            extent[row, 0], extent[row, 1] = _NONE, -_NONE
        for step in range(tracks.shape[1]):
            _widen(extent, tracks[index, step], headings[index, step], outline)
        count = 0
        for row in range(len(extent)):
            if extent[row, 0] != _NONE:
                span = spans[index, count]
                span[0], span[1] = row - len(extent) // 2, extent[row, 0]
                span[2] = extent[row, 1] - extent[row, 0] + 1
                count += 1


@kernel
def fill_free_runs(runs: NDArray[np.uint8], blocked: Flags) -> None:
    """How many cells are free from each one eastward, so that a whole span is checked at one look."""
    run = 0
    for cell in range(len(blocked) - 1, -1, -1):
        run = 0 if blocked[cell] else min(run + 1, 255)
        runs[cell] = run
