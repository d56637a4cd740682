"""GPX 1.0 and 1.1. The work is the routes; failing those the waypoints; failing those the tracks."""

from dataclasses import replace
from pathlib import Path

import shapely

from trackline.files import read_bytes
from trackline.formats.missions.contents import Chain, Contents, Coordinate, spot
from trackline.formats.missions.coordinates import LATITUDE, LONGITUDE, angle
from trackline.formats.missions.features import Feature, Role, take_features
from trackline.formats.syntax.text import MAX_FILE_BYTES
from trackline.formats.syntax.xml_tree import Element, parse_xml
from trackline.geometry.frame import LocalFrame

_TRACK_TOLERANCE_M = 1.0
_NOT_WORK = (Role.START, Role.FENCE, Role.EXCLUSION, Role.MARK)


def read_gpx(path: Path) -> Contents:
    root, contents = parse_xml(read_bytes(path, MAX_FILE_BYTES), path, "gpx"), Contents()
    drawn = [_feature(route, tuple(map(_spot, route.named("rtept")))) for route in root.named("rte")]
    pairs = zip(root.named("rte"), _as_lines(drawn, contents), strict=True)
    routes = [feature for route, whole in pairs for feature in _route(route, whole, contents)]
    marks = [_feature(point, (_spot(point),)) for point in root.named("wpt")]
    tracks = [
        _feature(track, chain)
        for track in root.named("trk")
        for segment in track.named("trkseg")
        if (chain := tuple(map(_spot, segment.named("trkpt"))))
    ]
    features = [feature for feature in (*routes, *marks, *tracks) if feature.given_role in _NOT_WORK]
    routes, marks, tracks = (
        [feature for feature in group if feature.given_role not in _NOT_WORK]
        for group in (routes, marks, tracks)
    )
    on_routes = {each[:2] for route in routes for each in route.chain}
    for mark in marks if routes else ():
        if mark.chain[0][:2] not in on_routes:
            contents.skip("a waypoint that is on no route", mark.place)
    for track in tracks if routes or marks else ():
        contents.skip("a recorded track", track.place)
    features += routes or marks or [_thinned(track, contents) for track in _as_lines(tracks, contents)]
    take_features(features, contents)
    return contents


def _spot(point: Element) -> Coordinate:
    if not {"lat", "lon"} <= point.attributes.keys():
        raise point.place.error(f"<{point.name}> needs both lat and lon")
    with point.place.blamed():
        lat, lon = angle(point.attributes["lat"], LATITUDE), angle(point.attributes["lon"], LONGITUDE)
    return spot(lat, lon, point.place)


def _feature(element: Element, chain: Chain) -> Feature:
    """Plotters have types of their own, so only one that names a role is taken for one."""
    extensions = (each for block in element.named("extensions") for each in block.descendants())
    properties = {each.name: each.text or str(each.attributes or "") for each in extensions}
    if (kind := element.text_in("type").lower()) in list(Role):
        properties["role"] = kind
    titles = element.text_in("name"), kind, element.text_in("sym")
    return Feature(element.place, chain, properties=properties, titles=titles)


def _as_lines(paths: list[Feature], contents: Contents) -> list[Feature]:
    """A plotter or a GIS can save survey lines in no other way than as paths of two points."""
    unsaid = [path for path in paths if path.given_role is None]
    if len(unsaid) < 2 or any(len(path.chain) != 2 for path in unsaid):
        return paths
    contents.note("Routes or tracks that each have two points are taken as survey lines")
    return [
        path if path.given_role else replace(path, properties={**path.properties, "role": Role.LINE})
        for path in paths
    ]


def _route(route: Element, whole: Feature, contents: Contents) -> list[Feature]:
    """Point by point, since each may have a wait of its own."""
    points = route.named("rtept")
    if not points:
        contents.skip("a route with no points", route.place)
        return []
    if whole.given_role not in (None, Role.ROUTE):
        return [whole]
    features = (_feature(point, (each,)) for point, each in zip(points, whole.chain, strict=True))
    return [
        replace(each, properties={**whole.properties, **each.properties, "role": Role.WAYPOINT})
        for each in features
    ]


def _thinned(track: Feature, contents: Contents) -> Feature:
    """A recording has a point every second or so, and few of them are corners."""
    frame, chain = LocalFrame(*track.chain[0][:2]), track.chain
    if len(chain) > 2:
        numbered = shapely.LineString([(*frame.to_map(*each[:2]), n) for n, each in enumerate(chain)])
        if shapely.is_valid(numbered):
            kept = numbered.simplify(_TRACK_TOLERANCE_M, preserve_topology=False)
            chain = tuple(chain[round(n)] for _, _, n in kept.coords)
    if len(chain) < len(track.chain):
        contents.note(f"Track points within {_TRACK_TOLERANCE_M:g} m of a straight run are left out")
    return replace(track, chain=chain, properties={"role": Role.ROUTE, **track.properties})
