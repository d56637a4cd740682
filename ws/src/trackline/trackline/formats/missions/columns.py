"""What the headings of a table mean, however they are spelt."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from trackline.errors import InputError
from trackline.formats.syntax.text import quoted

_AXES = {
    "lat": ("lat", "lati", "latitude", "latitud", "latitudine", "breite", "breitengrad", "широта"),
    "lon": ("lon", "long", "lng", "longitude", "longitud", "longitudine", "lange", "langengrad", "долгота"),
    "y": ("y", "northing", "north", "hochwert"),
    "x": ("x", "easting", "east", "rechtswert"),
}
_FIRST = ("1", "start", "from", "begin", "sol", "a")
_SECOND = ("2", "end", "to", "stop", "eol", "b")
_PARTS = {
    1: ("min", "mins", "minutes", "m"),
    2: ("sec", "secs", "seconds", "s"),
    3: ("hem", "hemi", "hemisphere", "dir", "direction", "ref", "ns", "ew"),
}
_DEGREES = ("d", "deg", "degrees", "dd")
_HEMISPHERES = {
    "S": re.compile(r"(?<![A-Za-z'])(?<!M\W)(S|(?i:south))(?![A-Za-z])"),  # and not the S of D M S
    "W": re.compile(r"(?<![a-z])(w|west)(?![a-z])", re.IGNORECASE),
}
# Such as "Lat (N/S)" and "Lon (-W)", which only explain the signs.
_KEY = re.compile(r"(?<![a-z])(n|e|north|east|neg|negative|minus)(?![a-z])|\+|[(\[=]-|-[)\]]", re.IGNORECASE)
_NOT_POSITIONS = ("error", "err", "sigma", "std", "sd", "accuracy", "offset", "speed", "velocity")
_OTHERS = {
    "line": r"(survey)?(line|transect)(name|id|no|nr|num|number)?",
    "name": r"name|id|no|nr|n|index|label|(wp|wpt|waypoint|point|station)(name|id|no|nr|num|number)?",
    "hold_s": r"(hold|wait|loiter|dwell|delay)(time)?(s|sec|secs|seconds)?",
    "radius_m": r"radiusm?",
    "spacing_m": r"spacingm?",
    "bearing_deg": r"bearingdeg",
}
_RUN_TOGETHER = re.compile(
    r"(start|end|from|to|gps|dec|decimal)?(lat|latitude|lon|long|longitude)(deg|dd|min)?"
)

Cells = list[int]  # the columns of one coordinate: degrees, and then any minutes, seconds and hemisphere


@dataclass(frozen=True)
class Columns:
    ends: list[tuple[Cells, Cells]]  # north and east; two pairs where each row is a line
    is_projected: bool = False
    others: list[tuple[str, int]] = field(default_factory=list)  # several may have one meaning
    hemispheres: list[tuple[Cells, str]] = field(default_factory=list)  # where a heading says S or W


def columns_of(headings: list[str], has_crs: bool) -> Columns | None:
    """None unless they name both coordinates."""
    found: dict[tuple[str, int], list[tuple[int, int]]] = {}
    others: list[tuple[str, int]] = []
    last = None
    for column, heading in enumerate(headings):
        words = _words(heading)
        if meaning := _coordinate(words):
            last = meaning[:2]
            found.setdefault(last, []).append((meaning[2], column))
        elif last and (part := _part(["".join(words)])):  # a bare "min" or "N/S" belongs to the one before
            found[last].append((part, column))
        elif words:
            last, joined = None, "".join(words)
            name = next((name for name, form in _OTHERS.items() if re.fullmatch(form, joined)), None)
            is_plain = joined == name  # so that `name` comes before `id`
            others.insert(0 if is_plain else len(others), (name or heading.strip().lower(), column))
    for north, east in (("y", "x"), ("lat", "lon")) if has_crs else (("lat", "lon"), ("y", "x")):
        for ends in ((1, 2), (0,), (1,)):
            if all((axis, end) in found for end in ends for axis in (north, east)):
                pairs = [(_cells(found[north, n], headings), _cells(found[east, n], headings)) for n in ends]
                unused = {cell for parts in found.values() for _, cell in parts}
                unused -= {cell for pair in pairs for cells in pair for cell in cells}
                others += [(headings[cell].strip().lower(), cell) for cell in sorted(unused)]
                is_projected = has_crs and north == "y"
                signs = [] if is_projected else list(_hemispheres(pairs, headings))
                return Columns(pairs, is_projected, others, signs)
    return None


def _hemispheres(pairs: list[tuple[Cells, Cells]], headings: list[str]) -> Iterator[tuple[Cells, str]]:
    for pair in pairs:
        for cells, (letter, word) in zip(pair, _HEMISPHERES.items(), strict=True):
            if word.search(heading := headings[cells[0]]) and not _KEY.search(heading):
                yield cells, letter


def _words(heading: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", heading[:100]) if not unicodedata.combining(c))
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", plain).lower())
    splits = ((word, _RUN_TOGETHER.fullmatch(word)) for word in words)
    return [part for word, split in splits for part in (split.groups() if split else [word]) if part]


def _coordinate(words: list[str]) -> tuple[str, int, int] | None:
    """The axis, which end of a line if either, and which part of the angle."""
    axes = [axis for axis, names in _AXES.items() if any(word in names for word in words)]
    if not axes or axes[:2] in (["lat", "lon"], ["y", "x"]) or any(word in _NOT_POSITIONS for word in words):
        return None
    end = 1 if any(word in _FIRST for word in words) else 2 if any(word in _SECOND for word in words) else 0
    is_whole = axes[0] in ("x", "y") or any(word in _DEGREES for word in words)
    return axes[0], end, 0 if is_whole else _part(words)


def _part(words: list[str]) -> int:
    return next((part for part, names in _PARTS.items() if any(word in names for word in words)), 0)


def _cells(parts: list[tuple[int, int]], headings: list[str]) -> Cells:
    if len({part for part, _ in parts}) < len(parts):
        names = " and ".join(quoted(headings[column].strip()) for _, column in parts[:3])
        raise InputError(f"the columns {names} give the same coordinate; keep only one")
    return [column for _, column in sorted(parts)]
