"""What the lattice makes of a fence, and what a transit and a check make of a berth."""

import numpy as np
import pytest
import shapely

from lattice.harbours import OTHER_BERTH, SOUTH, harbour
from trackline.evaluation.check.findings import Findings
from trackline.geometry.trajectory import TrackPoint, Trajectory
from trackline.messages import Goal, GoalKind, PlanRequest, PlanResult, RouteResult
from trackline.planning.lattice.surroundings import Surroundings
from trackline.planning.lattice.window import Window
from trackline.settings import Settings
from trackline.tasks.dock import Dock
from trackline.tasks.transit import TransitWork
from trackline.world.fence import Fence, Zone
from trackline.world.site_map import SiteMap

PARTS = shapely.box(0, 0, 20, 20), shapely.box(24, 0, 44, 20)
ZONES = shapely.box(8, 8, 10, 10), shapely.box(30, 8, 32, 10)
GOAL, BOAT = Goal(GoalKind.REACH, x=90.0, y=0.0, radius_m=2.0), TrackPoint(0.0, 0.0, 0.0, 0.0, 0.0)


@pytest.mark.parametrize(
    ("boat", "walls"),
    [
        ((15, 15), {20 + 15j, 24 + 15j, 10 + 9j, 30 + 9j}),
        ((22, 15), {10 + 9j, 30 + 9j}),
        ((9, 9), {30 + 9j}),
    ],
    ids=["inside", "between the parts", "in an exclusion"],
)
def test_every_edge_of_a_fence_is_a_wall_but_those_that_the_boat_must_cross(boat, walls):
    zones = (*(Zone(part, True) for part in PARTS), *(Zone(zone, False) for zone in ZONES))
    fence = Fence(shapely.union_all(PARTS).difference(shapely.union_all(ZONES)), zones)
    site, request = harbour(OTHER_BERTH).site, PlanRequest(1, BOAT._replace(x=boat[0], y=boat[1]), GOAL)
    around = Surroundings(site.settings, site.vessel, SiteMap(site.frame, fence=fence), request)
    edges = np.array([20 + 15j, 24 + 15j, 10 + 9j, 30 + 9j])
    assert set(edges[around.room(edges, Window(around.boat, 0.0, 0.125, 400)) < 1e-6]) == walls


@pytest.mark.parametrize("in_berth", [True, False])
@pytest.mark.parametrize("router_first", [True, False])
def test_a_transit_says_that_there_is_no_route_only_from_open_water(in_berth, router_first):
    told, refusal = [], RouteResult(1, 0.0, problem="none")
    work = TransitWork(GOAL, BOAT, Settings(), lambda code, text: told.append(text))

    def plan(headings):
        work.on_plan(PlanResult(1, 0.0, Trajectory(np.ones((1, 8)), headings)), BOAT, 1.0)

    work.request(1, BOAT)
    steps = [lambda: work.on_route(refusal), lambda: plan(np.zeros((1, 2)) if in_berth else None)]
    for step in steps if router_first else reversed(steps):
        step()
    if in_berth:
        assert not work.is_overdue
        plan(None)
        assert (told, work.is_overdue) == ([], True)
        work.request(2, BOAT)
        work.on_route(refusal)
    assert told == ["there is no route: none; going by the shortest way"]


@pytest.mark.parametrize(
    ("dock", "fields", "problem"),
    [
        (OTHER_BERTH, {}, ""),
        (Dock(25.0, 3.55, heading=0.0), {}, ""),
        (Dock(25.0, 4.5, heading=SOUTH), {"land": [(23.5, 3, 24.25, 8), (25.75, 3, 26.5, 8)]}, ""),
        (Dock(15.2, 4.5, heading=SOUTH), {}, "cannot reach task 1"),
        (Dock(20.0, 15.0, heading=SOUTH), {"vessel": "cworker4"}, "cworker4 cannot go astern"),
    ],
    ids=["a berth", "alongside", "a narrow berth", "on a finger", "no astern"],
)
def test_a_check_knows_which_docks_can_be_made(dock, fields, problem):
    problems = Findings.of(harbour(dock, start=(20, 20, SOUTH), **fields)).problems
    assert [problem in text for text in problems] == [True] * bool(problem), problems
