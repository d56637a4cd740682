"""The one place where the stack and the planner node get their planner."""

import numpy as np

from trackline.planning.fenced import FencedPlanner
from trackline.planning.planner import Planner
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.waters import Waters


def planner_for(
    settings: Settings, vessel: Vessel, waters: Waters, random: np.random.Generator
) -> Planner | FencedPlanner:
    if waters.fence is None:
        return Planner(settings, vessel, waters.chart, random)
    return FencedPlanner(settings, vessel, waters.chart, waters.fence, random)
