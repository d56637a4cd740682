"""`trackline export`: a world's or a mission file's tasks and fence, for another program."""

from pathlib import Path
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import say
from trackline.errors import InputError

_Out = Annotated[Path, typer.Option("--out", metavar="FILE", help="A new .plan, .gpx or .geojson file.")]


def export(
    mission: options.Mission,
    out: _Out,
    vessel: options.Vessel = None,
    chart: options.Chart = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
) -> None:
    """Write a mission's lines, waypoints and fence as a QGroundControl plan, GPX or GeoJSON."""
    from trackline.evaluation.folders import writing_to
    from trackline.formats.missions.export import exported
    from trackline.formats.scenario_file import load_draft

    draft = load_draft(mission, options.extras(vessel, chart, crs, spacing))
    text, warnings = exported(draft, out)
    if out.exists() or out.is_symlink():
        raise InputError(f"{out} exists already; remove it, or choose another --out")
    with writing_to(out):
        out.parent.mkdir(parents=True, exist_ok=True)
        with out.open("x", encoding="utf-8") as file:
            file.write(text)
    for warning in (*(f"Not exported: {what}" for what in draft.skipped), *warnings):
        say(warning, "yellow", error=True)
    say(f"Wrote {out.absolute()}")
