"""A whole mission against the built-in simulator. It shuts down when the mission ends."""

import atexit
from pathlib import Path

from launch import LaunchDescription
from launch.actions import Shutdown
from launch_ros.actions import Node

from trackline.cli.options import announce
from trackline.errors import InputError
from trackline.evaluation.run import run_folder, team_folder
from trackline.formats.scenario_file import load_scenario
from trackline.launching.nodes import DEFAULT_TIME_SCALE, simulation_nodes
from trackline_ros.launching import Given, describe, node_actions, overrides_in

ARGUMENTS = (
    ("world", "harbour", "A .yaml world, a .test scenario, a mission file, or the name of a bundled world"),
    ("out", "runs/sim", "The run folder to write"),
    ("seed", "0", "Seed of the noise and the planner"),
    ("time_scale", f"{DEFAULT_TIME_SCALE:g}", "Times real time; a busy machine eases off"),
)


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, _nodes)


def _nodes(given: Given) -> list[Node]:
    settings = overrides_in(given)
    scenario = load_scenario(given["world"], settings)  # so that bad input is told once, not by every node
    announce(scenario.site.remarks)
    seed, time_scale = _number(given, "seed", int), _number(given, "time_scale", float)
    out = Path(given["out"]).expanduser()
    if scenario.boats:  # each recorder sees only its own boat's folder
        run_folder.prepare(out, scenario.boats)
        atexit.register(team_folder.write, out, scenario)
    specs = simulation_nodes(given["world"], scenario, out, seed, time_scale, settings)
    return node_actions(
        specs, given, lambda spec: {"on_exit": Shutdown(reason=f"the {spec.label} node has stopped")}
    )


def _number(given: Given, name: str, kind: type) -> float:
    try:
        return kind(given[name])
    except ValueError:
        raise InputError(f"{name}:={given[name]} is not a valid {kind.__name__}") from None
