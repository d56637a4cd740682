"""The sample task of a world file."""

from typing import Annotated

import shapely
from pydantic import Field

from trackline.formats.syntax.text import beside
from trackline.formats.world.places import Key, Outline, Places, Position
from trackline.strict import Strict
from trackline.world.sampling.information import Hotspot
from trackline.world.sampling.target import MAX_HOTSPOTS, SampleTarget


class GivenHotspot(Position):
    sigma_m: Annotated[float, Field(gt=0)]
    peak: Annotated[float, Field(gt=0)] = 1.0


class GivenSample(Strict):
    budget_m: float
    radius_m: float
    hotspots: Annotated[list[GivenHotspot], Field(max_length=MAX_HOTSPOTS)] | None = None
    raster: str | None = None
    current_variance: bool = False
    area: Outline | None = None


def read_target(places: Places, task: GivenSample, *keys: Key) -> SampleTarget:
    hotspots = tuple(
        Hotspot(*places.point(spot, *keys, "hotspots", index), spot.sigma_m, spot.peak)
        for index, spot in enumerate(task.hotspots or ())
    )
    outline, raster = places.polygon(task.area, *keys, "area") if task.area else None, None
    if task.raster is not None:
        from trackline.formats.information_file import read_information

        with places.at(*keys, "raster").blamed():
            bounds = None if outline is None else outline.bounds
            raster = read_information(beside(places.path, task.raster), places.frame, bounds)
    area = () if outline is None else tuple(map(tuple, shapely.get_coordinates(outline)[:-1].tolist()))
    return SampleTarget(task.budget_m, task.radius_m, hotspots, raster, task.current_variance, area)
