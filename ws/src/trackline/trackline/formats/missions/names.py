"""What the names of features say about keeping in and keeping out."""

import re
from collections.abc import Iterable, Mapping

# Where GIS programs, web maps and spreadsheets put what a feature is called.
TITLES = ("name", "title", "label", "type", "layer", "line")


def _words(pattern: str) -> re.Pattern[str]:
    """Whole words, which may be run together as in NoGoZone."""
    return re.compile(rf"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?i:{pattern})(?:(?![A-Za-z])|(?=[A-Z][a-z]))")


_KEEP_OUT = _words(r"exclusions?|excluded?|keep[ _-]?(out|off|clear|away)|no[ _-]?(go|fly|entry)")
_HAZARD = _words(r"avoid|obstacles?|hazards?|dangers?|prohibited|restricted")
_WORK = _words(r"surveys?|lines?|transects?|routes?")  # a hazard survey is work
_KEEP_IN = _words(r"(geo)?fences?|inclusions?|keep[ _-]?in")


def titles_in(properties: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(properties[name] for name in TITLES if properties.get(name))


def keep_out_among(titles: Iterable[str]) -> str | None:
    return next(filter(_keeps_out, titles), None)


def keep_in_among(titles: Iterable[str]) -> str | None:
    return next(filter(_KEEP_IN.search, titles), None)


def _keeps_out(title: str) -> bool:
    return bool(_KEEP_OUT.search(title) or (_HAZARD.search(title) and not _WORK.search(title)))
