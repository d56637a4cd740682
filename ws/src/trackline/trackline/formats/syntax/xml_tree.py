"""XML whose elements remember their line. Entities are refused, so nothing expands and nothing is fetched."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from trackline.formats.syntax.text import Place, lenient_text

_MAX_ELEMENTS = 500_000
_MAX_DEPTH = 60
_DECLARATION = re.compile(r"<\?xml\s[^>]{0,200}>", re.IGNORECASE)
_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")


@dataclass(slots=True)
class Element:
    """Names are in lower case, without their namespace."""

    name: str
    attributes: dict[str, str]
    place: Place
    children: list["Element"] = field(default_factory=list)
    chunks: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.chunks).strip()

    def named(self, name: str) -> list["Element"]:
        return [child for child in self.children if child.name == name]

    def text_in(self, name: str) -> str:
        return next((child.text for child in self.named(name)), "")

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()


def parse_xml(data: bytes, path: Path, root: str) -> Element:
    builder = _Builder(path)
    try:
        builder.parser.Parse(_DECLARATION.sub("", lenient_text(_recoded(data), path), 1), True)
    except expat.ExpatError as error:
        raise Place(path, error.lineno).error(f"not valid XML: {expat.ErrorString(error.code)}") from None
    (top,) = builder.open[0].children
    if top.name != root:
        raise top.place.error(f"expected <{root}>, not <{top.name[:40]}>")
    return top


def _recoded(data: bytes) -> bytes:
    """Editors save in another encoding and leave the declaration, so it counts only where UTF-8 fails."""
    if declared := _ENCODING.match(data):
        for encoding in ("utf-8", declared[1].decode()):
            with suppress(ValueError, LookupError):
                return data.decode(encoding).encode()
    return data


def _plain(name: str) -> str:
    return name.rpartition(":")[2].lower()


class _Builder:
    def __init__(self, path: Path) -> None:
        self._path, self._count = path, 0
        self.open = [Element("", {}, Place(path))]
        self.parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda name: self.open.pop()
        parser.CharacterDataHandler = lambda text: self.open[-1].chunks.append(text)
        parser.StartDoctypeDeclHandler = self._doctype

    @property
    def _place(self) -> Place:
        return Place(self._path, self.parser.CurrentLineNumber)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._count += 1
        if self._count > _MAX_ELEMENTS or len(self.open) > _MAX_DEPTH:
            raise self._place.error(f"more than {_MAX_ELEMENTS:,} elements, or more than {_MAX_DEPTH} deep")
        element = Element(_plain(name), {_plain(key): v for key, v in attributes.items()}, self._place)
        self.open[-1].children.append(element)
        self.open.append(element)

    def _doctype(self, name: str, system: str | None, public: str | None, has_definitions: bool) -> None:
        if has_definitions:
            raise self._place.error("a DOCTYPE that defines entities or defaults is not read; remove it")
