"""A boat that is already nearer the land than any plan may take it."""

import math

import numpy as np
import pytest

from colregs.rig import sail
from survey.worlds import NORTH, chart_of, site_of, world
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanRequest
from trackline.planning.foresight.legs import straight_to
from trackline.planning.posing import pose_problem
from trackline.tasks.goto import GoTo
from trackline.vessel.envelope import envelope_of

SHORE = chart_of(120, 200)  # land lies west of x = 0


@pytest.mark.parametrize(("off_m", "floor_m"), [(0.4, 0.4), (1.0, 1.0), (1.6, 1.5), (20.0, 1.5)])
def test_the_floor_is_the_usual_one_or_the_clearance_that_the_boat_has(off_m, floor_m):
    site, start = site_of(SHORE), TrackPoint(0.0, off_m, 40.0, NORTH, 1.0)
    request = PlanRequest(0, start, Goal(GoalKind.REACH, x=60.0, y=150.0, radius_m=5.0))
    given = site.settings, envelope_of(site.vessel), SHORE.field, request, straight_to((60.0, 150.0), start)
    problem, _ = pose_problem(*given, radius=8.0, more_work=False, detour=np.full(3, math.nan))
    assert problem.rules.land_floor == pytest.approx(floor_m, rel=0.002)


@pytest.mark.parametrize("toward_deg", [0, 11])
def test_it_gets_away_losing_only_what_its_tightest_turn_must(toward_deg):
    toward = math.radians(toward_deg)
    boat = sail(world(GoTo(60.0, 150.0), start=(1.0, 40, NORTH + toward, 1), chart=SHORE), 10)
    assert boat.track.x.min() == pytest.approx(1.0 - 4.8 * (1 - math.cos(toward)), abs=0.01)
    assert boat.track.x[-1] > 5
