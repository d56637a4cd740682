"""Frozen records whose fields state their limits. Using one needs no library; pydantic checks users' input.

A node that is handed its settings and its vessel therefore loads no checker.
"""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, Field, dataclass, field
from functools import cache
from typing import Any, ClassVar, Literal, NamedTuple, Self, cast, dataclass_transform, get_args, get_origin


def described(meaning: str, default: object = MISSING, **limits: object) -> Any:
    """A field. `limits` are pydantic's, such as `gt`, `ge`, `le` and `pattern`, and a `unit`."""
    return field(default=default, metadata={"description": meaning, **limits})


def ranged(default: float, low: float, high: float, unit: str, meaning: str) -> Any:
    return described(meaning, default, ge=low, le=high, unit=unit)


def positive(meaning: str, **limits: object) -> Any:
    return described(meaning, gt=0, **limits)


class CheckedBy(NamedTuple):
    """In `Annotated`: a function that is given the value, and returns it or raises ValueError."""

    check: Callable[[Any], Any]

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        from pydantic import AfterValidator

        return AfterValidator(self.check).__get_pydantic_core_schema__(source, handler)


def choices_of(declaration: Field[Any]) -> tuple[str, ...]:
    """The words that a field takes; none if it takes anything else."""
    return get_args(declaration.type) if get_origin(declaration.type) is Literal else ()


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Record:
    """Every subclass is a frozen dataclass. A rule that joins fields raises ValueError in `__post_init__`."""

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]
    __pydantic_config__: ClassVar[dict[str, object]] = {"extra": "forbid", "allow_inf_nan": False}

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)

    @classmethod
    def checked(cls, given: Mapping[str, object]) -> Self:
        """Values may be text. Raises pydantic's ValidationError."""
        record: Self = checker(cast(Any, cls)).validate_python(given)
        return record

    def as_json(self) -> dict[str, Any]:
        stored: dict[str, Any] = checker(cast(Any, type(self))).dump_python(self, mode="json")
        return stored


@cache
def checker(kind: type) -> Any:
    """Pydantic's adapter, for a record or for one of its own models."""
    from pydantic import TypeAdapter

    return TypeAdapter(kind)
