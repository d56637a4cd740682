"""Straight segments, and where a straight move lies within a box."""

import math
from dataclasses import dataclass
from functools import cached_property

from trackline.compiled import kernel


@dataclass(frozen=True)
class Segment:
    x0: float
    y0: float
    x1: float
    y1: float

    @cached_property
    def length(self) -> float:
        return math.hypot(self.x1 - self.x0, self.y1 - self.y0)

    @cached_property
    def direction(self) -> float:
        return math.atan2(self.y1 - self.y0, self.x1 - self.x0)

    def point(self, along: float) -> tuple[float, float]:
        share = along / self.length
        return self.x0 + share * (self.x1 - self.x0), self.y0 + share * (self.y1 - self.y0)

    def offsets(self, x: float, y: float) -> tuple[float, float]:
        """How far a point is along the segment from its start, and to its left."""
        east, north = (self.x1 - self.x0) / self.length, (self.y1 - self.y0) / self.length
        dx, dy = x - self.x0, y - self.y0
        return dx * east + dy * north, dy * east - dx * north


@kernel
def within_band(start: float, change: float, half_width: float) -> tuple[float, float]:
    """The range of s in [0, 1] where |start + s * change| <= half_width; empty when first >= last."""
    if abs(change) < 1e-12:
        return (0.0, 1.0) if abs(start) <= half_width else (1.0, 0.0)
    a, b = (-half_width - start) / change, (half_width - start) / change
    return max(min(a, b), 0.0), min(max(a, b), 1.0)


@kernel
def within_box(x: float, y: float, dx: float, dy: float, half_x: float, half_y: float) -> tuple[float, float]:
    """The range of s in [0, 1] where (x, y) + s * (dx, dy) is in a box centred on the origin."""
    first_x, last_x = within_band(x, dx, half_x)
    if first_x >= last_x:
        return 1.0, 0.0
    first_y, last_y = within_band(y, dy, half_y)
    return max(first_x, first_y), min(last_x, last_y)
