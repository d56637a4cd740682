"""Land as GeoJSON. It is parsed here, so GDAL never sees a file that could name a URL."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.formats.charts.placement import WGS_84, Projected
from trackline.formats.charts.sheet import DRY, Reading
from trackline.formats.charts.vectors import STRUCTURE_RADIUS_M, Vectors
from trackline.formats.syntax.geojson_tree import Geometry, geometries_in
from trackline.formats.syntax.json_tree import read_json
from trackline.formats.syntax.text import Place
from trackline.geometry.frame import LocalFrame

MAX_BYTES = 50_000_000
_MAKERS: dict[str, Callable[[Any], shapely.Geometry]] = {
    "point": lambda position: shapely.Point(_points([position])[0]),
    "linestring": lambda line: shapely.LineString(_points(line)),
    "polygon": lambda rings: shapely.Polygon(_points(rings[0]), [_points(ring) for ring in rings[1:]]),
}
_EPSG = re.compile(r"EPSG[:/][\d.]*[:/]?(?<=[:/])(\d+)$", re.IGNORECASE)


def open_geojson(path: Path, frame: LocalFrame, hazard_radius_m: float) -> Vectors:
    content = read_json(path, MAX_BYTES)
    placement = Projected(frame, _crs_name(content))
    empty: list[Place] = []
    geometries = geometries_in(content, lambda what, place: empty.append(place))
    shapes = np.array([shape for geometry in geometries for shape in _shapes(geometry)], object)
    if not len(shapes):
        raise InputError("it holds no polygon, line or point")
    west, south, east, north = shapely.total_bounds(shapes)
    if placement.is_geographic and (max(-west, east) > 360 or max(-south, north) > 90):
        raise InputError("its positions are not longitude and then latitude, in degrees")
    dimensions = shapely.get_dimensions(shapes)
    points, lines, polygons = np.bincount(dimensions, minlength=3).tolist()
    notes = ("every polygon, line and point is taken as land", *placement.notes)
    if empty:
        notes += (f"empty features give no land; it has {len(empty)}, the first on line {empty[0].line}",)
    reading = Reading(path, "GeoJSON land", {"polygons": polygons, "lines": lines, "points": points}, notes)
    radii = np.where(dimensions == 0, hazard_radius_m, STRUCTURE_RADIUS_M)
    return Vectors(reading, placement, shapes, np.full(len(shapes), DRY), radii, np.zeros(len(shapes), bool))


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


def _shapes(geometry: Geometry) -> list[shapely.Geometry]:
    try:
        return list(map(_MAKERS[geometry.kind], geometry.parts))
    except (TypeError, ValueError, LookupError, shapely.errors.GEOSException):
        cause = f"the coordinates of {geometry.where} do not make a {geometry.kind}"
        raise geometry.place.error(cause) from None


def _points(positions: Any) -> Floats:
    points = np.array([position[:2] for position in positions], float)
    if points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all():
        raise ValueError
    return points
