"""Answers Plan requests within the wall-clock deadline, and publishes each answer."""

import time
from dataclasses import replace
from typing import Any

import numpy as np
from trackline_interfaces.srv import Plan

from trackline.links import channels
from trackline.links.conversion import from_ros, to_ros
from trackline.links.graph import MAX_SEED
from trackline.messages import PlanFailure, PlanRequest, PlanResult
from trackline.planning.choice import planner_for
from trackline.planning.lattice.rehearsal import rehearse_lattice
from trackline.timing import countdown
from trackline.topics import Topic
from trackline_ros.host import MALFORMED, Host, make


class PlannerNode:
    def __init__(self, host: Host) -> None:
        seed = host.parameters.number("seed", "Seed of the planner's samples", 0, (0, MAX_SEED))
        site = host.parameters.site("planner", "survey", "waypoints", "lattice")
        self._host = host
        self._deadline_s = site.settings.planner.deadline_s
        random = np.random.default_rng(seed)
        self._planner = planner_for(
            site.settings, site.vessel, site.waters, random, site.policy, site.stopping
        )
        rehearse_lattice(site.vessel, site.settings)
        self._publish = host.publisher(Topic.PLAN)
        host.node.create_service(Plan, channels.PLAN, self._serve)

    def _serve(self, call: Any, response: Any) -> Any:
        began, time_left = time.perf_counter(), countdown(self._deadline_s)
        try:
            result = self._planner.plan(from_ros(PlanRequest, call.request), time_left)
        except MALFORMED as error:
            self._host.note_malformed(channels.PLAN, error)
            result = PlanResult(call.request.request, self._host.now(), None, PlanFailure.BAD_REQUEST)
        result = replace(result, compute_s=time.perf_counter() - began)
        self._publish(result)
        response.result = to_ros(make, result)
        return response
