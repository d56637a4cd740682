"""Where a simulated boat is put in the water when its file does not say, or says somewhere it cannot be."""

import math
from dataclasses import replace

import numpy as np

from trackline.geometry.outlines import Point
from trackline.geometry.segment import Segment
from trackline.scenario import Conditions, Site
from trackline.tasks.mission import Mission
from trackline.tasks.survey import Survey
from trackline.world.chart import Chart

_LEAD_RADII = 3.0
_ROOM_RADII = 2.0  # to turn round in, whichever way the boat heads
_MOST_OF = 0.7  # of the best room there is, where none is enough
_SAMPLES_PER_LINE = 5


def launched(conditions: Conditions, near: Point | None, site: Site, mission: Mission) -> Conditions:
    """Near a given place, or else short of the first work; with room to turn, and heading for that work."""
    planner, work = site.settings.planner, _work(mission)
    start = near or _short_of(work, _LEAD_RADII * planner.turning_radius_m)
    chart = site.chart
    if site.fence is not None:
        from trackline.world.fence import fence_chart

        chart = fence_chart(chart, site.fence, planner.fence_margin_m)
    if chart is not None:
        start = _afloat(start, chart, work, planner.land_margin_m + _ROOM_RADII * planner.turning_radius_m)
    ahead = next((point for point in work if math.dist(point, start) > 1.0), (start[0], start[1] + 1.0))
    return replace(conditions, x=start[0], y=start[1], yaw=Segment(*start, *ahead).direction)


def _work(mission: Mission) -> list[Point]:
    """Points along the lines too, since both ends of one may be ashore."""
    points: list[Point] = []
    for task in mission.tasks:
        if isinstance(task, Survey):
            shares = np.linspace(0.0, 1.0, _SAMPLES_PER_LINE).tolist()
            points += [line.point(share * line.length) for line in task.lines for share in shares]
        else:
            points += task.places()
    return points


def _short_of(work: list[Point], lead_m: float) -> Point:
    if not work:
        return 0.0, 0.0
    x, y = work[0]
    second = next((point for point in work if math.dist(point, (x, y)) > 0.1), (x, y + 1.0))
    return Segment(x, y, *second).point(-lead_m)


def _afloat(wanted: Point, chart: Chart, work: list[Point], room_m: float) -> Point:
    """The nearest place with room, in the body of water that holds the most of the work."""
    from scipy.ndimage import label

    bodies, _ = label(~chart.land)

    def body_at(x: float, y: float) -> int:
        row, column = int((y - chart.south) / chart.cell_m), int((x - chart.west) / chart.cell_m)
        return 0 if chart.is_land(x, y) else int(bodies[row, column])

    wet = [body for point in work if (body := body_at(*point))]
    body = int(np.bincount(wet).argmax()) if wet else 0
    if body in (0, body_at(*wanted)) and chart.clearance(*wanted) >= room_m:
        return wanted
    room = chart.field.corner_distance[:-1, :-1] * chart.cell_m * (bodies == body if body else bodies > 0)
    if not room.any():
        return wanted
    rows, columns = np.nonzero(room >= min(room_m, _MOST_OF * float(room.max())))
    x, y = chart.west + columns * chart.cell_m, chart.south + rows * chart.cell_m
    nearest = np.hypot(x - wanted[0], y - wanted[1]).argmin()
    return float(x[nearest]), float(y[nearest])
