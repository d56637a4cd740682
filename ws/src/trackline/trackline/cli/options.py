"""Arguments and options that several commands share, and the parsing of their text."""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trackline.cli.terminal import say
from trackline.errors import InputError
from trackline.formats.drafting.extras import MEANINGS
from trackline.formats.syntax.moments import moment_in
from trackline.seeds import MAX_SEED

if TYPE_CHECKING:
    from trackline.formats.forecast.choices import Overrides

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
Bag = Annotated[
    Path, typer.Argument(metavar="BAG", help="A run folder, a rosbag2 folder, or a .mcap or .db3 file.")
]
BagNamespace = Annotated[
    str | None, typer.Option("--namespace", metavar="NAME", help="Which boat, in a bag of several.")
]
Currents = Annotated[Path, typer.Option("--currents", metavar="FILE", help="A NetCDF forecast.")]
Depart = Annotated[
    str | None,
    typer.Option("--depart", metavar="TIME", help="ISO 8601; the forecast's first step unless given."),
]
Read = Annotated[
    list[str] | None,
    typer.Option(
        "--read",
        metavar="KEY=VALUE",
        help="How to read the forecast: east, north, units, axes, depth_m, time_units, mask, missing, zeros, "
        "flags.",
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
    int, typer.Option("--seed", metavar="N", min=0, max=MAX_SEED, help="Seed of every random choice.")
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", metavar="N", min=1, max=1024, help="Processes; one for each core unless given."),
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


def parse_overrides(assignments: Iterable[str] | None) -> dict[str, object]:
    """Values stay text; the settings' declarations say what they mean."""
    overrides = _parse_pairs("--set", assignments, "planner.speed_mps=1.5")
    for name in overrides.keys() & MEANINGS.keys():
        raise InputError(f"--set: {name} is not a setting; a world takes it as --{name} or {name}:=")
    return overrides


def parse_read(assignments: Iterable[str] | None) -> "Overrides":
    from trackline.formats.forecast.choices import overrides_from

    return overrides_from(_parse_pairs("--read", assignments, "units=cm/s"))


def _parse_pairs(flag: str, assignments: Iterable[str] | None, example: str) -> dict[str, object]:
    pairs: dict[str, object] = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not (name.strip() and equals):
            raise InputError(f"{flag} {assignment}: expected KEY=VALUE, such as {example}")
        pairs[name.strip().lower()] = value.strip()
    return pairs


def parse_position(flag: str, text: str) -> tuple[float, float]:
    try:
        latitude, longitude = map(float, text.split(","))
    except ValueError:
        raise InputError(f"{flag} {text}: expected LAT,LON in decimal degrees, such as 47.1,-125.9") from None
    if not (abs(latitude) < 90 and -180 <= longitude <= 360):
        raise InputError(f"{flag} {text}: latitude comes first, within 90 degrees; longitude is -180 to 360")
    return latitude, longitude


def parse_moment(flag: str, text: str | None) -> datetime | None:
    if text is None:
        return None
    if (moment := moment_in(text)) is None:
        raise InputError(f"{flag} {text}: expected a time such as 2024-10-28T03:00Z")
    return moment
