"""Processor time from a new keep-out to the next plan, on charts of several sizes."""

import sys
import time

import numpy as np
from targets import Targets

from trackline.formats.scenario_file import load_site
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanRequest
from trackline.planning.arbiter import Arbiter
from trackline.world.chart import Chart
from trackline.world.site_map import KeepOut, SiteMap

SIDES = (1000, 2000, 4000)  # cells of 2 m


def replanning_s(side):
    site, land = load_site("open_water"), np.zeros((side, side), np.bool_)
    land[side // 2 :, side // 2 :] = True
    site_map = SiteMap(site.frame, Chart(land, 2.0), None, site.settings.planner.fence_margin_m)
    arbiter = Arbiter(site.settings, site.vessel, site_map, np.random.default_rng(0))
    request = PlanRequest(
        0, TrackPoint(0.0, 300.0, 300.0, 0.0, 2.0), Goal(GoalKind.REACH, x=600.0, y=300.0, radius_m=5.0)
    )
    arbiter.plan(request)
    began = time.process_time()
    site_map.set_keep_outs(
        [KeepOut("nets", ((340.0, 280.0), (360.0, 280.0), (360.0, 320.0), (340.0, 320.0)))]
    )
    assert arbiter.plan(request).trajectory is not None
    return time.process_time() - began


def main():
    targets = Targets()
    for side in SIDES:  # the plan is to start a second after it is asked for
        targets.at_most(f"{side * side / 1e6:g} million cells", replanning_s(side), 1, "s")
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
