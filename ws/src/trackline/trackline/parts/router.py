"""Answers Route requests, in a process of its own so that the planner is never kept waiting."""

from typing import Any

from trackline import topics
from trackline.messages import RouteRequest, RouteResult
from trackline.parts import Given, live_map
from trackline.planning.eesto.service import Router
from trackline.ros_forms import seconds
from trackline.wiring import Host


class RouterPart:
    def __init__(self, host: Host, given: Given) -> None:
        site = given.site
        self._service = Router(site.settings, site.vessel, live_map(host, site), site.forecast, given.seed)
        if not given.is_lazy:
            self._service.warm_up()
        self._publish = host.publisher(topics.ROUTE)
        host.subscribe(topics.CURRENT_MODEL, self._service.on_model)
        host.serve(topics.ROUTER, self._route, self._refuse)

    def _route(self, request: RouteRequest) -> RouteResult:
        return self._shown(self._service.route(request), request.quote)

    def _refuse(self, asked: Any, error: Exception) -> RouteResult:
        result = RouteResult(asked.request, seconds(asked.start.stamp), problem=str(error))
        return self._shown(result, asked.quote)

    def _shown(self, result: RouteResult, is_quote: bool) -> RouteResult:
        if not is_quote:
            self._publish(result)
        return result
