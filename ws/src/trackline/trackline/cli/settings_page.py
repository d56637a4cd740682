"""`trackline settings`: every setting, from its declaration."""

from itertools import groupby
from typing import TYPE_CHECKING, get_args

if TYPE_CHECKING:
    from pydantic.fields import FieldInfo

_INTRODUCTION = """\
# Settings

A vessel file overrides these defaults, a world overrides the vessel file, and `--set KEY=VALUE` overrides
them all. In YAML they go under `settings:`, nested by section or with dotted names. An unknown name or a
value out of range is an error. Each run folder has the values used, in `settings.yaml`.

This page is made by `trackline settings > docs/settings.md`.
"""


def settings() -> None:
    """List every setting with its default, range and meaning, as Markdown."""
    print(settings_page(), end="")


def settings_page() -> str:
    from trackline.settings import Settings

    parts = [_INTRODUCTION]
    for section, entries in groupby(Settings().declarations(), lambda entry: entry[0].split(".")[0]):
        parts += [
            f"## {section}\n",
            "| Setting | Default | Values | Unit | Meaning |",
            "|---|---|---|---|---|",
        ]
        parts += [*(_row(*entry) for entry in entries), ""]
    return "\n".join(parts)


def _row(name: str, default: object, declaration: "FieldInfo") -> str:
    extra = declaration.json_schema_extra
    unit = extra.get("unit", "") if isinstance(extra, dict) else ""
    return f"| `{name}` | {_written(default)} | {_values(declaration)} | {unit} | {declaration.description} |"


def _values(declaration: "FieldInfo") -> str:
    choices = (True, False) if declaration.annotation is bool else get_args(declaration.annotation)
    if choices:
        return ", ".join(map(_written, choices))
    bounds = (
        getattr(rule, key) for key in ("ge", "le") for rule in declaration.metadata if hasattr(rule, key)
    )
    return " to ".join(map(_written, bounds))


def _written(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()
