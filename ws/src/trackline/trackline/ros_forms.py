"""The parts of standard ROS messages, for records that say themselves how they are sent.

Such a record has a `ROS_TYPE`, `to_ros(make)` and `from_ros(message)`. `make(type_name, **fields)` builds a
ROS message, and is always given every field. So rclpy's classes and those of rosbags, which have no
defaults, serve alike.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Make = Callable[..., Any]

MAP_FRAME = "map"
BOAT_FRAME = "base_link"


def nanoseconds(time_s: float) -> int:
    whole = math.floor(time_s)  # split first: a date in nanoseconds is too long for a float
    return whole * 10**9 + round((time_s - whole) * 1e9)


def stamp(make: Make, time_s: float) -> Any:
    sec, nanosec = divmod(nanoseconds(time_s), 10**9)
    return make("builtin_interfaces/msg/Time", sec=sec, nanosec=nanosec)


def seconds(time: Any) -> float:
    return float(time.sec + time.nanosec / 1e9)


def header(make: Make, time_s: float, frame: str) -> Any:
    return make("std_msgs/msg/Header", stamp=stamp(make, time_s), frame_id=frame)


def point(make: Make, x: float, y: float) -> Any:
    return make("geometry_msgs/msg/Point", x=float(x), y=float(y), z=0.0)


def write_points(make: Make, points: Iterable[tuple[float, float]]) -> list[Any]:
    return [point(make, x, y) for x, y in points]


def read_points(points: Iterable[Any]) -> tuple[tuple[float, float], ...]:
    return tuple((float(each.x), float(each.y)) for each in points)


def vector(make: Make, x: float = 0.0, y: float = 0.0, z: float = 0.0) -> Any:
    return make("geometry_msgs/msg/Vector3", x=float(x), y=float(y), z=float(z))


def quaternion(make: Make, yaw: float) -> Any:
    return make("geometry_msgs/msg/Quaternion", x=0.0, y=0.0, z=math.sin(yaw / 2), w=math.cos(yaw / 2))


def yaw_of(q: Any) -> float:
    """Where the bow points, whatever the roll, the pitch or the quaternion's length."""
    east, north = q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z, 2.0 * (q.w * q.z + q.x * q.y)
    return math.atan2(north, east) if 0 < math.hypot(east, north) < math.inf else math.nan


def diagonal(size: int, *values: float) -> NDArray[np.float64]:
    matrix = np.zeros(size * size)
    for index, value in enumerate(values):
        matrix[index * (size + 1)] = value
    return matrix


def sigma_of(variance: float) -> float:
    return math.sqrt(variance) if variance >= 0 else math.nan
