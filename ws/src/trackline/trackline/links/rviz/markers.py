"""The ROS messages that RViz draws. Unlike recorded messages, markers leave unused fields to rclpy."""

import math
from array import array
from collections.abc import Iterable
from typing import Any

import numpy as np

from trackline.geometry.outlines import coarsened
from trackline.links.rviz.shapes import MarkerType, Shape
from trackline.messages import Odometry
from trackline.ros_forms import BOAT_FRAME, MAP_FRAME, Make, header, point, stamp
from trackline.world.chart import Chart

MAX_GRID_SIDE = 1400  # cells, so 2 MB at most
_MARKER = "visualization_msgs/msg/Marker"
_DELETE_ALL = 3
_LEVEL_M = 0.05
_SPACE_WIDTH = 0.4  # of the text's height; RViz's own does not follow the height
_OCCUPIED = 100


def write_markers(make: Make, shapes: Iterable[Shape], pen_m: float) -> Any:
    """A whole picture, which replaces the last. Stamps are zero, so RViz's clock does not matter."""
    wipe = make(_MARKER, header=header(make, 0.0, MAP_FRAME), action=_DELETE_ALL)
    markers = (_marker(make, number, shape, pen_m) for number, shape in enumerate(shapes))
    return make("visualization_msgs/msg/MarkerArray", markers=[wipe, *markers])


def _marker(make: Make, number: int, shape: Shape, pen_m: float) -> Any:
    style, is_text = shape.style, shape.form == MarkerType.TEXT
    size_m = style.pens * pen_m
    red, green, blue = (level / 255 for level in style.colour.to_bytes(3))
    position = point(make, *(shape.points[0] if is_text else (0.0, 0.0)))
    position.z = style.level * _LEVEL_M
    across_m, height_m = (_SPACE_WIDTH * size_m, size_m) if is_text else (size_m, 0.0)
    return make(
        _MARKER,
        header=header(make, 0.0, MAP_FRAME),
        ns=style.name,
        id=number,
        type=int(shape.form),
        pose=make("geometry_msgs/msg/Pose", position=position),
        scale=make("geometry_msgs/msg/Vector3", x=across_m, y=0.0, z=height_m),
        color=make("std_msgs/msg/ColorRGBA", r=red, g=green, b=blue, a=1.0),
        lifetime=make("builtin_interfaces/msg/Duration", sec=style.lifetime_s),
        points=[] if is_text else [point(make, x, y) for x, y in shape.points],
        text=shape.text,
    )


def write_chart(make: Make, chart: Chart) -> Any:
    block = math.ceil(max(chart.land.shape) / MAX_GRID_SIDE)
    land = coarsened(chart.land, block)
    info = make(
        "nav_msgs/msg/MapMetaData",
        map_load_time=stamp(make, 0.0),
        resolution=chart.cell_m * block,
        width=land.shape[1],
        height=land.shape[0],
        origin=make("geometry_msgs/msg/Pose", position=point(make, chart.west, chart.south)),
    )
    cells = array("b", (land * np.int8(_OCCUPIED)).tobytes())
    return make("nav_msgs/msg/OccupancyGrid", header=header(make, 0.0, MAP_FRAME), info=info, data=cells)


def write_transform(make: Make, odometry: Odometry) -> Any:
    pose = odometry.to_ros(make).pose.pose
    translation = make("geometry_msgs/msg/Vector3", x=pose.position.x, y=pose.position.y, z=0.0)
    transform = make(
        "geometry_msgs/msg/TransformStamped",
        header=header(make, odometry.time_s, MAP_FRAME),
        child_frame_id=BOAT_FRAME,
        transform=make("geometry_msgs/msg/Transform", translation=translation, rotation=pose.orientation),
    )
    return make("tf2_msgs/msg/TFMessage", transforms=[transform])
