"""Between a sample task and its messages."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from trackline.links.ros.standard import Make, point
from trackline.world.sampling.information import Hotspot, Raster
from trackline.world.sampling.task import Sample
from trackline.world.waters import Point

SAMPLE, RASTER = "trackline_interfaces/msg/Sample", "trackline_interfaces/msg/Raster"
_HOTSPOT = "trackline_interfaces/msg/Hotspot"


def write_points(make: Make, points: Iterable[Point]) -> list[Any]:
    return [point(make, x, y) for x, y in points]


def read_points(points: Iterable[Any]) -> tuple[Point, ...]:
    return tuple((float(each.x), float(each.y)) for each in points)


def write_raster(make: Make, raster: Raster) -> Any:
    corners, values = write_points(make, raster.corners), np.array(raster.values, float)
    return make(RASTER, corners=corners, columns=int(raster.columns), values=values)


def read_raster(message: Any) -> Raster:
    return Raster(read_points(message.corners), int(message.columns), tuple(map(float, message.values)))


def write_sample(make: Make, task: Sample) -> Any:
    spots = (dict(zip(Hotspot._fields, map(float, spot), strict=True)) for spot in task.hotspots)
    return make(
        SAMPLE,
        budget_m=float(task.budget_m),
        radius_m=float(task.radius_m),
        hotspots=[make(_HOTSPOT, **spot) for spot in spots],
        raster=[write_raster(make, task.raster)] if task.raster else [],
        current_variance=bool(task.current_variance),
        area=write_points(make, task.area),
    )


def read_sample(message: Any) -> Sample:
    return Sample(
        message.budget_m,
        message.radius_m,
        tuple(Hotspot(spot.x, spot.y, spot.sigma_m, spot.peak) for spot in message.hotspots),
        read_raster(message.raster[0]) if message.raster else None,
        bool(message.current_variance),
        read_points(message.area),
    )
