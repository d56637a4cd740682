"""Between a sample task and its messages."""

from typing import Any

import numpy as np

from trackline.ros_forms import Make, read_points, write_points
from trackline.world.sampling.information import Hotspot, Raster
from trackline.world.sampling.task import Sample

SAMPLE, RASTER = "trackline_interfaces/msg/Sample", "trackline_interfaces/msg/Raster"
_HOTSPOT = "trackline_interfaces/msg/Hotspot"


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
