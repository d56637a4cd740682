"""Maps on a white sheet, each with its scale, and a legend under them."""

import math

import numpy as np

from trackline.evaluation.pages.map_view import WIDTH, View, scale_bar
from trackline.evaluation.pages.page import tag
from trackline.geometry.outlines import arrow

_GAP, _TITLE, _KEY_ROW, _KEY_COLUMNS = 10, 26, 24, 3
_ARROW_SPACING_PX, _KEY_PX = 40, 30
_LEAST_ASPECT = 2.4
_STYLE = (
    "path{fill:none;stroke-linecap:round;stroke-linejoin:round}text{font:15px sans-serif;fill:#1b2733}"
    "image{image-rendering:pixelated}.scale{stroke:#1b2733;stroke-width:1.4}"
    ".current{stroke:#5b8fbd;stroke-width:1.1}.line{stroke:#8fd3ae;stroke-width:8}"
    ".blue{stroke:#123f75;stroke-width:2.2}.orange{stroke:#e07b00;stroke-width:2.2}"
    ".green{stroke:#17734a;stroke-width:2.2}.purple{stroke:#8a4fbf;stroke-width:2.2}"
    ".grey{stroke:#5b6b7a;stroke-width:1.4}.dashed{stroke-dasharray:7 6}.dots{stroke-width:6}"
    ".label{paint-order:stroke;stroke:#fff;stroke-width:3px;stroke-linejoin:round}"
    ".boat{fill:#fff;stroke:#123f75;stroke-width:1.4}"
)


def framed(west, south, east, north, columns=1):
    """The view of that box, in one of so many columns."""
    scale = _width(columns) / (east - west)
    return View(west, north, scale, round(scale * (north - south)))


def around(points, margin_m):
    """A view of the points that is no taller than a page can bear."""
    (west, south), (east, north) = points.min(axis=0) - margin_m, points.max(axis=0) + margin_m
    spare = max(_LEAST_ASPECT * (north - south) - (east - west), 0) / 2
    return framed(west - spare, south, east + spare, north)


def places(points):
    return np.array([(point.x, point.y) for point in points])


def dots(view, points, style):
    return view.paths([(point, point) for point in points], f"{style} dots")


def label(view, x, y, text):
    return view.pin(x, y, tag("text", text, y=-8, text_anchor="middle", class_="label"))


def currents(view, flow, key_mps, chart=None):
    """`flow` gives the velocities at rows of x and y. An arrow as long as the legend's is `key_mps`."""
    across, down = (
        np.arange(_ARROW_SPACING_PX / 2, size, _ARROW_SPACING_PX) for size in (WIDTH, view.height)
    )
    points = [(view.west + a / view.scale, view.north - d / view.scale) for a in across for d in down]
    points = np.array([point for point in points if chart is None or not chart.is_land(*point)])
    shafts = np.asarray(flow(points)) * _KEY_PX / key_mps / view.scale
    strokes = np.array([arrow(at - shaft / 2, *shaft) for at, shaft in zip(points, shafts, strict=True)])
    return view.paths(strokes[:, [0, 1, 2, 1, 4]], "current")


def stroke_key(style, text):
    return tag("path", d=f"M0,0H{_KEY_PX}", class_=style), text


def dots_key(style, text):
    return tag("path", d="M4,0h0m11,0h0m11,0h0", class_=f"{style} dots"), text


def area_key(style, text):
    return tag("path", d=f"M0,-6H{_KEY_PX}V6H0Z", class_=style), text


def current_key(key_mps):
    return tag("path", d=f"M0,0H{_KEY_PX}l-7,-4m7,4l-7,4", class_="current"), f"Current of {key_mps:g} m/s"


def sheet(view, maps, keys, *, chart=None, columns=1, style=""):
    """`maps` holds the layers of each map by its title. Each key is a mark and what it means."""
    width, row_height = _width(columns), _TITLE + view.height + _GAP
    parts = []
    for number, (title, layers) in enumerate(maps.items()):
        x, y = number % columns * (width + _GAP), number // columns * row_height + _TITLE
        drawn = view.background(chart), *layers, scale_bar(view)
        parts += [
            tag("text", title, x=x, y=y - 8),
            tag("svg", *drawn, x=x, y=y, width=width, height=view.height),
        ]
    top = math.ceil(len(maps) / columns) * row_height
    for number, (mark, text) in enumerate(keys):
        row, column = divmod(number, _KEY_COLUMNS)
        placed = f"translate({5 + column * WIDTH // _KEY_COLUMNS} {top + _KEY_ROW * row + _KEY_ROW // 2})"
        parts.append(tag("g", mark, tag("text", text, x=_KEY_PX + 12, y=5), transform=placed))
    height = top + _KEY_ROW * math.ceil(len(keys) / _KEY_COLUMNS) + _GAP
    paper = tag("rect", x=-_GAP, width="100%", height="100%", fill="white")
    box = f"{-_GAP} 0 {WIDTH + 2 * _GAP} {height}"
    return (
        tag(
            "svg",
            tag("style", _STYLE + style),
            paper,
            *parts,
            xmlns="http://www.w3.org/2000/svg",
            viewBox=box,
        )
        + "\n"
    )


def _width(columns):
    return (WIDTH + _GAP) // columns - _GAP
