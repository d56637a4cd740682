"""What it takes to get home: round the land, inside the fence and through the current."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from trackline.executive.outbox import WayHomeRequest
from trackline.geometry.outlines import Point
from trackline.messages import RoutePoint, RouteRequest, RouteResult
from trackline.planning.pacing import CRAWL_SHARE, cruising_speed
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.vessel.dynamics import Reckoning, model_of, power_w
from trackline.vessel.envelope import envelope_of
from trackline.world.site_map import SiteMap

_REROUTE_M = 15.0
_DOUBT_SIGMAS = 2.0
_SETTLING_S = 20.0  # from one throttle to the next


class WayHome:
    """The planner finds the route. Until it has, and in open water, the way is straight."""

    def __init__(
        self, settings: Settings, vessel: Vessel, site_map: SiteMap, send: Callable[[WayHomeRequest], None]
    ) -> None:
        self._map, self._send, envelope = site_map, send, envelope_of(vessel)
        self._cruise_mps, self._top_mps = cruising_speed(settings, envelope), envelope.top_speed_mps
        self._speeds, self._powers = _power_curve(vessel)
        self.cruising_w = float(np.interp(self._cruise_mps, self._speeds, self._powers))
        self._route: list[Point] = []  # from where the boat was, to home
        self._asked: tuple[Point, Point] | None = None
        self._is_stale = False
        self.quote: RouteResult | None = None  # a recent route of least energy

    def keep_fresh(self, now: float, boat: Point, home: Point) -> None:
        """Call about once a second. The last route stands until the next is ready."""
        is_fresh = (
            self._leads_to(home) and not self._is_stale and math.dist(self._route[0], boat) <= _REROUTE_M
        )
        if self._map.is_open_water:
            self._route = []
        elif not is_fresh:
            self._asked = boat, home
            self._send(WayHomeRequest(RouteRequest(0, RoutePoint(now, *boat), *home)))

    def on_route(self, result: RouteResult) -> None:
        """From where there is no route, such as outside the fence, the boat goes back along the last."""
        if result.points:
            self._route, self._is_stale = [(point.x, point.y) for point in result.points], False
        elif result.problem and self._asked:
            boat, home = self._asked
            self._route, self._is_stale = [boat, *(self._route if self._leads_to(home) else [home])], False

    def on_site_change(self) -> None:
        self._is_stale, self.quote = True, None

    def energy_j(self, boat: Point, home: Point, drift: Point) -> float:
        route, quote = self._route if self._leads_to(home) else [], self.quote
        if quote is not None and math.dist(quote.points[-1][1:], home) < _REROUTE_M:
            _, x, y = quote.points[0]
            since_j = self._leg_j(x - boat[0], y - boat[1], drift)
            return since_j + quote.energy_j + _DOUBT_SIGMAS * quote.energy_sigma_j
        legs = np.diff([boat, *route, home], axis=0)
        return sum(self._leg_j(east, north, drift) for east, north in legs.tolist())

    def _leads_to(self, home: Point) -> bool:
        return bool(self._route) and self._route[-1] == home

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
