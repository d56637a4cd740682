"""A whole mission against the built-in simulator. It shuts down when the mission ends."""

from pathlib import Path

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from trackline.cli.options import parse_overrides
from trackline.errors import InputError
from trackline.formats.scenario_file import load_scenario
from trackline.links.graph import DEFAULT_TIME_SCALE, PACKAGE, RECORDER_PATIENCE_S, NodeSpec, simulation_nodes

ARGUMENTS = (
    ("world", "harbour", "A .yaml world, a .test scenario, or the name of a bundled world"),
    ("out", "runs/sim", "The run folder to write"),
    ("seed", "0", "Seed of the noise and the planner"),
    ("time_scale", f"{DEFAULT_TIME_SCALE:g}", "Times real time; a busy machine eases off"),
    ("namespace", "/", "The boat's namespace"),
    ("settings", "", "Settings to change, as KEY=VALUE separated by spaces"),
    ("discovery_range", "LOCALHOST", "SUBNET lets other machines see these nodes, and real boats hear them"),
)


def generate_launch_description() -> LaunchDescription:
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=meaning)
        for name, default, meaning in ARGUMENTS
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=_nodes)])


def _nodes(context: LaunchContext) -> list[Node]:
    given = context.launch_configurations
    settings = parse_overrides(given["settings"].split())
    load_scenario(given["world"], settings)  # so that bad input is told once, and not by every node
    seed, time_scale = _number(given, "seed", int), _number(given, "time_scale", float)
    specs = simulation_nodes(given["world"], Path(given["out"]), seed, time_scale, settings)
    return [_node(spec, given["namespace"], given["discovery_range"]) for spec in specs]


def _number(given: dict[str, str], name: str, kind: type) -> float:
    try:
        return kind(given[name])
    except ValueError:
        raise InputError(f"{name}:={given[name]} is not a valid {kind.__name__}") from None


def _node(spec: NodeSpec, namespace: str, discovery_range: str) -> Node:
    # Without a stated type, launch_ros would read text as YAML.
    parameters = {name: ParameterValue(v, value_type=type(v)) for name, v in spec.parameters.items()}
    return Node(
        package=PACKAGE,
        executable=spec.name,
        name=spec.name,
        namespace=namespace,
        parameters=[parameters],
        additional_env={"ROS_AUTOMATIC_DISCOVERY_RANGE": discovery_range},
        output="screen",
        sigterm_timeout=str(RECORDER_PATIENCE_S),
        on_exit=Shutdown(reason=f"the {spec.name} node has stopped"),
    )
