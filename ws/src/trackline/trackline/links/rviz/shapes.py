"""What a picture is made of, and the look of each thing in it."""

import math
import unicodedata
from collections.abc import Iterable
from enum import IntEnum
from itertools import chain
from typing import NamedTuple

from trackline.geometry.outlines import Point

_MAX_ROW = 80  # characters


class MarkerType(IntEnum):
    """Numbered as in visualization_msgs/Marker."""

    STRIP = 4
    STROKES = 5  # each pair of points is a line of its own
    TEXT = 9


class Style(NamedTuple):
    name: str  # the marker's namespace, which RViz can hide
    colour: int  # 0xRRGGBB
    pens: float  # the width of a line, or the height of text
    level: int  # the higher is drawn over the lower
    lifetime_s: int = 0  # 0 is for ever


CHART_EDGE = Style("chart edge", 0x5B6B7A, 1.0, 1)
CURRENT = Style("current field", 0x7DB4D8, 0.7, 1)
DONE = Style("lines done", 0x4FBF85, 5.0, 2)
LEFT = Style("lines left", 0x8C9BAB, 2.5, 3)
GAP = Style("gaps", 0xE5383B, 5.0, 4)
FENCE = Style("fence", 0xB45309, 2.0, 5)
HOME = Style("home", 0x123F75, 1.0, 5)
PLACE = Style("tasks", 0x17734A, 1.0, 5)
ROUTE = Style("route", 0x0E9594, 1.5, 6)
SAMPLING = ROUTE._replace(name="sampling path")
TRACK = Style("track", 0x123F75, 0.8, 7)
PLAN = Style("plan", 0xF59E0B, 1.6, 8)
PREDICTION = Style("prediction", 0xE0218A, 1.0, 9)
MOORED = Style("moored", 0x46525F, 1.0, 10)
TRAFFIC = Style("traffic", 0x6B2FA3, 1.2, 10)
MET = TRAFFIC._replace(colour=0xC0262D, pens=2.0)
TRAFFIC_AHEAD = Style("predicted motion", 0x8A4FBF, 0.6, 10)
DRIFT = Style("drift", 0x0B5CAD, 0.8, 11)
BOAT = Style("boat", 0x0B1F3A, 1.2, 12)
LOST_BOAT = BOAT._replace(colour=0xC0262D)
LABEL = Style("labels", 0x1B2733, 8.0, 13)
# It expires, so that a picture that has frozen with the link does not look like a boat at rest.
STATE = Style("state", 0x0B1F3A, 9.0, 14, lifetime_s=5)
TROUBLE = STATE._replace(name="trouble", colour=0xC0262D)
REFUSAL = TROUBLE._replace(name="goal")


class Shape(NamedTuple):
    form: MarkerType
    style: Style
    points: tuple[Point, ...]  # for text, its centre
    text: str = ""

    @property
    def is_drawable(self) -> bool:
        enough = bool(self.text.strip()) if self.form == MarkerType.TEXT else len(self.points) >= 2
        return enough and all(map(math.isfinite, chain.from_iterable(self.points)))


def strip(style: Style, points: Iterable[Point]) -> Shape:
    return Shape(MarkerType.STRIP, style, tuple(points))


def strokes(style: Style, groups: Iterable[Iterable[Point]]) -> Shape:
    """Each group is the ends of some lines, in pairs."""
    return Shape(MarkerType.STROKES, style, tuple(chain.from_iterable(groups)))


def text(style: Style, centre: Point, *rows: str) -> Shape:
    return Shape(MarkerType.TEXT, style, (centre,), "\n".join(map(_legible, rows)))


def _legible(row: str) -> str:
    """RViz draws text a byte at a time, so only ASCII comes out right."""
    letters = (c for c in unicodedata.normalize("NFKD", row[:_MAX_ROW]) if not unicodedata.combining(c))
    return "".join(letter if " " <= letter <= "~" else "?" for letter in letters)[:_MAX_ROW]
