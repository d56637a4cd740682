"""The autonomy on a boat in Gazebo Harmonic. Nothing moves until a mission is started."""

import os
import shutil
from pathlib import Path

from ament_index_python import get_packages_with_prefixes
from launch import Action, LaunchDescription
from launch.actions import ExecuteProcess, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from trackline.errors import InputError
from trackline.formats.scenario_file import load_scenario
from trackline.launching.boat import RESPAWN_DELAY_S
from trackline.launching.nodes import NodeSpec
from trackline.links.gazebo import twin_drive_of
from trackline_ros.launching import Given, boat_actions, describe, discovery, overrides_in

SHARE = Path(__file__).absolute().parents[1]
WORLDS = SHARE / "sim_worlds" / "gazebo"
ARGUMENTS = (
    ("world", str(WORLDS / "lake.yaml"), "The world file that gives the origin, vessel and current"),
    ("sdf", str(WORLDS / "lake.sdf"), "Gazebo's world, with the same origin"),
    ("bridge", str(SHARE / "config" / "gazebo_bridge.yaml"), "The configuration of ros_gz_bridge"),
    ("gui", "true", "Whether to open Gazebo's window: true or false"),
    ("out", "runs/gazebo", "The run folder to write"),
)


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, _actions)


def _actions(given: Given) -> list[Action]:
    twin_drive_of(load_scenario(given["world"], overrides_in(given)).site.vessel)
    for name in ("sdf", "bridge"):
        if not Path(given[name]).is_file():
            raise InputError(f"{name}:={given[name]} is not a file")
    if given["gui"].lower() not in ("true", "false"):
        raise InputError(f"gui:={given['gui']} is neither true nor false")
    if not shutil.which("gz") or "ros_gz_bridge" not in get_packages_with_prefixes():
        raise InputError("Gazebo's `gz` or ros_gz_bridge is not installed here (ros-jazzy-ros-gz has both)")
    environment = discovery(given)
    if given["discovery_range"] == "LOCALHOST":
        environment["GZ_IP"] = "127.0.0.1"  # Gazebo has a transport of its own
    autonomy = boat_actions(given, [NodeSpec("gazebo", {})], use_sim_time=True)
    return [_gazebo(given, environment), _bridge(given, environment), *autonomy]


def _gazebo(given: Given, environment: dict[str, str]) -> ExecuteProcess:
    models = filter(None, [os.environ.get("GZ_SIM_RESOURCE_PATH"), str(WORLDS / "models")])
    server_only = [] if given["gui"].lower() == "true" else ["-s"]
    return ExecuteProcess(
        cmd=["gz", "sim", "-r", *server_only, str(Path(given["sdf"]).absolute())],
        additional_env={**environment, "GZ_SIM_RESOURCE_PATH": os.pathsep.join(models)},
        output="screen",
        on_exit=Shutdown(reason="Gazebo has stopped"),
    )


def _bridge(given: Given, environment: dict[str, str]) -> Node:
    return Node(
        package="ros_gz_bridge",
        executable="parameter_bridge",
        name="gazebo_bridge",
        namespace=given["namespace"],
        parameters=[{"config_file": ParameterValue(given["bridge"], value_type=str)}],
        additional_env=environment,
        output="screen",
        respawn=True,
        respawn_delay=RESPAWN_DELAY_S,
    )
