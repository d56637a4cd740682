"""Angles. Inside Trackline they are radians counter-clockwise from east; compass degrees are for users."""

import math

from trackline.compiled import kernel


@kernel
def wrap(angle: float) -> float:
    """The same direction in [-pi, pi)."""
    return angle - math.tau * math.floor((angle + math.pi) / math.tau)


@kernel
def rotate(x: float, y: float, angle: float) -> tuple[float, float]:
    cos, sin = math.cos(angle), math.sin(angle)
    return x * cos - y * sin, x * sin + y * cos


def from_compass(degrees: float) -> float:
    return math.remainder(math.radians(90.0 - degrees), math.tau)


def to_compass(angle: float) -> float:
    return (90.0 - math.degrees(angle)) % 360.0
