"""Hypack's planned lines: `LNS count`, then for each `LIN count`, `PTS x y`..., `LNN name` and `EOL`."""

from pathlib import Path

from trackline.formats.missions.contents import Contents, Lines
from trackline.formats.missions.coordinates import Projection, decimal
from trackline.formats.missions.features import path_of
from trackline.formats.syntax.text import Place, Statement, quoted, read_statements

_LABELS = ("lnn", "eol")


def read_hypack(path: Path, crs: str | None) -> Contents:
    heading: list[Statement] = []
    lines: list[list[Statement]] = []
    for statement in read_statements(path):
        if statement.keyword == "lin":
            lines.append([])
        (lines[-1] if lines else heading).append(statement)
    if not lines:
        raise Place(path).error("this is not a Hypack line file: it has no LIN record")
    if not crs:
        raise Place(path).error(
            "a Hypack line file does not name its coordinate system; give it, such as --crs EPSG:32610"
        )
    contents = Contents()
    with Place(path).blamed():
        projection = Projection(crs, contents)
    for statement in heading:
        if statement.keyword != "lns":
            _skip(statement, contents)
        elif (stated := _count(statement)) != len(lines):
            raise statement.place.error(f"LNS says {stated:g} lines, and the file has {len(lines)}")
    for records in lines:
        _take_line(records, projection, contents)
    return contents


def _take_line(records: list[Statement], projection: Projection, contents: Contents) -> None:
    first, *rest = records
    if any(record.keyword == "arc" for record in rest):
        contents.skip("a line with an arc", first.place)  # its chord could cross anything
        return
    chain = []
    for record in rest:
        if record.keyword == "pts":
            chain.append(projection.spot(*_pair(record), record.place))
        elif record.keyword not in _LABELS:
            _skip(record, contents)
    if (stated := _count(first)) != len(chain):
        raise first.place.error(f"LIN says {stated:g} points, and the line has {len(chain)}")
    name = next((record.rest.strip('" ') for record in rest if record.keyword == "lnn"), "")
    contents.add(Lines((path_of(tuple(chain), first.place),), (name,)))


def _skip(record: Statement, contents: Contents) -> None:
    contents.skip(f"the record {quoted(record.keyword.upper())}", record.place)


def _count(record: Statement) -> float:
    with record.place.blamed():
        return decimal(record.rest)


def _pair(record: Statement) -> tuple[float, float]:
    values = record.rest.split()
    if len(values) not in (2, 3):
        raise record.place.error("expected PTS EASTING NORTHING")
    with record.place.blamed():
        return decimal(values[0]), decimal(values[1])
