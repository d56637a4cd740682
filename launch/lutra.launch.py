"""A Platypus Lutra on a serial port. Nothing moves until a mission is started."""

from launch import LaunchDescription

from trackline.links.lutra.options import LutraOptions
from trackline_ros.launching import describe_boat


def generate_launch_description() -> LaunchDescription:
    return describe_boat("lutra", LutraOptions)
