"""`trackline currents`: what a forecast gives at one place and time."""

import json
import math
from pathlib import Path
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import say, say_decided, warn


def currents(
    forecast_file: Annotated[Path, typer.Argument(metavar="FILE", help="A NetCDF forecast.")],
    at: Annotated[str, typer.Option(metavar="LAT,LON", help="In decimal degrees.")],
    time: Annotated[
        str | None, typer.Option("--time", metavar="TIME", help="ISO 8601; the first step unless given.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print east_mps and north_mps as JSON.")] = False,
    read: options.Read = None,
) -> None:
    """Say what a forecast gives at one place and time, and how the file was read."""
    place, moment = options.parse_position("--at", at), options.parse_moment("--time", time)

    from trackline.formats.forecast.reader import open_forecast

    with open_forecast(forecast_file, options.parse_read(read)) as forecast:
        east, north, filled = forecast.current(*place, forecast.seconds(moment))
    say_decided(forecast.decided, error=as_json)
    if filled:
        warn(["the forecast has a gap here, filled from the values round it"])
    if as_json:
        print(json.dumps({"east_mps": round(east, 4), "north_mps": round(north, 4)}))
    else:
        toward = round(math.degrees(math.atan2(east, north))) % 360
        say(f"{math.hypot(east, north):.2f} m/s toward {toward:03} (east {east:+.3f}, north {north:+.3f})")
