"""The chart of a world file."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from trackline.errors import InputError
from trackline.formats.grid_map import MAX_CELL_M, MIN_CELL_M, read_map
from trackline.formats.raster import circle, rasterise
from trackline.formats.text import beside
from trackline.formats.world.places import Circle, Outline, Places, Position
from trackline.settings import Strict
from trackline.world.chart import Chart


class GivenChart(Strict):
    map_file: str | None = None
    south_west: Position | None = None
    north_east: Position | None = None
    cell_m: Annotated[float, Field(ge=MIN_CELL_M, le=MAX_CELL_M)] | None = None
    water: Outline | None = None
    land: list[Outline] | None = None
    circles: list[Circle] | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.map_file and self.model_fields_set - {"map_file", "south_west"}:
            raise ValueError("only south_west can be given with map_file")
        return self


def read_chart(places: Places, chart: GivenChart) -> Chart:
    corner = places.point(chart.south_west, "chart", "south_west") if chart.south_west else (0.0, 0.0)
    if chart.map_file:
        with places.at("chart", "map_file").blamed():
            return read_map(beside(places.path, chart.map_file), *corner)
    if not (chart.south_west and chart.north_east and chart.cell_m):
        raise InputError("a chart needs either map_file, or south_west, north_east and cell_m")
    bounds = (*corner, *places.point(chart.north_east, "chart", "north_east"))
    land = [places.polygon(outline, "chart", "land", i) for i, outline in enumerate(chart.land or ())]
    for index, given in enumerate(chart.circles or ()):
        land.append(circle(*places.point(given, "chart", "circles", index), given.radius_m))
    water = places.polygon(chart.water, "chart", "water") if chart.water else None
    return rasterise(bounds, chart.cell_m, land, water)
