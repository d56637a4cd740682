"""Which variables of a forecast hold the current, and in what unit, at what depth and at what times."""

import re
from datetime import datetime

import netCDF4
import numpy as np
import xarray as xr

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.formats.forecast.choices import Overrides

Decisions = dict[str, str]  # by topic, in words for the user

_STANDARD_NAMES = (
    ("eastward_sea_water_velocity", "northward_sea_water_velocity"),
    ("sea_water_x_velocity", "sea_water_y_velocity"),
    ("x_sea_water_velocity", "y_sea_water_velocity"),
)
_TOTAL_NAMES = "utotal", "vtotal"  # Copernicus gives its standard names to the part that has no tide
_USUAL_NAMES = (
    *(("water_u", "water_v"), ("u_eastward", "v_northward"), ("u_sur_eastward", "v_sur_northward")),
    *(("uo", "vo"), ("u_sur", "v_sur"), ("u", "v"), ("ssu", "ssv")),
    *(("u_velocity", "v_velocity"), ("ucur", "vcur"), ("ewct", "nsct"), ("uvel", "vvel"), ("ubar", "vbar")),
)
_PER_SECOND = r"\s*(/\s*s(ec(ond)?)?|per\s+sec(ond)?|[.*]?\s*s(ec(ond)?)?\s*(\^|\*\*)?-1)\b"
_UNITS = (
    (rf"\b(cm|centimet(er|re)s?){_PER_SECOND}", "cm/s", 0.01),
    (rf"\b(mm|millimet(er|re)s?){_PER_SECOND}", "mm/s", 0.001),
    (rf"\b(m|met(er|re)s?){_PER_SECOND}", "m/s", 1.0),
    (r"\b(knots?|kts?|kn)\b", "knots", 1852 / 3600),
)
_ORIGIN = re.compile(
    r"(?P<unit>\w+)\s+since\s+(?P<day>\d{1,4}-\d\d?-\d\d?)"
    r"([\sT_]+(?P<hour>\d\d?)(?P<minutes>:\d\d?(:\d\d?(\.\d*)?)?)?)?"
    r"\s*(Z|UTC|GMT|0?0:00)?\s*(?P<offset>[+-]\d\d?(:?\d\d)?)?(\s*UTC)?",
    re.IGNORECASE,
)


def attribute(variable: xr.DataArray, name: str) -> str:
    return str(variable.attrs.get(name, "")).strip()


def check_numbers(axis: xr.DataArray) -> None:
    if axis.dtype.kind not in "iuf" or not np.isfinite(axis.values).all():
        raise InputError(f"some values of {axis.name} are missing, or are not numbers")


def named(file: xr.Dataset, *names: str) -> list[xr.DataArray]:
    """Those that exist, in any letter case."""
    lower = {str(name).lower(): name for name in file.variables}
    return [file[lower[name.lower()]] for name in names if name.lower() in lower]


def required(file: xr.Dataset, name: str) -> xr.DataArray:
    for variable in [file[name]] if name in file.variables else named(file, name):
        return variable
    raise InputError(f"it has no variable {name}; it has {_listed(file)}")


def velocities(file: xr.Dataset, given: Overrides, decided: Decisions) -> tuple[xr.DataArray, xr.DataArray]:
    if given.east and given.north:
        pairs = [[required(file, given.east), required(file, given.north)]]
    elif given.east or given.north:
        raise InputError("--read east=NAME and --read north=NAME go together")
    else:
        pairs = [named(file, *_TOTAL_NAMES)]
        pairs += [[*_standard(file, east), *_standard(file, north)] for east, north in _STANDARD_NAMES]
        pairs += [named(file, *names) for names in _USUAL_NAMES]
        pairs = [pair for pair in pairs if not any(map(_is_wind, pair))]
    for u, v in (pair for pair in pairs if len(pair) == 2):
        packed = ", unpacked by their scale and offset" if "scale_factor" in u.encoding else ""
        decided["Velocities"] = f"{u.name} and {v.name}{packed}"
        return u, v
    raise InputError(f"no currents found among {_listed(file)}; name them with --read east=U --read north=V")


def _standard(file: xr.Dataset, name: str) -> list[xr.DataArray]:
    """Exact, because tidal, geostrophic and error terms have longer names that contain this one."""
    names = (name, f"surface_{name}", f"baroclinic_{name}")
    return [v for v in file.data_vars.values() if attribute(v, "standard_name") in names][:1]


def _is_wind(variable: xr.DataArray) -> bool:
    about = (attribute(variable, "standard_name") or attribute(variable, "long_name")).lower()
    return "wind" in about and not re.search("current|water", about)


def _listed(file: xr.Dataset) -> str:
    return ", ".join(map(str, list(file.data_vars)[:20])) or "no variables"


def unit_of(variable: xr.DataArray, given: Overrides, decided: Decisions) -> float | None:
    """Metres a second to one of the file's units, or None where nothing says."""
    stated = given.units or attribute(variable, "units")
    source = "as given" if given.units else "from units" if stated else "from long_name"
    has_factor = stated[:1].isdigit()  # as in "0.01 m/s"
    for pattern, name, factor in () if has_factor else _UNITS:
        if re.search(pattern, stated or attribute(variable, "long_name"), re.IGNORECASE):
            decided["Units"] = f"{name}, {source}"
            return factor
    if stated:
        raise InputError(f"{variable.name} is in '{stated}'; give --read units=m/s, cm/s, mm/s or knots")
    decided["Units"] = "not stated, so taken as m/s"
    return None


def times_of(
    file: xr.Dataset, u: xr.DataArray, spare: list[str], given: Overrides
) -> tuple[str | None, Floats | None]:
    """The time dimension among `spare`, and POSIX seconds. A file without any times gives neither."""
    lists = [file[name] for name in file.variables if file[name].dims in [(dim,) for dim in spare]]
    lists += named(file, "time", "ocean_time") if not any("time" in dim.lower() for dim in spare) else []
    clocks = [v for v in lists if " since " in attribute(v, "units") or "time" in str(v.name).lower()]
    clocks = [v for v in clocks if set(v.dims) <= set(u.dims)]
    if not clocks:
        return None, None
    clock = min(clocks, key=lambda v: (v.name not in spare, attribute(v, "standard_name") != "time"))
    units = given.time_units or attribute(clock, "units")
    try:
        values = np.atleast_1d(clock.values).astype(float)
        if not (values.size and np.isfinite(values).all()):
            raise ValueError("some are missing")
        calendar = attribute(clock, "calendar").lower() or "standard"
        dates = np.asarray(netCDF4.num2date(values, _in_full(units), calendar))
        seconds = np.array([datetime.fromisoformat(f"{date.isoformat()}Z").timestamp() for date in dates])
    except (ValueError, OverflowError, TypeError) as error:
        example = "--read 'time_units=hours since 2024-01-01'"
        raise InputError(f"the times in {clock.name} cannot be read ({error}); try {example}") from None
    # Fractions of a day or an hour seldom land on the minute that was meant.
    grain = 60 if units.lower().startswith(("day", "hour")) else 1
    return (str(clock.dims[0]) if clock.dims else None), np.round(seconds / grain) * grain


def _in_full(units: str) -> str:
    """The library silently drops what it cannot parse, such as an hour without minutes or a named zone."""
    if not (parts := _ORIGIN.fullmatch(units.strip())):
        raise ValueError(f"'{units}' is not a count since a year, month and day, in UTC or with an offset")
    clock = f"{parts['hour'] or 0}{parts['minutes'] or ':00'}"
    return f"{parts['unit']} since {parts['day']} {clock} {parts['offset'] or ''}".strip()


def level_of(file: xr.Dataset, dim: str, given: Overrides, decided: Decisions) -> int:
    """The index to read along a dimension that is neither time nor place."""
    size, axis = file.sizes[dim], file[dim]
    if size > 1:
        check_numbers(axis)
    if _follows_seabed(axis):
        if given.depth_m:
            raise InputError(f"the levels of {dim} follow the seabed, so only the top one can be read")
        decided["Depth"] = f"the top of {size} levels that follow the seabed"
        # ROMS numbers its levels from the seabed up, and some files hold only those numbers.
        is_numbered = dim not in file.variables or (dim.lower().startswith("s_") and axis.values.max() > 0.5)
        return size - 1 if is_numbered else int(np.abs(axis.values).argmin())
    if len(depths := depths_of(file, dim)):
        index = int(np.abs(depths - (given.depth_m or 0.0)).argmin())
        decided["Depth"] = f"{depths[index]:g} m, of {size} level{'s' * (size > 1)}"
        return index
    if size > 1:
        raise InputError(f"its dimension {dim} is not a known time, depth or place; keep one index of it")
    return 0


def depths_of(file: xr.Dataset, dim: str) -> Floats:
    """In metres. Empty unless the dimension is one of fixed levels."""
    axis = file[dim]
    vertical = re.match(r"depth|lev|z|alt", dim.lower()) or attribute(axis, "axis") == "Z"
    is_numeric = dim in file.variables and axis.dtype.kind in "iuf"
    if not is_numeric or _follows_seabed(axis) or not (vertical or "positive" in axis.attrs):
        return np.empty(0)
    unit_m = 0.01 if attribute(axis, "units").startswith("c") else 1.0
    return np.asarray(np.abs(axis.values.astype(float)) * unit_m)


def seabed_of(file: xr.Dataset, dims: tuple[str, str]) -> xr.DataArray | None:
    marked = [v for v in file.data_vars.values() if "sea_floor_depth" in attribute(v, "standard_name")]
    found = marked + named(file, "h", "deptho", "bathymetry")
    return next((variable for variable in found if is_map(variable, dims)), None)


def is_map(variable: xr.DataArray, dims: tuple[str, str]) -> bool:
    """One value to a cell. Joining files along time repeats such a variable at every step."""
    return {dim for dim in variable.dims if "time" not in str(dim).lower()} == set(dims)


def _follows_seabed(axis: xr.DataArray) -> bool:
    name, standard = str(axis.name).lower(), attribute(axis, "standard_name")
    return name.startswith(("s_", "sig")) or standard.startswith("ocean_s")
