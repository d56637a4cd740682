"""The chart of a world file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Self

import numpy as np
import shapely
from pydantic import Field, field_validator, model_validator

from trackline.errors import InputError
from trackline.formats.brown.grid_map import read_map
from trackline.formats.charts.chart_file import MAX_FILES, LoadedChart, least_room_m, load_chart, with_room
from trackline.formats.charts.options import ChartFile, ChartOptions, GridChoices
from trackline.formats.charts.raster import Grid, circle, rasterise, touched, widened
from trackline.formats.syntax.text import beside
from trackline.formats.world.places import Circle, Outline, Places, Position
from trackline.geometry.outlines import Bounds, Point
from trackline.strict import Strict
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart
from trackline.world.fence import Fence


class GivenFile(Strict):
    file: str
    read: GridChoices = GridChoices()


class GivenChart(ChartOptions):
    file: Annotated[list[GivenFile], Field(min_length=1, max_length=MAX_FILES)] | None = None
    read: GridChoices | None = None
    map_file: str | None = None
    south_west: Position | None = None
    north_east: Position | None = None
    water: Outline | None = None
    land: list[Outline] | None = None
    circles: list[Circle] | None = None

    @field_validator("file", mode="before")
    @classmethod
    def _one_or_several(cls, given: object) -> object:
        files = [given] if isinstance(given, str | dict) else given
        if not isinstance(files, list):
            return files
        return [{"file": file} if isinstance(file, str) else file for file in files]

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.map_file and self.model_fields_set - {"map_file", "south_west"}:
            raise ValueError("only south_west can be given with map_file")
        if self.read and [one.model_fields_set for one in self.file or ()] != [{"file"}]:
            raise ValueError("read goes with one file; list several as {file: ..., read: ...}")
        return self


def needed_bounds(
    task_places: list[Point], ends: list[Point], fence: Fence | None, vessel: Vessel
) -> Bounds | None:
    """How much of a chart file a world needs. With no fence and no tasks, the boat could be sent anywhere."""
    points = shapely.MultiPoint(task_places + ends)
    if fence is not None:
        return widened(shapely.total_bounds([points, fence.outline]), least_room_m(vessel))
    return with_room(points.bounds, vessel) if task_places else None


def read_chart(
    places: Places, chart: GivenChart | None, vessel: Vessel, needed: Bounds | None, instead: Sequence[Path]
) -> LoadedChart | None:
    """Files are loaded over `needed`, unless the chart has corners. `instead` replaces those it names."""
    if chart is None:
        return load_chart(instead, places.frame, vessel, needed) if instead else None
    files = [ChartFile(beside(places.path, one.file), chart.read or one.read) for one in chart.file or ()]
    corner = places.point(chart.south_west, "chart", "south_west") if chart.south_west else (0.0, 0.0)
    if chart.map_file and not instead:
        with places.at("chart", "map_file").blamed():
            return LoadedChart(read_map(beside(places.path, chart.map_file), *corner), None)
    bounds = None
    if chart.south_west and chart.north_east:
        bounds = (*corner, *places.point(chart.north_east, "chart", "north_east"))
    land, water = _outlines(places, chart)
    if not (files or instead):
        return LoadedChart(_drawn(chart, bounds, land, water), None)
    if bounds is None and not chart.map_file and (chart.south_west or chart.north_east):
        raise InputError("south_west and north_east go together")
    if bounds is not None and not (bounds[0] < bounds[2] and bounds[1] < bounds[3]):
        raise InputError("north_east must be north and east of south_west")
    loaded = load_chart(instead or files, places.frame, vessel, bounds or needed, chart)
    return replace(loaded, chart=_drawn_over(loaded.chart, land, water)) if land or water else loaded


def _outlines(places: Places, chart: GivenChart) -> tuple[list[shapely.Polygon], shapely.Polygon | None]:
    land = [places.polygon(outline, "chart", "land", i) for i, outline in enumerate(chart.land or ())]
    for index, given in enumerate(chart.circles or ()):
        land.append(circle(*places.point(given, "chart", "circles", index), given.radius_m))
    return land, places.polygon(chart.water, "chart", "water") if chart.water else None


def _drawn(
    chart: GivenChart, bounds: Bounds | None, land: list[shapely.Polygon], water: shapely.Polygon | None
) -> Chart:
    if bounds is None or chart.cell_m is None:
        raise InputError("a chart needs either file, or map_file, or south_west, north_east and cell_m")
    if unused := sorted(chart.model_fields_set & set(ChartOptions.model_fields) - {"cell_m"}):
        raise InputError(f"{unused[0]} applies only to a chart that is read from a file")
    return rasterise(bounds, chart.cell_m, land, water)


def _drawn_over(chart: Chart, land: list[shapely.Polygon], water: shapely.Polygon | None) -> Chart:
    grid = Grid(chart.west, chart.south, chart.cell_m, *chart.land.shape)
    return Chart(np.logical_or(chart.land, touched(grid, land, water)), chart.cell_m, chart.west, chart.south)
