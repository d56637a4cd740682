"""Vessel files: a boat's description, and the settings that suit it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from trackline.formats import bundled
from trackline.formats.drafting.layers import Change, changes_in, resolve
from trackline.formats.syntax.yaml_document import Document
from trackline.vessel.description import Vessel

VERSION = 1
DEFAULT_VESSEL = "cworker4"


class _VesselFile(Vessel):
    settings: dict[str, object] | None = None


def load_vessel(name_or_path: str | Path) -> tuple[Vessel, dict[str, object]]:
    """The vessel, and the settings its file gives, by dotted name."""
    vessel, changes = read_vessel(bundled.find("vessel", name_or_path))
    values = {name: value for name, value, _ in resolve(changes).declarations()}
    return vessel, {change.name: values[change.name] for change in changes}


def read_vessel(path: Path) -> tuple[Vessel, list[Change]]:
    document = Document(path, VERSION)
    if isinstance(drive := document.content.get("drive"), dict) and "kind" in drive:
        drive["kind"] = str(drive["kind"]).lower()
    given = dict(vars(document.validated(_VesselFile)))
    changes = changes_in(document, given.pop("settings"))
    return Vessel(**given), changes


def vessel_text(vessel: Vessel, settings: Mapping[str, object], notes: Sequence[str]) -> str:
    """A vessel file, headed by the notes as comments."""
    content = {"version": VERSION, **vessel.as_json()}
    content["drive"] = {name: _rounded(value) for name, value in content["drive"].items()}
    if settings:
        content["settings"] = dict(settings)
    return "".join(f"# {note}\n" for note in notes) + yaml.safe_dump(content, sort_keys=False)


def _rounded(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_rounded, value))
    return float(f"{value:.5g}") if isinstance(value, float) else value
