"""Core messages that a standard ROS type can say.

`make(type_name, **fields)` builds a ROS message, and is always given every field. So rclpy's classes
and those of rosbags, which have no defaults, serve alike.
"""

import cmath
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from trackline.compiled import Floats
from trackline.messages import Battery, Fix, Heading, Odometry
from trackline.world.waters import Point

Make = Callable[..., Any]

MAP_FRAME = "map"
BOAT_FRAME = "base_link"

_NO_FIX, _FIX = -1, 0  # sensor_msgs/NavSatStatus
_GPS = 1
_COVARIANCE_UNKNOWN, _COVARIANCE_DIAGONAL = 0, 2  # sensor_msgs/NavSatFix
_UNSTATED_SIGMA_M = 2.5  # a receiver without corrections
_NOT_MEASURED = -1.0  # as the first covariance of a sensor_msgs/Imu field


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


def write_points(make: Make, points: Iterable[Point]) -> list[Any]:
    return [point(make, x, y) for x, y in points]


def read_points(points: Iterable[Any]) -> tuple[Point, ...]:
    return tuple((float(each.x), float(each.y)) for each in points)


def write_fix(make: Make, fix: Fix) -> Any:
    valid = math.isfinite(fix.latitude_deg) and math.isfinite(fix.longitude_deg)
    return make(
        "sensor_msgs/msg/NavSatFix",
        header=header(make, fix.time_s, BOAT_FRAME),
        status=make("sensor_msgs/msg/NavSatStatus", status=_FIX if valid else _NO_FIX, service=_GPS),
        latitude=float(fix.latitude_deg),
        longitude=float(fix.longitude_deg),
        altitude=math.nan,
        position_covariance=_diagonal(3, fix.sigma_m**2, fix.sigma_m**2),
        position_covariance_type=_COVARIANCE_DIAGONAL,
    )


def read_fix(message: Any) -> Fix:
    """A receiver that has lost its fix often repeats its last position; that reads as not a number."""
    time_s, covariance = seconds(message.header.stamp), message.position_covariance
    if message.status.status < _FIX:
        return Fix(time_s, math.nan, math.nan, math.nan)
    stated = message.position_covariance_type != _COVARIANCE_UNKNOWN
    sigma = _sigma(max(covariance[0], covariance[4])) if stated else _UNSTATED_SIGMA_M
    return Fix(time_s, message.latitude, message.longitude, sigma)


def write_heading(make: Make, heading: Heading) -> Any:
    return make(
        "sensor_msgs/msg/Imu",
        header=header(make, heading.time_s, BOAT_FRAME),
        orientation=_quaternion(make, heading.yaw),
        orientation_covariance=_diagonal(3, 0.0, 0.0, heading.sigma**2),
        angular_velocity=_vector(make, z=heading.yaw_rate),
        angular_velocity_covariance=_diagonal(3),
        linear_acceleration=_vector(make),
        linear_acceleration_covariance=_diagonal(3, _NOT_MEASURED),
    )


def read_heading(message: Any) -> Heading:
    covariance = message.orientation_covariance
    yaw = math.nan if covariance[0] == _NOT_MEASURED else yaw_of(message.orientation)
    rate = 0.0 if message.angular_velocity_covariance[0] == _NOT_MEASURED else message.angular_velocity.z
    return Heading(seconds(message.header.stamp), yaw, rate, _sigma(covariance[8]))


def write_battery(make: Make, battery: Battery) -> Any:
    unmeasured = ("temperature", "current", "charge", "capacity", "design_capacity")
    return make(
        "sensor_msgs/msg/BatteryState",
        header=header(make, battery.time_s, BOAT_FRAME),
        **dict.fromkeys(unmeasured, math.nan),
        voltage=float(battery.voltage_v),
        percentage=float(battery.charge),
        power_supply_status=0,
        power_supply_health=0,
        power_supply_technology=0,
        present=True,
        cell_voltage=np.empty(0, np.float32),
        cell_temperature=np.empty(0, np.float32),
        location="",
        serial_number="",
    )


def read_battery(message: Any) -> Battery:
    return Battery(seconds(message.header.stamp), message.percentage, message.voltage)


def write_odometry(make: Make, odometry: Odometry) -> Any:
    """The twist is in the boat's frame, as nav_msgs/Odometry requires."""
    velocity = complex(odometry.east_mps, odometry.north_mps) * cmath.rect(1.0, -odometry.yaw)
    variance = odometry.position_sigma_m**2
    pose = make(
        "geometry_msgs/msg/Pose",
        position=point(make, odometry.x, odometry.y),
        orientation=_quaternion(make, odometry.yaw),
    )
    twist = make(
        "geometry_msgs/msg/Twist",
        linear=_vector(make, velocity.real, velocity.imag),
        angular=_vector(make, z=odometry.yaw_rate),
    )
    covariance = _diagonal(6, variance, variance)
    return make(
        "nav_msgs/msg/Odometry",
        header=header(make, odometry.time_s, MAP_FRAME),
        child_frame_id=BOAT_FRAME,
        pose=make("geometry_msgs/msg/PoseWithCovariance", pose=pose, covariance=covariance),
        twist=make("geometry_msgs/msg/TwistWithCovariance", twist=twist, covariance=_diagonal(6)),
    )


def read_odometry(message: Any) -> Odometry:
    pose, twist, covariance = message.pose.pose, message.twist.twist, message.pose.covariance
    yaw = yaw_of(pose.orientation)
    velocity = complex(twist.linear.x, twist.linear.y) * cmath.rect(1.0, yaw)
    return Odometry(
        time_s=seconds(message.header.stamp),
        x=pose.position.x,
        y=pose.position.y,
        yaw=yaw,
        east_mps=velocity.real,
        north_mps=velocity.imag,
        yaw_rate=twist.angular.z,
        position_sigma_m=_sigma(max(covariance[0], covariance[7])),
    )


def _vector(make: Make, x: float = 0.0, y: float = 0.0, z: float = 0.0) -> Any:
    return make("geometry_msgs/msg/Vector3", x=float(x), y=float(y), z=float(z))


def _quaternion(make: Make, yaw: float) -> Any:
    return make("geometry_msgs/msg/Quaternion", x=0.0, y=0.0, z=math.sin(yaw / 2), w=math.cos(yaw / 2))


def yaw_of(q: Any) -> float:
    """Where the bow points, whatever the roll, the pitch or the quaternion's length."""
    east, north = q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z, 2.0 * (q.w * q.z + q.x * q.y)
    return math.atan2(north, east) if 0 < math.hypot(east, north) < math.inf else math.nan


def _diagonal(size: int, *values: float) -> Floats:
    matrix = np.zeros(size * size)
    for index, value in enumerate(values):
        matrix[index * (size + 1)] = value
    return matrix


def _sigma(variance: float) -> float:
    return math.sqrt(variance) if variance >= 0 else math.nan
