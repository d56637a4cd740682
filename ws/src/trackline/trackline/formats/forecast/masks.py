"""Land, flagged values and gaps."""

import re

import numpy as np
import xarray as xr
from scipy.ndimage import distance_transform_edt

from trackline.compiled import Flags, Floats
from trackline.formats.forecast.choices import Overrides
from trackline.formats.forecast.variables import attribute, named, required

_MASKS = ("wetdry_mask_rho", "mask_rho", "mask", "land_mask", "landmask", "sea_mask", "land_binary_mask")
_FLAGS = ("qcflag", "qc_flag", "qc", "quality_flag", "qc_primary_flag")
_BAD_WORDS = re.compile(r"bad|fail|suspect|missing|invalid|reject", re.IGNORECASE)
_RADAR_WORDS = re.compile(r"radar|codar|seasonde", re.IGNORECASE)
_MODEL_WORDS = re.compile(r"assimilat|\bmodel|analysis|\b(roms|hycom|nemo|ncom)\b", re.IGNORECASE)
_BAD_CODES = (3, 4, 9)  # suspect, bad and missing in both QARTOD and OceanSITES


def mask_of(file: xr.Dataset, dims: tuple[str, str], given: Overrides) -> xr.DataArray | None:
    if given.mask:
        return None if given.mask.lower() == "none" else required(file, given.mask)
    marked = [
        variable
        for variable in file.data_vars.values()
        if attribute(variable, "standard_name") in ("sea_binary_mask", "land_binary_mask")
    ]
    return next((mask for mask in named(file, *_MASKS) + marked if set(dims) <= set(mask.dims)), None)


def land_in(mask: Floats, has_values: Flags, variable: xr.DataArray) -> Flags:
    """Masks mark either land or sea, and their names mislead, so the velocities settle it where they can."""
    marked = np.nan_to_num(mask) > 0.5
    always, never = np.asarray(marked.all(axis=0)), np.asarray(~marked.any(axis=0))
    marks_land = "land" in f"{variable.name} {attribute(variable, 'standard_name')}".lower()
    if has_values.any() and (always | never)[has_values].all():
        share = always[has_values].mean()
        if share in (0.0, 1.0):
            marks_land = share == 0.0
    land = ~never if marks_land else ~always
    if (mask > 1).any() and has_values.any():  # of classes, such as 1 for sea and 2 for land
        land |= ~np.isin(mask[0], mask[0][has_values])
    return np.asarray(land)


def is_observed(file: xr.Dataset) -> bool:
    """Radar leaves water that it never sees, where a model leaves only land."""
    about = " ".join(str(file.attrs.get(name, "")) for name in ("title", "source", "instrument"))
    return bool(_RADAR_WORDS.search(about)) and not _MODEL_WORDS.search(about)


def always_zero(*velocities: Floats) -> Flags:
    """Some files write land as zeros. Each array is by step, row and column. A still sea has none."""
    still = np.all([(each == 0).all(axis=0) for each in velocities], axis=0)
    return np.asarray(still & any(np.nan_to_num(each).any() for each in velocities))


def flags_of(file: xr.Dataset, *velocities: xr.DataArray) -> list[xr.DataArray]:
    names = [
        name for v in velocities for name in attribute(v, "ancillary_variables").replace(",", " ").split()
    ]
    linked = [v for v in named(file, *names) if "flag_values" in v.attrs or "qc" in str(v.name).lower()]
    usual = named(file, *_FLAGS, *(f"{v.name}_qc" for v in velocities))
    return list({v.name: v for v in linked + usual if set(v.dims) == set(velocities[0].dims)}.values())


def bad_codes(flag: xr.DataArray) -> list[int]:
    codes = re.findall(r"-?\d+", attribute(flag, "flag_values"))
    meanings = attribute(flag, "flag_meanings").split()
    if not codes or len(codes) != len(meanings):
        return list(_BAD_CODES)
    return [int(code) for code, meaning in zip(codes, meanings, strict=True) if _BAD_WORDS.search(meaning)]


def fill_gaps(velocity: Floats, times: Floats, land: Flags) -> None:
    """In place: from the same cell's earlier and later values, or else from the nearest water with any."""
    known = np.isfinite(velocity).all(axis=-1) & ~land
    seen = known.any(axis=0)
    for row, column in np.argwhere(seen & ~known.all(axis=0)):
        good = known[:, row, column]
        for series in velocity[:, row, column].T:
            series[:] = np.interp(times, times[good], series[good])
    if seen.any() and not (seen | land).all():
        rows, columns = distance_transform_edt(~seen, return_distances=False, return_indices=True)
        velocity[:] = velocity[:, rows, columns]
    velocity[:, land] = 0.0
