"""Both tasks, closed loop in lockstep."""

import math
from dataclasses import replace

import numpy as np
import pytest

from safety.rig import Boat, box, restart_through_the_disk
from survey.worlds import chart_of, contact, run, world
from trackline import topics
from trackline.formats.records.policy_file import policy_for
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.polyline import frechet_between, lengths_along
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import PlanResult, RoutePoint, Verdict
from trackline.settings import Settings
from trackline.tasks.sample import Sample, SampleWork
from trackline.tasks.waypoints import Waypoints, WaypointWork
from trackline.tasks.work import TaskProgress
from trackline.world.sampling.information import Hotspot
from trackline.world.sampling.swath import gathered, new_swath

LUTRA = {"vessel": "lutra", "current": (0.1, 0.0)}
POLICY = policy_for(load_vessel("lutra")[0])
SAMPLE = Sample(40.0, 2.0, (Hotspot(6.0, 14.0, 5.0),))


def through(*points):
    return Waypoints(tuple((float(x), float(y)) for x, y in points))


def positions(states):
    return np.array([(state.x, state.y) for state in states])


def test_a_sharp_corner_is_sailed_as_the_model_boat_sails_it():
    task = through((0, 16), (10, 4))
    boat = Boat.sailing(task, policy=POLICY, **LUTRA)
    assert boat.finish().outcome == "complete"
    assert (
        frechet_between(positions(boat.track()), np.array([(0, 0), *task.points]), 0.1) < 3.2
    )  # 5.3 from on it
    assert math.dist(boat.position, (10, 4)) < 0.7
    assert {event.severity for event in boat.heard[topics.EVENTS]} == {"info"}


def test_the_planner_leads_round_land_and_a_waypoint_ashore_is_given_up():
    chart = chart_of(50, 60, (20, 20, 30, 26))
    done = run(world(through((25, 36), (25, 23), (40, 40)), start=(25, 8, math.pi / 2), chart=chart, **LUTRA))
    assert (done.is_safe, done.summary["outcome"]) == (True, "partial")
    assert done.summary["safety"]["land_clearance_m"] > 1.0
    warnings = [event["text"] for event in done.summary["events"] if event["severity"] == "warning"]
    assert "safe rule" in warnings[0]
    assert warnings[1:] == ["gave up waypoint 2 at (25, 23): no_route"]
    assert math.dist((done.track.x[-1], done.track.y[-1]), (40, 40)) < 1.6


def test_a_vessel_that_would_be_met_on_a_leg_is_kept_clear_of():
    crossing = contact(30, 16, math.pi, 2.0, 3.0, 8.0)
    done = run(world(through((0, 32)), contacts=[crossing], **LUTRA))
    assert done.is_clean
    assert done.summary["safety"]["contact_clearance_m"] > 1.5


def test_the_fence_is_not_crossed_for_a_waypoint_beyond_it():
    boat = Boat.sailing(
        through((0, 8), (25, 10), (0, 18)), fence=box(-15, -12, 15, 30), policy=POLICY, **LUTRA
    )
    assert (boat.finish().outcome, boat.alarms) == ("partial", [])
    assert positions(boat.track())[:, 0].max() < 12


def test_a_sample_resumes_its_own_plan_after_a_restart_and_gathers_what_was_planned(tmp_path):
    boat = Boat.sailing(through((0, 4)), SAMPLE, for_s=20.0, policy=POLICY, **LUTRA)
    boat.executive.save()
    before = boat.run(0.1).saved
    restart_through_the_disk(boat, tmp_path)
    assert boat.saved == before
    assert [task.passed > 0 for task in before.tasks] == [True, True]
    boat.run(1.0).command("resume")
    assert boat.finish().outcome == "complete"
    (plan,) = boat.heard[topics.SAMPLE_PLAN]
    track = positions(state for state in boat.track() if state.time_s >= plan.time_s)
    assert gathered(new_swath(SAMPLE.information(), 2.0), track) == pytest.approx(plan.information, rel=0.07)
    assert 36 < lengths_along(track)[-1] < 45  # the boat coasted a little, and is not charged to come back


def test_a_waypoint_is_not_ticked_off_on_the_planners_word_alone():
    work, boat = (
        WaypointWork([(10.0, 0.0), (90.0, 0.0)], Settings(), None),
        TrackPoint(0.0, 0.0, 0.0, 0.0, 2.0),
    )
    for x, progress in ((-30.0, 0.0), (9.0, 0.5)):
        work.goal(boat)
        work.on_plan(PlanResult(1, 0.0, None, passes=(RoutePoint(5.0, 10.0, 0.0),)), boat, 1.0)
        work.advance(boat._replace(time_s=5.0, x=x), 0.1)
        assert work.progress() == progress


def test_the_way_back_after_a_break_is_not_charged_to_the_budget():
    boat = TrackPoint(0.0, 0.0, 0.0, 0.0, 1.0)
    work = SampleWork(SAMPLE, 0, boat, Settings(), None)
    work.restore(TaskProgress(waypoints=((500.0, 0.0),), sailed_m=30.0))
    work.interrupted()
    assert next(x for x in range(-100, 99) if work.advance(boat._replace(time_s=x + 200, x=x), 1.0)) == 10


@pytest.mark.parametrize(("giving_way", "course", "warnings"), [(True, -1, 1), (True, 1, 0), (False, -1, 0)])
def test_the_operator_is_told_once_when_giving_way_eats_into_the_budget(giving_way, course, warnings):
    told, boat = [], TrackPoint(0.0, 0.0, 0.0, 0.0, 1.0)
    work = SampleWork(SAMPLE, 0, boat, Settings(), lambda code, text: told.append(code))
    work.restore(TaskProgress(waypoints=((40.0, 0.0),)))
    for second in range(20):
        boat = boat._replace(time_s=second, x=course * second)
        work.goal(boat)
        work.on_plan(PlanResult(1, second, None, giving_way=giving_way), boat, 1.0)
        work.advance(boat, 1.0)
    assert told == ["sample_detour"] * warnings


def test_a_sampler_that_never_answers_is_asked_again_and_then_given_up():
    told, boat = [], TrackPoint(0.0, 0.0, 0.0, 0.0, 0.0)
    work = SampleWork(SAMPLE, 0, boat, Settings(), lambda code, text: told.append(text))
    verdict = Verdict(1, boat, False, 0.0, 0.0)
    asked = [t for t in range(100) if work.request(replace(verdict, start=boat._replace(time_s=t)))]
    assert (asked, told) == ([0, 20, 40], ["gave up sampling: the sampler does not answer"])
    assert (work.goal(boat).kind, work.advance(boat, 0.1), work.fell_short()) == ("station", True, True)
