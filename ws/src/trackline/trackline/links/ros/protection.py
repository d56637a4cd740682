"""What a boat is keeping to, as it tells an operator who is about to start a file with limits of its own."""

import hashlib
import json
import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import shapely

from trackline.errors import CommandRefusedError
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Point
from trackline.world.chart import Chart
from trackline.world.fence import Fence, Zone

_VERSION = 1
_SAME_M = 0.1  # an exported fence reads back to within 2 cm


class Boundaries(Protocol):
    """Those of a world or a mission file."""

    @property
    def frame(self) -> LocalFrame: ...
    @property
    def chart(self) -> Chart | None: ...
    @property
    def fence(self) -> Fence | None: ...
    @property
    def home(self) -> Point | None: ...


@dataclass(frozen=True)
class Protection:
    """In the boat's own frame."""

    frame: LocalFrame
    fence: shapely.Geometry | None
    chart: str | None  # a digest
    home: Point | None

    def shortfalls(self, asked: Boundaries) -> list[str]:
        """Where the boat would go that a file's fence or chart forbids."""
        zones = asked.fence.zones if asked.fence else ()
        found = dict.fromkeys(self._breach(zone, asked.frame) for zone in zones)
        if asked.chart is not None and self.chart is None:
            found["the mission has a chart, and the boat has none"] = None
        return [text for text in found if text]

    def differences(self, asked: Boundaries) -> list[str]:
        """What else the operator should know before it moves."""
        found = []
        if self.chart is None and self.fence is None:
            found.append("The boat has no chart and no fence, so nothing keeps it off the land")
        if asked.chart is not None and self.chart not in (None, _digest(asked.chart)):
            found.append("The boat keeps the chart that it was launched with, which is not this mission's")
        if asked.home is not None:
            home = self.frame.to_map(*asked.frame.to_geographic(*asked.home))
            if self.home is None or math.dist(home, self.home) > _SAME_M:
                found.append("The boat keeps the home that it was launched with, which is not this mission's")
        return found

    def _breach(self, zone: Zone, frame: LocalFrame) -> str:
        if self.fence is None:
            return "the mission has a fence, and the boat has none"
        source: Any = frame  # both take arrays as well
        target: Any = self.frame
        shape = shapely.transform(
            zone.shape, lambda points: np.column_stack(target.to_map(*source.to_geographic(*points.T)))
        )
        if zone.is_inclusion:
            is_kept = shape.buffer(_SAME_M).covers(self.fence)
            return "" if is_kept else "the boat's fence lets it outside the mission's"
        is_kept = shape.buffer(-_SAME_M).disjoint(self.fence)
        return "" if is_kept else "the boat's fence lets it into an exclusion zone of the mission"


def protection_text(site: Boundaries) -> str:
    return json.dumps(
        {
            "version": _VERSION,
            "fence": None if site.fence is None else site.fence.outline.wkb_hex,
            "chart": None if site.chart is None else _digest(site.chart),
            "home": site.home,
        }
    )


def read_protection(text: str, frame: LocalFrame) -> Protection:
    try:
        told = json.loads(text)
        if told["version"] == _VERSION:
            home = None if told["home"] is None else (float(told["home"][0]), float(told["home"][1]))
            return Protection(frame, shapely.from_wkb(told["fence"]), told["chart"], home)
    except (ValueError, TypeError, LookupError, shapely.errors.ShapelyError):
        pass
    raise CommandRefusedError("the boat's account of its fence cannot be read; use its release of Trackline")


def vetted(boat: Protection, asked: Boundaries, *, is_forced: bool) -> list[str]:
    """What to tell the operator before the start. Unless forced, a shortfall refuses it."""
    shortfalls = boat.shortfalls(asked)
    if shortfalls and not is_forced:
        raise CommandRefusedError(
            f"not started: {'; '.join(shortfalls)}. Only tasks are sent, so launch the boat with "
            "this fence and chart, or give --force to sail with its own"
        )
    return [*(f"Starting although {text}" for text in shortfalls), *boat.differences(asked)]


def _digest(chart: Chart) -> str:
    return hashlib.sha256(repr((chart.bounds, chart.cell_m)).encode() + chart.land.tobytes()).hexdigest()
