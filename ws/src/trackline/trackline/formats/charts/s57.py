"""What the features of an S-57 chart mean for a boat."""

from collections import Counter
from pathlib import Path

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.formats.charts.placement import WGS_84, Projected
from trackline.formats.charts.raster import simple_parts
from trackline.formats.charts.s57_cell import Cell, read_cell
from trackline.formats.charts.sheet import DRY, Reading
from trackline.formats.charts.vectors import STRUCTURE_RADIUS_M, Vectors
from trackline.geometry.frame import LocalFrame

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
