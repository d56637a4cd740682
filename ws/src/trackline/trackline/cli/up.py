"""`trackline up`: one world, as separate ROS 2 nodes."""

import json
import signal
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import say
from trackline.errors import InputError
from trackline.links.graph.environment import executables, isolated, workspace_environment
from trackline.links.graph.nodes import (
    DEFAULT_TIME_SCALE,
    OPERATOR,
    TIME_SCALES,
    NodeSpec,
    simulation_nodes,
)
from trackline.links.graph.processes import NodeProcesses

TimeScale = Annotated[
    float,
    typer.Option(
        "--time-scale", metavar="X", help="Times real time. A busy machine eases off as far as real time."
    ),
]

_POLL_S = 0.1
_LAST_LINES = 20


def up(
    world: options.World,
    out: options.Out,
    time_scale: TimeScale = DEFAULT_TIME_SCALE,
    seed: options.Seed = 0,
    set_: options.Set = None,
    vessel: options.Vessel = None,
    chart: options.Chart = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
) -> None:
    """Sail a world as separate ROS 2 nodes on this machine, and write a run folder."""
    from trackline.formats.scenario_file import load_scenario

    low, high = TIME_SCALES
    if not low <= time_scale <= high:
        raise InputError(f"--time-scale must be from {low:g} to {high:g} (got {time_scale:g})")
    settings = options.parse_overrides(set_) | options.extras(vessel, chart, crs, spacing)
    scenario = load_scenario(world, settings)
    options.announce(scenario.site.remarks)
    environment = workspace_environment()
    executables(environment)

    from trackline.cli.display import show_ending
    from trackline.evaluation.run import run_folder, team_folder

    with isolated(environment) as environment:
        run_folder.prepare(out, scenario.boats)
        nodes = simulation_nodes(world, scenario, out.absolute(), seed, time_scale, settings)
        say(f"Starting {len(nodes)} ROS 2 nodes in ROS_DOMAIN_ID={environment['ROS_DOMAIN_ID']}", error=True)
        none_died = _sail(nodes, environment)
    team_folder.write(out, scenario)
    if not (out / run_folder.REPORT).exists():
        say("trackline: the run was stopped before a report could be written", error=True)
        raise typer.Exit(1)
    summary = json.loads((out / run_folder.SUMMARY).read_text(encoding="utf-8"))
    show_ending(summary, out)
    raise typer.Exit(run_folder.exit_status(summary) if none_died else 1)


def _sail(nodes: Sequence[NodeSpec], environment: Mapping[str, str]) -> bool:
    """Run until the mission ends, a signal comes or a node dies. False for the last."""
    with _caught_signals() as caught, NodeProcesses(environment) as processes:
        for node in nodes:
            processes.start(node)
        while not (exited := processes.exited()) and not caught:
            time.sleep(_POLL_S)
        processes.stop()
        dead = {name: code for name, code in exited.items() if (name, code) != (OPERATOR, 0)}
        dead |= {name: code for name in processes.recorders if (code := processes.exited()[name]) > 0}
        for name, code in dead.items():
            cause = f"exit status {code}" if code >= 0 else signal.strsignal(-code)
            say(f"trackline: the {name} node stopped ({cause})", "bold red", error=True)
            for line in processes.output(name).splitlines()[-_LAST_LINES:]:
                say(f"  {line}", error=True)
    return not dead


@contextmanager
def _caught_signals() -> Iterator[list[int]]:
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    before = {number: signal.signal(number, lambda number, _: caught.append(number)) for number in numbers}
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
