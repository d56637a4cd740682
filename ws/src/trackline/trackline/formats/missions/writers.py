"""Writing missions as GPX and GeoJSON. Roles and amounts go where the readers look for them."""

import json
from collections.abc import Iterator
from itertools import count, groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import shapely

from trackline.files import GEOJSON_MARK
from trackline.formats.missions.contents import Boundary, Chain, Contents, Coordinate, Lines, Shape, Visit
from trackline.formats.missions.features import Role

DIGITS = 8  # about a millimetre
_GPX = {
    "version": "1.1",
    "creator": "Trackline",
    "xmlns": "http://www.topografix.com/GPX/1/1",
    "xmlns:trackline": "urn:trackline:gpx:1",
}


def _amounts(visit: Visit) -> dict[str, float]:
    return {name: value for name, value in (("hold_s", visit.hold_s), ("radius_m", visit.radius_m)) if value}


def _line_name(name: str, number: int) -> str:
    return "".join(filter(str.isprintable, name)) or f"Line {number}"


def _role(boundary: Boundary) -> Role:
    return Role.FENCE if boundary.is_inclusion else Role.EXCLUSION


def geojson_text(contents: Contents, name: str) -> str:
    """Longitudes run on past 180 where a mission crosses it, so that its lines stay whole."""
    features = _GeoJson(next(contents.spots()).lon).features(contents)
    rows = ",\n".join(map(json.dumps, features))
    head = json.dumps({"type": "FeatureCollection", **GEOJSON_MARK, "name": name}).removesuffix("}")
    return f'{head}, "features": [\n{rows}\n]}}\n'


class _GeoJson:
    def __init__(self, near_lon: float) -> None:
        self._near_lon = near_lon

    def features(self, contents: Contents) -> Iterator[dict[str, object]]:
        if contents.start is not None:
            yield self._feature(Role.START, shapely.Point(self._pair(contents.start)))
        numbers = count(1)
        for step in contents.steps:
            if isinstance(step, Lines):
                for name, chain in step.named():
                    line = shapely.LineString(list(map(self._pair, chain)))
                    yield self._feature(Role.LINE, line, name=_line_name(name, next(numbers)))
            elif isinstance(step, Visit) and step.spot is not None:
                yield self._feature(Role.WAYPOINT, shapely.Point(self._pair(step.spot)), **_amounts(step))
        for zone in contents.boundaries:
            if zone.centre is not None:
                yield self._feature(
                    _role(zone), shapely.Point(self._pair(zone.centre)), radius_m=zone.radius_m
                )
            else:
                parts = list(map(self._polygon, zone.shapes))
                yield self._feature(_role(zone), parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts))

    def _pair(self, spot: Coordinate) -> tuple[float, float]:
        lon = spot.lon + 360.0 * round((self._near_lon - spot.lon) / 360.0)
        return round(lon, DIGITS), round(spot.lat, DIGITS)

    def _polygon(self, shape: Shape) -> shapely.Polygon:
        outline, *holes = ([self._pair(spot) for spot in ring] for ring in shape)
        return shapely.geometry.polygon.orient(shapely.Polygon(outline, holes))

    @staticmethod
    def _feature(role: Role, shape: shapely.Geometry, **properties: object) -> dict[str, object]:
        return {
            "type": "Feature",
            "properties": {"role": role, **properties},
            "geometry": shape.__geo_interface__,
        }


def gpx_text(contents: Contents, name: str) -> str:
    """A fence is a track, so that no plotter offers to steer along it. Its shapes must have no holes."""
    root = Element("gpx", _GPX)
    SubElement(SubElement(root, "metadata"), "name").text = "".join(filter(str.isprintable, name))
    if contents.start is not None:
        _describe(_point(root, "wpt", contents.start), "Start", Role.START)
    for zone in contents.boundaries:
        if zone.centre is not None:
            _describe(
                _point(root, "wpt", zone.centre), _role(zone).title(), _role(zone), radius_m=zone.radius_m
            )
    _add_routes(root, contents)
    for zone in contents.boundaries:
        for (outline,) in zone.shapes:
            track = _describe(SubElement(root, "trk"), _role(zone).title(), _role(zone))
            _add_points(SubElement(track, "trkseg"), "trkpt", (*outline, outline[0]))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _add_routes(root: Element, contents: Contents) -> None:
    lines, routes, points = count(1), count(1), count(1)
    for kind, steps in groupby(contents.steps, type):
        route = (
            _describe(SubElement(root, "rte"), f"Route {next(routes)}", Role.ROUTE) if kind is Visit else root
        )
        for step in steps:
            if isinstance(step, Visit) and step.spot is not None:
                _describe(_point(route, "rtept", step.spot), f"WP{next(points):03}", None, **_amounts(step))
            for name, chain in step.named() if isinstance(step, Lines) else ():
                _add_points(
                    _describe(SubElement(root, "rte"), _line_name(name, next(lines)), Role.LINE),
                    "rtept",
                    chain,
                )


def _add_points(parent: Element, name: str, chain: Chain) -> None:
    for spot in chain:
        _point(parent, name, spot)


def _point(parent: Element, name: str, spot: Coordinate) -> Element:
    return SubElement(parent, name, lat=f"{spot.lat:.{DIGITS}f}", lon=f"{spot.lon:.{DIGITS}f}")


def _describe(element: Element, name: str, role: Role | None, **amounts: float) -> Element:
    SubElement(element, "name").text = name
    if role is not None:
        SubElement(element, "type").text = role
    if amounts:
        extensions = SubElement(element, "extensions")
        for key, value in amounts.items():
            SubElement(extensions, f"trackline:{key}").text = f"{value:.10g}"
    return element
