"""A driver's options are declared once. Its ROS parameters and launch arguments come from there."""

import difflib
from collections.abc import Mapping
from typing import TypeVar

from pydantic import Field, ValidationError

from trackline.errors import InputError
from trackline.settings import Strict, ranged

_Options = TypeVar("_Options", bound=Strict)


class DriverOptions(Strict):
    command_timeout_s: float = ranged(0.5, 0.2, 2, "s", "The motors stop when helm commands are this old")
    link_timeout_s: float = ranged(2.0, 1.2, 10, "s", "The link is lost after this much silence")
    use_gps: bool = Field(default=True, description="Publish the boat's own fix")
    use_compass: bool = Field(default=True, description="Publish the boat's own heading")


def read_options(kind: type[_Options], given: Mapping[str, object]) -> _Options:
    """Values may be text. Other names belong to someone else, unless they look like a slip."""
    fields = kind.model_fields
    for name in given.keys() - fields.keys():
        if close := difflib.get_close_matches(name, fields, n=1, cutoff=0.85):
            raise InputError(f"unknown parameter {name!r}; did you mean {close[0]}?")
    try:
        return kind.model_validate({name: value for name, value in given.items() if name in fields})
    except ValidationError as error:
        first = error.errors()[0]
        name = str(first["loc"][0])
        if first["type"] == "missing":
            raise InputError(f"parameter {name} is required. {fields[name].description}.") from None
        cause = first["msg"].removeprefix("Value error, ")
        raise InputError(f"parameter {name}: {cause} (got {first['input']!r})") from None
