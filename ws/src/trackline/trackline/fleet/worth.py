"""A fleet's hotspots and raster, as cells over the area that it can reach."""

import math
from contextlib import suppress
from pathlib import Path

import numpy as np

from trackline.errors import InputError
from trackline.fleet.fleet_file import Fleet
from trackline.fleet.sga.credit import CELLS_PER_RADIUS
from trackline.formats.syntax.text import beside
from trackline.geometry.frame import MAX_RANGE_M, LocalFrame
from trackline.geometry.outlines import Bounds
from trackline.world.chart import Chart
from trackline.world.sampling.information import (
    MAX_RASTER_SIDE,
    Hotspot,
    InformationMap,
    Raster,
    gridded,
    hotspot_density,
)

_MAX_CELLS_ACROSS = 1500
_SQUARE_KM = 1e6


def worth_of(fleet: Fleet, chart: Chart, least_cell_m: float = 0.0) -> InformationMap:
    """A square kilometre at a value of 1 is worth 1. The cells are coarser than asked if they must be."""
    west, south, east, north = bounds = chart.bounds
    longest_m = max(east - west, north - south)
    cell_m = max(fleet.given.radius_m / CELLS_PER_RADIUS, longest_m / _MAX_CELLS_ACROSS, least_cell_m)
    worth = gridded(hotspot_density([_widened(spot, cell_m) for spot in fleet.hotspots]), bounds, cell_m)
    if fleet.given.raster is not None:
        with fleet.document.place("raster").blamed():
            _add(worth, _raster(beside(fleet.document.path, fleet.given.raster), fleet.frame, bounds))
    most, worth = worth.values.max(), at_sea(worth, chart)
    if worth.values.max() <= 1e-9 * most:
        key = "hotspots" if fleet.hotspots else "raster"
        raise fleet.document.place(key).error(
            "nothing that is worth sampling lies at sea within the vehicles' reach"
        )
    return worth._replace(values=worth.values / _SQUARE_KM)


def at_sea(worth: InformationMap, chart: Chart) -> InformationMap:
    """Without what lies on land. The two share their south-west corner."""
    rows, columns = (
        np.minimum((np.arange(count) + 0.5) * worth.cell_m / chart.cell_m, limit - 1).astype(int)
        for count, limit in zip(worth.values.shape, chart.land.shape, strict=True)
    )
    return worth._replace(values=worth.values * ~chart.land[np.ix_(rows, columns)])


def _widened(spot: Hotspot, cell_m: float) -> Hotspot:
    """Worth as much in all, but too wide to slip between the centres of cells."""
    sigma_m = max(spot.sigma_m, 0.6 * cell_m)
    return spot._replace(sigma_m=sigma_m, peak=spot.peak * (spot.sigma_m / sigma_m) ** 2)


def _raster(path: Path, frame: LocalFrame, bounds: Bounds) -> Raster:
    """It is read on a fixed count of cells, so they are spent where the file and the area overlap."""
    from trackline.formats.information_file import read_information  # rasterio is slow to import

    extent = (-MAX_RANGE_M, -MAX_RANGE_M, MAX_RANGE_M, MAX_RANGE_M)
    with suppress(InputError):  # too large to read whole; any other fault shows again below
        extent = read_information(path, frame, None).bounds
    (west, south), (east, north) = (
        np.maximum(extent, bounds)[:2].tolist(),
        np.minimum(extent, bounds)[2:].tolist(),
    )
    if west >= east or south >= north:
        raise InputError(f"{path} covers nothing within the vehicles' reach")
    return read_information(path, frame, (west, south, east, north))


def _add(worth: InformationMap, raster: Raster) -> None:
    """Summed over parts of each cell, so that detail finer than a cell still counts."""
    corner, extent = np.array([worth.west, worth.south]), np.reshape(raster.bounds, (2, 2))
    first = np.floor((extent[0] - corner) / worth.cell_m).astype(int).clip(0)
    last = np.minimum(np.ceil((extent[1] - corner) / worth.cell_m).astype(int), worth.values.shape[::-1])
    (columns, rows), parts = last - first, math.ceil(2 * MAX_RASTER_SIDE / (last - first).max())
    x, y = (
        corner[axis] + worth.cell_m * (first[axis] + (np.arange(parts * count) + 0.5) / parts)
        for axis, count in enumerate((columns, rows))
    )
    means = raster.density(*np.meshgrid(x, y)).reshape(rows, parts, columns, parts).mean(axis=(1, 3))
    worth.values[first[1] : last[1], first[0] : last[0]] += means * worth.cell_m**2
