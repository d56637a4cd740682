"""`trackline check`: what a mission holds, what is wrong with it, and what it will take."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import say

if TYPE_CHECKING:
    from trackline.jobs.check import Checked

_Json = Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")]
_Out = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Also write DIR/check.html, with a map.")
]

_CANNOT_ALL_BE_DONE = 3


def check(
    mission: options.Mission,
    chart: options.Chart = None,
    as_json: _Json = False,
    out: _Out = None,
    vessel: options.Vessel = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
    set_: options.Set = None,
) -> None:
    """Read a mission, and tell what cannot be sailed and the time and energy that the rest needs."""
    from trackline.formats.scenario_file import load_draft
    from trackline.jobs.check import PAGE, Checked

    overrides = options.parse_overrides(set_) | options.extras(vessel, chart, crs, spacing)
    checked = Checked(load_draft(mission, overrides), overrides)
    if out is not None:
        checked.write(out)
    if as_json:
        print(json.dumps(checked.facts(), indent=2))
    else:
        _show(checked)
        if out is not None:
            say(f"Map: {(out / PAGE).absolute()}")
    raise typer.Exit(_CANNOT_ALL_BE_DONE if checked.obstacles else 0)


def _show(checked: "Checked") -> None:
    from trackline.evaluation.check.sketch import sketch

    say(f"{checked.name}: {checked.description}", "bold")
    for row in sketch(checked.site, checked.findings):
        say(row)
    if checked.findings is not None:
        say(checked.findings.outlook(), "bold")
    for note in checked.notes:
        say(f"Note: {note}")
    for problem in checked.problems:
        say(f"Problem: {problem}", "bold red" if problem in checked.obstacles else "yellow")
    if not checked.problems:
        say("No problems found.", "bold green")
