"""Where a forecast's cells are, and which of them an area needs."""

import math
import re
from typing import Any, Literal, NamedTuple

import numpy as np
import pyproj
import xarray as xr

from trackline.compiled import Floats, Ints
from trackline.errors import InputError
from trackline.formats.forecast.variables import attribute, check_numbers, named
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Bounds

MAX_GRID_CELLS = 40_000_000  # of a grid whose positions must all be read
_SPARE_CELLS = 2
_NAMES = {
    "lat": ("lat_rho", "lat", "latitude", "nav_lat"),
    "lon": ("lon_rho", "lon", "longitude", "nav_lon"),
}
_MARKS = {
    "lat": ("latitude", "degrees_north", "degree_north"),
    "lon": ("longitude", "degrees_east", "degree_east"),
    "y": ("projection_y_coordinate", "grid_latitude"),
    "x": ("projection_x_coordinate", "grid_longitude"),
}


class GridWindow(NamedTuple):
    rows: Ints
    columns: Ints
    latitude: Floats  # by row and column
    longitude: Floats


class ForecastGrid:
    """Rows run along `dims[0]` and columns along `dims[1]`. Velocities belong to the cells' centres."""

    def __init__(self, file: xr.Dataset, u: xr.DataArray, v: xr.DataArray) -> None:
        self.kind: Literal["regular", "projected", "curvilinear"]
        self.staggered = set(u.dims) != set(v.dims)
        dims = set(file.dims if self.staggered else u.dims)
        latitude, longitude, y, x = (_coordinate(file, axis, dims) for axis in ("lat", "lon", "y", "x"))
        mapping = named(file, attribute(u, "grid_mapping"))
        if latitude is not None and longitude is not None:
            self.kind, self._y, self._x = "regular", latitude, longitude
            if latitude.ndim == 2 and latitude.dims == longitude.dims:
                self.kind = "curvilinear"
        elif y is not None and x is not None and mapping:
            self.kind, self._y, self._x = "projected", y, x
            self._project = _projection(mapping[0])
        else:
            raise InputError(f"{u.name} has neither latitudes and longitudes nor a grid_mapping with x and y")
        found = self._y.dims if self.kind == "curvilinear" else self._y.dims + self._x.dims
        if len(set(found)) != 2 or len(found) != 2:
            raise InputError("its points are not a grid of rows and columns; meshes are not read")
        if x is not None and x.dims == found[:1]:
            found = found[::-1]
        self.dims = str(found[0]), str(found[1])
        self.shape = file.sizes[found[0]], file.sizes[found[1]]
        if min(self.shape) < 2:
            raise InputError("its grid needs at least two rows and two columns")
        for axis in (self._y, self._x) if self.kind != "curvilinear" else ():
            check_numbers(axis)
            if axis.min() == axis.max():
                raise InputError(f"every value of {axis.name} is the same")
        self._x_falls = x is not None and x.ndim == 1 and bool(x[0] > x[-1])

    @property
    def extent(self) -> str:
        """The end of a sentence about being outside the grid."""
        if self.kind == "projected":
            return ""
        (south, north), (west, east) = ((float(v.min()), float(v.max())) for v in (self._y, self._x))
        return (
            f", which lies within latitudes {south:.2f} to {north:.2f}, longitudes {west:.2f} to {east:.2f}"
        )

    def window(self, frame: LocalFrame, bounds: Bounds) -> GridWindow | None:
        """The cells in and just round the area, with the grid's own x rising. None if there are none."""
        west, south, east, north = bounds
        latitude, longitude = geographic(
            frame, *np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9))
        )
        if self.kind == "curvilinear":
            return self._curvilinear(latitude, longitude)
        if self.kind == "regular":
            middle = float(longitude[4, 4])
            rows = _covering(self._y.values, latitude)
            columns = _covering(_east_of(self._x.values, middle), _east_of(longitude, middle))
            longitude, latitude = np.meshgrid(self._x.values[columns], self._y.values[rows])
        else:
            x, y = self._project.transform(longitude, latitude)
            across, up = _in_metres(self._x), _in_metres(self._y)
            rows, columns = _covering(up, y), _covering(across, x)
            nodes = np.meshgrid(across[columns], up[rows])
            longitude, latitude = self._project.transform(*nodes, direction="INVERSE")
        return GridWindow(rows, columns, latitude, longitude) if min(len(rows), len(columns)) > 1 else None

    def _curvilinear(self, area_latitude: Floats, area_longitude: Floats) -> GridWindow | None:
        if math.prod(self.shape) > MAX_GRID_CELLS:
            raise InputError(f"its grid has more than {MAX_GRID_CELLS:,} cells; download a smaller area")
        latitude, longitude = (axis.transpose(*self.dims).values for axis in (self._y, self._x))
        middle = float(area_longitude[4, 4])
        near = np.ones(self.shape, bool)
        for cells, area in (
            (latitude, area_latitude),
            (_east_of(longitude, middle), _east_of(area_longitude, middle)),
        ):
            step = sum(np.abs(_east_of(np.gradient(cells, axis=axis), 0.0)) for axis in (0, 1))
            step = np.minimum(step, 5.0)  # longitude jumps on the far side of the world
            near &= (cells >= area.min() - step) & (cells <= area.max() + step)
        if not near.any():
            return None
        rows, columns = (
            np.arange(max(hit[0] - _SPARE_CELLS, 0), min(hit[-1] + _SPARE_CELLS + 1, size))
            for hit, size in zip((np.flatnonzero(near.any(axis)) for axis in (1, 0)), self.shape, strict=True)
        )
        columns = columns[::-1] if self._x_falls else columns
        return GridWindow(rows, columns, latitude[np.ix_(rows, columns)], longitude[np.ix_(rows, columns)])


def geographic(frame: LocalFrame, x: Any, y: Any) -> tuple[Floats, Floats]:
    latitude, longitude = frame.to_geographic(x, y)
    return np.asarray(latitude), np.asarray(longitude)


def on_map(frame: LocalFrame, latitude: Any, longitude: Any) -> Floats:
    """With x and y along a new last axis."""
    return np.stack(frame.to_map(latitude, longitude), axis=-1)


def _coordinate(file: xr.Dataset, axis: str, dims: set[Any]) -> xr.DataArray | None:
    marked = [
        file[name]
        for name in file.variables
        if {attribute(file[name], "standard_name"), attribute(file[name], "units")} & set(_MARKS[axis])
    ]
    found = named(file, *_NAMES.get(axis, (axis,))) + marked
    return next((v for v in found if 1 <= v.ndim <= 2 and set(v.dims) <= dims), None)


def _projection(mapping: xr.DataArray) -> pyproj.Transformer:
    try:
        text = attribute(mapping, "proj4") or attribute(mapping, "proj4_string")
        crs = pyproj.CRS(text) if text else pyproj.CRS.from_cf(dict(mapping.attrs))
        return pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    except (pyproj.exceptions.ProjError, KeyError) as error:
        raise InputError(f"the projection in {mapping.name} cannot be read: {error}") from None


def _in_metres(axis: xr.DataArray) -> Floats:
    kilometres = re.match(r"(\d*)\s*k", attribute(axis, "units"))  # some Arctic grids are in "100 km"
    return np.asarray(axis.values * (1000.0 * int(kilometres[1] or 1) if kilometres else 1.0), float)


def _east_of(longitude: Any, middle: float) -> Floats:
    return np.asarray((np.asarray(longitude, float) - middle + 180.0) % 360.0 - 180.0)


def _covering(axis: Floats, wanted: Floats) -> Ints:
    """Indices in rising order of value, which may wrap round a global grid's seam."""
    values, order = np.unique(axis, return_index=True)
    step = 2 * _SPARE_CELLS * np.median(np.diff(values))
    low, high = np.searchsorted(values, [wanted.min(), wanted.max()])
    kept = slice(max(low - _SPARE_CELLS, 0), high + _SPARE_CELLS)
    near = (values[kept] >= wanted.min() - 5 * step) & (values[kept] <= wanted.max() + 5 * step)
    return np.asarray(order[kept][near], np.int64)
