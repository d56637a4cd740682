"""Holding, resuming, returning and giving up, in the closed loop."""

import math

import numpy as np
import pytest

from safety.rig import LINE, QUICK, SURVEY, Boat, injecting
from survey.worlds import coverage_of
from trackline import topics
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import PilotingMode, PlanResult
from trackline.settings import Settings
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.survey import Survey, SurveyWork
from trackline.world.chart import Chart
from trackline.world.coverage import CoverageRule
from trackline.world.pieces import Gap, GapReason, Piece

FAR = GoTo(0.0, 3000.0)
THOROUGH = {name: value for name, value, _ in Settings().declarations() if name in QUICK}


def test_resuming_overlaps_and_leaves_no_gap():
    boat = Boat.sailing(for_s=40.0)
    boat.command("hold")
    covered_m = boat.status.covered_m
    assert boat.run(15.0).status.covered_m == covered_m
    boat.command("resume")
    assert boat.status.covered_m == pytest.approx(covered_m - 5.0)
    assert (boat.finish().outcome, boat.missed_m([LINE])) == ("complete", 0)


def test_aborting_lists_what_is_left_and_keeps_station():
    boat = Boat.sailing(for_s=40.0)
    boat.command("abort")
    place, (gap,) = boat.position, boat.status.gaps
    assert (boat.status.outcome, gap.reason, gap.piece.end_m) == ("aborted", "not_sailed", 120.0)
    assert gap.piece.start_m == pytest.approx(place[1] - LINE.y0, abs=1.0)
    assert math.dist(place, boat.run(30.0).position) < 20.0  # under way it would make 60 m
    assert boat.is_driven


def test_the_boat_goes_back_for_a_gap():
    boat = Boat.sailing(for_s=30.0)
    boat.set_mode(PilotingMode.MANUAL)
    boat.carry_to(0.0, 100.0)
    boat.command("resume")
    assert (boat.finish().outcome, boat.missed_m([LINE])) == ("complete", 0)


def test_return_goes_round_the_land_and_stays_at_home():
    land = np.zeros((100, 100), np.bool_)
    land[48:52, 30:70] = True
    boat = Boat.sailing(chart=Chart(land, 2.0, -100.0, -40.0), for_s=1.0)
    boat.carry_to(0.0, 110.0)
    boat.command("go_home")
    boat.until(lambda: boat.state == "holding")
    boat.run(25.0)
    assert max(math.hypot(state.x, state.y) for state in boat.track(last_s=25.0)) < 20.0
    assert not boat.heard[topics.TRUTH][-1].aground


def test_a_finished_boat_can_be_sent_home():
    boat = Boat.sailing(GoTo(0.0, 25.0), vessel="lutra")
    boat.finish()
    boat.command("go_home")
    boat.until(lambda: math.hypot(*boat.position) < 5.0)
    assert (boat.state, boat.status.outcome) == ("finished", "complete")


def test_a_home_that_cannot_be_reached_is_told():
    land = np.zeros((100, 100), np.bool_)
    land[20:24] = True
    boat = Boat.sailing(FAR, chart=Chart(land, 2.0, -100.0, -100.0), home=(0.0, -80.0))
    boat.command("go_home")
    assert boat.run(3.0).state == "holding"
    assert boat.heard[topics.EVENTS][-1].text == "home cannot be reached; holding"


def becalmed(task):
    """No thrust, and nothing but the stall watch to act on that."""
    settings = {
        "executive.stall_timeout_s": 10.0,
        "failsafe.motion_action": "warn",
        "controller.estimate_disturbance": False,
    }
    return Boat.sailing(task, current=(0.0, 0.0), settings=settings | injecting("no_thrust", 0.0))


def test_a_place_that_comes_no_nearer_is_given_up():
    boat = becalmed(GoTo(0.0, 60.0))
    status = boat.finish(limit_s=25.0)
    assert (status.outcome, status.elapsed_s > 10.0) == ("partial", True)
    assert "gave up going to (0, 60): no_progress" in [event.text for event in boat.heard[topics.EVENTS]]


def test_a_line_that_comes_no_nearer_is_given_up_a_part_at_a_time():
    boat = becalmed(Survey((Segment(0.0, 30.0, 0.0, 80.0),)))
    status = boat.finish(limit_s=90.0)
    assert (status.outcome, {gap.reason for gap in status.gaps}) == ("partial", {"no_progress"})
    assert [event.text for event in boat.heard[topics.EVENTS] if event.code == "gave_up"] == [
        "gave up line 1 from 0 m to 20 m: no_progress",
        "gave up line 1 from 20 m to 50 m: no_progress",
    ]
    assert [round(gap.piece.length) for gap in status.gaps] == [50]


def test_a_hold_task_counts_only_time_spent_at_its_place():
    boat = Boat.sailing(Hold(20.0), SURVEY, vessel="lutra", for_s=10.0)
    boat.carry_to(40.0, 0.0)
    boat.command("resume")
    assert boat.run(15.0).status.task == 0
    boat.until(lambda: boat.status.task == 1)
    assert math.hypot(*boat.position) < 8.0


@pytest.mark.parametrize(
    ("vessel", "speed", "within_m", "stems"),
    [
        ("cworker4", 0.0, 15.0, False),
        ("cworker4", 0.5, 15.0, True),
        ("lutra", 0.2, 5.0, True),
        ("lutra", 0.6, 5.0, True),
    ],
)
def test_a_hold_lasts_with_the_bow_into_the_current(vessel, speed, within_m, stems):
    current = 0.8 * speed, 0.6 * speed
    boat = Boat.sailing(FAR, vessel=vessel, current=current, settings=THOROUGH, for_s=20.0)
    boat.command("hold")
    place = boat.position
    track = boat.run(150.0).track(last_s=30.0)
    assert (boat.state, boat.alarms) == ("holding", [])
    assert max(math.dist(place, (state.x, state.y)) for state in track) < within_m
    if stems:
        upstream = math.atan2(-0.6, -0.8)
        off = [abs(math.remainder(state.yaw - upstream, math.tau)) for state in track]
        assert np.degrees(np.percentile(off, 95)) < 15.0


@pytest.mark.parametrize(("blocked_s", "ends_s"), [(1.0, None), (4.0, None), (60.0, 5.0)])
def test_a_survey_ends_on_what_is_blocked_only_once_that_has_lasted(blocked_s, ends_s):
    coverage = coverage_of([LINE], CoverageRule.exact(Settings().survey))
    work = SurveyWork(SURVEY.with_line_ids(lambda _: 0), coverage, Settings(), lambda *_: None)
    everything = (Gap(Piece(0, LINE, 0.0, LINE.length), GapReason.CURRENT),)
    for now in range(20):
        boat = TrackPoint(float(now), 0.0, 0.0, 0.0, 0.0)
        work.on_plan(PlanResult(now, boat.time_s, None, blocked=everything * (now < blocked_s)), boat, 1.0)
        assert work.advance(boat, 1.0) == (ends_s is not None and now >= ends_s)
