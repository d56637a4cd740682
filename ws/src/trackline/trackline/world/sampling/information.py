"""Where samples matter: what a user gives, and the grid of cells that it becomes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.geometry.outlines import Bounds
from trackline.ros_forms import Make, read_points, write_points

# Information per square metre, at x and y that broadcast together.
Density = Callable[[Floats, Floats], Floats]

MAX_RASTER_SIDE = 128
_HOTSPOT_SIGMAS = 3.0


class Hotspot(NamedTuple):
    """A Gaussian bell."""

    x: float
    y: float
    sigma_m: float
    peak: float = 1.0


@dataclass(frozen=True)
class Raster:
    """Values row by row from the south-west. Three corners place it, so it can be moved to any frame."""

    corners: tuple[tuple[float, float], ...]  # the outer south-west, south-east and north-west
    columns: int
    values: tuple[float, ...]

    ROS_TYPE = "trackline_interfaces/msg/Raster"

    def __post_init__(self) -> None:
        rows, rest = divmod(len(self.values), max(self.columns, 1))
        if rest or not (1 <= rows <= MAX_RASTER_SIDE and 1 <= self.columns <= MAX_RASTER_SIDE):
            raise InputError(f"a raster takes 1 to {MAX_RASTER_SIDE} whole rows, and as many columns")
        if not all(0 <= value < math.inf for value in self.values):
            raise InputError("a raster's values must be finite, and not negative")
        if len(self.corners) != 3 or not np.isfinite(self.corners).all() or not self._outline.area > 0:
            raise InputError("a raster needs three corners that are not in line")

    def to_ros(self, make: Make) -> Any:
        corners, values = write_points(make, self.corners), np.array(self.values, float)
        return make(self.ROS_TYPE, corners=corners, columns=int(self.columns), values=values)

    @classmethod
    def from_ros(cls, message: Any) -> Self:
        return cls(read_points(message.corners), int(message.columns), tuple(map(float, message.values)))

    @staticmethod
    def of(density: Density, bounds: Bounds, side: int = MAX_RASTER_SIDE) -> "Raster":
        west, south, east, north = bounds
        shares = (np.arange(side) + 0.5) / side
        values = density(*np.meshgrid(west + shares * (east - west), south + shares * (north - south)))
        return Raster(((west, south), (east, south), (west, north)), side, tuple(values.ravel().tolist()))

    @property
    def bounds(self) -> Bounds:
        return tuple(self._outline.bounds)

    def density(self, x: Floats, y: Floats) -> Floats:
        """Blended between the centres of cells, and zero outside."""
        from scipy.ndimage import map_coordinates

        first, *others = np.array(self.corners)
        shares = (np.stack(np.broadcast_arrays(x, y), axis=-1) - first) @ np.linalg.inv(others - first)
        table = np.reshape(self.values, (-1, self.columns))
        places = [shares[..., 1] * len(table) - 0.5, shares[..., 0] * self.columns - 0.5]
        inside = ((shares >= 0) & (shares <= 1)).all(axis=-1)
        return np.where(inside, map_coordinates(table, places, np.float64, order=1, mode="nearest"), 0.0)

    @property
    def _outline(self) -> shapely.Polygon:
        first, east, north = np.array(self.corners)
        return shapely.Polygon([first, east, east + north - first, north])


class InformationMap(NamedTuple):
    """Square cells with row 0 in the south, each holding what there is to gather in it."""

    values: Floats
    west: float
    south: float
    cell_m: float


def hotspot_density(hotspots: Sequence[Hotspot]) -> Density:
    def density(x: Floats, y: Floats) -> Floats:
        total = np.zeros(np.broadcast(x, y).shape)
        for spot in hotspots:  # as a product, so that a row of x and a column of y cost next to nothing
            across, up = (x - spot.x) / spot.sigma_m, (y - spot.y) / spot.sigma_m
            total += spot.peak * np.exp(-0.5 * across**2) * np.exp(-0.5 * up**2)
        return total

    return density


def hotspot_bounds(hotspots: Sequence[Hotspot]) -> Bounds:
    table = np.array(hotspots)
    reach = _HOTSPOT_SIGMAS * table[:, 2:3]
    (west, south), (east, north) = (table[:, :2] - reach).min(axis=0), (table[:, :2] + reach).max(axis=0)
    return float(west), float(south), float(east), float(north)


def gridded(density: Density, bounds: Bounds, cell_m: float) -> InformationMap:
    west, south, east, north = map(float, bounds)
    x, y = (
        low + cell_m * (np.arange(max(math.ceil((high - low) / cell_m), 1)) + 0.5)
        for low, high in ((west, east), (south, north))
    )
    return InformationMap(density(x[None, :], y[:, None]) * cell_m**2, west, south, float(cell_m))
