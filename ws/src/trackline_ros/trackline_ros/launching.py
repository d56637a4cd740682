"""What the launch files share. Only they import this, since it needs `launch_ros`."""

import atexit
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import MISSING, Field, fields
from pathlib import Path
from typing import Any

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from trackline.cli.options import announce, parse_overrides
from trackline.formats.drafting.extras import MEANINGS
from trackline.formats.scenario_file import load_site
from trackline.graph import ADVISERS
from trackline.launching.boat import RESPAWN_DELAY_S, beside_nmea, boat_nodes
from trackline.launching.briefing import briefing
from trackline.launching.nodes import PACKAGE, RECORDER_PATIENCE_S, NodeSpec, driver_node
from trackline.links.driver.options import DriverOptions, read_options
from trackline.links.nmea.options import NmeaOptions
from trackline.records import Record, choices_of
from trackline_ros.process import BAD_INPUT

Argument = tuple[str, str | None, str]  # name, default (None if it is required) and meaning
Given = Mapping[str, str]

_UNTIL_EXIT = ExitStack()
atexit.register(_UNTIL_EXIT.close)

SHARED_ARGUMENTS: tuple[Argument, ...] = (
    ("namespace", "/", "The boat's namespace"),
    ("settings", "", "Settings to change, as KEY=VALUE separated by spaces"),
    *((name, "", meaning) for name, meaning in MEANINGS.items()),
    ("discovery_range", "LOCALHOST", "SUBNET lets other machines see these nodes, and command them"),
)
_BOAT_ARGUMENTS: tuple[Argument, ...] = (
    ("world", None, "The world or mission file that gives the origin, chart and vessel"),
    ("out", "runs/boat", "The run folder to write"),
)
_NMEA = {field.name: field for field in fields(NmeaOptions)}
_NMEA_ARGUMENTS: tuple[Argument, ...] = (
    ("nmea", "", f"NMEA instruments, if there are any. {_NMEA['source'].metadata['description']}"),
    ("nmea_baud", str(_NMEA["baud"].default), "Their baud rate"),
    (
        "nmea_supply",
        str(_NMEA["supply"].default),
        "What is taken from them instead of from the boat's controller",
    ),
)


def describe(arguments: Sequence[Argument], actions: Callable[[Given], list[Any]]) -> Any:
    """A launch description with these arguments and the shared ones."""
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=meaning)
        for name, default, meaning in (*arguments, *SHARED_ARGUMENTS)
    ]
    start = OpaqueFunction(function=lambda context: actions(context.launch_configurations))
    return LaunchDescription([*declarations, start])


def overrides_in(given: Given) -> dict[str, object]:
    """The settings, and what is given beside the world."""
    return parse_overrides(given["settings"].split()) | {
        name: given[name] for name in MEANINGS if given[name]
    }


def discovery(given: Given) -> dict[str, str]:
    """What to add to the environment of each process."""
    return {"ROS_AUTOMATIC_DISCOVERY_RANGE": given["discovery_range"]}


def arguments_of(options: type[Record]) -> list[Argument]:
    return [
        (field.name, None if field.default is MISSING else str(field.default), _meaning(field))
        for field in fields(options)
    ]


def node_actions(
    specs: Sequence[NodeSpec], given: Given, policy: Callable[[NodeSpec], Mapping[str, Any]]
) -> list[Any]:
    """`policy` says what is to follow when a node exits."""
    environment = {**discovery(given), **_UNTIL_EXIT.enter_context(briefing(specs, given["namespace"]))}
    return [
        Node(
            package=PACKAGE,
            executable=spec.name,
            name=None if spec.name == ADVISERS else spec.name,
            namespace=spec.namespace(given["namespace"]),
            # Without a stated type, launch_ros would read text as YAML.
            parameters=[{name: ParameterValue(v, value_type=type(v)) for name, v in spec.parameters.items()}],
            additional_env=environment,
            output="screen",
            sigterm_timeout=str(RECORDER_PATIENCE_S),
            **policy(spec),
        )
        for spec in specs
    ]


def boat_actions(given: Given, drivers: Sequence[NodeSpec], *, use_sim_time: bool = False) -> list[Any]:
    """The drivers and the autonomy, for the arguments `world` and `out`. A node that dies is respawned."""
    settings = overrides_in(given)
    announce(load_site(given["world"], settings).remarks)  # bad input too is told once, not by every node
    specs = boat_nodes(given["world"], Path(given["out"]), drivers, settings, use_sim_time=use_sim_time)
    policy = {"respawn": True, "respawn_delay": RESPAWN_DELAY_S, "on_exit": _stop_on_bad_input}
    return node_actions(specs, given, lambda _: policy)


def describe_boat(driver: str, kind: type[DriverOptions]) -> Any:
    """A real boat's launch description. Each of the driver's options is an argument."""

    def actions(given: Given) -> list[Any]:
        options = read_options(kind, given)
        if not given["nmea"]:
            return boat_actions(given, [driver_node(driver, options)])
        names = {"source": "nmea", "baud": "nmea_baud", "supply": "nmea_supply"}
        nmea = read_options(NmeaOptions, {name: given[argument] for name, argument in names.items()})
        return boat_actions(given, beside_nmea(driver, options, nmea))

    return describe([*_BOAT_ARGUMENTS, *arguments_of(kind), *_NMEA_ARGUMENTS], actions)


def _meaning(field: Field[Any]) -> str:
    meaning, choices = str(field.metadata["description"]), choices_of(field)
    return f"{meaning}: {', '.join(choices)}" if choices else meaning


def _stop_on_bad_input(exited: Any, _context: Any) -> Any:
    """Starting again cannot cure that."""
    if exited.returncode == BAD_INPUT:
        return Shutdown(reason=f"{exited.process_name} refused its input")
    return None
