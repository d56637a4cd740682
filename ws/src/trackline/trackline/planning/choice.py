"""The one place where the stack and the planner node get their planner."""

from collections.abc import Sequence

import numpy as np

from trackline.planning.fenced import FencedPlanner
from trackline.planning.interface import Planning
from trackline.planning.lattice.planner import ManoeuvringPlanner
from trackline.planning.lattice.stopping import Trained
from trackline.planning.planner import Planner
from trackline.planning.waypoints.planner import WaypointPlanner
from trackline.planning.waypoints.policy import Policy
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.waters import Waters


def planner_for(
    settings: Settings,
    vessel: Vessel,
    waters: Waters,
    random: np.random.Generator,
    policy: Policy | None = None,
    stopping: Sequence[Trained] = (),
) -> ManoeuvringPlanner:
    ordinary: Planning
    if waters.fence is None:
        ordinary = Planner(settings, vessel, waters.chart, random)
    else:
        ordinary = FencedPlanner(settings, vessel, waters.chart, waters.fence, random)
    # Outermost, so that a boat is brought out of its berth whatever kind of goal it has.
    following = WaypointPlanner(ordinary, settings, vessel, waters, policy or Policy())
    return ManoeuvringPlanner(following, settings, vessel, waters, stopping)
