"""Charts made of points, lines and polygons."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from trackline.compiled import Floats, Ints
from trackline.formats.charts.placement import Placement, bounds_of, rim, shared
from trackline.formats.charts.raster import Shapes, grown, paint, simple_parts, widened
from trackline.formats.charts.sheet import Reading, Sheet
from trackline.geometry.outlines import Bounds

STRUCTURE_RADIUS_M = 2.0  # a pile drawn as a point, or a pier drawn as a line, still has a width
_STEP_DEG = 0.002  # an edge this long bends by about a millimetre in the map frame
_SIDES = 16


@dataclass(frozen=True)
class Vectors:
    """Single points, lines and polygons in the file's own coordinates, with a value of each array apiece."""

    reading: Reading
    placement: Placement
    shapes: Shapes
    depths_m: Floats  # the least, below the chart datum
    radii_m: Floats  # by which a point or a line is widened
    is_seabed: NDArray[np.bool_]  # a polygon whose depth holds all over it

    @property
    def charts_water(self) -> bool:
        return bool(self.is_seabed.any())

    def extent(self, within: Bounds) -> Bounds | None:
        shapes = self.shapes[self.is_seabed] if self.charts_water else self.shapes
        boxes = shapely.bounds(self._unwrapped(shapes))[:, None]
        windows = shapely.bounds(self._windows(within))
        low, high = np.maximum(boxes, windows)[..., :2], np.minimum(boxes, windows)[..., 2:]
        clipped = np.concatenate([low, high], axis=-1)[(low <= high).all(axis=-1)]
        if not len(clipped):
            return None
        bounds = bounds_of(self.placement.to_map(clipped[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 2)))
        return shared(bounds and widened(bounds, 1.0), within)  # so that a lone point has an area

    def draw(self, sheet: Sheet) -> Reading:
        spare_m = float(self.radii_m.max(initial=0.0)) + 2.0 * sheet.grid.cell_m
        shapes, index = self._in_map(widened(sheet.grid.bounds, spare_m))
        sheet.charted += shapes[self.is_seabed[index] & (shapely.get_dimensions(shapes) == 2)].tolist()
        is_thin = shapely.get_dimensions(self.shapes[index]) < 2
        shapes[is_thin] = grown(shapes[is_thin], self.radii_m[index[is_thin]], _SIDES)
        least = np.full_like(sheet.outlined, np.inf)
        paint(least, sheet.grid, shapes, self.depths_m[index])
        np.minimum(sheet.outlined, least, out=sheet.outlined)
        return self.reading

    def _in_map(self, bounds: Bounds) -> tuple[Shapes, Ints]:
        """The pieces within bounds, each with the index of its shape. Far ones could not be projected."""
        shapes, windows = self._unwrapped(self.shapes), self._windows(bounds)
        window, index = shapely.STRtree(shapes).query(windows)
        whole, source = simple_parts(shapely.make_valid(shapes[index]))
        pieces, part = simple_parts(shapely.intersection(whole, windows[window[source]]))
        if self.placement.is_geographic:
            pieces = shapely.segmentize(pieces, _STEP_DEG)
        return shapely.make_valid(shapely.transform(pieces, self.placement.to_map)), index[source[part]]

    def _unwrapped(self, shapes: Shapes) -> Shapes:
        return _short_way_round(shapes) if self.placement.is_geographic else shapes

    def _windows(self, bounds: Bounds) -> Shapes:
        """Boxes in the file's coordinates that hold these bounds, however it counts longitude."""
        own = bounds_of(self.placement.from_map(rim(bounds)))
        if own is None:
            return np.array([], object)
        west, south, east, north = own
        turns = np.array([-360.0, 0.0, 360.0] if self.placement.is_geographic else [0.0])
        return np.asarray(shapely.box(west + turns, south, east + turns, north))


def _short_way_round(shapes: Shapes) -> Shapes:
    """A shape from 179 to -179 degrees crosses the antimeridian, and not the rest of the world."""
    west, _, east, _ = shapely.bounds(shapes).T
    shapes = shapes.copy()
    for index in np.flatnonzero(east - west > 180.0):
        longitudes = np.abs(shapely.get_coordinates(shapes[index])[:, 0])
        if 90.0 < longitudes.min() < 180.0:
            shapes[index] = shapely.transform(shapes[index], lambda p: p + (360.0, 0.0) * (p[:, :1] < 0))
    return shapes
