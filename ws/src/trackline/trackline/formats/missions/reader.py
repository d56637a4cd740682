"""Reading a mission file of any format."""

from itertools import islice
from pathlib import Path

from trackline.formats.missions.contents import MAX_POSITIONS, Contents
from trackline.formats.missions.geojson import read_geojson
from trackline.formats.missions.gpx import read_gpx
from trackline.formats.missions.hypack import read_hypack
from trackline.formats.missions.kml import read_kml
from trackline.formats.missions.plan import read_plan
from trackline.formats.missions.table import read_table
from trackline.formats.missions.waypoints import HEADER, read_waypoints
from trackline.formats.syntax.json_tree import read_json
from trackline.formats.syntax.text import Place, read_leniently

OWN_SUFFIXES = (".plan", ".waypoints", ".gpx", ".kml", ".kmz", ".lnw")
MISSION_SUFFIXES = (*OWN_SUFFIXES, ".geojson", ".json", ".csv", ".tsv", ".txt")  # may be charts or results


def read_contents(path: Path, crs: str | None = None) -> Contents:
    contents = _projected(path, crs)
    if contents is None:
        contents = _geographic(path)
        if crs:
            contents.note("This format is latitude and longitude, so the coordinate system given is not used")
    if not (count := len(list(islice(contents.spots(), MAX_POSITIONS + 1)))):
        skipped = f"; not carried out: {'; '.join(contents.skipped[:3])}" if contents.skipped else ""
        notes = "".join(f". {note}" for note in contents.notes[:3])
        raise Place(path).error(f"it holds no positions{skipped}{notes}")
    if count > MAX_POSITIONS:
        raise Place(path).error(f"it holds more than {MAX_POSITIONS:,} positions")
    return contents


def _projected(path: Path, crs: str | None) -> Contents | None:
    """The formats that a coordinate system may go with."""
    match path.suffix.lower():
        case ".lnw":
            return read_hypack(path, crs)
        case ".geojson" | ".json":
            root = read_json(path)
            return None if "filetype" in root else read_geojson(root, crs)
        case ".csv" | ".tsv" | ".txt":
            return None if HEADER.match(read_leniently(path)) else read_table(path, crs)
        case suffix if suffix not in MISSION_SUFFIXES:
            raise Place(path).error(f"a mission file's name must end in {', '.join(MISSION_SUFFIXES)}")
    return None


def _geographic(path: Path) -> Contents:
    match path.suffix.lower():
        case ".plan" | ".json" | ".geojson":
            return read_plan(read_json(path))
        case ".gpx":
            return read_gpx(path)
        case ".kml" | ".kmz":
            return read_kml(path)
    return read_waypoints(path)
