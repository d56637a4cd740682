"""Answers PlanSample requests, in a process of its own so that the planner is never kept waiting."""

from typing import Any

from trackline_interfaces.srv import PlanSample

from trackline.links import channels
from trackline.links.conversion import from_ros, to_ros
from trackline.links.graph import MAX_SEED
from trackline.messages import SampleRequest, SampleResult
from trackline.planning.rao.service import DEADLINE_S, SampleService
from trackline.timing import countdown
from trackline.topics import Topic
from trackline_ros.host import MALFORMED, Host, make


class SamplerNode:
    def __init__(self, host: Host) -> None:
        seed = host.parameters.number("seed", "Seed of the sampler's search", 0, (0, MAX_SEED))
        site = host.parameters.site("waypoints")
        self._host = host
        self._service = SampleService(site.settings, site.vessel, site.waters, site.policy, seed)
        self._service.rehearse()
        self._publish = host.publisher(Topic.SAMPLE_PLAN)
        host.subscribe(Topic.CURRENT_MODEL, self._service.on_model)
        host.node.create_service(PlanSample, channels.PLAN_SAMPLE, self._serve)

    def _serve(self, call: Any, response: Any) -> Any:
        try:
            result = self._service.plan(from_ros(SampleRequest, call.request), countdown(DEADLINE_S))
        except MALFORMED as error:
            self._host.note_malformed(channels.PLAN_SAMPLE, error)
            result = SampleResult(call.request.number, self._host.now(), problem=str(error))
        self._publish(result)
        response.result = to_ros(make, result)
        return response
