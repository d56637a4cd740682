"""Vessel files: a boat's description, and the settings that suit it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml
from pydantic import field_validator

from trackline.formats import bundled
from trackline.formats.drafting.layers import Change, changes_in, resolve
from trackline.formats.syntax.yaml_document import Document
from trackline.vessel.description import Vessel

VERSION = 1
DEFAULT_VESSEL = "cworker4"


class _VesselFile(Vessel):
    settings: dict[str, object] | None = None

    @field_validator("drive", mode="before")
    @classmethod
    def _any_case(cls, drive: object) -> object:
        if isinstance(drive, dict) and "kind" in drive:
            return {**drive, "kind": str(drive["kind"]).lower()}
        return drive


def load_vessel(name_or_path: str | Path) -> tuple[Vessel, dict[str, object]]:
    """The vessel, and the settings its file gives, by dotted name."""
    vessel, changes = read_vessel(bundled.find("vessel", name_or_path))
    values = {name: value for name, value, _ in resolve(changes).declarations()}
    return vessel, {change.name: values[change.name] for change in changes}


def read_vessel(path: Path) -> tuple[Vessel, list[Change]]:
    document = Document(path, VERSION)
    content = document.validated(_VesselFile)
    vessel = Vessel.model_validate(content.model_dump(exclude={"settings"}))
    return vessel, changes_in(document, content.settings)


def vessel_text(vessel: Vessel, settings: Mapping[str, object], notes: Sequence[str]) -> str:
    """A vessel file, headed by the notes as comments."""
    content = {"version": VERSION, **vessel.model_dump(mode="json")}
    content["drive"] = {name: _rounded(value) for name, value in content["drive"].items()}
    if settings:
        content["settings"] = dict(settings)
    return "".join(f"# {note}\n" for note in notes) + yaml.safe_dump(content, sort_keys=False)


def _rounded(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_rounded, value))
    return float(f"{value:.5g}") if isinstance(value, float) else value
