"""What it takes to get home: round the land, inside the fence and through the current."""

import math
from collections.abc import Generator
from functools import cache
from itertools import count

import numpy as np

from trackline.compiled import Floats
from trackline.messages import RouteResult
from trackline.planning.fence_chart import allowed_chart
from trackline.planning.foresight.jobs import finished, result_of
from trackline.planning.foresight.routing import Router
from trackline.planning.pacing import CRAWL_SHARE, cruising_speed
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.vessel.dynamics import Reckoning, model_of, power_w
from trackline.vessel.envelope import envelope_of
from trackline.world.chart import Chart
from trackline.world.waters import Point, Waters

_REROUTE_M = 15.0
_SLICES = 40  # of routing in one call; the last route stands until the next is ready
_DOUBT_SIGMAS = 2.0
_SETTLING_S = 20.0  # from one throttle to the next


class WayHome:
    def __init__(self, settings: Settings, vessel: Vessel, waters: Waters) -> None:
        planner, envelope = settings.planner, envelope_of(vessel)
        chart = allowed_chart(waters, planner)
        self._router = Router(chart, planner.land_margin_m, planner.land_comfort_m)
        self._cruise_mps, self._top_mps = cruising_speed(settings, envelope), envelope.top_speed_mps
        self._speeds, self._powers = _power_curve(vessel)
        self.cruising_w = float(np.interp(self._cruise_mps, self._speeds, self._powers))
        self._route: Floats | None = None
        self._job: Generator[None, None, Floats] | None = None
        self.quote: RouteResult | None = None  # a recent route of least energy
        if chart is not None:
            _rehearse()

    def energy_j(self, boat: Point, home: Point, drift: Point) -> float:
        route, quote = self._route_from(boat, home), self.quote  # the first is kept fresh, to fall back on
        if quote is not None and math.dist(quote.points[-1][1:], home) < _REROUTE_M:
            _, x, y = quote.points[0]
            since_j = self._leg_j(x - boat[0], y - boat[1], drift)
            return since_j + quote.energy_j + _DOUBT_SIGMAS * quote.energy_sigma_j
        legs = np.diff(np.vstack([boat, route, home]), axis=0)
        return sum(self._leg_j(east, north, drift) for east, north in legs.tolist())

    def _route_from(self, boat: Point, home: Point) -> Floats:
        if self._route is not None and tuple(self._route[-1]) != home:
            self._route = None
        if self._job is None and (self._route is None or math.dist(self._route[0], boat) > _REROUTE_M):
            self._job = self._find(boat, home)
        slices = count()
        if self._job and (found := result_of(self._job, lambda: next(slices) < _SLICES)) is not None:
            self._route, self._job = found, None
        return np.empty((0, 2)) if self._route is None else self._route

    def _find(self, boat: Point, home: Point) -> Generator[None, None, Floats]:
        """From where there is no route, such as outside the fence, the boat goes back along the last."""
        route = yield from self._router.route(boat, home)
        if route is not None:
            return route
        return np.vstack([boat, home if self._route is None else self._route])

    def _leg_j(self, east: float, north: float, drift: Point) -> float:
        length = math.hypot(east, north)
        if length == 0:
            return 0.0
        fair = (drift[0] * east + drift[1] * north) / length
        across = (drift[1] * east - drift[0] * north) / length
        fastest = fair + math.sqrt(max(self._top_mps**2 - across**2, 0.0))
        speed = max(min(self._cruise_mps, fastest), CRAWL_SHARE * self._top_mps)
        return float(np.interp(math.hypot(speed - fair, across), self._speeds, self._powers)) * length / speed


@cache
def _power_curve(vessel: Vessel) -> tuple[list[float], list[float]]:
    """Steady speed through the water and power, from no throttle to full."""
    reckoning, speeds, powers = Reckoning(model_of(vessel)), [], []
    for throttle in np.linspace(0.0, 1.0, 17).tolist():
        reckoning.steer(throttle, 0.0)
        boat = reckoning.advance(_SETTLING_S)
        speeds.append(boat.surge)
        powers.append(power_w(vessel, boat))
    return speeds, powers


@cache
def _rehearse() -> None:
    """Route round a wall, so that nothing is compiled under way."""
    land = np.zeros((20, 20), np.bool_)
    land[10, :15] = True
    finished(Router(Chart(land, 5.0), 1.0, 2.0).route((20.0, 20.0), (20.0, 80.0)))
