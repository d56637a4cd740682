"""`trackline fleet`: where slow vehicles should sample."""

from pathlib import Path
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import ProgressLine, say, say_decided, say_figures, warn

_ENDS_EARLY = 3


def fleet(
    fleet_file: Annotated[
        Path, typer.Argument(metavar="FLEET", help="A .yaml file of the vehicles, and where samples matter.")
    ],
    forecast_file: options.Currents,
    out: options.Out,
    depart: options.Depart = None,
    read: options.Read = None,
    seed: options.Seed = 0,
) -> None:
    """Plan where a team of slow vehicles should sample in a current forecast."""
    moment = options.parse_moment("--depart", depart)

    from trackline.fleet import folder
    from trackline.fleet.fleet_file import read_fleet
    from trackline.fleet.planning import plan_fleet, pose
    from trackline.fleet.report import headline

    overrides = options.parse_read(read)
    posed = pose(read_fleet(fleet_file), forecast_file, overrides, moment)
    folder.claim(out)
    with ProgressLine("Planning") as line:
        plan = plan_fleet(posed, seed, lambda share: line.update(share, ""))
    worldless = folder.write(out, plan)
    say_decided(plan.decided)
    say_figures(headline(plan))
    warn(plan.warnings(plan.members))
    warn(f"{name} has no world file, since its track is too long for one or empty" for name in worldless)
    say(f"Missions: {(out / folder.MISSIONS).absolute()}")
    say(f"Report: {(out / folder.REPORT).absolute()}")
    if any(plan.ending(member) != "complete" for member in plan.members):
        raise typer.Exit(_ENDS_EARLY)
