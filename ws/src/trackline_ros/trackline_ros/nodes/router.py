"""Answers Route requests, in a process of its own so that the planner is never kept waiting."""

from typing import Any

from trackline_interfaces.srv import Route

from trackline.links import channels
from trackline.links.conversion import from_ros, to_ros
from trackline.links.graph import MAX_SEED
from trackline.messages import RouteRequest, RouteResult
from trackline.planning.eesto.service import RouteService
from trackline.topics import Topic
from trackline_ros.host import MALFORMED, Host, make


class RouterNode:
    def __init__(self, host: Host) -> None:
        seed = host.parameters.number("seed", "Seed of the router's samples", 0, (0, MAX_SEED))
        site = host.parameters.site("transit")
        self._host = host
        self._service = RouteService(site.settings, site.vessel, site.waters, site.forecast, seed)
        self._service.rehearse()
        self._publish = host.publisher(Topic.ROUTE)
        host.subscribe(Topic.CURRENT_MODEL, self._service.on_model)
        host.node.create_service(Route, channels.ROUTE, self._serve)

    def _serve(self, call: Any, response: Any) -> Any:
        try:
            result = self._service.route(from_ros(RouteRequest, call.request))
        except MALFORMED as error:
            self._host.note_malformed(channels.ROUTE, error)
            result = RouteResult(call.request.request, self._host.now(), problem=str(error))
        if not call.request.quote:
            self._publish(result)
        response.result = to_ros(make, result)
        return response
