"""JSON files that Trackline writes for itself, each with a format and a version."""

import json
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from trackline.formats.syntax.text import Place, quoted, read_text

_Record = TypeVar("_Record", bound=BaseModel)


def read_record(path: Path, kind: type[_Record], name: str, max_bytes: int) -> _Record:
    """The defaults of `kind` give the format and version that are wanted."""
    text, place = read_text(path, max_bytes), Place(path)
    wanted, version = (kind.model_fields[field].default for field in ("format", "version"))
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Place(path, getattr(error, "lineno", None)).error("the record is damaged") from None
    if not isinstance(content, dict) or content.get("format") != wanted:
        raise place.error(f"this is not a Trackline {name}")
    if content.get("version") != version:
        raise place.error(
            f"its version is {quoted(content.get('version'))}, and this release reads {version}"
        )
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        raise place.error(f"the record is damaged at {quoted(first['loc'])}: {first['msg']}") from None
