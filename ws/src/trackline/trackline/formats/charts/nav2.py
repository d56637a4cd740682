"""Nav2 occupancy maps: a YAML file that names an image."""

import math
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from trackline.formats.charts.images import read_shades
from trackline.formats.charts.options import ANY_CASE
from trackline.formats.charts.pixels import Pixels
from trackline.formats.charts.placement import Placement
from trackline.formats.charts.raster import Grid
from trackline.formats.charts.sheet import CLEAR, DRY, Cells, Reading
from trackline.formats.syntax.text import beside
from trackline.formats.syntax.yaml_document import Document
from trackline.geometry.frame import MAX_RANGE_M
from trackline.strict import Strict

_UNKNOWN_GREY = 205  # what map savers write for a cell that was never seen
_Share = Annotated[float, Field(ge=0, le=1)]
_Metres = Annotated[float, Field(ge=-MAX_RANGE_M, le=MAX_RANGE_M)]


class _Map(Strict):
    model_config = ConfigDict(extra="ignore")  # as Nav2 does

    image: str
    resolution: Annotated[float, Field(ge=0.001, le=10_000)]
    origin: tuple[_Metres, _Metres, float]
    negate: bool
    occupied_thresh: _Share
    free_thresh: _Share
    mode: Annotated[Literal["trinary", "scale", "raw"], ANY_CASE] = "trinary"

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.free_thresh > self.occupied_thresh:
            raise ValueError("free_thresh must not exceed occupied_thresh")
        return self


def open_nav2(path: Path) -> Pixels:
    document = Document(path, None)
    given = document.validated(_Map)
    with document.place("image").blamed():
        shades = read_shades(_any_case(beside(path, given.image)))[::-1]
    depths, notes = _as_depths(shades, given)
    counts = {"columns": depths.shape[1], "rows": depths.shape[0]}
    for name, cells in (
        ("occupied", depths == DRY),
        ("free", depths == CLEAR),
        ("unknown", np.isnan(depths)),
    ):
        counts[name] = int(cells.sum())
    x, y, yaw = given.origin
    cos, sin = given.resolution * math.cos(yaw), given.resolution * math.sin(yaw)
    notes += (f"pixels of {given.resolution:g} m, placed from the world's origin; it gives no depths",)
    return Pixels(
        Reading(path, "Nav2 map", counts, notes),
        Placement(),
        np.array([[cos, -sin, x], [sin, cos, y]]),
        depths.shape,
        lambda rows, columns: depths[rows, columns],
        None if yaw else Grid(x, y, given.resolution, *depths.shape),
    )


def _any_case(path: Path) -> Path:
    """A name typed on Windows need not match in case."""
    if path.exists() or not path.parent.is_dir():
        return path
    matches = [other for other in path.parent.iterdir() if other.name.lower() == path.name.lower()]
    return matches[0] if len(matches) == 1 else path


def _as_depths(shades: Cells, given: _Map) -> tuple[Cells, tuple[str, ...]]:
    if given.mode == "raw":
        occupancy = np.where(shades <= 100, shades / 100, np.nan)
    else:
        occupancy = (shades if given.negate else 255 - shades) / 255
    depths = np.full(shades.shape, np.nan, np.float32)
    depths[occupancy < given.free_thresh] = CLEAR
    depths[
        occupancy > given.occupied_thresh if given.mode == "trinary" else occupancy >= given.free_thresh
    ] = DRY
    never_seen = (shades == _UNKNOWN_GREY) & (depths == CLEAR)
    if given.mode != "trinary" or given.negate or not never_seen.any():
        return depths, ()
    depths[never_seen] = np.nan
    return depths, (f"grey {_UNKNOWN_GREY} is taken as unknown, though its free_thresh would make it free",)
