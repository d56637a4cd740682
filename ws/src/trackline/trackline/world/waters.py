"""Where a boat may go: the chart, the geofence, and home."""

from dataclasses import dataclass

import shapely

from trackline.geometry.frame import LocalFrame
from trackline.world.chart import Chart

Point = tuple[float, float]


class Fence:
    """An outline that the boat stays inside."""

    def __init__(self, outline: shapely.Polygon) -> None:
        self.outline = outline

    def contains(self, x: float, y: float) -> bool:
        shapely.prepare(self.outline)  # free when done already; it is lost in pickling
        return bool(shapely.contains_xy(self.outline, x, y))

    def depth(self, x: float, y: float) -> float:
        """Metres inside; negative outside."""
        distance = float(self.outline.exterior.distance(shapely.Point(x, y)))
        return distance if self.contains(x, y) else -distance


@dataclass(frozen=True)
class Waters:
    frame: LocalFrame
    chart: Chart | None = None  # None is open water
    fence: Fence | None = None
    home: Point | None = None  # None is where each mission starts
