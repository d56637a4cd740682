"""An ArduPilot boat, through a MAVROS that you start. Nothing moves until a mission is started."""

from launch import LaunchDescription

from trackline.links.ardupilot.options import MavrosOptions
from trackline_ros.launching import describe_boat


def generate_launch_description() -> LaunchDescription:
    return describe_boat("mavros", MavrosOptions)
