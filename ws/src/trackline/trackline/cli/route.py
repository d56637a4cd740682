"""`trackline route` and `trackline currents`."""

import json
import math
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import say
from trackline.errors import InputError
from trackline.formats.syntax.moments import moment_in

_MAX_MARGIN_M = 20_000


class Objective(StrEnum):
    ENERGY = "energy"
    PAPER = "paper"


Read = Annotated[
    list[str] | None,
    typer.Option(
        "--read",
        metavar="KEY=VALUE",
        help="How to read it: east, north, units, axes, depth_m, time_units, mask, missing, zeros, flags.",
    ),
]


def route(
    forecast_file: Annotated[Path, typer.Option("--currents", metavar="FILE", help="A NetCDF forecast.")],
    start: Annotated[str, typer.Option("--from", metavar="LAT,LON", help="In decimal degrees.")],
    goal: Annotated[str, typer.Option("--to", metavar="LAT,LON", help="In decimal degrees.")],
    out: options.Out,
    depart: Annotated[
        str | None, typer.Option(metavar="TIME", help="ISO 8601; the forecast's first step unless given.")
    ] = None,
    arrive_by: Annotated[str | None, typer.Option(metavar="TIME", help="The latest arrival.")] = None,
    vessel: Annotated[
        str | None, typer.Option(metavar="FILE", help="A vessel file, or a bundled vessel such as lutra.")
    ] = None,
    margin: Annotated[float, typer.Option(metavar="METRES", help="Kept from the forecast's land.")] = 30.0,
    objective: Annotated[Objective, typer.Option(help="Drag and hotel load, or the paper's cost.")] = (
        Objective.ENERGY
    ),
    read: Read = None,
    seed: options.Seed = 0,
) -> None:
    """Plan the route of least energy through a current forecast."""
    ends = parse_position("--from", start), parse_position("--to", goal)
    times = parse_moment("--depart", depart), parse_moment("--arrive-by", arrive_by)
    if not 0 <= margin <= _MAX_MARGIN_M:
        raise InputError(f"--margin {margin:g}: expected 0 to {_MAX_MARGIN_M:,} metres")

    from trackline.evaluation.route import route_folder
    from trackline.evaluation.route.report import headline
    from trackline.formats.forecast.choices import overrides_from
    from trackline.formats.forecast.reader import open_forecast
    from trackline.jobs.route import Request, plan_trip, power_of
    from trackline.planning.eesto.planner import Effort, NoRouteError

    effort = Effort("paper" if objective is Objective.PAPER else "energy")
    request = Request(*ends, *times, *power_of(vessel), margin, effort, seed)
    try:
        with open_forecast(
            forecast_file, overrides_from(options.parse_overrides(read, "--read"))
        ) as forecast:
            trip = plan_trip(forecast, forecast_file.name, request)
    except NoRouteError as error:
        say(f"trackline: {error}", error=True)
        raise typer.Exit(1) from None
    route_folder.write(out, trip)
    for topic, decision in trip.decided.items():
        say(f"{topic}: {decision}", "dim")
    for label, value, note in headline(trip):
        say(f"{label}: {value} ({note})")
    for warning in trip.warnings:
        say(f"Warning: {warning}", "yellow", error=True)
    say(f"Report: {out / route_folder.REPORT}")


def currents(
    forecast_file: Annotated[Path, typer.Argument(metavar="FILE", help="A NetCDF forecast.")],
    at: Annotated[str, typer.Option(metavar="LAT,LON", help="In decimal degrees.")],
    time: Annotated[
        str | None, typer.Option("--time", metavar="TIME", help="ISO 8601; the first step unless given.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print east_mps and north_mps as JSON.")] = False,
    read: Read = None,
) -> None:
    """Say what a forecast gives at one place and time, and how the file was read."""
    place, moment = parse_position("--at", at), parse_moment("--time", time)

    from trackline.formats.forecast.choices import overrides_from
    from trackline.formats.forecast.reader import open_forecast

    with open_forecast(forecast_file, overrides_from(options.parse_overrides(read, "--read"))) as forecast:
        east, north, filled = forecast.current(*place, forecast.seconds(moment))
    for topic, decision in forecast.decided.items():
        say(f"{topic}: {decision}", "dim", error=as_json)
    if filled:
        say("Warning: the forecast has a gap here, filled from the values round it", "yellow", error=True)
    if as_json:
        print(json.dumps({"east_mps": round(east, 4), "north_mps": round(north, 4)}))
    else:
        toward = round(math.degrees(math.atan2(east, north))) % 360
        say(f"{math.hypot(east, north):.2f} m/s toward {toward:03} (east {east:+.3f}, north {north:+.3f})")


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
