"""The geometries in GeoJSON (RFC 7946), whether they are a mission or land."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from trackline.formats.syntax.json_tree import Node
from trackline.formats.syntax.text import Place, quoted

_MAX_DEPTH = 20
_MEMBERS = {"featurecollection": "features", "geometrycollection": "geometries"}
_KINDS = ("point", "linestring", "polygon")


class Geometry(NamedTuple):
    kind: str  # point, linestring or polygon
    parts: list[Any]  # the coordinates of each, not yet checked; several only for a Multi type
    properties: Mapping[str, Any]  # of the feature that it is in
    place: Place
    where: str  # such as "feature 3", since a whole file may be on one line


def geometries_in(root: Node, skip: Callable[[str, Place], None]) -> Iterator[Geometry]:
    """`skip` is told of what is empty on purpose. An absent member may be misspelt, so is refused."""

    def walk(node: Node, properties: Mapping[str, Any], where: str, depth: int) -> Iterator[Geometry]:
        kind, place = node.word("type"), node.place
        if depth > _MAX_DEPTH:
            raise place.error(f"collections are nested more than {_MAX_DEPTH} deep")
        if kind in _MEMBERS:
            _require(node, _MEMBERS[kind], where)
            for number, child in enumerate(node.children(_MEMBERS[kind]), 1):
                inner = f"feature {number}" if kind == "featurecollection" else where
                yield from walk(child, properties, inner, depth + 1)
        elif kind == "feature":
            _require(node, "geometry", where, may_be_null=True)
            own = node.child("properties") if node.get("properties") else {}
            if node["geometry"] is not None:
                yield from walk(node.child("geometry"), own, where, depth + 1)
            else:
                skip("a feature with no geometry", place)
        elif parts := _parts(node, kind, where):
            yield Geometry(kind.removeprefix("multi"), parts, properties, place, where)
        else:
            skip("a geometry with no coordinates", place)

    return walk(root, {}, "the file", 0)


def _parts(node: Node, kind: str, where: str) -> list[Any]:
    _require(node, "type", where)
    if kind.removeprefix("multi") not in _KINDS:
        raise node.place.error(f"{where} has the type {quoted(node['type'])}, which is not one of GeoJSON's")
    _require(node, "coordinates", where)
    coordinates = node.array("coordinates")
    return [part for part in (coordinates if kind.startswith("multi") else [coordinates]) if part != []]


def _require(node: Node, name: str, where: str, *, may_be_null: bool = False) -> None:
    if name not in node or (node[name] is None and not may_be_null):
        raise node.place.error(f'{where} is not GeoJSON: it has no "{name}"')
