"""Outlines for drawing, and ways to keep a drawing small."""

import math
from collections.abc import Iterable

import numpy as np
import shapely

from trackline.compiled import Flags, Floats

Point = tuple[float, float]
Bounds = tuple[float, float, float, float]  # west, south, east, north

_RECTANGLE = (0.5, 0.5), (0.5, -0.5), (-0.5, -0.5), (-0.5, 0.5), (0.5, 0.5)
_HULL = (0.5, 0.0), (0.15, -0.5), (-0.5, -0.5), (-0.5, 0.5), (0.15, 0.5), (0.5, 0.0)
_CIRCLE_SIDES = 24
_FARTHEST = 1e12  # further out, or not a number, and no tolerance would do


def rectangle(centre: Point, direction: float, length: float, width: float) -> list[Point]:
    return _placed(_RECTANGLE, centre, direction, length, width)


def hull(centre: Point, direction: float, length: float, width: float) -> list[Point]:
    return _placed(_HULL, centre, direction, length, width)


def circle(centre: Point, radius: float) -> list[Point]:
    angles = (math.tau * side / _CIRCLE_SIDES for side in range(_CIRCLE_SIDES + 1))
    return [(centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)) for angle in angles]


def arrow(tail: Point, east: float, north: float) -> list[Point]:
    """The ends of three strokes, in pairs."""
    shaft = complex(east, north)
    tip = complex(*tail) + shaft
    ends = tip - shaft, tip, tip - shaft * (0.25 + 0.12j), tip, tip - shaft * (0.25 - 0.12j), tip
    return [(end.real, end.imag) for end in ends]


def thinned(points: Floats, tolerance: float, limit: int) -> Floats:
    """A polyline within `tolerance` of this one, or as near as `limit` points allow."""
    points = points[(np.abs(points) < _FARTHEST).all(axis=1)]
    while len(points) > 2:
        line = shapely.simplify(shapely.LineString(points), tolerance, preserve_topology=False)
        points, tolerance = shapely.get_coordinates(line), 2 * tolerance
        if len(points) <= limit:
            break
    return points


def coarsened(land: Flags, block: int) -> Flags:
    """Cells merged `block` to a side. Any land makes the whole land, so that a pile does not vanish."""
    for axis in (0, 1) if block > 1 else ():
        land = np.logical_or.reduceat(land, np.arange(0, land.shape[axis], block), axis=axis)
    return land


def _placed(
    unit: Iterable[Point], centre: Point, direction: float, length: float, width: float
) -> list[Point]:
    turn = complex(math.cos(direction), math.sin(direction))
    points = (complex(*centre) + turn * complex(ahead * length, left * width) for ahead, left in unit)
    return [(point.real, point.imag) for point in points]
