"""The text of files that other programs write, in which words are only labels and positions decide."""

import re
from pathlib import Path

from trackline.files import read_bytes
from trackline.formats.syntax.text import PlacedError, text_of

MAX_FILE_BYTES = 10_000_000
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)


def read_leniently(path: Path, max_bytes: int = MAX_FILE_BYTES) -> str:
    return lenient_text(read_bytes(path, max_bytes), path)


def lenient_text(data: bytes, path: Path) -> str:
    """An unknown code page garbles only labels, so it is no reason to refuse."""
    try:
        text = text_of(data, path)
    except PlacedError:
        text = text_of(data.decode("latin-1").encode(), path)
    return _CODE_FENCE.sub("", text)
