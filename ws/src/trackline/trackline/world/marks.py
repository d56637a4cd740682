"""How each task but a survey is marked on a map: in RViz and in reports alike."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trackline.geometry.outlines import Point
from trackline.settings import Settings
from trackline.world.mission import GoTo, Hold, Mission, Survey, Task, places_of
from trackline.world.sampling.information import Raster
from trackline.world.sampling.task import Sample

_BUBBLES_ACROSS = 9
_FAINTEST = 0.05  # of the richest place

Circle = tuple[Point, float]  # the radius may be 0


class Mark(NamedTuple):
    task: int
    label: str
    line: list[Point]  # never empty; the label and the heading are at its start
    circles: list[Circle]
    radius_m: float = 0.0  # kept clear of the label
    heading: float | None = None


def marks_of(mission: Mission, settings: Settings, variances: Mapping[int, Raster | None] = {}) -> list[Mark]:
    """`variances` are those that samples were planned for, by the task's index."""
    return [
        _mark(number, task, settings, variances.get(number))
        for number, task in enumerate(mission.tasks)
        if not isinstance(task, Survey) and places_of(task)
    ]


def _mark(number: int, task: Task, settings: Settings, variance: Raster | None) -> Mark:
    """A kind of task that is not named here is drawn as a line through its places."""
    label, places = re.sub(r"\B(?=[A-Z])", " ", type(task).__name__).lower(), places_of(task)
    match task:
        case GoTo():
            return Mark(number, label, places, [(places[0], task.radius_m)], task.radius_m, task.heading)
        case Hold():
            radius_m = settings.executive.hold_radius_m
            return Mark(number, label, places, [(places[0], radius_m)], radius_m)
        case Sample():
            west, south, east, north = task.bounds
            corners = task.area or ((west, north), (east, north), (east, south), (west, south))
            return Mark(number, label, [*corners, corners[0]], _riches(task, task.raster or variance))
    return Mark(number, label, places, [(place, 0.0) for place in places])


def _riches(task: Sample, raster: Raster | None) -> list[Circle]:
    """Each hotspot at one sigma, or a grid of circles whose areas follow a raster's values."""
    if raster is None:
        return [((spot.x, spot.y), spot.sigma_m) for spot in task.hotspots]
    west, south, east, north = task.bounds
    step_m = max(east - west, north - south) / _BUBBLES_ACROSS
    axes = (np.arange(low + step_m / 2, high, step_m) for low, high in ((west, east), (south, north)))
    x, y = (grid.ravel() for grid in np.meshgrid(*axes))
    values = raster.density(x, y)
    shares = values / (values.max(initial=0.0) or 1.0)
    rows = np.column_stack([x, y, 0.4 * step_m * np.sqrt(shares)])[shares > _FAINTEST]
    return [((across, up), radius_m) for across, up, radius_m in rows.tolist()]
