"""What a boat's instruments report: each kind of reading, its ROS form and its topic."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

import numpy as np

from trackline.ros_forms import (
    BOAT_FRAME,
    Make,
    diagonal,
    header,
    quaternion,
    seconds,
    sigma_of,
    vector,
    yaw_of,
)
from trackline.wiring import Topic

_NO_FIX, _FIX = -1, 0  # sensor_msgs/NavSatStatus
_GPS = 1
_COVARIANCE_UNKNOWN, _COVARIANCE_DIAGONAL = 0, 2  # sensor_msgs/NavSatFix
_UNSTATED_SIGMA_M = 2.5  # a receiver without corrections
TIME_DIGITS = 9  # a stamp is whole nanoseconds
_ANGLE_DIGITS = 8  # far coarser than a quaternion's error, and pi rounds down
_NOT_MEASURED = -1.0  # as the first covariance of a sensor_msgs/Imu field


@dataclass(frozen=True)
class Fix:
    time_s: float
    latitude_deg: float
    longitude_deg: float
    sigma_m: float

    ROS_TYPE = "sensor_msgs/msg/NavSatFix"

    def to_ros(self, make: Make) -> Any:
        valid = math.isfinite(self.latitude_deg) and math.isfinite(self.longitude_deg)
        return make(
            self.ROS_TYPE,
            header=header(make, self.time_s, BOAT_FRAME),
            status=make("sensor_msgs/msg/NavSatStatus", status=_FIX if valid else _NO_FIX, service=_GPS),
            latitude=float(self.latitude_deg),
            longitude=float(self.longitude_deg),
            altitude=math.nan,
            position_covariance=diagonal(3, self.sigma_m**2, self.sigma_m**2),
            position_covariance_type=_COVARIANCE_DIAGONAL,
        )

    @classmethod
    def from_ros(cls, message: Any) -> Self:
        """A receiver that has lost its fix often repeats its last position; that reads as not a number."""
        time_s, covariance = seconds(message.header.stamp), message.position_covariance
        if message.status.status < _FIX:
            return cls(time_s, math.nan, math.nan, math.nan)
        stated = message.position_covariance_type != _COVARIANCE_UNKNOWN
        sigma = sigma_of(max(covariance[0], covariance[4])) if stated else _UNSTATED_SIGMA_M
        return cls(time_s, message.latitude, message.longitude, sigma)


@dataclass(frozen=True)
class Heading:
    """Radians counter-clockwise from true east."""

    time_s: float
    yaw: float
    yaw_rate: float
    sigma: float

    ROS_TYPE = "sensor_msgs/msg/Imu"

    def to_ros(self, make: Make) -> Any:
        return make(
            self.ROS_TYPE,
            header=header(make, self.time_s, BOAT_FRAME),
            orientation=quaternion(make, self.yaw),
            orientation_covariance=diagonal(3, 0.0, 0.0, self.sigma**2),
            angular_velocity=vector(make, z=self.yaw_rate),
            angular_velocity_covariance=diagonal(3),
            linear_acceleration=vector(make),
            linear_acceleration_covariance=diagonal(3, _NOT_MEASURED),
        )

    @classmethod
    def from_ros(cls, message: Any) -> Self:
        covariance = message.orientation_covariance
        yaw = math.nan if covariance[0] == _NOT_MEASURED else yaw_of(message.orientation)
        rate = 0.0 if message.angular_velocity_covariance[0] == _NOT_MEASURED else message.angular_velocity.z
        return cls(seconds(message.header.stamp), yaw, rate, sigma_of(covariance[8]))


@dataclass(frozen=True)
class Battery:
    time_s: float
    charge: float  # 0 to 1
    voltage_v: float = math.nan

    ROS_TYPE = "sensor_msgs/msg/BatteryState"

    def to_ros(self, make: Make) -> Any:
        unmeasured = ("temperature", "current", "charge", "capacity", "design_capacity")
        return make(
            self.ROS_TYPE,
            header=header(make, self.time_s, BOAT_FRAME),
            **dict.fromkeys(unmeasured, math.nan),
            voltage=float(self.voltage_v),
            percentage=float(self.charge),
            power_supply_status=0,
            power_supply_health=0,
            power_supply_technology=0,
            present=True,
            cell_voltage=np.empty(0, np.float32),
            cell_temperature=np.empty(0, np.float32),
            location="",
            serial_number="",
        )

    @classmethod
    def from_ros(cls, message: Any) -> Self:
        return cls(seconds(message.header.stamp), message.percentage, message.voltage)


class WaterQuantity(StrEnum):
    DEPTH = "depth_m"  # below the transducer
    TEMPERATURE = "temperature_c"
    CONDUCTIVITY = "conductivity_us_per_cm"
    DISSOLVED_OXYGEN = "dissolved_oxygen_mg_per_l"
    PH = "ph"
    SPEED = "speed_mps"  # of the boat through the water, along its bow


@dataclass(frozen=True)
class WaterSample:
    time_s: float
    sensor: str
    quantity: WaterQuantity
    value: float

    FRAME = BOAT_FRAME


@dataclass(frozen=True)
class ContactReport:
    """Another vessel's centre, with its course in radians counter-clockwise from true east."""

    name: str
    time_s: float
    latitude_deg: float
    longitude_deg: float
    course: float
    speed: float
    width_m: float
    length_m: float


@dataclass(frozen=True)
class ContactReports:
    time_s: float
    reports: tuple[ContactReport, ...]

    FRAME = ""


HEADING = Topic("heading", Heading, best_effort=True)
FIX = Topic("fix", Fix, best_effort=True)
BATTERY = Topic("battery", Battery, best_effort=True)
WATER = Topic("water", WaterSample, depth=100)
CONTACT_REPORTS = Topic("contact_reports", ContactReports, depth=100, best_effort=True)

# In the order that the readings of one instant are taken in. Drivers, bags and replay go by this list.
SENSORS: tuple[Topic[Any], ...] = (HEADING, FIX, BATTERY, WATER, CONTACT_REPORTS)
TOPIC_OF = {topic.kind: topic for topic in SENSORS}


def rounded(reading: Any) -> Any:
    """To no more digits than a ROS message keeps, so that a replay is given the very same numbers."""
    changes: dict[str, object] = {"time_s": round(reading.time_s, TIME_DIGITS)}
    match reading:
        case Heading(yaw=yaw, sigma=sigma):
            changes |= {"yaw": round(yaw, _ANGLE_DIGITS), "sigma": round(sigma, _ANGLE_DIGITS)}
        case Battery(charge=charge, voltage_v=voltage_v):
            changes |= {"charge": float(np.float32(charge)), "voltage_v": float(np.float32(voltage_v))}
        case ContactReports(reports=reports):
            changes["reports"] = tuple(map(rounded, reports))
    return replace(reading, **changes)
