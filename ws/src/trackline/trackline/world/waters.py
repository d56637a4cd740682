"""Where a boat may go: the chart, the geofence, and home."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Point as Point
from trackline.world.chart import Chart


class Zone(NamedTuple):
    """One part of a fence, as it was drawn."""

    shape: shapely.Geometry
    is_inclusion: bool
    circle: tuple[float, float, float] | None = None  # the centre and radius, if the shape stands for one


class Fence:
    """Water that the boat stays inside. The outline may have holes, and be in several parts."""

    def __init__(self, outline: shapely.Geometry, zones: tuple[Zone, ...] | None = None) -> None:
        self.outline = outline
        self.zones = (Zone(outline, True),) if zones is None else zones

    @property
    def rings(self) -> list[NDArray[np.float64]]:
        """Every edge of the outline, each as closed rows of x and y."""
        return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(self.outline))]

    @property
    def exclusions(self) -> shapely.Geometry:
        """Where the boat may not go even on its way in from outside."""
        holes = [
            shapely.Polygon(ring)
            for zone in self.zones
            if zone.is_inclusion
            for part in shapely.get_parts(zone.shape)
            for ring in part.interiors
        ]
        return shapely.union_all([*holes, *(zone.shape for zone in self.zones if not zone.is_inclusion)])

    def contains(self, x: float, y: float) -> bool:
        shapely.prepare(self.outline)  # free when done already; it is lost in pickling
        return bool(shapely.contains_xy(self.outline, x, y))

    def depth(self, x: float, y: float) -> float:
        """Metres inside; negative outside."""
        distance = float(self.outline.boundary.distance(shapely.Point(x, y)))
        return distance if self.contains(x, y) else -distance


@dataclass(frozen=True)
class Waters:
    frame: LocalFrame
    chart: Chart | None = None  # None is open water
    fence: Fence | None = None
    home: Point | None = None  # None is where each mission starts
