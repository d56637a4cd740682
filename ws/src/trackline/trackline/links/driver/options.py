"""A driver's options are declared once. Its ROS parameters and launch arguments come from there."""

import difflib
from collections.abc import Mapping
from dataclasses import fields
from typing import TypeVar

from trackline.errors import InputError
from trackline.records import Record, described, ranged

_Options = TypeVar("_Options", bound=Record)


class DriverOptions(Record):
    command_timeout_s: float = ranged(0.5, 0.2, 2, "s", "The motors stop when helm commands are this old")
    link_timeout_s: float = ranged(2.0, 1.2, 10, "s", "The link is lost after this much silence")
    use_gps: bool = described("Publish the boat's own fix", True)
    use_compass: bool = described("Publish the boat's own heading", True)


def read_options(kind: type[_Options], given: Mapping[str, object]) -> _Options:
    """Values may be text. Other names belong to someone else, unless they look like a slip."""
    from pydantic import ValidationError

    declared = {field.name: field for field in fields(kind)}
    for name in given.keys() - declared.keys():
        if close := difflib.get_close_matches(name, declared, n=1, cutoff=0.85):
            raise InputError(f"unknown parameter {name!r}; did you mean {close[0]}?")
    try:
        return kind.checked({name: value for name, value in given.items() if name in declared})
    except ValidationError as error:
        first = error.errors()[0]
        name = str(first["loc"][0])
        if first["type"] == "missing":
            raise InputError(
                f"parameter {name} is required. {declared[name].metadata['description']}."
            ) from None
        cause = first["msg"].removeprefix("Value error, ")
        raise InputError(f"parameter {name}: {cause} (got {first['input']!r})") from None
