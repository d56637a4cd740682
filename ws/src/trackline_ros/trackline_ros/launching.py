"""What the launch files share. Only they import this, since it needs `launch_ros`."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from trackline.cli.options import parse_overrides
from trackline.formats.scenario_file import load_site
from trackline.links.boat_graph import RESPAWN_DELAY_S, boat_nodes
from trackline.links.graph import PACKAGE, RECORDER_PATIENCE_S, NodeSpec
from trackline_ros.process import BAD_INPUT

Argument = tuple[str, str | None, str]  # name, default (None if it is required) and meaning
Given = Mapping[str, str]

SHARED_ARGUMENTS: tuple[Argument, ...] = (
    ("namespace", "/", "The boat's namespace"),
    ("settings", "", "Settings to change, as KEY=VALUE separated by spaces"),
    ("discovery_range", "LOCALHOST", "SUBNET lets other machines see these nodes, and command them"),
)


def describe(arguments: Sequence[Argument], actions: Callable[[Given], list[Any]]) -> Any:
    """A launch description with these arguments and the shared ones."""
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=meaning)
        for name, default, meaning in (*arguments, *SHARED_ARGUMENTS)
    ]
    start = OpaqueFunction(function=lambda context: actions(context.launch_configurations))
    return LaunchDescription([*declarations, start])


def node_action(spec: NodeSpec, given: Given, **policy: Any) -> Any:
    # Without a stated type, launch_ros would read text as YAML.
    parameters = {name: ParameterValue(v, value_type=type(v)) for name, v in spec.parameters.items()}
    return Node(
        package=PACKAGE,
        executable=spec.name,
        name=spec.name,
        namespace=given["namespace"],
        parameters=[parameters],
        additional_env={"ROS_AUTOMATIC_DISCOVERY_RANGE": given["discovery_range"]},
        output="screen",
        sigterm_timeout=str(RECORDER_PATIENCE_S),
        **policy,
    )


def boat_actions(given: Given, drivers: Sequence[NodeSpec], *, use_sim_time: bool = False) -> list[Any]:
    """The drivers and the autonomy, for the arguments `world` and `out`. A node that dies is respawned."""
    settings = parse_overrides(given["settings"].split())
    load_site(given["world"], settings)  # so that bad input is told once, and not by every node
    specs = boat_nodes(given["world"], Path(given["out"]), drivers, settings, use_sim_time=use_sim_time)
    return [
        node_action(spec, given, respawn=True, respawn_delay=RESPAWN_DELAY_S, on_exit=_stop_on_bad_input)
        for spec in specs
    ]


def _stop_on_bad_input(exited: Any, _context: Any) -> Any:
    """Starting again cannot cure that."""
    if exited.returncode == BAD_INPUT:
        return Shutdown(reason=f"{exited.process_name} refused its input")
    return None
