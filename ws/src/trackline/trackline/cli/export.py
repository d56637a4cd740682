"""`trackline export`: a world's or a mission file's tasks and fence, for another program."""

from pathlib import Path
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.new_file import require_new
from trackline.cli.terminal import say
from trackline.files import write_new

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
    from trackline.formats.missions.export import exported
    from trackline.formats.scenario_file import load_draft

    draft = load_draft(mission, options.extras(vessel, chart, crs, spacing))
    text, warnings = exported(draft, out)
    require_new(out)
    write_new(out, text)
    options.announce(warnings)
    say(f"Wrote {out.absolute()}")
