"""KML, and KMZ, which is a zip file round it. Links are never followed."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from trackline.files import read_bytes
from trackline.formats.missions.contents import Chain, Contents, spot
from trackline.formats.missions.features import Feature, path_of, shape_of, take_features
from trackline.formats.missions.names import titles_in
from trackline.formats.syntax.text import MAX_FILE_BYTES, Place, gathered, number, quoted
from trackline.formats.syntax.xml_tree import Element, parse_xml

_NOT_READ = {
    "networklink": "a link to another file",
    "groundoverlay": "a picture",
    "screenoverlay": "a picture",
    "photooverlay": "a picture",
    "tour": "a tour",
    "model": "a model",
    "track": "a recorded track",
    "multitrack": "a recorded track",
}
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def read_kml(path: Path) -> Contents:
    data, contents = read_bytes(path, MAX_FILE_BYTES), Contents()
    if data.startswith(b"PK"):
        data = _unzipped(data, Place(path), contents)
    take_features(list(_features(parse_xml(data, path, "kml"), (), contents)), contents)
    return contents


def _unzipped(data: bytes, place: Place, contents: Contents) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = _main_member(archive, place, contents)
            # The size that an archive states may be false, and other methods unpack without a limit.
            if member is not None and member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                with archive.open(member) as stream:
                    data = stream.read(MAX_FILE_BYTES + 1)
            else:
                data = b""
    except _ZIP_FAULTS:
        raise place.error("the zip file is damaged, or needs a password") from None
    if not data:
        raise place.error("it holds no .kml file that is stored or deflated")
    if len(data) > MAX_FILE_BYTES:
        raise place.error(f"it unpacks to more than the limit of {MAX_FILE_BYTES // 1_000_000} MB")
    return data


def _main_member(archive: zipfile.ZipFile, place: Place, contents: Contents) -> zipfile.ZipInfo | None:
    """The first one at the top level, as Google Earth has it."""
    members = [each for each in archive.infolist() if each.filename.lower().endswith(".kml")]
    members = [each for each in members if not each.filename.startswith("__MACOSX/")]
    members.sort(key=lambda each: each.filename.count("/"))
    for _ in members[1:]:
        contents.skip(f"a .kml file in the archive other than {quoted(members[0].filename)}", place)
    return members[0] if members else None


def _features(element: Element, titles: tuple[str, ...], contents: Contents) -> Iterator[Feature]:
    for child in element.children:
        if child.name in _NOT_READ:
            contents.skip(_NOT_READ[child.name], child.place)
        elif child.name == "multigeometry" or _is_a_file(child, element):
            yield from _features(child, titles, contents)
        elif child.name in ("folder", "document"):
            yield from _features(child, (child.text_in("name"), *titles), contents)
        elif child.name == "placemark":
            yield from _placemark(child, titles, contents)
        elif child.name == "point":
            yield from (Feature(child.place, (each,)) for each in _chain(child))
        elif child.name == "linestring":
            yield Feature(child.place, path_of(_chain(child), child.place))
        elif child.name == "linearring":
            yield Feature(child.place, shapes=((_chain(child),),))
        elif child.name == "polygon":
            yield _polygon(child)


def _is_a_file(child: Element, parent: Element) -> bool:
    """Its name says nothing of any one feature. GDAL writes each layer as a document within the file's."""
    is_named_so = child.text_in("name").lower().endswith((".kml", ".kmz"))
    return child.name == "document" and (parent.name == "kml" or is_named_so)


def _placemark(placemark: Element, titles: tuple[str, ...], contents: Contents) -> list[Feature]:
    properties = gathered(
        (each.attributes.get("name", "").lower(), each.text or each.text_in("value"))
        for block in placemark.named("extendeddata")
        for each in block.descendants()
        if each.name in ("data", "simpledata")
    )
    parts = list(_features(placemark, titles, contents))
    if not parts and not any(each.name in _NOT_READ for each in placemark.descendants()):
        contents.skip("a placemark with no geometry", placemark.place)
    if shapes := tuple(shape for part in parts for shape in part.shapes):
        parts = [Feature(placemark.place, shapes=shapes), *(part for part in parts if not part.shapes)]
    if placemark.text_in("visibility").lower() in ("0", "false"):
        contents.note("Placemarks that are hidden in Google Earth count like the rest")
    titles = (placemark.text_in("name"), *titles_in(properties), *titles)
    return [replace(part, properties=properties, titles=titles) for part in parts]


def _polygon(polygon: Element) -> Feature:
    outer, inner = (
        [_chain(ring) for side in polygon.named(name) for ring in side.named("linearring")]
        for name in ("outerboundaryis", "innerboundaryis")
    )
    if len(outer) != 1:
        raise polygon.place.error("a polygon needs one outerBoundaryIs with a LinearRing")
    return Feature(polygon.place, shapes=(shape_of([*outer, *inner], polygon.place),))


def _chain(geometry: Element) -> Chain:
    place = next((each.place for each in geometry.named("coordinates")), geometry.place)
    chain = []
    for position in re.sub(" ?, ?", ",", " ".join(geometry.text_in("coordinates").split())).split():
        values = position.rstrip(",").split(",")
        if len(values) not in (2, 3):
            raise place.error(f"{quoted(position)} is not longitude,latitude or longitude,latitude,altitude")
        with place.blamed():
            chain.append(spot(number(values[1]), number(values[0]), place))
    if not chain:
        raise place.error(f"<{geometry.name}> has no coordinates")
    return tuple(chain)
