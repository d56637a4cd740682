"""What a user can say about a forecast file, in place of what would be decided from it."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field, ValidationError

from trackline.errors import InputError
from trackline.strict import Strict


class Overrides(Strict):
    east: str | None = None
    north: str | None = None
    units: str | None = None
    axes: Literal["true", "grid"] | None = None
    depth_m: float | None = Field(default=None, ge=0)
    time_units: str | None = None
    mask: str | None = None
    missing: Literal["land", "gap"] | None = None
    zeros: Literal["land", "water"] | None = None
    flags: Literal["use", "ignore"] = "use"


def overrides_from(given: Mapping[str, object]) -> Overrides:
    for name in given.keys() - Overrides.model_fields.keys():
        raise InputError(f"--read {name}: expected one of {', '.join(Overrides.model_fields)}")
    try:
        return Overrides.model_validate(given)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"--read {first['loc'][0]}: {first['msg']}") from None
