"""A quicker way to decode a topic, for the million messages of a day's bag.

Most messages of a topic have strings and sequences of the same lengths as one before. All their fields then
lie at the same places, so one call unpacks them. rosbags decodes the rest, and shows where the places are.
"""

import struct
from collections.abc import Callable
from operator import itemgetter
from typing import Any

from rosbags.interfaces import Nodetype
from rosbags.typesys.store import Typestore

_LITTLE_ENDIAN = b"\x00\x01\x00\x00"  # the four bytes before the fields
_CODES = {"bool": "?", "float32": "f", "float64": "d", "byte": "b", "char": "B"} | {
    f"{sign}int{8 * struct.calcsize('<' + code)}": code.upper() if sign else code
    for code in "bhiq"
    for sign in ("", "u")
}
_MAX_LAYOUTS = 200
_MAX_BYTES = 20_000

_Build = Callable[[tuple[Any, ...]], Any]


class Decoder:
    """Arrays of numbers may come as tuples."""

    def __init__(self, store: Typestore, type_name: str) -> None:
        self._store, self._type_name = store, type_name
        self._layouts: dict[int, _Layout] = {}

    def __call__(self, data: bytes) -> Any:
        layout = self._layouts.get(len(data))
        if layout is not None and layout.marks(values := layout.unpack(data)) == layout.expected:
            return layout.build(values)
        message = self._store.deserialize_cdr(data, self._type_name)
        has_room = len(self._layouts) < _MAX_LAYOUTS and len(data) <= _MAX_BYTES
        if layout is None and has_room and data.startswith(_LITTLE_ENDIAN):
            self._layouts[len(data)] = _Layout(self._store, self._type_name, message, data)
        return message


class _Layout:
    def __init__(self, store: Typestore, type_name: str, message: Any, data: bytes) -> None:
        self._store, self._format, self._size, self._count = store, "<4s", 0, 1
        self._marks = [0]  # the values that say whether a message has this layout
        self.build = self._field((Nodetype.NAME, type_name), message)
        self.unpack, self.marks = struct.Struct(self._format).unpack_from, itemgetter(*self._marks)
        self.expected = self.marks(self.unpack(data))

    def _field(self, description: Any, value: Any) -> _Build:
        kind, detail = description
        if kind == Nodetype.BASE:
            return self._text(value) if detail[0] == "string" else itemgetter(self._take(_CODES[detail[0]]))
        if kind == Nodetype.NAME:
            return self._record(detail, value)
        if kind == Nodetype.SEQUENCE:
            self._marks.append(self._take("I"))
        first, parts = self._count, [self._field(detail[0], item) for item in value]
        if all(isinstance(part, itemgetter) for part in parts):
            return self._span(first)
        return lambda values: [part(values) for part in parts]

    def _record(self, type_name: str, value: Any) -> _Build:
        definition, first = self._store.get_msgdef(type_name), self._count
        kind: Any = definition.cls
        parts = [self._field(inner, getattr(value, name)) for name, inner in definition.fields]
        if all(isinstance(part, itemgetter) for part in parts):
            end = self._count
            return lambda values: kind(*values[first:end])
        return lambda values: kind(*[part(values) for part in parts])

    def _span(self, first: int) -> _Build:
        end = self._count
        return lambda values: values[first:end]

    def _text(self, value: str) -> _Build:
        self._marks.append(self._take("I"))
        length = len(value.encode())
        index = self._take(f"{length}sx", alignment=1)
        return lambda values: values[index].decode()

    def _take(self, code: str, alignment: int | None = None) -> int:
        """Add a value to the format, and give its index."""
        size = struct.calcsize("<" + code)
        padding = -self._size % (alignment or size)
        self._format += "x" * padding + code
        self._size, self._count = self._size + padding + size, self._count + 1
        return self._count - 1
