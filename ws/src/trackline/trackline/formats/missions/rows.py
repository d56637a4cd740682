"""Which rows of a table belong together as one line or outline."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from trackline.formats.missions.features import Feature, Role
from trackline.formats.missions.names import keep_in_among, keep_out_among

_ZONES = (Role.FENCE, Role.EXCLUSION)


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
