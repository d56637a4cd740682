"""Answers PlanSample requests, in a process of its own so that the planner is never kept waiting."""

from typing import Any

from trackline_interfaces.srv import PlanSample

from trackline import topics
from trackline.links.ros import channels
from trackline.messages import SampleRequest, SampleResult
from trackline.planning.rao.service import DEADLINE_S, SampleService
from trackline.ros_forms import seconds
from trackline.timing import countdown
from trackline_ros.host import Host


class SamplerNode:
    def __init__(self, host: Host) -> None:
        seed = host.parameters.seed("Seed of the sampler's search")
        site = host.parameters.site("waypoints")
        self._service = SampleService(site.settings, site.vessel, site.waters, site.policy, seed)
        self._service.rehearse()
        self._publish = host.publisher(topics.SAMPLE_PLAN)
        host.subscribe(topics.CURRENT_MODEL, self._service.on_model)
        host.serve(PlanSample, channels.PLAN_SAMPLE, SampleRequest, self._plan, self._refuse)

    def _plan(self, request: SampleRequest) -> SampleResult:
        self._publish(result := self._service.plan(request, countdown(DEADLINE_S)))
        return result

    def _refuse(self, asked: Any, error: Exception) -> SampleResult:
        self._publish(result := SampleResult(asked.number, seconds(asked.start.stamp), problem=str(error)))
        return result
