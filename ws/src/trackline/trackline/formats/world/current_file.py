"""A forecast file as the current of a world. Slow to import."""

import math
from pathlib import Path

import shapely

from trackline.errors import InputError
from trackline.formats.forecast.choices import overrides_from
from trackline.formats.forecast.reader import open_forecast
from trackline.formats.syntax.moments import moment_in
from trackline.formats.syntax.text import quoted
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Bounds
from trackline.world.currents.flow import Gridded


def read_currents(
    path: Path,
    start: str | None,
    read: dict[str, object],
    frame: LocalFrame,
    bounds: Bounds,
    is_charted: bool,
) -> Gridded:
    """Times count from `start`, or else from the file's first step."""
    moment, area = moment_in(start or ""), shapely.box(*bounds)
    if start is not None and moment is None:
        raise InputError(f"from: {quoted(start)} is not a time such as 2025-06-01T09:30Z")
    with open_forecast(path, overrides_from(read)) as forecast:
        zero_s = forecast.seconds(moment)
        patch = forecast.patch(frame, bounds, zero_s, math.inf)
        outline = None if patch is None else shapely.Polygon(patch.outline).buffer(0.0).intersection(area)
        if patch is None or outline is None or outline.is_empty:
            raise InputError("it does not cover any of this world")
        shore = shapely.MultiPoint(patch.places[patch.land])
        if not is_charted and patch.land.any() and shore.distance(area) < patch.cell_m:
            raise InputError("it has land in this area, which the boat avoids only if the world has a chart")
        field = patch.field(bounds)
        last_s = math.inf if forecast.steady else float(forecast.times[-1]) - zero_s
        dated_s = forecast.start.timestamp() if forecast.start and moment is None else None
    return Gridded(field._replace(times=field.times - zero_s), outline, last_s, dated_s)
