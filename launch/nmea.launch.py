"""NMEA instruments and AIS alone: to try them on the bench, or beside a boat that is launched separately."""

from dataclasses import asdict

from launch import LaunchDescription
from launch_ros.actions import Node

from trackline.formats.scenario_file import load_site
from trackline.launching.boat import RESPAWN_DELAY_S
from trackline.launching.nodes import NodeSpec
from trackline.links.driver.options import read_options
from trackline.links.nmea.log import read_log
from trackline.links.nmea.options import NmeaOptions
from trackline_ros.launching import Given, arguments_of, describe, node_actions, overrides_in

ARGUMENTS = (
    ("world", "open_water", "The world whose nmea settings, and whose vessel's, apply"),
    *arguments_of(NmeaOptions),
)


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, _node)


def _node(given: Given) -> list[Node]:
    options, settings = read_options(NmeaOptions, given), overrides_in(given)
    # Bad input is told here, once, since the node would be started again for ever.
    load_site(given["world"], settings)
    if options.log:
        read_log(options.log)
    spec = NodeSpec("nmea", {"world": given["world"], **asdict(options), **settings})
    return node_actions([spec], given, lambda _: {"respawn": True, "respawn_delay": RESPAWN_DELAY_S})
