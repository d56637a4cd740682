"""A planned route as its users see it: in degrees, on a calendar, and with what is doubtful about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from trackline.compiled import Floats
from trackline.evaluation.pages.wording import clock
from trackline.geometry.frame import LocalFrame
from trackline.planning.eesto.route import Passage, Route
from trackline.world.chart import Chart


@dataclass(frozen=True)
class Trip:
    source: str
    frame: LocalFrame
    epoch: datetime | None  # when the route's clock reads zero
    passage: Passage
    chart: Chart
    outline: Floats  # of the forecast
    route: Route
    straight: Route | None
    decided: Mapping[str, str]
    warnings: Sequence[str]

    def rows(self) -> list[tuple[float, float, float]]:
        """Time, latitude and longitude."""
        return [(t, *self.frame.to_geographic(x, y)) for x, y, t in self.route.waypoints.tolist()]

    def when(self, t: float) -> str:
        return f"{self.epoch + timedelta(seconds=t):%Y-%m-%d %H:%M} UTC" if self.epoch else clock(t)
