"""Mission Planner's .waypoints: the plain-text MAVLink format that begins `QGC WPL 110`."""

import re
from pathlib import Path

from trackline.formats.missions.commands import Interpreter, Item, MavCommand
from trackline.formats.missions.contents import Contents
from trackline.formats.missions.coordinates import decimal
from trackline.formats.syntax.text import Place, read_leniently

HEADER = re.compile(r"^\W*QGC[ \t,;]+WPL[ \t,;]+(\d+)", re.IGNORECASE)
_VERSIONS = ("110", "120")
_COLUMNS = 12


def read_waypoints(path: Path) -> Contents:
    lines = (line.partition("#")[0] for line in read_leniently(path).split("\n"))
    rows = [(Place(path, row), line) for row, line in enumerate(lines, 1) if line.strip(' \t,;"')]
    place, first = rows[0] if rows else (Place(path), "")
    if not (header := HEADER.match(first)) or header[1] not in _VERSIONS:
        raise place.error("expected the first line to be QGC WPL 110")
    contents = Contents()
    interpreter = Interpreter(contents)
    for row, (place, line) in enumerate(rows[1:]):
        with place.blamed():
            index, _, frame, command, *params, _ = _numbers(line, place)
        item = Item(int(command), int(frame), tuple(params), place)
        if (row, index, command, frame) == (0, 0, MavCommand.WAYPOINT, 0):
            contents.start = item.spot  # ArduPilot keeps home there, and does not sail to it
        else:
            interpreter.take(item)
    interpreter.finish()
    return contents


def _numbers(line: str, place: Place) -> list[float]:
    """A spreadsheet may have changed the separator, and the decimal point."""
    for separators in (r"[\s;]+", r"[\s,]+"):
        cells = re.split(separators, line.replace('"', "").strip(" \t,;"))
        if len(cells) == _COLUMNS:
            return [0.0 if cell.lower() == "nan" else decimal(cell) for cell in cells]
    raise place.error(f"expected {_COLUMNS} numbers: index, current, frame, command, 7 parameters, continue")
