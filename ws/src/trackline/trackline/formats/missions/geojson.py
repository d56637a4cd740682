"""GeoJSON (RFC 7946), and the `crs` member that GIS programs still write."""

from collections.abc import Iterator
from dataclasses import replace

from trackline.formats.missions.contents import Chain, Contents, Shape, Spot, spot
from trackline.formats.missions.coordinates import Projection
from trackline.formats.missions.features import Feature, path_of, shape_of, take_features
from trackline.formats.missions.names import titles_in
from trackline.formats.syntax.json_tree import Node, as_array, as_pair
from trackline.formats.syntax.text import Place, quoted

_MAX_DEPTH = 20


def read_geojson(root: Node, crs: str | None) -> Contents:
    contents = Contents()
    own = root.child("crs").child("properties").word("name")
    if root.child("crs") and not (crs or own):
        raise root.child("crs").place.error("its crs has no name; give one, such as --crs EPSG:32610")
    with root.place.blamed():
        reader = _Reader(contents, Projection(crs or own.upper(), contents) if crs or own else None)
    take_features(list(reader.features(root, 0)), contents)
    return contents


class _Reader:
    def __init__(self, contents: Contents, projection: Projection | None) -> None:
        self._contents, self._projection = contents, projection

    def features(self, node: Node, depth: int) -> Iterator[Feature]:
        if depth > _MAX_DEPTH:
            raise node.place.error(f"collections are nested more than {_MAX_DEPTH} deep")
        match node.word("type"):
            case "featurecollection" | "geometrycollection" as kind:
                for child in node.children("features" if kind == "featurecollection" else "geometries"):
                    yield from self.features(child, depth + 1)
            case "feature" if not node.child("geometry"):
                self._contents.skip("a feature with no geometry", node.place)
            case "feature":
                given = node.child("properties") if node.get("properties") else {}
                properties = {name: str(value) for name, value in given.items() if value is not None}
                for part in self.features(node.child("geometry"), depth + 1):
                    yield replace(part, properties=properties, titles=titles_in(properties))
            case _:
                yield from self._geometry(node)

    def _geometry(self, node: Node) -> Iterator[Feature]:
        kind, place, coordinates = node.word("type"), node.place, node.array("coordinates")
        parts = coordinates if kind.startswith("multi") else [coordinates]
        if kind.removeprefix("multi") not in ("point", "linestring", "polygon"):
            raise place.error(f"{quoted(node.get('type'))} is not a GeoJSON type")
        if not coordinates:
            self._contents.skip("a geometry with no coordinates", place)
        elif kind.endswith("point"):
            yield from (Feature(place, (self._spot(part, place),)) for part in parts)
        elif kind.endswith("linestring"):
            yield from (Feature(place, path_of(self._chain(part, place), place)) for part in parts)
        else:
            yield Feature(place, shapes=tuple(self._shape(part, place) for part in parts))

    def _shape(self, value: object, place: Place) -> Shape:
        return shape_of([self._chain(ring, place) for ring in as_array(value, "a polygon", place)], place)

    def _chain(self, value: object, place: Place) -> Chain:
        return tuple(self._spot(each, place) for each in as_array(value, "a line", place))

    def _spot(self, value: object, place: Place) -> Spot:
        x, y = as_pair(value, place)
        return spot(y, x, place) if self._projection is None else self._projection.spot(x, y, place)
