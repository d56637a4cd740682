"""Reading users' text files, and saying where in them a fault lies."""

import codecs
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from trackline.errors import InputError
from trackline.files import read_bytes

MAX_FILE_BYTES = 10_000_000
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
MAX_TEXT_BYTES = 4_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COMMENT = re.compile(r"(^|\s)#.*")
# Another alphabet gives long runs of high bytes, and damaged UTF-8 gives a lead byte and its follower.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{3}|[\xc2-\xdf][\x80-\xbf]")


def read_leniently(path: Path, max_bytes: int = MAX_FILE_BYTES) -> str:
    return lenient_text(read_bytes(path, max_bytes), path)


def lenient_text(data: bytes, path: Path) -> str:
    """An unknown code page garbles only labels, so it is no reason to refuse."""
    try:
        text = text_of(data, path)
    except PlacedError:
        text = text_of(data.decode("latin-1").encode(), path)
    return _CODE_FENCE.sub("", text)


class PlacedError(InputError):
    """A fault whose message already names its place."""


@dataclass(frozen=True)
class Place:
    """A line of a file, a whole file, or a command-line option."""

    source: Path | str
    line: int | None = None

    def error(self, cause: object) -> PlacedError:
        where = self.source if self.line is None else f"{self.source}, line {self.line}"
        return PlacedError(f"{where}: {cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name this place in any fault that does not yet name one."""
        try:
            yield
        except PlacedError:
            raise
        except InputError as error:
            raise self.error(error) from None


@dataclass(frozen=True)
class Statement:
    """A line of a plain-text file, without its comment."""

    place: Place
    text: str

    @property
    def keyword(self) -> str:
        return self.text.split()[0].lower()

    @property
    def rest(self) -> str:
        return "".join(self.text.split(maxsplit=1)[1:])


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The file's text, whatever its encoding, with every line ending in a line feed."""
    return text_of(read_bytes(path, max_bytes), path)


def text_of(data: bytes, path: Path) -> str:
    text = _decode(data, path)
    if "\0" in text:
        raise InputError(f"{path} is not a text file")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\N{NO-BREAK SPACE}", " ")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes, path: Path) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return _decode_western(data, path)


def _decode_western(data: bytes, path: Path) -> str:
    """Windows-1252, unless that would garble something other than a comment."""
    text = data.decode("cp1252", errors="replace")
    for row, line in enumerate(text.splitlines(), 1):
        if _NOT_WESTERN.search(_COMMENT.sub("", line).encode("cp1252", errors="replace")):
            raise Place(path, row).error("the text's encoding cannot be told; save the file as UTF-8")
    return text


def read_statements(path: Path) -> list[Statement]:
    lines = (_COMMENT.sub("", line).strip() for line in read_text(path).split("\n"))
    return [Statement(Place(path, row), line) for row, line in enumerate(lines, 1) if line]


def beside(path: Path, name: str) -> Path:
    """The file that `path` refers to as `name`, which may have been typed on Windows."""
    return path.parent / name.strip("\"'").replace("\\", "/")


def quoted(value: object) -> str:
    """A user's value for a message, cut short if need be."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def both(first: object, second: object) -> object:
    """One value for a name that is given twice. Neither is lost, since either may say to keep out."""
    if first is None or not str(first).strip():
        return second
    return first if second is None or str(second).strip() in ("", str(first)) else f"{first}; {second}"


def gathered(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    values: dict[str, str] = {}
    for name, value in pairs:
        values[name] = str(both(values.get(name), value))
    return values


def number(text: str) -> float:
    try:
        value = float(text.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        hint = "; use a point for decimals and spaces between values" if "," in text else ""
        raise InputError(f"{quoted(text)} is not a number{hint}") from None
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is not a finite number")
    return value
