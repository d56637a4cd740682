"""A forecast file: what was decided about it, and the parts of it that are asked for."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import xarray as xr

from trackline.compiled import Flags, Floats, Ints
from trackline.errors import InputError
from trackline.formats.forecast import masks, variables
from trackline.formats.forecast.choices import Overrides
from trackline.formats.forecast.grids import ForecastGrid, GridWindow, on_map
from trackline.formats.forecast.patch import Patch
from trackline.formats.forecast.variables import attribute
from trackline.formats.syntax.moments import stamp
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Bounds

MAX_VALUES = 20_000_000  # cells times steps, in one patch
_FASTEST_MPS = 9.9  # anything more is a fill value that was not declared, such as radar's 999 cm/s
_PLAUSIBLE_MPS, _STATED_MPS = 3.0, 5.0  # for the median of an area: with no units, and with some
_NEAR_M, _NEAR_S = 10_000.0, 6 * 3600.0  # read round a single place and time, to fill a gap there from
_LAND_STEPS = 16  # spread over the file, to tell land from a passing gap


@contextmanager
def open_forecast(path: Path, given: Overrides | None = None) -> Iterator["Forecast"]:
    """Any InputError from inside the block is given the file's name."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", xr.SerializationWarning)
            with _opened(path) as file:
                yield Forecast(file, given or Overrides())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _opened(path: Path) -> xr.Dataset:
    try:
        if not path.is_file():
            raise InputError("there is no such file")
        file = xr.open_dataset(
            path.resolve(), engine="netcdf4", decode_times=False, decode_timedelta=False, decode_coords=False
        )
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be read as NetCDF ({getattr(error, 'strerror', error)})") from None
    # The library reads the missing end of a classic file as zeros, which would pass for still water.
    with path.open("rb") as stream:
        classic = stream.read(3) == b"CDF"
    stored = sum(v.size * np.dtype(v.encoding.get("dtype", "i1")).itemsize for v in file.variables.values())
    if classic and path.stat().st_size < stored:
        file.close()
        raise InputError("it is cut short; download it again")
    return file


def _typical(values: Floats) -> float:
    """The median size of those that move. Each counts once, so that a fill value cannot decide it."""
    sizes = np.abs(values[(np.abs(values) < 500) & (values != 0)])
    sizes = np.unique(sizes[:: sizes.size // 1000 + 1])
    return float(sizes[(sizes.size - 1) // 2]) if sizes.size else 0.0


class Forecast:
    """Times are seconds from `start`. A file with one step, or no times, holds at every time."""

    def __init__(self, file: xr.Dataset, given: Overrides) -> None:
        self.decided: variables.Decisions = {}
        self.knows_land = True
        self._file, self._given = file, given
        self._u, self._v = u, v = variables.velocities(file, given, self.decided)
        self._units = [variables.unit_of(component, given, self.decided) for component in (u, v)]
        self._grid = grid = ForecastGrid(file, u, v)
        staggered = ", with velocities on the faces averaged to the centres" if grid.staggered else ""
        self.decided["ForecastGrid"] = f"{grid.kind}, {grid.shape[0]} by {grid.shape[1]}{staggered}"
        spare = [str(d) for d in (u.dims[:-2] if grid.staggered else u.dims) if d not in grid.dims]
        self._time, seconds = variables.times_of(file, u, spare, given)
        self.decided["Depth"] = "the only level"
        self._levels = {d: variables.level_of(file, d, given, self.decided) for d in spare if d != self._time}
        self.depths = sorted({float(z) for d in self._levels for z in variables.depths_of(file, d)})
        moments, self._steps = np.unique([0.0] if seconds is None else seconds, return_index=True)
        self.start = None if seconds is None else datetime.fromtimestamp(moments[0], UTC)
        self.times: Floats = moments - moments[0]
        self.steady = len(self.times) == 1
        self.decided["Times"] = (
            "one step, taken to hold at every time" if self.steady else f"{len(moments)} steps, {self.span}"
        )

    def below(self, depth_m: float) -> "Forecast":
        """Another of `depths`. Its land is any cell that lacks a value, since that may be the seabed."""
        return Forecast(self._file, self._given.model_copy(update={"depth_m": depth_m, "missing": "land"}))

    def seabed(self, frame: LocalFrame, bounds: Bounds) -> Floats | None:
        """The depth in each cell of the patch with these bounds, if the file gives it."""
        variable, window = variables.seabed_of(self._file, self._grid.dims), self._grid.window(frame, bounds)
        if variable is None or window is None:
            return None
        depths = self._read(variable, window.rows, window.columns, self._steps[:1])[0]
        return np.asarray(np.abs(np.nan_to_num(depths)))

    @property
    def span(self) -> str:
        return f"{self.stamp(0.0)} to {self.stamp(self.times[-1])}"

    def stamp(self, t: float) -> str:
        return stamp(self.start + timedelta(seconds=float(t))) if self.start else "no date"

    def seconds(self, moment: datetime | None) -> float:
        """The first step, if no moment is given. One outside the forecast is refused."""
        if moment is None or self.start is None or self.steady:
            return 0.0
        t = (moment - self.start).total_seconds()
        if not 0.0 <= t <= self.times[-1]:
            raise InputError(f"{stamp(moment)} is outside the forecast, which runs from {self.span}")
        return t

    def current(
        self, latitude: float, longitude: float, t: float, name: str = "the position"
    ) -> tuple[float, float, bool]:
        """East and north, and whether they were filled in. Land, and places outside, are refused."""
        frame, name = LocalFrame(latitude, longitude), f"{name} {latitude},{longitude}"
        patch = self.patch(frame, (-_NEAR_M, -_NEAR_M, _NEAR_M, _NEAR_M), t - _NEAR_S, t + _NEAR_S)
        if patch is None or not patch.covers(index := patch.locate(np.zeros((1, 2))))[0]:
            raise InputError(f"{name} is outside the forecast{self._grid.extent}")
        if patch.on_land(index)[0]:
            raise InputError(f"{name} is on land in the forecast ({self.decided['Land']})")
        return *patch.current(index[0], t), bool(patch.filled(index, np.array([t]))[0])

    def patch(self, frame: LocalFrame, bounds: Bounds, first_s: float, last_s: float) -> Patch | None:
        """Read just this area and span. None if the forecast has nothing near."""
        window = self._grid.window(frame, bounds)
        if window is None:
            return None
        low = max(int(np.searchsorted(self.times, first_s, "right")) - 1, 0)
        high = int(np.searchsorted(self.times, last_s)) + 1
        times, steps = self.times[low:high], self._steps[low:high]
        if max(len(steps), min(_LAND_STEPS, len(self.times))) * window.latitude.size > MAX_VALUES:
            raise InputError(f"the trip needs more than {MAX_VALUES:,} of its values; plan it in parts")
        places = on_map(frame, window.latitude, window.longitude)
        if not np.isfinite(places).all():
            raise InputError("some of its cells in this area have no position")
        velocity, land, suspect = self._velocity_and_land(window, steps)
        self._drop_flagged(velocity, window, steps)
        gaps = np.isnan(velocity).any(axis=-1) & ~land
        if gaps.any() and (gaps | land).all():
            raise InputError("it has no usable values in this area at this time")
        share = gaps.sum() / max(len(steps) * (~land).sum(), 1)
        self.decided["Gaps"] = f"{share:.1%} of the values on water, filled in" if share else "none here"
        masks.fill_gaps(velocity, times, land)
        turned = (velocity[..., 0] + 1j * velocity[..., 1]) * self._x_axis(frame, window, places)
        return Patch(places, times, np.stack([turned.real, turned.imag], axis=-1), land, gaps, suspect)

    def _read(self, variable: xr.DataArray, rows: Ints, columns: Ints, steps: Ints) -> Floats:
        """By step, row and column. A variable on faces has its own last two dimensions."""
        on_centres = set(self._grid.dims) <= set(variable.dims)
        dims = self._grid.dims if on_centres else tuple(map(str, variable.dims[-2:]))
        wanted = dict(zip(dims, (rows, columns), strict=False))
        if self._time is not None and self._time in variable.dims:
            wanted = {self._time: steps, **wanted}
        variable = variable.isel({d: level for d, level in self._levels.items() if d in variable.dims})
        if set(variable.dims) != set(wanted) or len(dims) != 2:
            raise InputError(f"{variable.name} is not on the same grid as {self._u.name}")
        try:
            values = np.array(variable.variable.isel(wanted).transpose(*wanted).values, float)
        except (OSError, RuntimeError, ValueError, IndexError) as error:
            raise InputError(f"{variable.name} cannot be read: {error}") from None
        return values if values.ndim == 3 else values[None]

    def _component(self, axis: int, window: GridWindow, steps: Ints, land: Flags | None = None) -> Floats:
        """The velocity along the columns (axis 0) or the rows (1), at the centres, in m/s."""
        variable, unit = (self._u, self._v)[axis], self._units[axis]
        if self._grid.staggered:
            values = self._from_faces(variable, 1 - axis, window, steps, land)
        else:
            values = self._read(variable, window.rows, window.columns, steps)
        values *= unit or 1.0
        if not self._given.units and _typical(values) > (_STATED_MPS if unit else _PLAUSIBLE_MPS):
            fault = "is too fast for its units" if unit else "has no units and is too fast for m/s"
            raise InputError(f"{variable.name} {fault}; try --read units=cm/s")
        return np.where(np.abs(values) <= _FASTEST_MPS, values, np.nan)

    def _from_faces(
        self, variable: xr.DataArray, along: int, window: GridWindow, steps: Ints, land: Flags | None
    ) -> Floats:
        shape = tuple(size - (axis == along) for axis, size in enumerate(self._grid.shape))
        if variable.shape[-2:] != shape:
            raise InputError(f"{variable.name} is staggered, but not as in ROMS, where it would be {shape}")
        sides = []
        for offset in (-1, 0):
            cells = [window.rows, window.columns]
            cells[along] = (cells[along] + offset).clip(0, shape[along] - 1)
            side = self._read(variable, cells[0], cells[1], steps)
            sides.append(np.where(np.abs(side) < 5000, side, np.nan))
        before, after = sides
        if land is not None:  # nothing flows through a shore
            before[np.isnan(before) & np.roll(land, 1, along)] = 0.0
            after[np.isnan(after) & np.roll(land, -1, along)] = 0.0
        return np.asarray((np.fmin(before, after) + np.fmax(before, after)) / 2)

    def _velocity_and_land(self, window: GridWindow, steps: Ints) -> tuple[Floats, Flags, Flags]:
        spread = self._steps[np.unique(np.linspace(0, len(self._steps) - 1, _LAND_STEPS).astype(int))]
        sample = self._component(0, window, spread)
        land = None
        if (mask := masks.mask_of(self._file, self._grid.dims, self._given)) is not None:
            marks = self._read(mask, window.rows, window.columns, steps)
            land = masks.land_in(marks, (np.nan_to_num(sample) != 0).any(axis=0), mask)
        velocity = np.stack([self._component(axis, window, steps, land) for axis in (0, 1)], axis=-1)
        missing = np.isnan(velocity).any(axis=-1)
        how = [] if mask is None else [f"where {mask.name} says"]
        land = np.zeros(missing.shape[1:], bool) if land is None else land
        if self._given.missing == "land":
            land = land | missing.any(axis=0)
            how.append("cells with any value missing")
        elif mask is None and self._given.missing is None and not masks.is_observed(self._file):
            land = np.asarray(missing.all(axis=0) & np.isnan(sample).all(axis=0))
            how.append("cells that never have a value")
        zeros = masks.always_zero(sample, velocity[..., 0], velocity[..., 1]) & ~land
        is_open = mask is None and self._given.zeros is None
        if self._given.zeros == "land" or (is_open and self._grid.staggered and zeros.any()):
            land = land | zeros
            how.append("cells that are always exactly zero")
        self.knows_land = bool(how)
        self.decided["Land"] = ", and ".join(how) or "not known; every missing value is taken as a gap"
        return velocity, land, zeros & ~land & is_open

    def _drop_flagged(self, velocity: Floats, window: GridWindow, steps: Ints) -> None:
        flags = [] if self._grid.staggered else masks.flags_of(self._file, self._u, self._v)
        used = self._given.flags == "use"
        for flag in flags if used else ():
            codes = self._read(flag, window.rows, window.columns, steps)
            velocity[np.isin(codes, masks.bad_codes(flag))] = np.nan
        if names := ", ".join(str(flag.name) for flag in flags):
            self.decided["Quality"] = f"values that fail {names} are gaps" if used else f"{names} ignored"

    def _x_axis(self, frame: LocalFrame, window: GridWindow, places: Floats) -> Floats:
        """The direction on the map of the first velocity at each cell, as a complex unit number."""
        north = (on_map(frame, window.latitude.astype(float) - 1e-4, window.longitude) - places) @ [-1, -1j]
        east = north / np.abs(north) / 1j
        angles = [a for a in variables.named(self._file, "angle") if variables.is_map(a, self._grid.dims)]
        if not self._is_grid_relative(bool(angles)):
            self.decided["Directions"] = "true east and north"
            return np.asarray(east)
        if angles:
            self.decided["Directions"] = f"along the grid, turned by {angles[0].name}"
            angle = np.nan_to_num(self._read(angles[0], window.rows, window.columns, self._steps[:1])[0])
            in_degrees = attribute(angles[0], "units").lower().startswith("deg") or np.abs(angle).max() > 7
            return np.asarray(east * np.exp(1j * (np.radians(angle) if in_degrees else angle)))
        self.decided["Directions"] = "along the grid, turned by the direction of its rows"
        along = np.gradient(places, axis=1) @ [1, 1j]
        return np.asarray(along / np.abs(along))

    def _is_grid_relative(self, has_angle: bool) -> bool:
        if self._given.axes:
            return self._given.axes == "grid"
        u = self._u
        standard = attribute(u, "standard_name")
        if self._grid.staggered or self._grid.kind == "regular":
            return self._grid.staggered
        if "x_" in standard:
            return True
        if "east" in f"{u.name} {standard} {attribute(u, 'long_name')}".lower():
            return False
        return has_angle or self._grid.kind == "projected"
