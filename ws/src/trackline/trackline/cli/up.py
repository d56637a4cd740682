"""`trackline up`: one world, as separate ROS 2 nodes."""

from functools import partial
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.signals import Interruption
from trackline.cli.terminal import say
from trackline.errors import InputError
from trackline.launching.nodes import DEFAULT_TIME_SCALE, TIME_SCALES, simulation_nodes

_TimeScale = Annotated[
    float,
    typer.Option(
        "--time-scale", metavar="X", help="Times real time. A busy machine eases off as far as real time."
    ),
]

_LAST_LINES = 20


def up(
    world: options.World,
    out: options.Out,
    time_scale: _TimeScale = DEFAULT_TIME_SCALE,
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

    from trackline.cli.display import show_ending
    from trackline.evaluation.run import run_folder
    from trackline.jobs.as_nodes import sail_as_nodes

    nodes = simulation_nodes(world, scenario, out.absolute(), seed, time_scale, settings)
    tell, interruption = partial(say, error=True), Interruption()
    interruption.defer()  # the nodes must be stopped in order
    with interruption.listening():
        summary, deaths = sail_as_nodes(nodes, scenario, out, tell, lambda: interruption.is_asked)
    for death in deaths:
        tell(f"trackline: the {death.node} node stopped ({death.cause})", "bold red")
        for line in death.output.splitlines()[-_LAST_LINES:]:
            tell(f"  {line}")
    if summary is None:
        tell("trackline: the run was stopped before a report could be written")
        raise typer.Exit(1)
    show_ending(summary, out)
    raise typer.Exit(1 if deaths else run_folder.exit_status(summary))
