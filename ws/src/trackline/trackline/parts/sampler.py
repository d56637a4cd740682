"""Answers PlanSample requests, in a process of its own so that the planner is never kept waiting."""

from typing import Any

from trackline import topics
from trackline.messages import SampleRequest, SampleResult
from trackline.parts import Given, live_map
from trackline.planning.rao.service import DEADLINE_S, Sampler
from trackline.ros_forms import seconds
from trackline.wiring import Host


class SamplerPart:
    def __init__(self, host: Host, given: Given) -> None:
        site = given.site
        self._service = Sampler(site.settings, site.vessel, live_map(host, site), site.policy, given.seed)
        self._host = host
        if not given.is_lazy:
            self._service.warm_up()
        self._publish = host.publisher(topics.SAMPLE_PLAN)
        host.subscribe(topics.CURRENT_MODEL, self._service.on_model)
        host.serve(topics.SAMPLER, self._plan, self._refuse)

    def _plan(self, request: SampleRequest) -> SampleResult:
        self._publish(result := self._service.plan(request, self._host.stopwatch(DEADLINE_S).share_left))
        return result

    def _refuse(self, asked: Any, error: Exception) -> SampleResult:
        self._publish(result := SampleResult(asked.number, seconds(asked.start.stamp), problem=str(error)))
        return result
