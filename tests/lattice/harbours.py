"""Small harbours, and a run in one that is judged by the hull."""

import math
from collections import defaultdict
from dataclasses import replace

from safety.hull_room import hull_room_m
from survey.worlds import NORTH, chart_of, world
from trackline import topics
from trackline.formats.records.policy_file import policy_for
from trackline.formats.records.stopping_file import stopping_for
from trackline.messages import Severity
from trackline.simulation.lockstep import Lockstep
from trackline.tasks.dock import Dock

SOUTH = -NORTH
QUICK = {"planner.max_expansions": 25, "controller.depth": 3, "lattice.max_expansions": 120_000}
# A quay along the south, with berths 3 m wide that open northward.
QUAY = [(0, 0, 30, 3), *((x, 3, x + 0.5, 6.5) for x in (8, 11.5, 15, 18.5))]
IN_BERTH = (10.0, 4.5, SOUTH)
OTHER_BERTH = Dock(17.0, 4.5, heading=SOUTH)


def harbour(
    *tasks, land=(), size=(40, 30), start=IN_BERTH, current=(0, 0), settings=(), fence=None, **fields
):
    fields = {"vessel": "lutra", "chart": chart_of(*size, *QUAY, *land, cell=0.25), "limit_s": 400.0} | fields
    scenario = world(*tasks, start=start, current=current, settings=QUICK | dict(settings), **fields)
    policies = {"policy": policy_for(scenario.site.vessel), "stopping": stopping_for()}
    return replace(scenario, site=replace(scenario.site, fence=fence, **policies))


class Voyage(Lockstep):
    def __init__(self, scenario, seed=0):
        self.scenario, self.heard = scenario, defaultdict(list)
        super().__init__(scenario, seed, lambda topic, message: self.heard[topic].append(message))
        self.start()

    def run(self, seconds):
        for _ in range(round(10 * seconds)):
            self.tick()
        return self

    def finish(self):
        while self.executive.outcome is None:
            self.tick()
        return self

    @property
    def states(self):
        return [truth.state for truth in self.heard[topics.TRUTH]]

    @property
    def plans(self):
        return [result for result in self.heard[topics.PLAN] if result.trajectory is not None]

    @property
    def least_room_m(self):
        return hull_room_m(self.scenario, self.heard[topics.TRUTH]).min()

    @property
    def troubles(self):
        events = [event for event in self.heard[topics.EVENTS] if event.code != "cross_current"]
        return " ".join(event.text for event in events if event.severity != Severity.INFO)

    def told(self, code):
        return [event.text for event in self.heard[topics.EVENTS] if event.code == code]

    def assert_arrived(self):
        """At the last task's place and heading, having touched nothing."""
        task, state = self.scenario.mission.tasks[-1], self.states[-1]
        assert (self.executive.outcome, self.troubles) == ("complete", "")
        assert math.hypot(state.x - task.x, state.y - task.y) <= task.radius_m + 0.3 * (task.heading is None)
        if task.heading is not None:
            assert abs(math.remainder(state.yaw - task.heading, math.tau)) <= math.radians(15)
        assert self.least_room_m > 0
