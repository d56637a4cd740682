"""Answers Route requests, in a process of its own so that the planner is never kept waiting."""

from typing import Any

from trackline_interfaces.srv import Route

from trackline import topics
from trackline.links.ros import channels
from trackline.messages import RouteRequest, RouteResult
from trackline.planning.eesto.service import RouteService
from trackline.ros_forms import seconds
from trackline_ros.host import Host


class RouterNode:
    def __init__(self, host: Host) -> None:
        seed = host.parameters.seed("Seed of the router's samples")
        site = host.parameters.site("transit")
        self._service = RouteService(site.settings, site.vessel, site.waters, site.forecast, seed)
        self._service.rehearse()
        self._publish = host.publisher(topics.ROUTE)
        host.subscribe(topics.CURRENT_MODEL, self._service.on_model)
        host.serve(Route, channels.ROUTE, RouteRequest, self._route, self._refuse)

    def _route(self, request: RouteRequest) -> RouteResult:
        return self._shown(self._service.route(request), request.quote)

    def _refuse(self, asked: Any, error: Exception) -> RouteResult:
        result = RouteResult(asked.request, seconds(asked.start.stamp), problem=str(error))
        return self._shown(result, asked.quote)

    def _shown(self, result: RouteResult, is_quote: bool) -> RouteResult:
        if not is_quote:
            self._publish(result)
        return result
