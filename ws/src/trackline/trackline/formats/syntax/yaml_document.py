"""YAML files that remember the line of every value.

Values stay text until a model says what they are. YAML's own guesses would read a bearing of 045 as
octal 37, and a boat called No as false.
"""

import difflib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from trackline.formats.syntax.text import Place, quoted, read_text
from trackline.records import checker

Keys = tuple[str | int, ...]
_Model = TypeVar("_Model")
_MAX_VALUES = 300_000  # with every alias written out
_MAX_DEPTH = 20
_UNKNOWN = ("extra_forbidden", "unexpected_keyword_argument")
_NULLS = ("", "~", "null", "Null", "NULL")
_HINTS = {"\t": "; indent with spaces, not tabs", "```": "; remove the ``` lines"}
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Document:
    """A YAML mapping with a `version`. Names are read without regard to letter case."""

    def __init__(self, path: Path, version: int | None) -> None:
        self.path = path
        self._lines: dict[Keys, int] = {}
        self._anchors: dict[str, tuple[object, int]] = {}  # each with the count of values it holds
        self._count = 0
        content = self._parse(read_text(path))
        if not isinstance(content, dict):
            first = "" if version is None else f", starting with 'version: {version}'"
            raise Place(path, 1).error(f"expected names and values{first}")
        self.content = content
        if version is not None:  # another program's format has none
            self._check_version(version)

    def place(self, *keys: str | int) -> Place:
        """The line of a value, or of the nearest one around it that the file has."""
        found: Keys = ()
        for key in keys:
            if (*found, key) in self._lines:
                found = (*found, key)
        return Place(self.path, self._lines[found])

    def validated(self, model: type[_Model]) -> _Model:
        try:
            return cast(_Model, checker(cast(Any, model)).validate_python(self.content))
        except ValidationError as error:
            # A misspelt name is also a missing one, and the misspelling is the cause.
            fault = min(error.errors(), key=lambda fault: fault["type"] not in _UNKNOWN)
            raise self.place(*fault["loc"]).error(_describe(fault, model)) from None

    def _check_version(self, version: int) -> None:
        given = self.content.pop("version", None)
        if given is None:
            raise self.place().error(f"'version: {version}' is missing")
        if given not in (f"{version}", f"{version}.0"):
            cause = f"this release of Trackline reads version {version}, not {quoted(given)}"
            raise self.place("version").error(cause)

    def _parse(self, text: str) -> object:
        events = yaml.parse(text, _LOADER)
        try:
            documents = [
                self._value(next(events), events, ())
                for event in events
                if isinstance(event, yaml.DocumentStartEvent)
            ]
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            begun = f" ({error.context}, line {error.context_mark.line + 1})" if error.context_mark else ""
            written = "".join(text.split("\n")[line - 1 : line])
            hint = next((hint for sign, hint in _HINTS.items() if sign in written), begun)
            raise Place(self.path, line).error(f"not valid YAML: {error.problem}{hint}") from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, max(text.find(chr(error.character)), 0)) + 1
            raise Place(self.path, line).error(f"not valid YAML: {error.reason}") from None
        documents = [document for document in documents if document is not None]
        if len(documents) > 1:
            raise Place(self.path).error("holds several YAML documents; remove the '---' between them")
        return documents[0] if documents else None

    def _value(self, event: Any, events: Iterator[Any], keys: Keys) -> object:
        line = event.start_mark.line + 1
        self._lines.setdefault(keys, line)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), line)
        if len(keys) > _MAX_DEPTH:
            raise Place(self.path, line).error(f"values are nested more than {_MAX_DEPTH} deep")
        before = self._count
        self._add(1, line)
        value: object
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value.strip()
        elif isinstance(event, yaml.SequenceStartEvent):
            items = enumerate(_until_end(events))
            value = [self._value(item, events, (*keys, index)) for index, item in items]
        else:
            value = self._mapping(events, keys)
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _mapping(self, events: Iterator[Any], keys: Keys) -> dict[str, object]:
        mapping: dict[str, object] = {}
        for event in _until_end(events):
            line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise Place(self.path, line).error("a name must be plain text")
            key = event.value.strip().lower()
            if key in mapping:
                cause = f"{quoted(key)} is given twice; the first is on line {self._lines[*keys, key]}"
                raise Place(self.path, line).error(cause)
            self._lines[*keys, key] = line
            mapping[key] = self._value(next(events), events, (*keys, key))
        return mapping

    def _alias(self, anchor: str, line: int) -> object:
        if anchor not in self._anchors:
            raise Place(self.path, line).error(f"the alias {quoted(anchor)} has no finished anchor before it")
        value, count = self._anchors[anchor]
        self._add(count, line)
        return value

    def _add(self, count: int, line: int) -> None:
        self._count += count
        if self._count > _MAX_VALUES:
            raise Place(self.path, line).error(f"more than {_MAX_VALUES:,} values, counting those in aliases")


def _until_end(events: Iterator[Any]) -> Iterator[Any]:
    while not isinstance(event := next(events), yaml.CollectionEndEvent):
        yield event


def _describe(fault: ErrorDetails, model: type) -> str:
    names = [key for key in fault["loc"] if isinstance(key, str)]
    name = names[-1] if names else "the file"
    match fault["type"]:
        case kind if kind in _UNKNOWN:
            close = difflib.get_close_matches(name, _names_in(model) - {name}, n=1)
            return f"unknown name {quoted(name)}" + (f"; did you mean {close[0]}?" if close else "")
        case "missing":
            return f"{name} is missing"
        case "model_type" | "dataclass_type" | "model_attributes_type" | "dict_type":
            cause = "expected names and values, such as {name: value}"
        case _ if fault["input"] is None:
            cause = "no value is given"
        case "float_parsing":
            cause = "expected a finite number"
        case _:
            cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
    given = f" (got {quoted(fault['input'])})" if isinstance(fault["input"], str) else ""
    return f"{name}: {cause}{given}"


def _names_in(model: type) -> set[str]:
    schema = checker(model).json_schema()
    return {name for part in (schema, *schema.get("$defs", {}).values()) for name in part["properties"]}
