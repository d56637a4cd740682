"""`trackline fleet`."""

from pathlib import Path
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.route import Read, parse_moment
from trackline.cli.terminal import ProgressLine, say

_ENDS_EARLY = 3


def fleet(
    fleet_file: Annotated[
        Path, typer.Argument(metavar="FLEET", help="A .yaml file of the vehicles, and where samples matter.")
    ],
    forecast_file: Annotated[Path, typer.Option("--currents", metavar="FILE", help="A NetCDF forecast.")],
    out: options.Out,
    depart: Annotated[
        str | None, typer.Option(metavar="TIME", help="ISO 8601; the forecast's first step unless given.")
    ] = None,
    read: Read = None,
    seed: options.Seed = 0,
) -> None:
    """Plan where a team of slow vehicles should sample in a current forecast."""
    moment = parse_moment("--depart", depart)

    from trackline.evaluation.fleet import folder
    from trackline.evaluation.fleet.report import headline
    from trackline.formats.fleet.reader import read_fleet
    from trackline.formats.forecast.choices import overrides_from
    from trackline.jobs.fleet import plan_fleet, pose

    overrides = overrides_from(options.parse_overrides(read, "--read"))
    posed = pose(read_fleet(fleet_file), forecast_file, overrides, moment)
    folder.claim(out)
    with ProgressLine("Planning") as line:
        plan = plan_fleet(posed, seed, lambda share: line.update(share, ""))
    worldless = folder.write(out, plan)
    for topic, decision in plan.decided.items():
        say(f"{topic}: {decision}", "dim")
    for label, value, note in headline(plan):
        say(f"{label}: {value} ({note})")
    notes = [f"{name} has no world file, since its track is too long for one or empty" for name in worldless]
    for warning in plan.warnings(plan.members) + notes:
        say(f"Warning: {warning}", "yellow", error=True)
    say(f"Missions: {out / folder.MISSIONS}")
    say(f"Report: {out / folder.REPORT}")
    if any(plan.ending(member) != "complete" for member in plan.members):
        raise typer.Exit(_ENDS_EARLY)
