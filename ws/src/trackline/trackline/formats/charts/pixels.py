"""Charts made of pixels. A cell takes the worst of every pixel that it overlaps."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from trackline.compiled import Floats, Ints
from trackline.errors import InputError
from trackline.formats.charts.placement import Placement, bounds_of, rim, shared
from trackline.formats.charts.raster import Grid, widened
from trackline.formats.charts.sheet import CLEAR, Cells, Reading, Sheet
from trackline.geometry.outlines import Bounds

MAX_PIXELS = 40_000_000  # read from one file
_DATA, _OUTSIDE, _GAP = range(3)  # from best to worst
_KNOT_M = 100.0  # positions are projected this far apart; those between are out by under a millimetre
_HAIR = 1e-6  # of a pixel, so that a cell does not take in a neighbour whose edge it shares
_BAND_CELLS = 100_000  # resampled at a time, to keep the working arrays small


@dataclass(frozen=True)
class Pixels:
    reading: Reading
    placement: Placement
    affine: Floats  # 2 by 3, from a corner's column, row and 1 to the file's coordinates
    shape: tuple[int, int]
    read: Callable[[slice, slice], Cells]  # depths below the chart datum in rows and columns; NaN for none
    lattice: Grid | None = None  # its own cells, if they are square to the map frame
    charts_water = True

    def extent(self, within: Bounds) -> Bounds | None:
        window = self._window(within)
        return shared(window and bounds_of(self._to_map(rim(window))), within)

    def draw(self, sheet: Sheet) -> Reading:
        grid = sheet.grid
        window, extent = self._window(grid.bounds), self.extent(grid.bounds)
        if window is None or extent is None:
            return self.reading
        rows, columns = _cells_under(grid, extent)
        corners = _Corners(grid, rows, columns, self._from_map)
        left, top, right, bottom = map(int, window)
        size = corners.square_size()
        if (count := (right - left + 2 * size[0]) * (bottom - top + 2 * size[1])) > MAX_PIXELS:
            raise InputError(
                f"the area needs {count:,} of its pixels, and the limit is {MAX_PIXELS:,}; "
                "load less with south_west and north_east"
            )
        depths = self.read(slice(top, bottom), slice(left, right))
        _resample(sheet, corners, _Squares(depths, size, (left, top)))
        sheet.framed.append(shapely.Polygon(self._to_map(rim(window))))
        return _tallied(self.reading, depths)

    def _window(self, bounds: Bounds) -> Bounds | None:
        """The whole pixels under these bounds, and one more all round."""
        own = bounds_of(self._from_map(rim(bounds)))
        if own is None:
            return None
        left, top, right, bottom = widened(own, 1.0)
        whole = math.floor(left), math.floor(top), math.ceil(right), math.ceil(bottom)
        return shared(whole, (0, 0, self.shape[1], self.shape[0]))

    def _to_map(self, pixels: Floats) -> Floats:
        return self.placement.to_map(pixels @ self.affine[:, :2].T + self.affine[:, 2])

    def _from_map(self, points: Floats) -> Floats:
        own = self.placement.from_map(points)
        if self.placement.is_geographic:  # the file may count longitude to 360
            middle = self.affine[0] @ (0.5 * self.shape[1], 0.5 * self.shape[0], 1.0)
            origin = self.placement.from_map(np.zeros((1, 2)))[0, 0]
            own[:, 0] += 360.0 * round((middle - origin) / 360.0)
        with np.errstate(invalid="ignore"):  # beyond the projection's reach
            return np.asarray((own - self.affine[:, 2]) @ np.linalg.inv(self.affine[:, :2]).T)


def _cells_under(grid: Grid, bounds: Bounds) -> tuple[range, range]:
    (left, low), (right, high) = (np.reshape(bounds, (2, 2)) - (grid.west, grid.south)) / grid.cell_m
    return (
        range(max(math.floor(low), 0), min(math.ceil(high), grid.rows)),
        range(max(math.floor(left), 0), min(math.ceil(right), grid.columns)),
    )


class _Corners:
    """Where the corners of a block of cells lie among the pixels, as a column and a row."""

    def __init__(self, grid: Grid, rows: range, columns: range, place: Callable[[Floats], Floats]) -> None:
        self.rows, self.columns = rows, columns
        knots = [min(math.ceil(len(run) * grid.cell_m / _KNOT_M), len(run)) + 1 for run in (rows, columns)]
        up = grid.south + grid.cell_m * np.linspace(rows.start, rows.stop, knots[0])
        across = grid.west + grid.cell_m * np.linspace(columns.start, columns.stop, knots[1])
        placed = place(np.stack(np.meshgrid(across, up), axis=-1).reshape(-1, 2))
        if not np.isfinite(placed).all():
            raise InputError("its coordinate system does not reach over the whole area")
        self._knots = placed.T.reshape(2, *knots)

    def square_size(self) -> tuple[int, int]:
        """The least powers of two that are half as many columns and rows as any cell overlaps."""
        span = np.zeros(2)
        for axis, run in ((1, self.rows), (2, self.columns)):
            steps = np.abs(np.diff(self._knots, axis=axis))
            span += steps.max(axis=(1, 2)) * steps.shape[axis] / len(run)
        wide, high = (1 << (math.ceil(most - _HAIR) or 1).bit_length() - 1 for most in span)
        return wide, high

    def overlapped(self, band: range) -> tuple[Ints, Ints]:
        """The first pixel that each cell in some rows overlaps, and one past the last."""
        ups = (np.arange(band.start, band.stop + 1) - self.rows.start) / len(self.rows)
        corners = _blended(_blended(self._knots, ups, 1), np.linspace(0, 1, len(self.columns) + 1), 2)
        low, high = np.minimum(corners[:, 1:], corners[:, :-1]), np.maximum(corners[:, 1:], corners[:, :-1])
        first = np.floor(np.minimum(low[..., 1:], low[..., :-1]) + _HAIR)
        return first.astype(int), np.ceil(np.maximum(high[..., 1:], high[..., :-1]) - _HAIR).astype(int)


def _blended(knots: Floats, shares: Floats, axis: int) -> Floats:
    places = shares * (knots.shape[axis] - 1)
    before = np.minimum(places.astype(int), knots.shape[axis] - 2)
    beyond = (places - before).reshape(-1, *[1] * (2 - axis))
    return np.asarray(knots.take(before, axis) + np.diff(knots, axis=axis).take(before, axis) * beyond)


class _Squares:
    """The worst in a block of pixels from each one. Four blocks make up any box to twice their size."""

    def __init__(self, depths: Cells, size: tuple[int, int], corner: tuple[int, int]) -> None:
        gaps, margins = np.isnan(depths), ((size[1], size[1]), (size[0], size[0]))
        least = np.pad(np.where(gaps, np.float32(CLEAR), depths), margins, constant_values=CLEAR)
        state = np.pad(gaps.astype(np.uint8) * np.uint8(_GAP), margins, constant_values=_OUTSIDE)
        self._least, self._state = _spread(least, size, np.minimum), _spread(state, size, np.maximum)
        self._size = np.reshape(size, (2, 1, 1))
        self._corner = np.reshape(corner, (2, 1, 1)) - self._size

    def worst(self, first: Ints, stop: Ints) -> tuple[Cells, NDArray[np.uint8]]:
        height, width = self._least.shape
        limit = np.reshape((width - 1, height - 1), (2, 1, 1))
        ends = [(end - self._corner).clip(0, limit) for end in (first, np.maximum(stop - self._size, first))]
        blocks = np.array([row * width + column for column, _ in ends for _, row in ends])
        return self._least.take(blocks).min(axis=0), self._state.take(blocks).max(axis=0)


def _spread(values: NDArray[Any], size: tuple[int, int], worse: np.ufunc) -> NDArray[Any]:
    for step in (1 << power for power in range(size[0].bit_length() - 1)):
        values = worse(values[:, :-step], values[:, step:])
    for step in (1 << power for power in range(size[1].bit_length() - 1)):
        values = worse(values[:-step], values[step:])
    return values


def _resample(sheet: Sheet, corners: _Corners, squares: _Squares) -> None:
    step = max(_BAND_CELLS // len(corners.columns), 1)
    for start in corners.rows[::step]:
        band = range(start, min(start + step, corners.rows.stop))
        least, state = squares.worst(*corners.overlapped(band))
        cells = np.s_[band.start : band.stop, corners.columns.start : corners.columns.stop]
        sheet.gridded[cells] = np.minimum(sheet.gridded[cells], least)
        sheet.filled[cells] |= state == _DATA
        sheet.gapped[cells] |= state == _GAP


def _tallied(reading: Reading, depths: Cells) -> Reading:
    counts = {"pixels read": depths.size, "of them with no data": int(np.isnan(depths).sum())}
    measured = depths[np.isfinite(depths)]
    depth_range = (float(measured.min()), float(measured.max())) if measured.size else None
    return replace(reading, counts=reading.counts | counts, depth_range_m=depth_range)
