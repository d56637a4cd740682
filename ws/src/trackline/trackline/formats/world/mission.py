"""The mission file that a world names. Given alone, a mission file is a world that says nothing else."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

import shapely
from pydantic import Field, model_validator

from trackline.errors import InputError
from trackline.formats.drafting.draft import Draft
from trackline.formats.drafting.extras import Extras
from trackline.formats.missions.contents import Contents
from trackline.formats.missions.placing import Placed
from trackline.formats.missions.reader import read_contents
from trackline.formats.syntax.text import Place, beside
from trackline.formats.syntax.yaml_document import Document
from trackline.geometry.outlines import Point
from trackline.records import checker
from trackline.strict import Strict
from trackline.world.fence import Fence, Zone

SPARE_M = 500.0  # round everything, where no zone says what to keep inside
_Model = TypeVar("_Model")


def fence_of(zones: tuple[Zone, ...], places: Sequence[Point]) -> Fence | None:
    """`places` are those that the mission goes to."""
    if not zones:
        return None
    exclusions = shapely.union_all([zone.shape for zone in zones if not zone.is_inclusion])
    if inclusions := [zone.shape for zone in zones if zone.is_inclusion]:
        inside = shapely.intersection_all(inclusions)
    else:
        inside = (shapely.MultiPoint(places) if places else exclusions).envelope.buffer(SPARE_M).envelope
        inside = _round_those_it_meets(inside, exclusions)
    if not inside.area:
        raise InputError(
            "the inclusion fences do not overlap, and the boat must be inside all of them at once"
        )
    parts = [part for part in shapely.get_parts(inside.difference(exclusions)) if part.area]
    if not parts:
        raise InputError("the exclusion zones cover all the water inside the fence")
    return Fence(shapely.union_all(parts), zones)


def _round_those_it_meets(box: shapely.Polygon, exclusions: shapely.Geometry) -> shapely.Polygon:
    """So that there is a way round a long zone, and a distant one does not make the chart coarse."""
    met = [part.buffer(0.2 * SPARE_M) for part in shapely.get_parts(exclusions) if part.intersects(box)]
    return shapely.GeometryCollection([box, *met]).envelope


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
