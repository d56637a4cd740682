"""The one place where the stack and the planner node get their planner."""

from collections.abc import Sequence

import numpy as np

from trackline.planning.fenced import FencedPlanner
from trackline.planning.lattice.planner import ManoeuvringPlanner, Planning
from trackline.planning.lattice.stopping import Trained
from trackline.planning.planner import Planner
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.waters import Waters


def planner_for(
    settings: Settings,
    vessel: Vessel,
    waters: Waters,
    random: np.random.Generator,
    stopping: Sequence[Trained] = (),
) -> ManoeuvringPlanner:
    ordinary: Planning
    if waters.fence is None:
        ordinary = Planner(settings, vessel, waters.chart, random)
    else:
        ordinary = FencedPlanner(settings, vessel, waters.chart, waters.fence, random)
    return ManoeuvringPlanner(ordinary, settings, vessel, waters, stopping)
