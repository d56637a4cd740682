"""JSON files that Trackline writes for itself, each with a format and a version."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from trackline.errors import InputError
from trackline.formats.syntax.text import Place, quoted, read_text
from trackline.stored import DAMAGE, DamagedAt

_Record = TypeVar("_Record")


def read_stored(
    path: Path, wanted: str, readers: Mapping[int, Callable[[Any], _Record]], max_bytes: int
) -> _Record:
    """There is a reader for each version that was ever released. It is given the other keys."""
    text, place = read_text(path, max_bytes), Place(path)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Place(path, getattr(error, "lineno", None)).error("the record is damaged") from None
    if not isinstance(content, dict) or content.pop("format", None) != wanted:
        raise place.error(f"this is not a {wanted.capitalize()} record")
    if type(version := content.pop("version", None)) is not int or version not in readers:
        raise place.error(
            f"its version is {quoted(version)}, and this release reads {' and '.join(map(str, readers))}"
        )
    try:
        return readers[version](content)
    except DamagedAt as error:
        raise place.error(f"the record is damaged at {quoted(error.keys)}: {error.cause}") from None
    except InputError as error:
        raise place.error(str(error)) from None
    except DAMAGE as error:
        raise place.error(f"the record is damaged: {error}") from None


def read_record(path: Path, kind: Any, max_bytes: int) -> Any:
    """Into a pydantic model, whose defaults give the format and the version."""
    from pydantic import ValidationError

    def read(content: object) -> Any:
        try:
            return kind.model_validate(content)
        except ValidationError as error:
            first = error.errors()[0]
            raise DamagedAt(".".join(map(str, first["loc"])), first["msg"]) from None

    wanted, version = (kind.model_fields[field].default for field in ("format", "version"))
    return read_stored(path, wanted, {version: read}, max_bytes)
