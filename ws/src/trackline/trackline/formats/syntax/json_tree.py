"""JSON whose objects remember their line. Comments and trailing commas from a hand edit are let pass."""

import json
import re
from pathlib import Path
from typing import Any

from trackline.formats.syntax.text import MAX_FILE_BYTES, Place, both, number, quoted, read_leniently

# An unclosed string or comment still matches, so that no text is scanned twice.
_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|[{}]|//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)')
_STRING_OR_LAST_COMMA = re.compile(r'("(?:[^"\\\n]|\\.)*+"?)|,(?=\s*+[\]}])')


class Node(dict[str, Any]):
    """Names are in lower case."""

    place: Place

    def child(self, name: str) -> "Node":
        """An empty one if it is absent."""
        value = self.get(name.lower())
        if value is None:
            value = Node()
            value.place = self.place
        if not isinstance(value, Node):
            raise self.place.error(f"{name} must be an object (got {quoted(value)})")
        return value

    def array(self, name: str) -> list[Any]:
        value = self.get(name.lower())
        return [] if value is None else as_array(value, name, self.place)

    def children(self, name: str) -> list["Node"]:
        if not all(isinstance(value, Node) for value in self.array(name)):
            raise self.place.error(f"{name} must be a list of objects")
        return self.array(name)

    def word(self, name: str) -> str:
        """In lower case, and empty if it is absent."""
        value = self.get(name.lower())
        return "" if value is None else str(value).strip().lower()

    def number(self, name: str, default: float | None = None) -> float:
        if (value := self.get(name.lower())) is not None:
            return as_number(value, self.place)
        if default is None:
            raise self.place.error(f"{name} is missing")
        return default

    def flag(self, name: str, default: bool | None = None) -> bool:
        value = {"true": True, "1": True, "false": False, "0": False, "": default}.get(self.word(name))
        if value is None:
            raise self.place.error(f"{name} must be true or false")
        return value


def as_array(value: object, name: str, place: Place) -> list[Any]:
    if not isinstance(value, list):
        raise place.error(f"{name} must be a list (got {quoted(value)})")
    return value


def as_number(value: object, place: Place) -> float:
    with place.blamed():
        return number(str(value))


def as_pair(value: object, place: Place) -> tuple[float, float]:
    """The first two numbers of a position."""
    if not isinstance(value, list) or len(value) < 2:
        raise place.error(f"a position must be a list of two or three numbers (got {quoted(value)})")
    return as_number(value[0], place), as_number(value[1], place)


def read_json(path: Path, max_bytes: int = MAX_FILE_BYTES) -> Node:
    text, opened = _scanned(read_leniently(path, max_bytes))
    lines = iter(opened)

    def node_of(pairs: list[tuple[str, Any]]) -> Node:
        node, names = Node(), set()
        node.place = Place(path, next(lines))
        for name, value in pairs:
            # A GIS may write both name and NAME, but a second list of features cannot be passed over.
            key = name.strip().lower()
            clashes = key in node and any(isinstance(each, list | dict) for each in (node[key], value))
            if name in names or clashes:
                raise node.place.error(f"{quoted(name)} is given twice")
            names.add(name)
            node[key] = both(node.get(key), value)
        return node

    try:
        root = json.loads(text, object_pairs_hook=node_of, parse_int=_whole)
    except json.JSONDecodeError as error:
        # In Shift JIS, half of a letter may be a backslash.
        hint = "; write a backslash twice, and save the file as UTF-8" if "escape" in error.msg else ""
        raise Place(path, error.lineno).error(f"not valid JSON: {error.msg}{hint}") from None
    except RecursionError:
        raise Place(path).error("not valid JSON: it is nested too deeply") from None
    if not isinstance(root, Node):
        raise Place(path, 1).error("expected a JSON object")
    return root


def _scanned(text: str) -> tuple[str, list[int]]:
    """Strict JSON with the same lines; and the line on which each object opens, in the order they close."""
    line, counted, unclosed, opened = 1, 0, [], []

    def take(match: re.Match[str]) -> str:
        nonlocal line, counted
        token = match[0]
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        if token == "{":
            unclosed.append(line)
        elif token == "}" and unclosed:
            opened.append(unclosed.pop())
        return "\n" * token.count("\n") if token[0] == "/" else token

    return _STRING_OR_LAST_COMMA.sub(r"\1", _TOKEN.sub(take, text)), opened


def _whole(digits: str) -> int | float:
    """Python refuses to make an int of thousands of digits."""
    return int(digits) if len(digits) < 18 else float(digits)
