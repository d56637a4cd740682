"""Loading chart files of any kind as one chart. docs/charts.md describes them for users."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from trackline.errors import InputError
from trackline.formats.charts.geojson import open_geojson
from trackline.formats.charts.nav2 import open_nav2
from trackline.formats.charts.options import ChartFile, ChartOptions
from trackline.formats.charts.pixels import Pixels
from trackline.formats.charts.placement import bounds_of
from trackline.formats.charts.raster import Grid, widened
from trackline.formats.charts.sheet import Reading, Sheet, Source
from trackline.formats.syntax.text import Place
from trackline.geometry.frame import MAX_RANGE_M, LocalFrame
from trackline.geometry.outlines import Bounds
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart
from trackline.world.depths import Depths

MAX_FILES = 50
USUAL_CELLS = 4_000_000  # cells grow to keep within this, unless their size is given
_CELLS_PER_LENGTH, _FINEST_CELL_M = 4.0, 0.5
_SPARE_LENGTHS, _LEAST_SPARE_M = 100.0, 200.0
_LAND_WITHIN_M = 20_000.0  # land that is all further off than this is the wrong file, or has swapped axes
_EVERYWHERE = (-MAX_RANGE_M, -MAX_RANGE_M, MAX_RANGE_M, MAX_RANGE_M)
_HAIR = 1e-6  # of a cell
_KINDS = "an S-57 cell (.000) or its folder, a GeoTIFF (.tif), a Nav2 map (.yaml) or GeoJSON (.geojson)"


@dataclass(frozen=True)
class LoadedChart:
    chart: Chart
    depths: Depths | None  # on the chart's cells; None if no file gives any
    readings: tuple[Reading, ...] = ()  # one for each file
    notes: tuple[str, ...] = ()  # what was decided for them all

    @property
    def described(self) -> tuple[str, ...]:
        """All of that for the operator: a line for each file, and one for the whole."""
        whole = (f"The chart: {'; '.join(self.notes)}",) if self.notes else ()
        return *(reading.described for reading in self.readings), *whole


def least_room_m(vessel: Vessel) -> float:
    return max(_SPARE_LENGTHS * vessel.length_m, _LEAST_SPARE_M)


def with_room(bounds: Bounds, vessel: Vessel) -> Bounds:
    """What to load for a mission within `bounds`: enough more to turn, give way and go round things."""
    west, south, east, north = bounds
    return widened(bounds, max(0.5 * (east - west), 0.5 * (north - south), least_room_m(vessel)))


def load_chart(
    files: Sequence[Path | ChartFile],
    frame: LocalFrame,
    vessel: Vessel,
    bounds: Bounds | None = None,
    options: ChartOptions | None = None,
) -> LoadedChart:
    """The part of the files within `bounds` (see `with_room`), or all of them, as this vessel finds it."""
    options = options or ChartOptions()
    named = [
        cell for file in files for cell in _in_folder(ChartFile(file) if isinstance(file, Path) else file)
    ]
    if not 1 <= len(named) <= MAX_FILES:
        raise InputError(f"a chart takes 1 to {MAX_FILES} files")
    sources = [(file.path, _open(file, frame, options.hazard_radius_m)) for file in named]
    grid = _grid(_area(sources, bounds, frame, vessel), [source for _, source in sources], vessel, options)
    sheet, readings = Sheet(grid), []
    for path, source in sources:
        with _blamed(path):
            reading = source.draw(sheet)
        outside = () if source.extent(grid.bounds) else ("none of it is in the area loaded",)
        readings.append(replace(reading, notes=reading.notes + outside))
    only_land = not any(source.charts_water for _, source in sources)
    chart, depths = sheet.finished(options.water_level_m, vessel.draught_m + options.under_keel_m, only_land)
    notes = tuple(_notes(chart, depths is not None, only_land, vessel, options))
    return LoadedChart(chart, depths, tuple(readings), notes)


@contextmanager
def _blamed(path: Path) -> Iterator[None]:
    try:
        with Place(path).blamed():
            yield
    except OSError as error:
        raise Place(path).error(f"it cannot be read: {error.strerror}") from None


def _in_folder(file: ChartFile) -> list[ChartFile]:
    """A folder stands for the S-57 cells in it, as they are handed out."""
    with _blamed(file.path):
        if not file.path.is_dir():
            return [file]
        found = (cell for depth in range(5) for cell in file.path.glob("*/" * depth + "[!.]*.000"))
        if not (cells := sorted(islice(found, MAX_FILES + 1))):
            raise InputError(f"this folder holds no S-57 cell; a chart is {_KINDS}")
    return [file._replace(path=cell) for cell in cells]


def _open(file: ChartFile, frame: LocalFrame, hazard_radius_m: float) -> Source:
    path, suffix = file.path, file.path.suffix.lower()
    with _blamed(path):
        if not path.is_file():
            raise InputError("there is no such file")
        if suffix in (".tif", ".tiff"):
            from trackline.formats.charts.geotiff import open_geotiff

            return open_geotiff(path, frame, file.choices)
        if file.choices.model_fields_set:
            raise InputError("read applies only to a GeoTIFF")
        if suffix == ".000":
            from trackline.formats.charts.s57 import open_s57

            return open_s57(path, frame, hazard_radius_m)
        if suffix in (".yaml", ".yml"):
            return open_nav2(path)
        if suffix in (".geojson", ".json"):
            return open_geojson(path, frame, hazard_radius_m)
        raise InputError(f"a chart is {_KINDS}" + ("; unpack this first" if suffix == ".zip" else ""))


def _area(
    sources: list[tuple[Path, Source]], bounds: Bounds | None, frame: LocalFrame, vessel: Vessel
) -> Bounds:
    """The part of `bounds` that is worth any cells."""
    wanted = bounds or _EVERYWHERE
    west, south, east, north = wanted
    latitude, longitude = frame.to_geographic(0.5 * (west + east), 0.5 * (south + north))
    mission = f"the mission, near lat {latitude:.4f}, lon {longitude:.4f}"
    water, land = [], []
    for path, source in sources:
        if source.charts_water:
            water.append(source.extent(wanted))
        elif extent := source.extent(widened(wanted, _LAND_WITHIN_M)):
            land.append(extent)
        else:
            cause = f"none of it is within {_LAND_WITHIN_M / 1000:.0f} km of {mission}"
            raise Place(path).error(f"{cause}; GeoJSON gives longitude first")
    if bounds and not water:
        return bounds
    area = bounds_of(np.reshape([extent for extent in water or land if extent], (-1, 2)))
    if area is None:
        paths = ", ".join(str(path) for path, source in sources if source.charts_water)
        raise Place(paths).error(
            f"the chart does not reach {mission}; check the origin, and for swapped lat and lon"
        )
    return area if water else with_room(area, vessel)


def _grid(area: Bounds, sources: list[Source], vessel: Vessel, options: ChartOptions) -> Grid:
    """Cells that hold the area, and line up with a map's own pixels or else with the origin."""
    west, south, east, north = area
    least_m = math.sqrt((east - west) * (north - south) / USUAL_CELLS)
    own = sources[0].lattice if len(sources) == 1 and isinstance(sources[0], Pixels) else None
    if own is None:
        step_m, anchor = _FINEST_CELL_M / 2.0, (0.0, 0.0)
        least_m = max(least_m, vessel.length_m / _CELLS_PER_LENGTH, _FINEST_CELL_M)
    else:
        step_m, anchor = own.cell_m, (own.west, own.south)
    cell_m = options.cell_m or step_m * math.ceil(least_m / step_m)
    (left, low), (right, high) = (np.reshape(area, (2, 2)) - anchor) / cell_m
    left, low = math.floor(left + _HAIR), math.floor(low + _HAIR)
    rows, columns = max(math.ceil(high - _HAIR) - low, 1), max(math.ceil(right - _HAIR) - left, 1)
    return Grid(anchor[0] + left * cell_m, anchor[1] + low * cell_m, cell_m, rows, columns)


def _notes(
    chart: Chart, has_depths: bool, only_land: bool, vessel: Vessel, options: ChartOptions
) -> Iterator[str]:
    rows, columns = chart.land.shape
    yield (
        f"{columns * chart.cell_m:,.0f} m by {rows * chart.cell_m:,.0f} m is loaded, in cells of "
        f"{chart.cell_m:g} m; {1.0 - chart.land.mean():.0%} is safe water, and beyond it counts as land"
    )
    if has_depths:
        yield (
            f"safe water is at least {vessel.draught_m + options.under_keel_m:g} m deep "
            f"({vessel.draught_m:g} m of draught and {options.under_keel_m:g} m under the keel), "
            f"with the surface {options.water_level_m:g} m above the chart datum"
        )
    if only_land:
        yield "no file gives depths, so all that is not marked as land is taken as deep enough"
