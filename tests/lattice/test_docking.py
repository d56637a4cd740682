import math

import numpy as np
import pytest
import shapely

from lattice.harbours import IN_BERTH, OTHER_BERTH, SOUTH, Voyage, harbour
from survey.worlds import NORTH, chart_of, contact, survey
from trackline import topics
from trackline.formats.scenario_file import load_scenario
from trackline.tasks.dock import Dock
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.sample import Sample
from trackline.tasks.transit import Transit
from trackline.tasks.waypoints import Waypoints
from trackline.world.fence import Fence, Zone
from trackline.world.sampling.information import Hotspot

OFFSHORE = (20.0, 20.0, SOUTH)


def _astern_m(states):
    return -0.1 * sum(min(s.east_mps * math.cos(s.yaw) + s.north_mps * math.sin(s.yaw), 0) for s in states)


def test_in_the_marina_it_backs_out_docks_and_stays_clear_in_the_current():
    voyage = Voyage(load_scenario("marina"), seed=3).finish()
    voyage.assert_arrived()
    assert _astern_m(voyage.states[:100]) > 1.5
    berth = voyage.states[-1]
    assert max(math.hypot(s.x - berth.x, s.y - berth.y) for s in voyage.run(20).states[-200:]) < 0.8
    assert voyage.least_room_m > 0
    (warning,) = voyage.told("cross_current")
    assert "will swing" in warning


def test_the_operator_is_told_once_of_a_current_across_a_berth_too_narrow_to_swing_in():
    fingers = (23.5, 3, 24.25, 6), (25.75, 3, 26.5, 6)
    scenario = harbour(Dock(25, 4.5, heading=SOUTH), land=fingers, start=(25, 12, SOUTH), current=(0.12, 0))
    (warning,) = Voyage(scenario).run(14).told("cross_current")
    assert "too little room to swing" in warning


def test_in_still_water_a_docked_boat_lies_with_its_motors_stopped_and_can_leave_again():
    voyage = Voyage(harbour(OTHER_BERTH, Hold(20), GoTo(20, 15, 2)))
    while voyage.executive.status(voyage.now).task == 0:
        voyage.tick()
    commands = voyage.run(18).heard[topics.HELM_COMMAND][-120:]
    assert {(command.throttle, command.rudder) for command in commands} == {(0, 0)}
    voyage.finish().assert_arrived()
    assert not voyage.told("cross_current")


@pytest.mark.parametrize(
    "first",
    [
        survey((12, 16, 28, 16)),
        Transit(25, 18, 2),
        Hold(2, (25, 18)),
        Waypoints(((20, 15), (30, 18))),
        Sample(12.0, 2.0, (Hotspot(16.0, 14.0, 4.0),)),
    ],
    ids=lambda task: type(task).__name__,
)
def test_any_first_task_gets_out_of_the_berth(first):
    voyage = Voyage(harbour(first, current=(0.1, 0))).finish()
    assert (voyage.executive.outcome, voyage.troubles) == ("complete", "")
    assert voyage.least_room_m > 0
    assert voyage.plans[0].trajectory.headings is not None and voyage.plans[-1].trajectory.headings is None


def test_it_gets_out_inside_a_fence_that_has_open_water_beyond_it():
    fence = Fence(shapely.box(2, 0, 30, 22))
    Voyage(harbour(GoTo(20, 12, 2), size=(60, 60), fence=fence)).finish().assert_arrived()


def test_from_a_berth_outside_the_fence_it_comes_in_round_an_exclusion():
    inside, barred = shapely.box(2, 16, 38, 40), shapely.box(8, 9, 30, 11)
    fence = Fence(inside, (Zone(inside, True), Zone(barred, False)))
    voyage = Voyage(harbour(GoTo(12, 26, 2), size=(40, 40), fence=fence)).finish()
    voyage.assert_arrived()
    assert barred.distance(shapely.LineString([(s.x, s.y) for s in voyage.states])) > 0.5


def test_a_far_berth_is_approached_by_the_ordinary_planner():
    voyage = Voyage(
        harbour(OTHER_BERTH, size=(70, 40), start=(60, 30, math.pi), current=(-0.1, 0.1))
    ).finish()
    voyage.assert_arrived()
    first = next(plan for plan in voyage.plans if plan.trajectory.headings is not None)
    assert 15 < first.trajectory.at(first.time_s).x - OTHER_BERTH.x < 25


def test_a_berth_may_be_entered_stern_first_or_lie_alongside():
    alongside = Dock(25.0, 3.55, heading=0.0)
    voyage = Voyage(harbour(Dock(17.0, 4.5, heading=NORTH), alongside, start=(20, 12, math.pi))).finish()
    voyage.assert_arrived()


@pytest.mark.parametrize(
    "fields",
    [{"start": (25, 3.45, 0)}, {"start": (25, 5.4, 0), "contacts": [contact(25, 4, 0, 0, 1.5, 4)]}],
    ids=["a quay", "a moored boat"],
)
def test_it_gets_away_from_close_alongside(fields):
    Voyage(harbour(GoTo(22, 12, 2), **fields)).finish().assert_arrived()


def test_a_goto_reaches_water_too_narrow_to_circle_in():
    Voyage(harbour(GoTo(13.5, 4.5, 0.6), start=(20, 12, math.pi))).finish().assert_arrived()


def test_it_keeps_inside_the_fence_and_clear_of_moored_boats():
    fence = Fence(shapely.box(-5, -5, 40, 16))
    moored = contact(13.5, 7.5, NORTH, 0, width=1.5, length=4)
    voyage = Voyage(harbour(OTHER_BERTH, fence=fence, contacts=[moored])).finish()
    voyage.assert_arrived()
    assert 10 < max(state.y for state in voyage.states) < 13


def test_it_waits_in_its_berth_for_a_boat_that_is_passing():
    passing = contact(4, 9, 0, 1.0, width=3, length=6)
    voyage = Voyage(harbour(OTHER_BERTH, contacts=[passing])).finish()
    voyage.assert_arrived()
    assert voyage.plans[0].is_detour and voyage.least_room_m > 0.3


@pytest.mark.parametrize("x", [-2, -10], ids=["no time to cross", "time to cross"])
def test_it_does_not_leave_a_berth_across_the_bows_of_a_boat_that_would_miss_it(x):
    passing = contact(x, 7.6, 0, 1.2, width=2, length=6)
    voyage = Voyage(harbour(Hold(60), start=(10, 5.3, SOUTH), contacts=[passing])).run(10)
    assert max(state.y for state in voyage.states) < 5.6 and voyage.least_room_m > 0.3


def test_where_the_fence_leaves_no_room_to_circle_it_lies_still():
    fence = Fence(shapely.box(0, 8, 22, 30).union(shapely.box(20, 14, 39, 23)))
    voyage = Voyage(harbour(Hold(60), start=(34.5, 18.5, 0), size=(60, 40), fence=fence)).run(10)
    assert min(fence.depth(state.x, state.y) for state in voyage.states) > 3.5


def test_lying_in_a_fairway_it_gets_out_of_the_way():
    coming = contact(36, 8.5, math.pi, 1.0, width=2, length=5)
    scenario = harbour(Hold(35), start=(14, 8.5, 0), land=[(0, 11, 40, 30)], contacts=[coming])
    voyage = Voyage(scenario).finish()
    assert voyage.executive.outcome == "complete" and voyage.least_room_m > 0


def test_on_a_slow_computer_the_search_goes_on_between_calls_while_the_boat_lies():
    slow = {"lattice.expansions_per_s": 3e4, "lattice.stopping": "best", "lattice.max_expansions": 40_000}
    voyage = Voyage(harbour(OTHER_BERTH, settings=slow)).finish()
    voyage.assert_arrived()
    waiting = [plan.expansions for plan in voyage.plans if plan.is_detour]
    assert len(waiting) >= 2 and max(waiting) <= 20_000


@pytest.mark.parametrize(
    ("task", "fields", "reason"),
    [
        (Dock(15.2, 4.5, heading=SOUTH), {}, "no room for the hull"),
        (OTHER_BERTH, {"contacts": [contact(17, 4.5, NORTH, 0, 1, 2)]}, "no room for the hull"),
        (OTHER_BERTH, {"land": [(15, 6, 19, 6.5)]}, "no water that the hull can pass"),
        (OTHER_BERTH, {"fence": Fence(shapely.box(0, 8, 40, 30))}, "outside the fence"),
        (
            OTHER_BERTH,
            {"land": [(15, 6, 16.5, 6.5), (17.5, 6, 19, 6.5)], "current": (0.6, 0)},
            "no manoeuvre",
        ),
    ],
    ids=["on land", "taken", "walled in", "fenced off", "in a race"],
)
def test_a_berth_that_cannot_be_reached_is_given_up_with_the_reason(task, fields, reason):
    voyage = Voyage(harbour(task, start=OFFSHORE, **fields)).finish()
    assert voyage.executive.outcome == "partial" and reason in voyage.troubles
    assert voyage.now < 60 and voyage.least_room_m > 0


def test_a_boat_that_is_shut_in_says_so_and_does_not_move():
    voyage = Voyage(harbour(GoTo(30, 20), land=[(8, 6, 12, 6.5)])).finish()
    assert voyage.executive.outcome != "complete" and "the boat cannot get out" in voyage.troubles
    voyage.run(15)
    assert math.dist(IN_BERTH[:2], (voyage.states[-1].x, voyage.states[-1].y)) < 0.8


def _large(task, start=(100.0, 40.0, NORTH), land=(), rate=1e6):
    chart = chart_of(200, 200, *land, cell=1.0)
    return harbour(
        task,
        vessel="cworker4",
        chart=chart,
        start=start,
        current=(0.3, 0),
        settings={"lattice.max_expansions": 200_000, "lattice.expansions_per_s": rate},
    )


@pytest.mark.parametrize("rate", [1e6, 2e4], ids=["quick computer", "slow computer"])
def test_a_boat_that_cannot_go_astern_arrives_on_a_heading_by_going_round(rate):
    voyage = Voyage(_large(GoTo(110, 90, 3, heading=SOUTH), rate=rate)).finish()
    voyage.assert_arrived()
    assert np.ptp([state.y for state in voyage.states]) > 55


@pytest.mark.parametrize(
    ("task", "reason"),
    [
        (Dock(100, 100, heading=0), "cannot stop in a berth"),
        (GoTo(100, 194, heading=NORTH), "no room to turn"),
    ],
)
def test_and_is_told_why_it_cannot_do_more(task, reason):
    voyage = Voyage(_large(task)).finish()
    assert voyage.executive.outcome == "partial" and voyage.now < 5
    assert "cworker4 cannot go astern" in voyage.troubles and reason in voyage.troubles


def test_it_leaves_a_berth_bow_first_and_says_why_it_cannot_leave_stern_first():
    walls = (90, 0, 96, 20), (104, 0, 110, 20), (90, 0, 110, 4)
    Voyage(_large(GoTo(100, 45), start=(100, 9, NORTH), land=walls)).finish().assert_arrived()
    voyage = Voyage(_large(GoTo(100, 100), start=(100, 9, SOUTH), land=walls)).run(3)
    assert "there is no room to turn, and cworker4 cannot go astern" in voyage.troubles


def test_an_outboard_backs_out_of_one_berth_and_docks_in_another_without_turning_on_the_spot():
    land = chart_of(100, 60, (0, 0, 100, 5), *((x, 5, x + 1, 12) for x in (30, 36, 50, 56)), cell=0.25)
    scenario = harbour(Dock(53.5, 9, heading=SOUTH), start=(33.5, 9, SOUTH), vessel="skiff", chart=land)
    voyage = Voyage(scenario).finish()
    voyage.assert_arrived()
    assert _astern_m(voyage.states) > 3.0
