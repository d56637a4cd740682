"""`trackline sim`: one world, in lockstep."""

import typer

from trackline.cli import options
from trackline.cli.signals import Interruption


def sim(
    world: options.World,
    out: options.Out,
    seed: options.Seed = 0,
    set_: options.Set = None,
    vessel: options.Vessel = None,
    chart: options.Chart = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
) -> None:
    """Sail a world in one process, faster than real time, and write a run folder."""
    from trackline.formats.scenario_file import load_scenario

    scenario = load_scenario(
        world, options.parse_overrides(set_) | options.extras(vessel, chart, crs, spacing)
    )
    options.announce(scenario.site.remarks)

    from trackline.cli.display import MissionDisplay, show_ending
    from trackline.evaluation.run import run_folder
    from trackline.jobs.sailing import Outing

    outing, interruption = Outing(scenario, seed, out), Interruption()
    with interruption.listening():
        try:
            with interruption.ends_quietly(), MissionDisplay(scenario.name) as display:
                outing.sail(lambda boat, topic, told: display.record(topic, told, boat), interruption.check)
        finally:
            interruption.defer()
            summary = outing.write()
    show_ending(summary, out)
    raise typer.Exit(run_folder.exit_status(summary))
