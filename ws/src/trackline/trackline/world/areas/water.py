"""The water that an area's lines may use, and the depths in it."""

import math
from typing import Any

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.world.chart import Chart
from trackline.world.depths import Depths
from trackline.world.fence import Fence

_SMOOTHING_CELLS = 0.75  # enough to take the steps out of a slanting shore
_CHORD_ALLOWANCE = 1.04  # a buffer's arcs are chords, which lie inside the true distance


def open_water(
    region: shapely.Polygon, margin_m: float, chart: Chart | None, fence: Fence | None
) -> shapely.Geometry:
    """The part of `region` that is at least `margin_m` from land and inside the fence."""
    if fence is not None:
        region = region.intersection(fence.outline.buffer(-margin_m, join_style="mitre"))
    if chart is not None:
        region = region.intersection(shapely.box(*chart.bounds).buffer(-margin_m))
    if chart is None or region.is_empty:
        return region
    smoothing_m = _SMOOTHING_CELLS * chart.cell_m
    reach_m = _CHORD_ALLOWANCE * (margin_m + smoothing_m)
    land = shapely.simplify(_land_near(chart, region, reach_m), smoothing_m)
    return region.difference(shapely.union_all(shapely.buffer(land, reach_m, quad_segs=4)))


def depths_in(depths: Depths, region: shapely.Geometry) -> tuple[Floats, Floats]:
    """The centre and least depth of every cell that touches `region`."""
    from rasterio.features import geometry_mask

    rows, columns, placed = _window(depths, region, depths.cell_m)
    least = depths.least_m[rows, columns]
    touched = geometry_mask([region], least.shape, placed, all_touched=True, invert=True)
    up, across = np.nonzero(touched)
    centres = (np.column_stack([across, up]) + 0.5) * depths.cell_m + (placed.c, placed.f)
    unknown = np.isnan(least[touched])
    if unknown.any():
        x, y = centres[unknown][0]
        raise InputError(f"a swath in degrees needs depths, and the chart has none at ({x:.0f} m, {y:.0f} m)")
    return centres, least[touched].astype(float)


def _land_near(chart: Chart, region: shapely.Geometry, reach_m: float) -> list[shapely.Polygon]:
    from rasterio.features import shapes

    rows, columns, placed = _window(chart, region, reach_m)
    land = np.ascontiguousarray(chart.land[rows, columns])
    outlines = shapes(land.view(np.uint8), mask=land, transform=placed)
    return [shapely.geometry.shape(outline) for outline, _ in outlines]


def _window(cells: Chart | Depths, region: shapely.Geometry, reach_m: float) -> tuple[slice, slice, Any]:
    """The rows and columns within reach of a region's bounds, and where they lie."""
    from rasterio import Affine

    west, south, east, north = region.bounds
    size = cells.cell_m
    left = max(math.floor((west - reach_m - cells.west) / size), 0)
    low = max(math.floor((south - reach_m - cells.south) / size), 0)
    right = math.ceil((east + reach_m - cells.west) / size)
    high = math.ceil((north + reach_m - cells.south) / size)
    placed = Affine(size, 0.0, cells.west + left * size, 0.0, size, cells.south + low * size)
    return slice(low, high), slice(left, right), placed
