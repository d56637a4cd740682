"""A piece of a forecast on its own grid, and the same resampled to the map frame."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import map_coordinates
from scipy.spatial import KDTree

from trackline.compiled import Flags, Floats, Ints
from trackline.geometry.outlines import Bounds
from trackline.world.chart import Chart
from trackline.world.currents.field import CurrentField, current_field

_NODES_PER_CELL = 6
_MAX_NODES_ACROSS = 400
_MAX_FIELD_NODES = 6_000_000  # over all times
_CHART_CELLS = 1200  # along the longer side
_CHART_BLOCK = 8  # chart cells between the places that are located exactly
_EDGE = 1e-3  # of a cell; positions are often stored in single precision


@dataclass(frozen=True)
class Patch:
    places: Floats  # map x and y, by row and column
    times: Floats  # seconds from the forecast's first step
    velocity: Floats  # by time, row and column, along the map's x and y; still on land
    land: Flags
    gaps: Flags  # by time, row and column: water whose value was filled in
    suspect: Flags  # taken as water, though its velocity is exactly zero throughout

    def locate(self, points: Floats) -> Floats:
        """The fractional row and column of each point, carried on in a straight line beyond the edge."""
        index = np.stack(np.unravel_index(self._tree.query(points)[1], self.land.shape), -1).astype(float)
        for _ in range(3):  # Newton's method
            here = _blend(self.places, index)
            (ax, ay), (bx, by) = (
                np.moveaxis(_blend(self.places, index + nudge) - here, -1, 0) / _EDGE
                for nudge in _EDGE * np.eye(2)
            )
            dx, dy = np.moveaxis(points - here, -1, 0)
            change = np.stack([dx * by - dy * bx, dy * ax - dx * ay], -1) / (ax * by - ay * bx)[..., None]
            index += change
        return index

    def covers(self, index: Floats) -> Flags:
        rows, columns = index[..., 0], index[..., 1]
        last_row, last_column = np.array(self.land.shape) - 1 + _EDGE
        return np.asarray(
            (rows >= -_EDGE) & (rows <= last_row) & (columns >= -_EDGE) & (columns <= last_column)
        )

    def on_land(self, index: Floats) -> Flags:
        return np.asarray(self.land[self.nearest(index)])

    def filled(self, index: Floats, times: Floats) -> Flags:
        """Whether the nearest cell had a gap at the nearest step."""
        steps = np.abs(times[:, None] - self.times).argmin(axis=1)
        return np.asarray(self.gaps[steps, *self.nearest(index)])

    def doubts(self, points: Floats, times: Floats, what: str) -> Iterator[str]:
        """In words, about a path that passes these places at even times."""
        index = self.locate(points)
        if share := self.filled(index, times).mean():
            yield f"{max(share, 0.01):.0%} of {what} is in gaps of the forecast, filled from values nearby"
        if self.suspect[self.nearest(index)].any():
            yield f"{what} crosses cells of constant zeros, which may be land; if so, give --read zeros=land"

    def along(self, points: Floats, times: Floats) -> Floats:
        """The velocity at each place, at its own time."""
        steps = np.interp(times, self.times, np.arange(len(self.times)))
        where = np.vstack([steps, self.locate(points).T])
        parts = (map_coordinates(self.velocity[..., k], where, order=1, mode="nearest") for k in (0, 1))
        return np.column_stack(list(parts))

    def nearest(self, index: Floats) -> tuple[Ints, Ints]:
        rows, columns = (
            np.rint(index[..., axis]).astype(np.int32).clip(0, size - 1)
            for axis, size in enumerate(self.land.shape)
        )
        return rows, columns

    def current(self, index: Floats, t: float) -> tuple[float, float]:
        x, y = (float(np.interp(t, self.times, series)) for series in self.series(index).T)
        return x, y

    def field(self, bounds: Bounds) -> CurrentField:
        west, south, east, north = bounds
        across = min(_MAX_NODES_ACROSS, math.sqrt(_MAX_FIELD_NODES / len(self.times)))
        cell_m = max(self.cell_m / _NODES_PER_CELL, max(east - west, north - south) / across)
        velocity = self.series(self.locate(nodes(bounds, cell_m)))
        return current_field(np.moveaxis(velocity, 2, 0), self.times, west, south, cell_m)

    def chart(self, bounds: Bounds) -> Chart:
        """A cell is land if the forecast has land, or nothing, at a corner of it or a centre within it."""
        west, south, east, north = bounds
        cell_m = max(east - west, north - south) / _CHART_CELLS
        index = self.locate(nodes(bounds, cell_m * _CHART_BLOCK)).astype(np.float32)
        shares = np.arange(_CHART_BLOCK, dtype=np.float32)[:, None, None] / _CHART_BLOCK
        for _ in range(2):  # finer along one axis, and then along the other
            finer = index[:-1, None] + shares * np.diff(index, axis=0)[:, None]
            index = np.concatenate([finer.reshape(-1, *index.shape[1:]), index[-1:]]).swapaxes(0, 1)
        dry = self.on_land(index) | ~self.covers(index)  # type: ignore[arg-type]
        land = dry[:-1, :-1] | dry[1:, :-1] | dry[:-1, 1:] | dry[1:, 1:]
        # On a fine forecast, an islet can lie between the corners.
        cells = np.floor((self.places[self.land] - (west, south)) / cell_m).astype(int)[:, ::-1]
        land[*cells[((cells >= 0) & (cells < land.shape)).all(axis=1)].T] = True
        return Chart(land, cell_m, west, south)

    @property
    def outline(self) -> Floats:
        places = self.places
        return np.concatenate([places[0], places[:, -1], places[-1, ::-1], places[::-1, 0]])

    @cached_property
    def cell_m(self) -> float:
        return min(float(np.median(np.linalg.norm(np.diff(self.places, axis=a), axis=-1))) for a in (0, 1))

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.places.reshape(-1, 2))

    def series(self, index: Floats) -> Floats:
        """The velocity at each place, with time and axis last."""
        inside = index.clip(0, np.array(self.land.shape) - 1)
        return _blend(np.moveaxis(self.velocity, 0, 2), inside)


def nodes(bounds: Bounds, cell_m: float) -> Floats:
    west, south, east, north = bounds
    x, y = (
        low + cell_m * np.arange(math.ceil((high - low) / cell_m) + 1)
        for low, high in ((west, east), (south, north))
    )
    return np.stack(np.meshgrid(x, y), axis=-1)


def _blend(values: Floats, index: Floats) -> Floats:
    """Bilinear over the first two axes."""
    corner = np.floor(index).clip(0, np.array(values.shape[:2]) - 2).astype(int)
    row, column = corner[..., 0], corner[..., 1]
    shape = row.shape + (1,) * (values.ndim - 2)
    up, across = ((index - corner)[..., axis].reshape(shape) for axis in (0, 1))
    lower = values[row, column] * (1 - across) + values[row, column + 1] * across
    upper = values[row + 1, column] * (1 - across) + values[row + 1, column + 1] * across
    return np.asarray(lower * (1 - up) + upper * up)
