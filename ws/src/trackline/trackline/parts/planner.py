"""Answers Plan requests within the wall-clock deadline, and publishes each answer."""

from dataclasses import replace
from typing import Any

import numpy as np

from trackline import topics
from trackline.compiled import compile_kernels
from trackline.messages import PlanFailure, PlanRequest, PlanResult, RouteResult
from trackline.parts import Given, live_map
from trackline.planning.arbiter import Arbiter
from trackline.planning.lattice.attempt import warm_up_lattice
from trackline.planning.way_home import HomeFinder
from trackline.ros_forms import seconds
from trackline.wiring import Host


class PlannerPart:
    def __init__(self, host: Host, given: Given) -> None:
        site = given.site
        compile_kernels()
        self._host, self._deadline_s = host, site.settings.planner.deadline_s
        self._arbiter = Arbiter(
            site.settings,
            site.vessel,
            live_map(host, site),
            np.random.default_rng(given.seed),
            site.policy,
            site.stopping,
        )
        if not given.is_lazy:
            warm_up_lattice(site.vessel, site.settings)
        self._publish = host.publisher(topics.PLAN)
        host.serve(topics.PLANNER, self._plan, self._refuse)
        host.serve(topics.WAY_HOME, HomeFinder(self._arbiter).route, _refuse_route)

    def _plan(self, request: PlanRequest) -> PlanResult:
        stopwatch = self._host.stopwatch(self._deadline_s)
        result = self._arbiter.plan(request, stopwatch.share_left)
        self._publish(result := replace(result, compute_s=stopwatch.elapsed_s()))
        return result

    def _refuse(self, asked: Any, _: Exception) -> PlanResult:
        result = PlanResult(asked.request, seconds(asked.start.stamp), None, PlanFailure.BAD_REQUEST)
        self._publish(result)
        return result


def _refuse_route(asked: Any, error: Exception) -> RouteResult:
    return RouteResult(asked.request, seconds(asked.start.stamp), problem=str(error))
