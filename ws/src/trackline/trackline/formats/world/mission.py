"""The mission file that a world names. Given alone, a mission file is a world that says nothing else."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

from pydantic import Field, model_validator

from trackline.formats.drafting.draft import Draft
from trackline.formats.drafting.extras import Extras
from trackline.formats.missions.contents import Contents
from trackline.formats.missions.fencing import SPARE_M, fence_of
from trackline.formats.missions.placing import Placed
from trackline.formats.missions.reader import read_contents
from trackline.formats.syntax.text import Place, beside
from trackline.formats.syntax.yaml_document import Document
from trackline.geometry.outlines import Point
from trackline.records import checker
from trackline.strict import Strict
from trackline.world.fence import Fence, Zone

_Model = TypeVar("_Model")


class GivenMission(Strict):
    file: str
    crs: str | None = None
    spacing_m: Annotated[float, Field(gt=0)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _or_only_its_name(cls, given: object) -> object:
        return {"file": given} if isinstance(given, str) else given


class MissionAlone(Document):
    def __init__(self, path: Path) -> None:
        self.path = path

    def place(self, *keys: str | int) -> Place:
        return Place(self.path)

    def validated(self, model: type[_Model]) -> _Model:
        return cast(_Model, checker(cast(Any, model)).validate_python({"mission": self.path.name}))


def read_mission(document: Document, given: GivenMission | None, extras: Extras) -> Contents:
    """Empty where the world names no mission file."""
    if given is None:
        contents = Contents()
        if extras.crs or extras.spacing_m:
            contents.note("--crs and --spacing apply only to a mission file, and are not used")
        return contents
    path = document.path if isinstance(document, MissionAlone) else beside(document.path, given.file)
    if not path.is_file():
        raise document.place("mission").error(f"{path} is not a file")
    contents = read_contents(path, extras.crs or given.crs)
    contents.spacing_m = extras.spacing_m or given.spacing_m
    return contents


def whole_fence(placed: Placed, own: Fence | None, places: Sequence[Point], place: Place) -> Fence | None:
    """The world's own outline is one more zone to keep inside."""
    if not placed.zones:
        return own
    zones: tuple[Zone, ...] = (*placed.zones, *(own.zones if own else ()))
    if not any(zone.is_inclusion for zone in zones):
        placed.contents.note(
            f"With only exclusion zones, the boat is kept within about {SPARE_M:g} m of the work"
        )
    with place.blamed():
        return fence_of(zones, places)


def with_mission(draft: Draft, placed: Placed) -> Draft:
    """Adds what there is to tell of the mission file."""
    contents = placed.contents
    return replace(
        draft,
        drawn=contents.counts + draft.counts,
        skipped=(*contents.skipped, *draft.skipped),
        notes=(*contents.notes, *draft.notes),
        launch_near=placed.start or draft.home,
    )
