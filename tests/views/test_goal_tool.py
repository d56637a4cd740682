import math
from dataclasses import replace

import pytest
import shapely

from survey.worlds import chart_of, site_of, survey, world
from trackline.links.rviz.goal_tool import GoalTool, Recall
from trackline.links.rviz.scene import Scene
from trackline.messages import Fault, HelmStatus, MissionState, MissionStatus, PilotingMode
from trackline.tasks.goto import GoTo
from trackline.tasks.mission import Mission, Orders
from trackline.world.fence import Fence
from views.watching import Watched, picture, words

IDLE = MissionStatus(0.0, MissionState.IDLE, origin_latitude_deg=45.0, origin_longitude_deg=-30.0)
STANDBY = HelmStatus(0.0, PilotingMode.STANDBY, "")


def tool_of(*messages, settings=None):
    site = site_of(chart_of(200, 200, (100, 0, 120, 20)), settings=settings)
    scene = Scene(replace(site, fence=Fence(shapely.box(0, 0, 150, 150))))
    for message in messages:
        scene.hear(0.0, message)
    return GoalTool(scene), scene


def click(tool, place=(50.0, 50.0), frame="map", is_served=True):
    return tool.on_click(0.0, frame, place, is_served=is_served)


def under_way(**status):
    """On a trip that the tool sent."""
    tool, scene = tool_of(IDLE, STANDBY)
    trip = click(tool)
    scene.hear(0.0, Orders(0.0, trip))
    scene.hear(0.0, replace(IDLE, **{"state": MissionState.RUNNING, **status}))
    return tool, scene, trip


def test_a_click_never_costs_a_survey_and_afterwards_sends_the_boat():
    boat = Watched(world(survey((0, 10, 0, 40))))
    boat.start()
    boat.until(lambda: boat.status.covered_m > 10)
    assert boat.click(40, 40) == "a mission is in hand (running); finish or abort it first"
    assert "goal refused\na mission is in hand" in words(picture(boat.scene, boat.now), "goal")
    assert (boat.finish().outcome, boat.status.gaps) == ("complete", ())
    done = picture(boat.scene, boat.now)["lines done"]

    assert boat.click(-200, 300) is None
    boat.run(3.0)
    assert boat.click(0, 75) is None  # second thoughts
    assert boat.finish().outcome == "complete"
    assert math.dist(boat.position, (0, 75)) < 6
    assert picture(boat.scene, boat.now)["lines done"] == done


@pytest.mark.parametrize("state", ["running", "holding", "returning", "paused"])
def test_the_operators_mission_is_left_alone_even_if_it_is_a_single_trip(state):
    orders = Orders(0.0, Mission((GoTo(20.0, 20.0),)))
    tool, scene = tool_of(replace(IDLE, state=MissionState(state)), STANDBY, orders)
    assert click(tool) is None
    assert scene.refusal.reason.startswith(f"a mission is in hand ({state})")


@pytest.mark.parametrize(
    "status",
    [{"state": MissionState.RETURNING}, {"state": MissionState.PAUSED}, {"faults": (Fault.BATTERY_LOW,)}],
)
def test_a_click_does_not_overrule_a_failsafe_or_a_pilot_on_its_own_trip(status):
    tool, scene, _ = under_way(**status)
    assert click(tool, (60.0, 60.0)) is None
    assert "in hand" in scene.refusal.reason


def test_a_new_goal_waits_for_the_recall_and_is_dropped_if_the_trip_ended_otherwise():
    tool, scene, trip = under_way()
    assert (click(tool), scene.refusal) == (None, None)  # it is going there already
    assert isinstance(click(tool, (60.0, 60.0)), Recall)
    assert tool.on_ended(0.0, trip, "", was_recalled=False) is None
    assert scene.refusal.reason == "the last trip ended first"


def test_a_click_is_not_obeyed_minutes_later():
    tool, _, trip = under_way()
    click(tool, (60.0, 60.0))
    assert tool.on_ended(300.0, trip, "", was_recalled=True) is None


def test_the_executives_refusal_is_shown():
    tool, scene = tool_of(IDLE, STANDBY)
    assert tool.on_ended(0.0, click(tool), "cannot start: there is no odometry", was_recalled=False) is None
    assert scene.refusal[1:] == ((50.0, 50.0), "cannot start: there is no odometry")


@pytest.mark.parametrize(
    ("heard", "settings", "given", "reason"),
    [
        ((), {}, {"place": (110.0, 10.0)}, "land"),
        ((), {}, {"place": (-5.0, 10.0)}, "off the chart"),
        ((), {}, {"place": (170.0, 170.0)}, "outside the fence"),
        ((), {}, {"place": (math.nan, 0.0)}, "not a finite number"),
        ((), {}, {"frame": "base_link"}, "fixed frame must be map"),
        ((), {}, {"is_served": False}, "does not answer"),
        ((), {"monitor.take_goals": False}, {}, "take_goals is off"),
        ((replace(STANDBY, mode=PilotingMode.MANUAL),), {}, {}, "manual control"),
        ((replace(IDLE, origin_latitude_deg=45.001),), {}, {}, "origin"),
    ],
)
def test_refusals(heard, settings, given, reason):
    tool, scene = tool_of(IDLE, STANDBY, *heard, settings=settings)
    assert click(tool, **given) is None
    assert reason in scene.refusal.reason
