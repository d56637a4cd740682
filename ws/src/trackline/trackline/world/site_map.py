"""The live site map, which answers "may the boat be here, and how far is the nearest danger?".

Its layers are the chart, the fence and the operator's keep-outs. Every part that asks has a copy, which
`site/keep_outs` keeps up to date. Whoever prepares something from it watches `revision`.
"""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from trackline.errors import InputError
from trackline.geometry.frame import MAX_RANGE_M, LocalFrame
from trackline.geometry.outlines import Point
from trackline.world.chart import Chart
from trackline.world.fence import Fence, Zone, chart_within, fence_chart, open_chart
from trackline.world.pieces import GapReason

MAX_KEEP_OUTS, MAX_CORNERS, _MAX_NAME = 100, 1000, 200
_EVERYWHERE = shapely.box(-2 * MAX_RANGE_M, -2 * MAX_RANGE_M, 2 * MAX_RANGE_M, 2 * MAX_RANGE_M)
_SEA_ROOM_M = 250.0  # the least round all that is asked about, where nothing else bounds the water


@dataclass(frozen=True)
class KeepOut:
    """Water that the boat must stay out of. One with no outline stands for taking it away."""

    name: str
    outline: tuple[Point, ...] = ()

    def __post_init__(self) -> None:
        if not 1 <= len(self.name) <= _MAX_NAME:
            raise InputError(f"a keep-out needs a name of 1 to {_MAX_NAME} characters")
        if not self.outline:
            return
        if not 3 <= len(self.outline) <= MAX_CORNERS:
            raise InputError(f"a keep-out takes 3 to {MAX_CORNERS} corners, and this has {len(self.outline)}")
        if not (np.abs(self.outline) <= MAX_RANGE_M).all():
            raise InputError(f"a corner is not within {MAX_RANGE_M / 1000:.0f} km of the origin")
        if not self.shape.is_valid:
            raise InputError("the keep-out's outline crosses itself, or has no area")

    @cached_property
    def shape(self) -> shapely.Polygon:
        return shapely.Polygon(self.outline)


class SiteMap:
    """Plans keep `margin_m` from the fence and the keep-outs, beyond their margin from land."""

    def __init__(
        self, frame: LocalFrame, chart: Chart | None = None, fence: Fence | None = None, margin_m: float = 0.0
    ) -> None:
        self.frame, self.margin_m = frame, margin_m
        self.chart = chart  # None is open water
        self.drawn_fence = fence
        self.keep_outs: tuple[KeepOut, ...] = ()
        self.revision = 0
        self._extent = shapely.Polygon()
        self._barred: tuple[Chart, set[KeepOut]] | None = None  # the last `allowed`, and what it holds

    def set_keep_outs(self, keep_outs: Iterable[KeepOut]) -> None:
        if (keep_outs := tuple(one for one in keep_outs if one.outline)) != self.keep_outs:
            self.keep_outs = keep_outs
            self._revise()

    def cover(self, points: Iterable[Point]) -> None:
        """Open water has no edge, but a chart of its keep-outs must. This keeps that well away from those."""
        if self.keep_outs and self.chart is None and self.drawn_fence is None:
            places = np.nan_to_num(np.array(list(points), float)).clip(-MAX_RANGE_M, MAX_RANGE_M)
            wanted = shapely.multipoints(places).envelope.buffer(_SEA_ROOM_M)
            if not self._extent.contains(wanted):
                self._extent = self._extent.union(wanted.buffer(_SEA_ROOM_M)).envelope
                self._barred = None
                self._revise()

    @property
    def is_open_water(self) -> bool:
        return self.chart is None and self.fence is None

    @cached_property
    def fence(self) -> Fence | None:
        """The one that was drawn, with each keep-out as an exclusion zone. None if there is neither."""
        if not self.keep_outs:
            return self.drawn_fence
        drawn = self.drawn_fence or Fence(_EVERYWHERE, ())
        zones = (Zone(one.shape, False) for one in self.keep_outs)
        return Fence(drawn.outline.difference(self._kept_out), (*drawn.zones, *zones))

    @cached_property
    def allowed(self) -> Chart | None:
        """What plans are made on: everything that is barred, and its margin, as land."""
        if not self.keep_outs:
            return self._fenced
        if self._barred is None or not self._barred[1] <= set(self.keep_outs):
            bounded = self._kept_out if self._extent.is_empty else self._extent
            self._barred = self._fenced or open_chart(bounded.buffer(_SEA_ROOM_M).bounds), set()
        chart, held = self._barred
        if new := [one.shape for one in self.keep_outs if one not in held]:
            chart = chart.with_land(shapely.union_all(new).buffer(self.margin_m))
        self._barred = chart, set(self.keep_outs)
        return chart

    @cached_property
    def exclusions(self) -> list[shapely.Geometry]:
        """Each exclusion zone of the fence, and each keep-out."""
        drawn = shapely.get_parts(self.drawn_fence.exclusions) if self.drawn_fence else ()
        return [*drawn, *(one.shape for one in self.keep_outs)]

    def approach(self, within: shapely.Geometry, omitted: Collection[int]) -> Chart:
        """For the way back into allowed water: real land, and all `exclusions` but those, with no margin."""
        zones = [zone for number, zone in enumerate(self.exclusions) if number not in omitted]
        return chart_within(self.chart, within.difference(shapely.union_all(zones)), 0.0)

    def objection(self, x: float, y: float) -> str:
        """Why the boat may not be there, if it may not."""
        if self.chart is not None and self.chart.is_land(x, y):
            return "land, shoal or off the chart"
        return self.trespass(x, y)

    def trespass(self, x: float, y: float, excused: Collection[KeepOut] = ()) -> str:
        """The same, of the fence and the keep-outs alone."""
        if self.drawn_fence is not None and not self.drawn_fence.contains(x, y):
            return "outside the fence"
        entered = (one for one in self.keep_outs_at(x, y) if one not in excused)
        return next((f"inside the keep-out {one.name!r}" for one in entered), "")

    def keep_outs_at(self, x: float, y: float) -> list[KeepOut]:
        if self.fence is None or self.fence.contains(x, y):
            return []
        return [one for one in self.keep_outs if shapely.intersects_xy(one.shape, x, y)]

    def blame(self, reason: GapReason, point: Point) -> GapReason:
        """What seemed to be land is the fence or a keep-out, where that is nearer than real land."""
        if reason != GapReason.LAND or self.fence is None:
            return reason
        to_land_m = math.inf if self.chart is None else self.chart.clearance(*point)
        return GapReason.FENCE if self.fence.depth(*point) - self.margin_m < to_land_m else reason

    @cached_property
    def _fenced(self) -> Chart | None:
        fence = self.drawn_fence
        return self.chart if fence is None else fence_chart(self.chart, fence, self.margin_m)

    @property
    def _kept_out(self) -> shapely.Geometry:
        return shapely.union_all([one.shape for one in self.keep_outs])

    def _revise(self) -> None:
        self.revision += 1
        for name in ("fence", "allowed", "exclusions"):
            vars(self).pop(name, None)
