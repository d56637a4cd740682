"""Arguments and options that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from trackline.cli.terminal import say
from trackline.errors import InputError
from trackline.formats.drafting.extras import MEANINGS
from trackline.seeds import MAX_SEED

World = Annotated[
    str,
    typer.Argument(
        metavar="WORLD",
        help="A .yaml world, a .test scenario, a mission file, or a bundled world such as harbour.",
    ),
]
Mission = Annotated[
    str,
    typer.Argument(
        metavar="MISSION",
        help="A .plan, .waypoints, GPX, KML, KMZ, GeoJSON, Hypack .lnw or CSV file, or a world.",
    ),
]
Vessel = Annotated[str | None, typer.Option("--vessel", metavar="FILE", help=f"{MEANINGS['vessel']}.")]
Chart = Annotated[str | None, typer.Option("--chart", metavar="FILE", help=f"{MEANINGS['chart']}.")]
Crs = Annotated[str | None, typer.Option("--crs", metavar="CODE", help=f"{MEANINGS['crs']}.")]
Spacing = Annotated[str | None, typer.Option("--spacing", metavar="M", help=f"{MEANINGS['spacing']}.")]
Out = Annotated[
    Path,
    typer.Option("--out", metavar="DIR", help="Folder to write. Earlier results in it move to DIR/earlier."),
]
Seed = Annotated[
    int, typer.Option("--seed", metavar="N", min=0, max=MAX_SEED, help="Seed of the noise and the planner.")
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting; `trackline settings` lists them."),
]


def extras(vessel: str | None, chart: str | None, crs: str | None, spacing: str | None) -> dict[str, object]:
    """Those that were given, to go among the overrides."""
    given = zip(MEANINGS, (vessel, chart, crs, spacing), strict=True)
    return {name: value for name, value in given if value}


def announce(remarks: Iterable[str]) -> None:
    """Tell what will not be carried out, and how the files were understood."""
    for remark in remarks:
        say(remark, "yellow", error=True)


def parse_overrides(assignments: Iterable[str] | None, flag: str = "--set") -> dict[str, object]:
    """Values stay text; the settings' declarations say what they mean."""
    overrides: dict[str, object] = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not (name.strip() and equals):
            example = ", such as planner.speed_mps=1.5" if flag == "--set" else ""
            raise InputError(f"{flag} {assignment}: expected KEY=VALUE{example}")
        overrides[name.strip().lower()] = value.strip()
    return overrides
