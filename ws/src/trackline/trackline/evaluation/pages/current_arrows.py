"""A forecast on a map: arrows for its currents, and shade beyond its edge."""

import math
from collections.abc import Callable

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.pages.map_view import UNCHARTED, WIDTH, View
from trackline.evaluation.pages.page import Markup, tag
from trackline.evaluation.pages.plots import path_data, round_step
from trackline.world.chart import Chart

_SPACING_PX, _KEY_PX = 34, 26
_STYLE = "stroke: #3f7fb5; stroke-width: 1.2"


def arrows(
    view: View, chart: Chart, current: Callable[[float, float], tuple[float, float]]
) -> tuple[Markup, float]:
    """With the speed that `key_arrow` stands for."""
    flows = {}
    for down in range(_SPACING_PX // 2, view.height, _SPACING_PX):
        for across in range(_SPACING_PX // 2, WIDTH, _SPACING_PX):
            x, y = view.west + across / view.scale, view.north - down / view.scale
            if not chart.is_land(x, y):
                east, north = current(x, y)
                flows[complex(across, down)] = complex(east, -north)
    key_mps = round_step(max([0.01, *(0.55 * abs(flow) for flow in flows.values())]))
    shapes = (_arrow(place, flow * _KEY_PX / key_mps) for place, flow in flows.items())
    return tag("path", d="".join(shapes), style=_STYLE), key_mps


def key_arrow() -> Markup:
    return tag("path", d=_arrow(13 + 6j, _KEY_PX), style=_STYLE)


def shade_beyond(view: View, outline: Floats) -> Markup:
    edge = path_data(*np.array([view.pixel(x, y) for x, y in outline.tolist()]).T)
    return tag(
        "path", d=f"M0,0H{WIDTH}V{view.height}H0Z{edge}Z", style=f"fill: {UNCHARTED}; fill-rule: evenodd"
    )


def _arrow(middle: complex, shaft: complex) -> str:
    tip, head = middle + shaft / 2, shaft * min(0.4, 5 / max(abs(shaft), 1e-9))
    points = np.array([tip - shaft, tip, math.nan, tip - head * (1 + 0.5j), tip, tip - head * (1 - 0.5j)])
    return path_data(points.real, points.imag)
