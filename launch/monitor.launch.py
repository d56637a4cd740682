"""RViz, showing a boat that is launched separately. Closing it leaves the boat alone."""

import tempfile
from pathlib import Path

from ament_index_python import get_packages_with_prefixes
from launch import Action, LaunchDescription
from launch.actions import LogInfo, Shutdown
from launch_ros.actions import Node

from trackline.errors import InputError
from trackline.formats.scenario_file import load_site
from trackline.launching.nodes import NodeSpec
from trackline.links.rviz.config import with_other_boats
from trackline.ros_forms import MAP_FRAME
from trackline_ros.launching import Given, describe, discovery, node_actions, overrides_in

ARGUMENTS = (
    ("others", "", "Namespaces of more boats to show, separated by spaces"),
    ("world", "", "Also start a monitor node for this world. The other launch files have their own"),
)
CONFIG = Path(__file__).parents[1] / "config" / "monitor.rviz"
_NO_RVIZ = "RViz is not installed here (its package is rviz2)"


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, _actions)


def _actions(given: Given) -> list[Action]:
    monitors = [_monitor(given)] if given["world"] else []
    if "rviz2" in get_packages_with_prefixes():
        return [*monitors, *_viewer(given)]
    if not monitors:
        raise InputError(_NO_RVIZ)
    return [LogInfo(msg=f"{_NO_RVIZ}, so only the monitor is started"), *monitors]


def _monitor(given: Given) -> Node:
    settings = overrides_in(given)
    load_site(given["world"], settings)  # so that bad input is told before a window opens
    spec = NodeSpec("monitor", {"world": given["world"], **settings})
    return node_actions([spec], given, lambda _: {"on_exit": Shutdown(reason="the monitor has stopped")})[0]


def _viewer(given: Given) -> list[Node]:
    shared = {
        "namespace": given["namespace"],
        "remappings": [("/tf", "tf"), ("/tf_static", "tf_static")],  # each boat has a base_link of its own
        "additional_env": discovery(given),
    }
    # RViz warns of a fixed frame that TF has not heard of, as it has not until a boat publishes its pose.
    anchor = ["--frame-id", MAP_FRAME, "--child-frame-id", "map_origin"]
    config, closed = ["-d", _config(given["others"].split())], Shutdown(reason="RViz was closed")
    return [
        Node(package="rviz2", executable="rviz2", arguments=config, on_exit=closed, **shared),
        Node(package="tf2_ros", executable="static_transform_publisher", arguments=anchor, **shared),
    ]


def _config(others: list[str]) -> str:
    if not others:
        return str(CONFIG)
    widened = with_other_boats(CONFIG.read_text(encoding="utf-8"), others)
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".rviz", delete=False) as file:
        file.write(widened)
    return file.name
