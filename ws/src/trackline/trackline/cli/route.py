"""`trackline route`: the way of least energy through a forecast."""

from enum import StrEnum
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import say, say_decided, say_figures, warn
from trackline.errors import InputError

_MAX_MARGIN_M = 20_000


class Objective(StrEnum):
    ENERGY = "energy"
    PAPER = "paper"


def route(
    forecast_file: options.Currents,
    start: Annotated[str, typer.Option("--from", metavar="LAT,LON", help="In decimal degrees.")],
    goal: Annotated[str, typer.Option("--to", metavar="LAT,LON", help="In decimal degrees.")],
    out: options.Out,
    depart: options.Depart = None,
    arrive_by: Annotated[str | None, typer.Option(metavar="TIME", help="The latest arrival.")] = None,
    vessel: Annotated[
        str | None, typer.Option(metavar="FILE", help="A vessel file, or a bundled vessel such as lutra.")
    ] = None,
    margin: Annotated[float, typer.Option(metavar="M", help="Metres kept from the forecast's land.")] = 30.0,
    objective: Annotated[Objective, typer.Option(help="Drag and hotel load, or the paper's cost.")] = (
        Objective.ENERGY
    ),
    read: options.Read = None,
    seed: options.Seed = 0,
) -> None:
    """Plan the route of least energy through a current forecast."""
    ends = options.parse_position("--from", start), options.parse_position("--to", goal)
    times = options.parse_moment("--depart", depart), options.parse_moment("--arrive-by", arrive_by)
    if not 0 <= margin <= _MAX_MARGIN_M:
        raise InputError(f"--margin {margin:g}: expected 0 to {_MAX_MARGIN_M:,} metres")

    from trackline.evaluation.route import route_folder
    from trackline.evaluation.route.report import headline
    from trackline.formats.forecast.reader import open_forecast
    from trackline.jobs.route import Request, plan_trip, power_of
    from trackline.planning.eesto.planner import Effort, NoRouteError

    effort = Effort("paper" if objective is Objective.PAPER else "energy")
    request = Request(*ends, *times, *power_of(vessel), margin, effort, seed)
    try:
        with open_forecast(forecast_file, options.parse_read(read)) as forecast:
            trip = plan_trip(forecast, forecast_file.name, request)
    except NoRouteError as error:
        say(f"trackline: {error}", error=True)
        raise typer.Exit(1) from None
    route_folder.write(out, trip)
    say_decided(trip.decided)
    say_figures(headline(trip))
    warn(trip.warnings)
    say(f"Report: {(out / route_folder.REPORT).absolute()}")
