"""Between a file's own coordinates and the map frame."""

from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer, network
from pyproj.exceptions import ProjError

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.formats.syntax.text import quoted
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Bounds

WGS_84 = "OGC:CRS84"
_RIM_POINTS = 64  # on each side of a box, whose sides bend between coordinate systems


class Placement:
    """Coordinates that are metres in the map frame already."""

    is_geographic = False
    notes: tuple[str, ...] = ()

    def to_map(self, points: Floats) -> Floats:
        return points

    def from_map(self, points: Floats) -> Floats:
        return points


class Projected(Placement):
    """A coordinate reference system, east first. Longitudes near the origin run on past 180 degrees."""

    def __init__(self, frame: LocalFrame, name: str) -> None:
        # A file could name a datum grid by its URL.
        network.set_network_enabled(False)  # type: ignore[attr-defined]
        self._frame: Any = frame  # it takes arrays too
        try:
            self.crs = CRS(name)
            self._transformer = self._to_wgs_84(self.crs.to_2d())
        except ProjError:
            cause = f"its coordinate system, {quoted(name)}, cannot be placed on the Earth"
            raise InputError(cause) from None
        self.is_geographic = self.crs.is_geographic and self.crs.axis_info[0].unit_name.startswith("degree")

    def _to_wgs_84(self, crs: CRS) -> Transformer:
        try:
            return Transformer.from_crs(crs, WGS_84, always_xy=True, allow_ballpark=False)
        except ProjError:
            self.notes = ("no shift from its datum to WGS 84 is known, so none is made; check its position",)
            return Transformer.from_crs(crs, WGS_84, always_xy=True)

    def to_map(self, points: Floats) -> Floats:
        longitude, latitude = self._transformer.transform(*points.T)
        return np.column_stack(self._frame.to_map(latitude, longitude))

    def from_map(self, points: Floats) -> Floats:
        latitude, longitude = self._frame.to_geographic(*points.T)
        x, y = self._transformer.transform(longitude, latitude, direction="INVERSE")
        if self.is_geographic:
            x = x - 360.0 * np.round((x - self._frame.longitude_deg) / 360.0)
        return np.column_stack([x, y])


def rim(bounds: Bounds) -> Floats:
    """Points all round a box, in order."""
    west, south, east, north = bounds
    corners = np.array([(west, south), (east, south), (east, north), (west, north), (west, south)], float)
    return np.linspace(corners[:-1], corners[1:], _RIM_POINTS, endpoint=False, axis=1).reshape(-1, 2)


def bounds_of(points: Floats) -> Bounds | None:
    """None if there are no points, or some are beyond what a projection can show."""
    if not len(points) or not np.isfinite(points).all():
        return None
    (west, south), (east, north) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return west, south, east, north


def shared(one: Bounds | None, other: Bounds) -> Bounds | None:
    if one is None:
        return None
    both = shapely.box(*one).intersection(shapely.box(*other))
    return bounds_of(shapely.get_coordinates(both)) if both.area > 0 else None
