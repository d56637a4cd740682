"""`trackline settings`: every setting, from its declaration."""

from dataclasses import Field
from itertools import groupby
from typing import Any

from trackline.records import choices_of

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


def _row(name: str, default: object, declaration: Field[Any]) -> str:
    told, choices = (
        declaration.metadata,
        (True, False) if declaration.type is bool else choices_of(declaration),
    )
    values = ", ".join(map(_written, choices)) or f"{_written(told['ge'])} to {_written(told['le'])}"
    return f"| `{name}` | {_written(default)} | {values} | {told.get('unit', '')} | {told['description']} |"


def _written(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()
