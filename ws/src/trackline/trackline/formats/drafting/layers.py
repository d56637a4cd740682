"""Settings laid over one another, each remembering where it was given."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from trackline.errors import InputError
from trackline.formats.syntax.text import Place
from trackline.formats.syntax.yaml_document import Document
from trackline.settings import Settings


class Change(NamedTuple):
    name: str
    value: object
    place: Place


def changes_from_overrides(overrides: Mapping[str, object]) -> list[Change]:
    return [Change(name, value, Place("--set")) for name, value in overrides.items()]


def changes_in(document: Document, settings: Mapping[str, object] | None) -> list[Change]:
    """A file's `settings`, whether nested by section or written with dotted names."""
    changes: dict[str, Change] = {}
    for change in _flattened(document, settings or {}, ()):
        if changes.setdefault(change.name, change) is not change:
            raise change.place.error(f"setting {change.name} is given twice")
    return list(changes.values())


def _flattened(document: Document, values: Mapping[str, object], keys: tuple[str, ...]) -> Iterator[Change]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _flattened(document, value, (*keys, key))
        elif value is not None or key not in vars(Settings()):  # a section may be left empty
            yield Change(".".join((*keys, key)), value, document.place("settings", *keys, key))


def resolve(changes: Iterable[Change]) -> Settings:
    """The defaults with `changes`, of which later ones win. Only the result has to be consistent."""
    final = {change.name: change for change in changes}
    try:
        return Settings().updated({name: change.value for name, change in final.items()})
    except InputError as error:
        raise _culprit(list(final.values()), str(error)).place.error(error) from None


def _culprit(changes: list[Change], message: str) -> Change:
    """The change that the message is about; where two clash, the later."""
    for change in changes:
        if message.startswith((f"unknown setting {change.name!r}", f"setting {change.name}:")):
            return change
    named = [change for change in changes if change.name.rpartition(".")[2] in message]
    return (named or changes)[-1]
