"""A GeoTIFF of how much each place is worth sampling. Slow to import."""

from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from scipy.ndimage import map_coordinates

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.formats.charts.geotiff import check_is_grid, open_tiff
from trackline.formats.charts.pixels import MAX_PIXELS
from trackline.formats.charts.placement import Projected, bounds_of, rim, shared
from trackline.geometry.frame import MAX_RANGE_M, LocalFrame
from trackline.geometry.outlines import Bounds
from trackline.world.sampling.information import MAX_RASTER_SIDE, Raster


def read_information(path: Path, frame: LocalFrame, within: Bounds | None) -> Raster:
    """The first band, or as much of it as lies `within`. Where it has no data, there is nothing to gather."""
    if not path.is_file():
        raise InputError(f"{path} is not a file" if path.exists() else f"{path} does not exist")
    try:
        with open_tiff(path) as file:
            return _resampled(file, frame, within)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _resampled(file: Any, frame: LocalFrame, within: Bounds | None) -> Raster:
    check_is_grid(file)
    placement = Projected(frame, file.crs.to_wkt())
    affine = np.reshape(file.transform[:6], (2, 3))
    axes, corner = affine[:, :2].T, affine[:, 2]

    def to_pixels(points: Floats) -> Floats:
        return np.asarray((placement.from_map(points) - corner) @ np.linalg.inv(axes))

    pixels = (0.0, 0.0, float(file.width), float(file.height))
    bounds = within or bounds_of(placement.to_map(rim(pixels) @ axes + corner))
    if bounds is None or max(map(abs, bounds)) > MAX_RANGE_M:
        raise InputError(
            f"it reaches more than {MAX_RANGE_M / 1000:.0f} km from the origin; "
            "check the origin, or give an area"
        )
    window = shared(bounds_of(to_pixels(rim(bounds))), pixels)
    if window is None:
        raise InputError("it does not cover any of the area")
    first, last = np.floor(window[:2]).astype(int), np.ceil(window[2:]).astype(int)
    values = _values(file, first, last)

    def density(x: Floats, y: Floats) -> Floats:
        shares = (to_pixels(np.column_stack([x.ravel(), y.ravel()])) - first) / (last - first)
        places = (shares * values.shape[::-1] - 0.5).T[::-1]
        blended = map_coordinates(values, places, order=1, mode="nearest")
        inside = ((shares >= 0) & (shares <= 1)).all(axis=1)
        return np.array([float(f"{value:.4g}") for value in blended * inside])  # for a short progress record

    return Raster.of(density, bounds, min(2 * max(values.shape), MAX_RASTER_SIDE))


def _values(file: Any, first: Any, last: Any) -> Floats:
    """Between those columns and rows, averaged down to about a raster's size."""
    columns, rows = (last - first).tolist()
    if columns * rows > MAX_PIXELS:
        raise InputError(
            f"more than {MAX_PIXELS:,} pixels would be read; give a smaller area, or a coarser file"
        )
    read = file.read(1, window=rasterio.windows.Window(*first.tolist(), columns, rows), masked=True)
    values = (read.astype(np.float32) * np.float32(file.scales[0]) + np.float32(file.offsets[0])).filled(0.0)
    values[~np.isfinite(values)] = 0.0
    if values.min() < 0:
        raise InputError(
            f"it holds {values.min():g}, and information cannot be negative; is that its no-data value?"
        )
    if not values.any():
        raise InputError("it holds nothing but zeros and no-data there")
    for axis, length in enumerate(values.shape):
        edges = np.linspace(0, length, min(length, MAX_RASTER_SIDE) + 1).round().astype(int)
        sums = np.add.reduceat(values, edges[:-1], axis=axis, dtype=np.float64)
        values = sums / np.expand_dims(np.diff(edges), 1 - axis)
    return np.asarray(values)
