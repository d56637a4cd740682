"""The routing cycle: routes for the work in hand, and the cost of going home."""

import math
from collections.abc import Callable
from itertools import count

from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import CurrentEstimate, RoutePoint, RouteRequest, RouteResult
from trackline.settings import TransitSettings
from trackline.tasks.transit import TransitWork

_PATIENCE_S, _MOST_PATIENCE_S = 20.0, 80.0
_QUOTE_PERIOD_S = 30.0
_QUOTE_LIFE_S = 75.0
_ESTIMATE_LIFE_S = 10.0
_NEARLY_HOME_M = 30.0


class Routing:
    """One request is out at a time. Nothing waits for its answer."""

    def __init__(self, settings: TransitSettings, send: Callable[[RouteRequest], None]) -> None:
        self._period_s, self._send = settings.replan_period_s, send
        self._numbers = count(1)
        self._awaited: tuple[RouteRequest, TransitWork | None] | None = None
        self._routed_s = self._quoted_s = self._estimated_s = -math.inf
        self._quote: RouteResult | None = None
        self._patience_s, self._waited_s = _PATIENCE_S, 0.0

    def on_estimate(self, estimate: CurrentEstimate) -> None:
        self._estimated_s = estimate.time_s

    def on_route(self, result: RouteResult) -> None:
        if self._awaited is None or self._awaited[0].request != result.request:
            return
        (_, work), self._awaited = self._awaited, None
        self._set_patience()
        if work is None:
            self._quote = result if result.points else None
        elif not work.is_overdue:
            work.on_route(result)

    def on_site_change(self) -> None:
        self._awaited, self._quote, self._quoted_s = None, None, -math.inf

    def knows_current(self, now: float) -> bool:
        return abs(now - self._estimated_s) <= _ESTIMATE_LIFE_S

    def quote(self, now: float) -> RouteResult | None:
        """A recent route home."""
        return self._quote if self._quote and abs(now - self._quote.time_s) <= _QUOTE_LIFE_S else None

    def tick(self, boat: TrackPoint, work: TransitWork | None, home: Point | None) -> None:
        now = boat.time_s
        if work and (quote := self.quote(now)):
            work.on_quote(quote)
        if self._is_waiting(now, work):
            return
        if work and work.wants_routes and (work.is_overdue or abs(now - self._routed_s) >= self._period_s):
            self._routed_s = now
            self._ask(work.request(next(self._numbers), boat), work)
        elif home is None or math.dist((boat.x, boat.y), home) < _NEARLY_HOME_M:
            self._quote = None
        elif self.knows_current(now) and abs(now - self._quoted_s) >= _QUOTE_PERIOD_S:
            self._quoted_s = now
            self._ask(
                RouteRequest(next(self._numbers), RoutePoint(now, boat.x, boat.y), *home, quote=True), None
            )

    def _is_waiting(self, now: float, work: TransitWork | None) -> bool:
        """Work that has no route does not queue behind an older request, which may have been lost."""
        if self._awaited is None or (work and work.wants_routes and work.is_overdue):
            return False
        request, waiting = self._awaited
        self._waited_s = abs(now - request.start.time_s)
        if self._waited_s <= self._patience_s:
            return True
        self._awaited = None
        self._set_patience()
        if work and waiting is work:
            work.tell("the router does not answer")
            work.is_overdue = True
        return False

    def _set_patience(self) -> None:
        """Only the latest request's answer is heard, so a slow router must be given longer."""
        self._patience_s = min(max(2.0 * self._waited_s, _PATIENCE_S), _MOST_PATIENCE_S)

    def _ask(self, request: RouteRequest, work: TransitWork | None) -> None:
        self._awaited, self._waited_s = (request, work), 0.0
        self._send(request)
