"""Draws the monitor's ROS messages as RViz's source says that it would, seen from above."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from visualization_msgs.msg import Marker

from trackline.evaluation.pages.map_view import WIDTH, View
from trackline.evaluation.pages.page import Markup, join, tag
from trackline.evaluation.pages.plots import path_data

# The configuration's background, and the Map display's white and black over it.
_BEYOND, _WATER, _LAND = "#c8ddee", "#deebf5", "#78858f"
_EM = 0.87  # of the font, to the height of a row


def picture(chart: Any, arrays: Iterable[Any], view: View) -> str:
    markers = [marker for array in arrays for marker in array.markers if marker.action == Marker.ADD]
    return tag(
        "svg",
        tag("rect", width=WIDTH, height=view.height, fill=_BEYOND),
        _grid(chart, view),
        *(_marker(marker, view) for marker in sorted(markers, key=lambda marker: marker.pose.position.z)),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {WIDTH} {view.height}",
        font_family="Liberation Sans, Arial, sans-serif",
    )


def _grid(chart: Any, view: View) -> Markup:
    info = chart.info
    land = np.pad(np.reshape(chart.data, (info.height, info.width)) > 50, ((0, 0), (1, 1)))
    edges = np.argwhere(np.diff(land, axis=1)).reshape(-1, 4).tolist()
    rows = "".join(f"M{first},{row}H{last}v1H{first}Z" for row, first, _, last in edges)
    (across, down), cell = (
        view.pixel(info.origin.position.x, info.origin.position.y),
        info.resolution * view.scale,
    )
    sheet = tag("rect", width=info.width, height=info.height, fill=_WATER)
    placed = f"translate({across} {down}) scale({cell} {-cell})"
    return tag("g", sheet, tag("path", d=rows, fill=_LAND), transform=placed)


def _marker(marker: Any, view: View) -> Markup:
    colour = (
        "#" + bytes(round(255 * level) for level in (marker.color.r, marker.color.g, marker.color.b)).hex()
    )
    if marker.type == Marker.TEXT_VIEW_FACING:
        x, y = view.pixel(marker.pose.position.x, marker.pose.position.y)
        rows, height = marker.text.split("\n"), marker.scale.z * view.scale
        look = {"x": x, "fill": colour, "font_size": _EM * height, "text_anchor": "middle"}
        return join(
            tag("text", row, y=y + (n + 0.8 - len(rows) / 2) * height, **look) for n, row in enumerate(rows)
        )
    pixels = view.pixels([(point.x, point.y) for point in marker.points])
    lines = pixels.reshape(-1, 2, 2) if marker.type == Marker.LINE_LIST else [pixels]
    data = "".join(path_data(*line.T) for line in lines)
    return tag("path", d=data, fill="none", stroke=colour, stroke_width=marker.scale.x * view.scale)
