"""Tables of positions: CSV with any separator. A row is a waypoint, a line, or a point of a named line."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, tee
from pathlib import Path
from typing import NamedTuple

from trackline.errors import InputError
from trackline.formats.missions.columns import Cells, Columns, columns_of
from trackline.formats.missions.contents import MAX_POSITIONS, Contents, Coordinate, spot
from trackline.formats.missions.coordinates import LATITUDE, LONGITUDE, Projection, angle, decimal
from trackline.formats.missions.features import Feature, Role, take_features
from trackline.formats.missions.names import TITLES, keep_in_among, keep_out_among, titles_in
from trackline.formats.syntax.text import Place, gathered, quoted, read_leniently

_ZONES = (Role.FENCE, Role.EXCLUSION)
_SEPARATORS = "\t;|, "
_HEADING_LINES = 60  # titles and notes may come first
_SAMPLE_ROWS = 500
_SEPARATOR_HINT = re.compile(r'\A"?sep=.*', re.IGNORECASE)
_WHOLE = re.compile(r"\d*")
_HEMISPHERE = re.compile(r"(?<![a-z])[NSEW](?![a-z])", re.IGNORECASE)

Row = tuple[Place, list[str]]


def joined(rows: Iterable[Feature]) -> Iterator[Feature]:
    """Rows that follow one another with the same `line`, or the same role of an outline, are one feature."""
    for (line, role, is_whole), group in groupby(rows, _kind):
        if is_whole or role not in (None, Role.LINE, Role.AREA, *_ZONES):
            yield from group
        elif line:
            yield _path(list(group), role)
        elif role is None:
            yield from _by_name(list(group))
        else:
            yield from (_path(run, role) for run in _parted(list(group), 2 if role == Role.LINE else 3))


def _kind(row: Feature) -> tuple[str, Role | None, bool]:
    """The last is for a row that is a line or a circle by itself."""
    role = row.given_role if row.properties.get("role") else None
    is_circle = bool(row.amount("radius_m")) and row.given_role in _ZONES
    return row.properties.get("line", ""), role, is_circle or len(row.chain) > 1


def _runs(rows: list[Feature]) -> list[list[Feature]]:
    return [list(run) for _, run in groupby(rows, lambda row: row.titles)]


def _parted(rows: list[Feature], least: int) -> list[list[Feature]]:
    """Names that repeat are those of outlines, and names that do not are those of their corners."""
    runs = _runs(rows)
    return runs if all(len(run) >= least for run in runs) else [rows]


def _by_name(rows: list[Feature]) -> Iterator[Feature]:
    """Rows with no line and no role are waypoints, unless they go round a zone under its name."""
    for run in _runs(rows):
        is_outline = len(run) > 2 and _is_named_as_a_zone(run[0]) and _path(run, None).encloses
        yield from [_path(run, None)] if is_outline else run


def _path(rows: list[Feature], role: Role | None) -> Feature:
    path = replace(rows[0], chain=tuple(row.chain[0] for row in rows))
    if role is None and not _is_named_as_a_zone(path):
        return replace(path, properties={**path.properties, "role": Role.LINE})
    return path


def _is_named_as_a_zone(feature: Feature) -> bool:
    return bool(keep_out_among(feature.titles) or keep_in_among(feature.titles))


class _Heading(NamedTuple):
    row: int
    separator: str
    cells: list[str]
    columns: Columns
    is_over_data: bool


def read_table(path: Path, crs: str | None) -> Contents:
    text, contents = _SEPARATOR_HINT.sub("", read_leniently(path)), Contents()
    headings, columns, rows = _headed(text, path, bool(crs), contents) or _bare(text, path, crs, contents)
    projection = None
    if crs and columns.is_projected:
        with Place(path).blamed():
            projection = Projection(crs, contents)
    elif crs:
        contents.note("The columns are latitude and longitude, so the coordinate system given is not used")
    for axis, letter in columns.hemispheres:
        contents.note(f"Angles under {quoted(headings[axis[0]])} are {letter}, unless they say otherwise")
    take_features(list(joined(_features(rows, headings, columns, projection, contents))), contents)
    return contents


def _features(
    rows: list[Row], headings: list[str], columns: Columns, projection: Projection | None, contents: Contents
) -> Iterator[Feature]:
    for place, cells in rows:
        if cells == headings:  # two tables pasted together
            continue
        if _is_comment(cells):
            if any(map(_is_position, cells[1:])):
                contents.skip("a row that is commented out", place)
            continue
        if any(cells[len(headings) :]):
            raise place.error(f"the row has more than the {len(headings)} columns of the table")
        cells += [""] * (len(headings) - len(cells))
        if any(cells[column] for end in columns.ends for axis in end for column in axis):
            with place.blamed():
                chain = tuple(_spot(_signed(cells, columns), *end, projection, place) for end in columns.ends)
            properties = _properties([(name, cells[column]) for name, column in columns.others])
            yield Feature(place, chain, properties=properties, titles=titles_in(properties))
        else:
            contents.skip("a row with no position", place)


def _properties(pairs: list[tuple[str, str]]) -> dict[str, str]:
    """Rows are joined by their titles, so of several the first stands alone, or one that names a zone."""
    properties = gathered(pairs)
    for title in properties.keys() & TITLES:
        cells = [cell for name, cell in pairs if name == title]
        properties[title] = keep_out_among(cells) or keep_in_among(cells) or cells[0]
    return properties


def _rows(text: str, path: Path, separator: str) -> Iterator[Row]:
    if separator == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for count, written in enumerate(reader):
            place, cells = Place(path, reader.line_num), [cell.strip() for cell in written]
            if count > MAX_POSITIONS:
                raise place.error(f"the table has more than {MAX_POSITIONS:,} rows")
            if any("\n" in cell and cell.count(separator) > 2 for cell in cells):
                raise place.error("a quoted value runs on over other rows; close its quote")
            if any(cells):
                yield place, cells
    except csv.Error as error:
        raise Place(path, reader.line_num).error(f"not a table: {error}") from None


def _headed(
    text: str, path: Path, has_crs: bool, contents: Contents
) -> tuple[list[str], Columns, list[Row]] | None:
    """A title may speak of latitude and longitude too, so headings are those with positions below them."""
    found, again = tee(each for mark in _SEPARATORS for each in _headings(text, path, mark, has_crs))
    heading = next((each for each in found if each.is_over_data), None) or next(again, None)
    if heading is None:
        return None
    *above, _, below = [*text.split("\n", heading.row), ""][: heading.row + 1]
    if any(line.strip(_SEPARATORS) and not line.startswith("#") for line in above):
        contents.note(f"The table's headings are on line {heading.row}; what is above them is not read")
    return heading.cells, heading.columns, list(_rows("\n" * heading.row + below, path, heading.separator))


def _headings(text: str, path: Path, separator: str, has_crs: bool) -> Iterator[_Heading]:
    lines = enumerate(text.split("\n", _HEADING_LINES)[:_HEADING_LINES], 1)
    rows = [(row, cells) for row, line in lines for _, cells in _rows(line.lstrip("# "), path, separator)]
    for index, (row, cells) in enumerate(rows):
        with Place(path, row).blamed():
            columns = None if any(map(_is_position, cells)) else columns_of(cells, has_crs)
        if columns is not None:
            (north, *_), (east, *_) = columns.ends[0]
            below = [each for _, each in rows[index + 1 : index + 2] if len(each) > max(north, east)]
            is_over_data = any(_is_coordinate(each[north]) and _is_coordinate(each[east]) for each in below)
            yield _Heading(row, separator, cells, columns, is_over_data)


def _is_comment(cells: list[str]) -> bool:
    """Unless it is a label, such as #12."""
    return cells[0].startswith("#") and not cells[0][1:].isdigit()


def _is_position(cell: str) -> bool:
    return not _WHOLE.fullmatch(cell) and _is_coordinate(cell)


def _bare(text: str, path: Path, crs: str | None, contents: Contents) -> tuple[list[str], Columns, list[Row]]:
    """With no headings, exactly two columns must look like coordinates."""
    for separator in _SEPARATORS:
        rows = list(_rows(text, path, separator))
        sample = [cells for _, cells in rows[:_SAMPLE_ROWS] if not _is_comment(cells)]
        width = len(sample[0]) if sample else 0
        likely = [column for column in range(width) if _is_coordinate(sample[0][column])]
        likely = [n for n in likely if not all(_WHOLE.fullmatch("".join(c[n : n + 1])) for c in sample)]
        if len(likely) == 2:
            north, east = reversed(likely) if crs else likely
            order = "easting and northing" if crs else "latitude and longitude"
            contents.note(
                f"With no headings, columns {likely[0] + 1} and {likely[1] + 1} are read as {order}"
            )
            return [""] * width, Columns([([north], [east])], bool(crs)), rows
    raise Place(path, 1).error(
        "no columns of positions were found; head them lat and lon, or easting and northing"
    )


def _is_coordinate(cell: str) -> bool:
    for hemispheres in (LATITUDE, LONGITUDE):
        try:
            angle(cell, hemispheres)
        except InputError:
            continue
        return True
    return False


def _signed(cells: list[str], columns: Columns) -> list[str]:
    """Under a heading such as "Longitude W", a bare angle is in that hemisphere."""
    signed = list(cells)
    for axis, letter in columns.hemispheres:
        if cells[axis[0]] and not _HEMISPHERE.search(" ".join(cells[column] for column in axis)):
            signed[axis[-1]] += f" {letter}"
    return signed


def _spot(
    cells: list[str], north: Cells, east: Cells, projection: Projection | None, place: Place
) -> Coordinate:
    if not (cells[north[0]] and cells[east[0]]):
        raise place.error("a coordinate is missing")
    y, x = (" ".join(cells[column] for column in axis) for axis in (north, east))
    if projection is not None:
        return projection.spot(decimal(x), decimal(y), place)
    return spot(angle(y, LATITUDE), angle(x, LONGITUDE), place)
