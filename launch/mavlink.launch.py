"""An ArduPilot boat, directly over MAVLink. Nothing moves until a mission is started."""

from launch import LaunchDescription

from trackline.links.ardupilot.options import MavlinkOptions
from trackline_ros.launching import describe_boat


def generate_launch_description() -> LaunchDescription:
    return describe_boat("mavlink", MavlinkOptions)
