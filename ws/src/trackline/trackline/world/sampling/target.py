"""Water to sample: where the information is, and how far the boat may sail for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.geometry.outlines import Bounds, Point
from trackline.ros_forms import Make, read_points, write_points
from trackline.world.sampling.information import (
    Hotspot,
    InformationMap,
    Raster,
    gridded,
    hotspot_bounds,
    hotspot_density,
)

MAX_BUDGET_M = 50_000.0
MAX_HOTSPOTS = 200
MAX_AREA_POINTS = 5000
_MAX_SPAN_RADII = 500
_CELL_RADII = 0.5
_LEAST_SIGMA_RADII = 0.25  # a narrower hotspot could fall between cells
_MAX_PEAK = 1e100


@dataclass(frozen=True)
class SampleTarget:
    """Water within `radius_m` of the track is sampled. With an `area`, only water inside it counts."""

    budget_m: float
    radius_m: float
    hotspots: tuple[Hotspot, ...] = ()
    raster: Raster | None = None
    current_variance: bool = False  # sample where the current is least known
    area: tuple[Point, ...] = ()

    ROS_TYPE = "trackline_interfaces/msg/Sample"

    def __post_init__(self) -> None:
        if not 1 <= self.budget_m <= MAX_BUDGET_M:
            raise InputError(f"budget_m must be from 1 to {MAX_BUDGET_M:.0f} (got {self.budget_m})")
        if not 0.1 <= self.radius_m <= self.budget_m:
            raise InputError(f"radius_m must be from 0.1 to budget_m (got {self.radius_m})")
        if bool(self.hotspots) + (self.raster is not None) + self.current_variance != 1:
            raise InputError("a sample takes one of hotspots, raster or current_variance")
        if self.current_variance and not self.area:
            raise InputError("current_variance needs an area")
        self._check_hotspots()
        self._check_area()

    @property
    def bounds(self) -> Bounds:
        if self.area:
            return tuple(shapely.Polygon(self.area).bounds)
        return self.raster.bounds if self.raster else hotspot_bounds(self.hotspots)

    def information(self, variance: Raster | None = None) -> InformationMap:
        """`variance` is that of the current, for a task that asks for it."""
        raster = self.raster or variance
        source = raster.density if raster else hotspot_density(self.hotspots)

        def density(x: Floats, y: Floats) -> Floats:
            inside = shapely.contains_xy(shapely.Polygon(self.area), x, y) if self.area else True
            return np.where(inside, source(x, y), 0.0)

        return gridded(density, self.bounds, _CELL_RADII * self.radius_m)

    def moved(self, moved: Callable[[float, float], Point]) -> Self:
        raster = self.raster
        return replace(
            self,
            hotspots=tuple(Hotspot(*moved(spot.x, spot.y), *spot[2:]) for spot in self.hotspots),
            raster=raster and replace(raster, corners=tuple(moved(*corner) for corner in raster.corners)),
            area=tuple(moved(*point) for point in self.area),
        )

    def to_ros(self, make: Make) -> Any:
        spots = (dict(zip(Hotspot._fields, map(float, spot), strict=True)) for spot in self.hotspots)
        return make(
            self.ROS_TYPE,
            budget_m=float(self.budget_m),
            radius_m=float(self.radius_m),
            hotspots=[make("trackline_interfaces/msg/Hotspot", **spot) for spot in spots],
            raster=[self.raster.to_ros(make)] if self.raster else [],
            current_variance=bool(self.current_variance),
            area=write_points(make, self.area),
        )

    @classmethod
    def from_ros(cls, message: Any) -> Self:
        return cls(
            message.budget_m,
            message.radius_m,
            tuple(Hotspot(spot.x, spot.y, spot.sigma_m, spot.peak) for spot in message.hotspots),
            Raster.from_ros(message.raster[0]) if message.raster else None,
            bool(message.current_variance),
            read_points(message.area),
        )

    def _check_hotspots(self) -> None:
        if len(self.hotspots) > MAX_HOTSPOTS:
            raise InputError(
                f"a sample takes up to {MAX_HOTSPOTS} hotspots, and this has {len(self.hotspots)}"
            )
        least_m = _LEAST_SIGMA_RADII * self.radius_m
        for number, spot in enumerate(self.hotspots, 1):
            if not (all(map(math.isfinite, spot)) and spot.sigma_m >= least_m and 0 < spot.peak < _MAX_PEAK):
                raise InputError(
                    f"hotspot {number} needs a positive peak, and a sigma_m of at least {least_m:g} "
                    "(a quarter of radius_m)"
                )

    def _check_area(self) -> None:
        if self.area:
            if not (3 <= len(self.area) <= MAX_AREA_POINTS and np.isfinite(self.area).all()):
                raise InputError(f"an area takes 3 to {MAX_AREA_POINTS} finite points")
            if not shapely.Polygon(self.area).is_valid:
                raise InputError("the area's outline crosses itself, or has no area")
        west, south, east, north = self.bounds
        if (span_m := max(east - west, north - south)) > _MAX_SPAN_RADII * self.radius_m:
            raise InputError(
                f"the water to sample is {span_m:.0f} m across, and the limit is {_MAX_SPAN_RADII} times "
                "radius_m; raise radius_m, or give a smaller area"
            )
