"""Land as GeoJSON. It is parsed here, so GDAL never sees a file that could name a URL."""

import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.formats.charts.placement import WGS_84, Projected
from trackline.formats.charts.sheet import DRY, Reading
from trackline.formats.charts.vectors import STRUCTURE_RADIUS_M, Vectors
from trackline.formats.syntax.text import Place, quoted, read_text
from trackline.geometry.frame import LocalFrame

MAX_BYTES = 50_000_000
_MEMBERS = {"featurecollection": "features", "geometrycollection": "geometries"}
_EPSG = re.compile(r"EPSG[:/][\d.]*[:/]?(?<=[:/])(\d+)$", re.IGNORECASE)


def open_geojson(path: Path, frame: LocalFrame, hazard_radius_m: float) -> Vectors:
    content = _parsed(path)
    placement = Projected(frame, _crs_name(content))
    shapes = np.array(list(_shapes(content, "the file")), object)
    if not len(shapes):
        raise InputError("it holds no polygon, line or point")
    west, south, east, north = shapely.total_bounds(shapes)
    if placement.is_geographic and (max(-west, east) > 360 or max(-south, north) > 90):
        raise InputError("its positions are not longitude and then latitude, in degrees")
    dimensions = shapely.get_dimensions(shapes)
    points, lines, polygons = np.bincount(dimensions, minlength=3).tolist()
    notes = ("every polygon, line and point is taken as land", *placement.notes)
    reading = Reading(path, "GeoJSON land", {"polygons": polygons, "lines": lines, "points": points}, notes)
    radii = np.where(dimensions == 0, hazard_radius_m, STRUCTURE_RADIUS_M)
    return Vectors(reading, placement, shapes, np.full(len(shapes), DRY), radii, np.zeros(len(shapes), bool))


def _parsed(path: Path) -> Any:
    try:
        return json.loads(read_text(path, MAX_BYTES), object_pairs_hook=_any_case, parse_int=float)
    except json.JSONDecodeError as error:
        raise Place(path, error.lineno).error(f"not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("its values are nested too deeply") from None


def _any_case(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members: dict[str, object] = {}
    for name, value in pairs:
        if (key := name.strip().lower()) in members and key in ("features", "geometry", "coordinates"):
            raise InputError(f"{quoted(name)} is given twice in one object")
        if key != "type" or key not in members:
            members[key] = value
    return members


def _crs_name(content: Any) -> str:
    """The 2008 format could name one, and GIS programs still do."""
    match content:
        case {"crs": {"properties": {"name": str(name)}}} if name.upper().endswith("CRS84"):
            return WGS_84
        case {"crs": {"properties": {"name": str(name)}}} if code := _EPSG.search(name):
            return f"EPSG:{code[1]}"
        case {"crs": crs} if crs is not None:
            raise InputError("its crs is not named by an EPSG code; save it in WGS 84")
    return WGS_84


def _shapes(item: Any, where: str) -> Iterator[shapely.Geometry]:
    if not isinstance(item, dict) or "type" not in item:
        raise InputError(f"{where} is not a GeoJSON object with a type")
    kind = str(item["type"]).strip().lower()
    if kind in _MEMBERS:
        if not isinstance(members := item.get(_MEMBERS[kind]), list):
            raise InputError(f"{where} has no list of {_MEMBERS[kind]}")
        for number, member in enumerate(members, 1):
            yield from _shapes(member, f"feature {number}" if kind == "featurecollection" else where)
    elif kind == "feature":
        if "geometry" not in item:
            raise InputError(f"{where} has no geometry")
        if item["geometry"] is not None:
            yield from _shapes(item["geometry"], where)
    else:
        yield from _geometries(kind, item.get("coordinates"), where)


def _geometries(kind: str, coordinates: Any, where: str) -> list[shapely.Geometry]:
    makers: dict[str, Callable[[Any], shapely.Geometry]] = {
        "point": lambda position: shapely.Point(_points([position])[0]),
        "linestring": lambda line: shapely.LineString(_points(line)),
        "polygon": lambda rings: shapely.Polygon(_points(rings[0]), [_points(ring) for ring in rings[1:]]),
    }
    make = makers.get(kind.removeprefix("multi"))
    if make is None:
        raise InputError(f"{where} has the unknown type {quoted(kind)}")
    try:
        return [
            make(part) for part in (coordinates if kind.startswith("multi") else [coordinates]) if part != []
        ]
    except (TypeError, ValueError, LookupError, shapely.errors.GEOSException):
        raise InputError(f"the coordinates of {where} do not make a {kind}") from None


def _points(positions: Any) -> Floats:
    points = np.array([position[:2] for position in positions], float)
    if points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all():
        raise ValueError
    return points
