"""Answers Plan requests within the wall-clock deadline, and publishes each answer."""

import time
from dataclasses import replace
from typing import Any

import numpy as np
from trackline_interfaces.srv import Plan

from trackline import topics
from trackline.links.ros import channels
from trackline.messages import PlanFailure, PlanRequest, PlanResult
from trackline.planning.choice import planner_for
from trackline.planning.lattice.rehearsal import rehearse_lattice
from trackline.ros_forms import seconds
from trackline.timing import countdown
from trackline_ros.host import Host


class PlannerNode:
    def __init__(self, host: Host) -> None:
        seed = host.parameters.seed("Seed of the planner's samples")
        site = host.parameters.site("planner", "survey", "waypoints", "lattice")
        self._deadline_s = site.settings.planner.deadline_s
        random = np.random.default_rng(seed)
        self._planner = planner_for(
            site.settings, site.vessel, site.waters, random, site.policy, site.stopping
        )
        rehearse_lattice(site.vessel, site.settings)
        self._publish = host.publisher(topics.PLAN)
        host.serve(Plan, channels.PLAN, PlanRequest, self._plan, self._refuse)

    def _plan(self, request: PlanRequest) -> PlanResult:
        began = time.perf_counter()
        result = self._planner.plan(request, countdown(self._deadline_s))
        self._publish(result := replace(result, compute_s=time.perf_counter() - began))
        return result

    def _refuse(self, asked: Any, _: Exception) -> PlanResult:
        result = PlanResult(asked.request, seconds(asked.start.stamp), None, PlanFailure.BAD_REQUEST)
        self._publish(result)
        return result
