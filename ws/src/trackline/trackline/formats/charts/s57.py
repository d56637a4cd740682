"""S-57: reading a cell with all of its updates or not at all, and what its features mean for a boat."""

import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely
from numpy.typing import NDArray

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.files import read_bytes
from trackline.formats.charts.placement import WGS_84, Projected
from trackline.formats.charts.raster import Shapes, simple_parts
from trackline.formats.charts.sheet import DRY, Reading
from trackline.formats.charts.vectors import STRUCTURE_RADIUS_M, Vectors
from trackline.formats.syntax.text import Place
from trackline.geometry.frame import LocalFrame

MAX_BYTES = 50_000_000  # for each file; the standard allows 5 MB
_LEADER = re.compile(rb"\d{5}[ 123]L[E ]1[ \w]{3}\d{5}")
_IDENTITY = re.compile(rb"\x1f(\d{1,9})\x1f(\d{1,9})\x1f")  # EDTN and UPDN, which follow the name in DSID
_HEADER_BYTES = 1024  # what GDAL looks at to choose a driver
_RECORD_COUNTS = ("NOMR", "NOCR", "NOGR", "NOLR", "NOIN", "NOCN", "NOED", "NOFA")
_EXPECTED = {"DSPM_HDAT": (2, "WGS 84"), "DSPM_DUNI": (1, "metres"), "DSPM_COUN": (1, "degrees")}
_GRAVE = re.compile(r"geometry|update|fetch|corrupt|can't find", re.IGNORECASE)
_SEABED = ["DEPARE", "DRGARE"]  # as deep as DRVAL1
_SUNKEN = ["OBSTRN", "UWTROC", "WRECKS"]  # as deep as VALSOU
_SOUNDINGS = "SOUNDG"
# Fixed things whose place is well known.
_STRUCTURES = [
    *("SLCONS", "PONTON", "FLODOC", "DRYDOC", "GRIDRN", "CAUSWY", "DAMCON", "DYKCON", "GATCON", "FNCLNE"),
    *("PILPNT", "PYLONS", "BCNCAR", "BCNISD", "BCNLAT", "BCNSAW", "BCNSPP", "DAYMAR", "LIGHTS"),
    *("BUISGL", "CRANES", "LNDMRK", "SILTNK"),
]
# Things that swing or spread, or whose size a point does not give.
_OTHER_HAZARDS = [
    *("LNDARE", "UNSARE", "HULKES", "MORFAC", "OFSPLF", "OILBAR", "LOGPON", "FSHFAC", "MARCUL"),
    *("BOYCAR", "BOYINB", "BOYISD", "BOYLAT", "BOYSAW", "BOYSPP", "LITFLT", "LITVES"),
    *("ICEARE", "RAPIDS", "WATFAL"),
]
_NOT_JUDGED = {
    "headroom and uncharted supports": ["BRIDGE", "CBLOHD", "PIPOHD", "CONVYR"],
    "rules and cautions": ["RESARE", "CTNARE", "MIPARE", "TSSLPT", "FERYRT", "WEDKLP", "WATTUR"],
}
_ABOVE_WATER = [1, 2, 7]  # WATLEV: partly submerged, always dry, floating


@dataclass(frozen=True)
class Cell:
    """Features, with a value of each array apiece."""

    header: dict[str, Any]
    updates: int
    classes: NDArray[np.str_]
    shapes: Shapes
    attributes: dict[str, NDArray[np.float64]]  # NaN where a feature has none


def read_cell(path: Path, classes: Collection[str], attributes: Collection[str]) -> Cell:
    with TemporaryDirectory(prefix="trackline-") as folder, _watched():
        base = Path(folder) / "cell.000"
        records = _copy_checked(path, base)
        issued = _header(base)
        if records < 3 + sum(int(issued[f"DSSI_{name}"]) for name in _RECORD_COUNTS):
            raise InputError("it is cut short: it has fewer records than its header says")
        _check_base(issued)
        updates = _updates(path, int(issued["DSID_UPDN"] or 0))
        for order, (number, update) in enumerate(updates.items(), 1):
            _copy_checked(update, copy := base.with_suffix(f".{order:03}"))
            _check_update(update, copy.read_bytes(), number, issued["DSID_EDTN"])
        header = _header(base)
        if updates and int(header["DSID_UPDN"]) != max(updates):
            raise InputError(f"its updates after number {header['DSID_UPDN']} could not be applied")
        present = [name for name, _ in pyogrio.list_layers(base) if name in classes]
        return Cell(header, len(updates), *_features(base, present, attributes))


@contextmanager
def _watched() -> Iterator[None]:
    try:
        with warnings.catch_warnings(record=True, action="always") as heard:
            yield
    except InputError:
        raise
    except (RuntimeError, LookupError, ValueError, shapely.errors.ShapelyError):
        raise InputError("it or one of its updates is damaged, or is not an S-57 chart") from None
    for warning in heard or ():
        if warning.category is RuntimeWarning and _GRAVE.search(str(warning.message)):
            raise InputError(f"it or one of its updates is damaged: {' '.join(str(warning.message).split())}")


def _copy_checked(path: Path, copy: Path) -> int:
    """The number of ISO 8211 records in it."""
    data = read_bytes(path, MAX_BYTES)
    start = data[:_HEADER_BYTES]
    if not _LEADER.match(start) or b"DSID" not in start or b"<" in start[: int(start[:5])]:
        raise Place(path).error("it is not an S-57 file; an encrypted (S-63) chart cannot be read")
    records = offset = 0
    while (length := _record_length(data, offset)) > 0:
        records, offset = records + 1, offset + length
    if offset > len(data) or data[offset:].strip(b"\0\x1a\r\n ^"):
        raise Place(path).error("it is damaged or cut short")
    copy.write_bytes(data[:offset])
    return records


def _record_length(data: bytes, offset: int) -> int:
    """Zero where no record starts."""
    try:
        if length := int(data[offset : offset + 5]):
            return length
        # One too long for five digits ends with the last field in its directory.
        fields, size, place = (int(data[offset + a : offset + b]) for a, b in ((12, 17), (20, 21), (21, 22)))
        last = data[offset + fields - 1 - size - place : offset + fields - 1]
        return fields + int(last[:size]) + int(last[size:])
    except ValueError:
        return 0


def _updates(path: Path, included: int) -> dict[int, Path]:
    """Those that a re-issue does not include: beside the cell, or in numbered folders beside its own."""
    named, own = re.compile(re.escape(path.stem) + r"\.(\d{3})", re.IGNORECASE), path.absolute().parent
    numbered = [f for f in own.parent.iterdir() if f.name.isdecimal()] if own.name.isdecimal() else []
    found = {
        int(match[1]): file
        for folder in filter(Path.is_dir, [*numbered, own])
        for file in sorted(folder.iterdir())
        if (match := named.fullmatch(file.name)) and (folder == own or int(folder.name) == int(match[1]))
    }
    wanted = range(included + 1, max(found) + 1)
    for number in wanted:
        if number not in found:
            raise InputError(f"update {path.stem}.{number:03} is missing, and later ones depend on it")
    return {number: found[number] for number in wanted}


def _header(base: Path) -> dict[str, Any]:
    meta, _, _, columns = pyogrio.raw.read(base, layer="DSID", UPDATES="APPLY")
    return {name: column[0] for name, column in zip(meta["fields"], columns, strict=True)}


def _check_update(path: Path, data: bytes, number: int, edition: str) -> None:
    """GDAL does not open an update by itself."""
    stated = _IDENTITY.search(data, _record_length(data, 0))
    if stated and int(stated[1]) == 0:
        raise Place(path).error("this update has cancelled the chart")
    if not stated or (int(stated[1]), int(stated[2])) != (int(edition), number):
        raise Place(path).error(f"it is not update {number} of edition {edition}")


def _check_base(header: dict[str, Any]) -> None:
    if header["DSID_EXPP"] != 1:
        raise InputError("it is an update, not a base cell")
    for name, (code, meaning) in _EXPECTED.items():
        if header[name] != code:
            raise InputError(f"it is not in {meaning}, as an ENC must be ({name[5:]} is {header[name]})")


def _features(
    base: Path, classes: list[str], attributes: Collection[str]
) -> tuple[NDArray[np.str_], Shapes, dict[str, NDArray[np.float64]]]:
    if not classes:
        raise InputError("it holds no land and no depths")
    # One query, because GDAL reads the whole cell again each time that it is opened.
    query = " UNION ALL ".join(f"SELECT '{name}' AS CLASS, * FROM {name}" for name in classes)
    meta, _, shapes, columns = pyogrio.raw.read(
        base, sql=query, columns=["CLASS", *attributes], UPDATES="APPLY"
    )
    found = dict(zip(meta["fields"], columns, strict=True))
    absent = np.full(len(shapes), np.nan)
    values = {name: found.get(name, absent).astype(float) for name in attributes}
    return found["CLASS"].astype(str), shapely.from_wkb(shapes), values


def open_s57(path: Path, frame: LocalFrame, hazard_radius_m: float) -> Vectors:
    judged = [*_SEABED, *_SUNKEN, _SOUNDINGS, *_STRUCTURES, *_OTHER_HAZARDS]
    others = [name for names in _NOT_JUDGED.values() for name in names]
    cell = read_cell(path, judged + others, ("DRVAL1", "DRVAL2", "VALSOU", "WATLEV"))
    is_judged = np.isin(cell.classes, judged)
    lost = is_judged & (shapely.is_missing(cell.shapes) | shapely.is_empty(cell.shapes))
    if lost.any():
        raise InputError(f"it is damaged: a feature of class {cell.classes[lost][0]} has no position")
    shapes, index = simple_parts(cell.shapes[is_judged])
    feature = np.flatnonzero(is_judged)[index]
    classes, dimensions = cell.classes[feature], shapely.get_dimensions(shapes)
    depths = _least_depths(cell)[feature]
    is_sounding = classes == _SOUNDINGS
    depths[is_sounding] = shapely.get_z(shapes[is_sounding])
    is_seabed = np.isin(classes, _SEABED) & (dimensions == 2)
    if not is_seabed.any():
        raise InputError("it holds no depth areas, so it charts no water")
    is_wide = ((dimensions == 0) & ~np.isin(classes, _STRUCTURES)) | np.isin(classes, [*_SUNKEN, "OILBAR"])
    radii = np.where(is_wide, hazard_radius_m, STRUCTURE_RADIUS_M)
    # A depth area drawn as a line only fills the step between the depths of its neighbours.
    kept = is_seabed | ~np.isin(classes, _SEABED)
    depths[np.isnan(depths)] = DRY
    columns = shapely.force_2d(shapes[kept]), depths[kept], radii[kept], is_seabed[kept]
    return Vectors(_reading(path, cell), Projected(frame, WGS_84), *columns)


def _least_depths(cell: Cell) -> Floats:
    """NaN where the depth is unknown, or the feature is above water."""
    given = cell.attributes
    is_sunken = np.isin(cell.classes, _SUNKEN) & ~np.isin(given["WATLEV"], _ABOVE_WATER)
    return np.select([np.isin(cell.classes, _SEABED), is_sunken], [given["DRVAL1"], given["VALSOU"]], np.nan)


def _reading(path: Path, cell: Cell) -> Reading:
    header, counts = cell.header, dict(sorted(Counter(cell.classes.tolist()).items()))
    land = shapely.get_dimensions(cell.shapes[cell.classes == "LNDARE"])
    points, lines, polygons = np.bincount(land, minlength=3)
    unknown = np.isin(cell.classes, _SEABED + _SUNKEN) & np.isnan(_least_depths(cell))
    notes = [
        f"edition {header['DSID_EDTN']} at 1:{header['DSPM_CSCL']:,}, issued {header['DSID_ISDT']}; "
        f"updates applied: {cell.updates}",
        f"land: polygons {polygons}, lines {lines}, points {points}",
        f"rocks, wrecks, obstructions and depth areas with no depth, all kept clear of: {unknown.sum()}",
    ]
    for what, names in _NOT_JUDGED.items():
        if present := [name for name in names if name in counts]:
            notes.append(f"{what} are not judged: {', '.join(present)}")
    limits = np.hstack(
        [cell.attributes[name][np.isin(cell.classes, _SEABED)] for name in ("DRVAL1", "DRVAL2")]
    )
    limits = limits[np.isfinite(limits)]
    depth_range = (float(limits.min()), float(limits.max())) if limits.size else None
    return Reading(path, "S-57", counts, tuple(notes), depth_range)
