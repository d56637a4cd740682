"""Bathymetry as a GeoTIFF."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS

from trackline.errors import InputError
from trackline.formats.charts.options import GridChoices
from trackline.formats.charts.pixels import MAX_PIXELS, Pixels
from trackline.formats.charts.placement import Projected
from trackline.formats.charts.sheet import Cells, Reading
from trackline.formats.syntax.text import quoted, read_text
from trackline.geometry.frame import LocalFrame

_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_FILLERS = (-99999, -32768, -32767, -9999, -999, 999, 9999, 32767, 65535, 99999)  # if none is declared
_DEEPEST_M = 9900.0  # so that 9999 is never a depth
_UNITS = {
    1.0: r"m|met(er|re)s?",
    0.1: r"dm|decimet(er|re)s?",
    0.01: r"cm|centimet(er|re)s?",
    0.001: r"mm|millimet(er|re)s?",
    0.3048: r"(us|international)?[ _-]?(survey)?[ _-]?(ft|foot|feet)([ _-]?us)?",
    1.8288: r"fm|fathoms?",
}
_SENSES = {"up": re.compile(r"elev|height|altitude", re.I), "down": re.compile(r"depth", re.I)}
_SURE_SHARE = 0.9  # of values below zero, for them to be heights
_SAMPLES, _SAMPLE_PIXELS = 8, 64  # along each side


@dataclass(frozen=True)
class _Band:
    number: int
    no_data: tuple[float, ...]

    def values(self, file: Any, rows: slice, columns: slice) -> Cells:
        """In the file's own units and sense, with NaN for no data."""
        window = rasterio.windows.Window.from_slices(rows, columns)
        with np.errstate(over="ignore"):
            values: Cells = file.read(self.number, window=window).astype(np.float32, copy=False)
            missing = np.isin(values, np.array(self.no_data, np.float32))
            missing |= file.read_masks(self.number, window=window) == 0
            values *= file.scales[self.number - 1]
            values += file.offsets[self.number - 1]
        values[missing | np.isinf(values)] = np.nan
        return values

    def share_below_zero(self, file: Any) -> float:
        """Over the whole file, so that the answer does not depend on the mission. NaN with no data."""
        strips = [_sample_strips(length) for length in file.shape]
        values = np.hstack([self.values(file, r, c).ravel() for r in strips[0] for c in strips[1]])
        values = values[(np.abs(values) < 1e6) & (values != 0)]
        return float(np.mean(values < 0)) if values.size else np.nan


def open_geotiff(path: Path, frame: LocalFrame, choices: GridChoices) -> Pixels:
    with open_tiff(path) as file:
        check_is_grid(file)
        placement = Projected(frame, file.crs.to_wkt())
        number = _band_number(file, choices)
        stated = (file.nodatavals[number - 1], choices.no_data, *_no_data_beside(path))
        band = _Band(number, tuple(value for value in stated if value is not None) or _FILLERS)
        positive, sense_reason = _sense(file, band, placement.crs, choices)
        unit_m, unit_reason = _unit(file.units[number - 1], placement.crs, choices)
        counts = {"columns": file.width, "rows": file.height, "bands": file.count}
        affine, shape, (wide, high) = np.reshape(file.transform[:6], (2, 3)), file.shape, file.res

    def read(rows: slice, columns: slice) -> Cells:
        with open_tiff(path) as file, np.errstate(over="ignore"):
            depths = band.values(file, rows, columns)
            depths *= unit_m if positive == "down" else -unit_m
        depths[np.abs(depths) > _DEEPEST_M] = np.nan
        depths -= choices.zero_m
        return depths

    notes = (
        f"{placement.crs.name}, with pixels of {wide:g} by {high:g} {placement.crs.axis_info[0].unit_name}",
        f"band {number} is read as {'depth' if positive == 'down' else 'height'}, {sense_reason}",
        f"its unit is {unit_m:g} m, {unit_reason}",
        f"no data is {' or '.join(f'{value:g}' for value in dict.fromkeys(band.no_data))}",
        f"its zero is taken as {choices.zero_m:g} m above the chart datum",
        *placement.notes,
    )
    return Pixels(Reading(path, "GeoTIFF", counts, notes), placement, affine, shape, read)


@contextmanager
def open_tiff(path: Path) -> Iterator[Any]:
    """GDAL sees this one local file, through one driver. Others that it would open could name a URL."""
    local = path.resolve()
    with local.open("rb") as start:
        if start.read(4) not in _MARKS or str(local).startswith("/vsi"):
            raise InputError("it is not a TIFF file")
    try:
        with (
            warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning),
            rasterio.Env(
                GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED=False, GTIFF_REPORT_COMPD_CS=True
            ),
            rasterio.open(local, driver="GTiff") as file,
        ):
            if file.tags(ns="OVERVIEWS"):
                raise InputError("it refers to another file for its overviews; save it without them")
            yield file
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError):
        raise InputError("it is damaged or cut short") from None


def check_is_grid(file: Any) -> None:
    if file.crs is None or file.transform.is_identity or file.transform.is_degenerate:
        raise InputError(
            "it does not say where it lies; gdal_translate -a_srs can put a .tfw and a CRS inside it"
        )
    if file.colorinterp[0].name in ("red", "palette") or "complex" in file.dtypes[0]:
        raise InputError("it is a picture, not a grid of values")
    if any(rows * columns > MAX_PIXELS for rows, columns in file.block_shapes):
        raise InputError(f"it is stored in blocks of over {MAX_PIXELS:,} pixels; save it tiled")


def _no_data_beside(path: Path) -> list[float]:
    """GIS programs keep some of a grid's meaning in files beside it, which GDAL is not shown."""
    notes, mask = (path.with_name(path.name + suffix) for suffix in (".aux.xml", ".msk"))
    text = read_text(notes) if notes.is_file() else ""
    if mask.exists() or re.search(r"<(Scale|Offset|UnitType|GeoTransform)>", text):
        other = mask if mask.exists() else notes
        raise InputError(f"{other.name} changes its meaning; merge the two with gdal_translate")
    number = r"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?"
    return [float(value) for value in re.findall(rf"<NoDataValue[^<>]*>\s*({number})\s*<", text)]


def _band_number(file: Any, choices: GridChoices) -> int:
    if choices.band is not None:
        if choices.band > file.count:
            raise InputError(f"it has no band {choices.band}, only {file.count}")
        return choices.band
    for number, name in enumerate(file.descriptions, 1):
        if _named_sense(name) and not re.search(r"uncert|error|std|dev", name, re.I):
            return number
    return 1


def _named_sense(name: str | None) -> str | None:
    senses = [sense for sense, words in _SENSES.items() if words.search(name or "")]
    return senses[0] if len(senses) == 1 else None


def _sense(file: Any, band: _Band, crs: CRS, choices: GridChoices) -> tuple[str, str]:
    """Whether values grow up or down, and why. A wrong guess makes hills into deep water, so doubt stops."""
    if choices.positive:
        return choices.positive, "as asked"
    name = file.descriptions[band.number - 1]
    stated = {axis.direction: "as its CRS says" for axis in crs.axis_info[2:]}
    if sense := _named_sense(name):
        stated[sense] = f"as it is named {quoted(name)}"
    if list(stated) == ["up"]:
        return "up", stated["up"]
    below = band.share_below_zero(file)
    if list(stated) == ["down"] and not below > 0.5:
        return "down", stated["down"]
    if not stated and below >= _SURE_SHARE:
        return "up", f"as {below:.0%} of its values are negative"
    raise InputError(
        "whether its values are depths or heights cannot be told; in a world's chart, "
        "give it read: {positive: down} for depths or read: {positive: up} for heights"
    )


def _unit(named: str | None, crs: CRS, choices: GridChoices) -> tuple[float, str]:
    """Metres to one of its units, and why."""
    if name := choices.units or named:
        for metres, spellings in _UNITS.items():
            if re.fullmatch(spellings, name.strip(), re.I):
                return metres, "as asked" if choices.units else f"as it says {quoted(name)}"
        raise InputError(
            f"the unit {quoted(name)} is unknown; read: {{units: ...}} takes m, dm, cm, mm, ft or fathom"
        )
    if len(crs.axis_info) > 2:
        return crs.axis_info[2].unit_conversion_factor, "as its CRS says"
    if crs.is_projected and crs.axis_info[0].unit_conversion_factor != 1.0:
        raise InputError(
            f"its positions are in {crs.axis_info[0].unit_name} and its values have no unit; "
            "in a world's chart, give it read: {units: ft} or read: {units: m}"
        )
    return 1.0, "assumed, as it names none"


def _sample_strips(length: int) -> list[slice]:
    if length <= _SAMPLES * _SAMPLE_PIXELS:
        return [slice(0, length)]
    starts = np.linspace(0, length - _SAMPLE_PIXELS, _SAMPLES).astype(int).tolist()
    return [slice(start, start + _SAMPLE_PIXELS) for start in starts]
