"""A mission as GeoJSON, with the `crs` member that GIS programs still write."""

from collections.abc import Iterator
from functools import partial

from trackline.files import GEOJSON_MARK, GEOJSON_VERSION
from trackline.formats.missions.contents import Chain, Contents, Coordinate, Shape, spot
from trackline.formats.missions.coordinates import Projection
from trackline.formats.missions.features import Feature, path_of, shape_of, take_features
from trackline.formats.missions.names import titles_in
from trackline.formats.syntax.geojson_tree import Geometry, geometries_in
from trackline.formats.syntax.json_tree import Node, as_array, as_pair
from trackline.formats.syntax.text import Place


def read_geojson(root: Node, crs: str | None) -> Contents:
    if root.get("generator") == GEOJSON_MARK["generator"] and root.number("version", 1) > GEOJSON_VERSION:
        raise root.place.error(f"it is version {root.word('version')}, from a later Trackline than this")
    contents = Contents()
    own = root.child("crs").child("properties").word("name")
    if root.child("crs") and not (crs or own):
        raise root.child("crs").place.error("its crs has no name; give one, such as --crs EPSG:32610")
    with root.place.blamed():
        reader = _Reader(Projection(crs or own.upper(), contents) if crs or own else None)
    features = [each for geometry in geometries_in(root, contents.skip) for each in reader.features(geometry)]
    take_features(features, contents)
    return contents


class _Reader:
    def __init__(self, projection: Projection | None) -> None:
        self._projection = projection

    def features(self, geometry: Geometry) -> Iterator[Feature]:
        place, parts = geometry.place, geometry.parts
        properties = {name: str(value) for name, value in geometry.properties.items() if value is not None}
        feature = partial(Feature, place, properties=properties, titles=titles_in(properties))
        if geometry.kind == "point":
            yield from (feature((self._spot(part, place),)) for part in parts)
        elif geometry.kind == "linestring":
            yield from (feature(path_of(self._chain(part, place), place)) for part in parts)
        else:
            yield feature(shapes=tuple(self._shape(part, place) for part in parts))

    def _shape(self, value: object, place: Place) -> Shape:
        return shape_of([self._chain(ring, place) for ring in as_array(value, "a polygon", place)], place)

    def _chain(self, value: object, place: Place) -> Chain:
        return tuple(self._spot(each, place) for each in as_array(value, "a line", place))

    def _spot(self, value: object, place: Place) -> Coordinate:
        x, y = as_pair(value, place)
        return spot(y, x, place) if self._projection is None else self._projection.spot(x, y, place)
