import math
from dataclasses import replace

import numpy as np
import pytest

from trackline import topics
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.log.stores import Thinned
from trackline.evaluation.run.run_folder import exit_status
from trackline.evaluation.run.summary import Assessment
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import Trajectory
from trackline.messages import (
    Contacts,
    ControllerStatus,
    Event,
    MissionState,
    MissionStatus,
    Odometry,
    Outcome,
    PlanResult,
    Severity,
    Truth,
)
from trackline.tasks.goto import GoTo
from trackline.tasks.mission import Mission
from trackline.world.chart import Chart
from trackline.world.pieces import Gap, GapReason, Piece
from trackline.world.traffic.contact import Contact


def summarise(log):
    return Assessment(log).summary("lockstep", 0)


def swerve(t):
    return 5.0 if 20 < t < 30 else 0.0


def test_known_figures(logged):
    chart = Chart(np.zeros((20, 200), bool), 1.0, -20.0, -7.0)
    moored = Contact("hulk", 0.0, 50.0, 10.0, 0.0, 0.0, 4.0, 20.0)
    log = logged(lambda t: 0.25, chart=chart, contacts=(moored,), ending={"plans": 8, "achievable_plans": 6})
    summary = summarise(log)
    assert (summary["outcome"], exit_status(summary), summary["gaps"]) == ("complete", 0, [])
    assert (summary["duration_s"], summary["distance_m"], summary["energy_wh"]) == (60, 120, 1.667)
    assert summary["coverage"]["share"] == 1
    assert summary["cross_track"] == {"rms_m": 0.25, "max_m": 0.25}
    assert summary["safety"]["land_clearance_m"] == pytest.approx(7.25, abs=0.05)
    assert summary["safety"]["contact_clearance_m"] == 7.75
    assert summary["planner"]["achievable_share"] == 0.75
    assert np.nanmax(Assessment(log).cross_track) == -0.25  # north of an eastward line is to port


def test_a_gap_the_boat_did_not_notice_is_reported(logged):
    summary = summarise(logged(swerve))
    (gap,) = summary["gaps"]
    assert (gap["line"], gap["reason"]) == (1, "missed")
    assert (gap["start_m"], gap["end_m"], gap["from"]["x"]) == pytest.approx((30, 50, 40), abs=0.2)
    assert summary["cross_track"]["max_m"] == 5
    assert summary["cross_track"]["rms_m"] == pytest.approx(math.sqrt(25 / 5), abs=0.03)
    assert "missed 19.8 m" in summary["warnings"][0]


def test_gaps_take_the_boats_reasons(logged):
    barred = Gap(Piece(0, Segment(10.0, 0.0, 110.0, 0.0), 25.0, 48.0), GapReason.LAND)
    summary = summarise(logged(swerve, ending={"outcome": Outcome.PARTIAL, "gaps": (barred,)}))
    assert [(round(gap["start_m"]), gap["end_m"], gap["reason"]) for gap in summary["gaps"]] == [
        (30, 48, "land")
    ]
    assert exit_status(summary) == 3


def test_aground_is_a_failure_whatever_the_boat_thought(logged):
    summary = summarise(logged(aground_s=58))
    assert (summary["outcome"], exit_status(summary), summary["safety"]["aground_s"]) == ("failed", 1, 2.1)


def test_time_inside_a_moving_contact_warns_only(logged):
    oncoming = Contact("ferry", 0.0, 100.05, 0.0, math.pi, 3.0, 5.0, 20.0)
    summary = summarise(logged(contacts=(oncoming,)))
    assert (summary["outcome"], summary["safety"]["inside_contact_s"]) == ("complete", 4)
    assert summary["warnings"] == ["the boat was inside ferry for 4.0 s"]


def test_missions_that_never_ended_or_began(logged):
    log = logged(until=30, ending={"outcome": None})
    summary = summarise(log)
    assert (summary["outcome"], summary["coverage"]["share"]) == ("aborted", 0.5)
    assert [gap["reason"] for gap in summary["gaps"]] == ["not_sailed"]
    summary = summarise(RunLog(log.scenario))
    assert (summary["outcome"], summary["duration_s"], summary["coverage"]["share"]) == ("failed", 0, 0)


def test_late_repeated_and_unordered_messages(logged):
    log = logged()
    log.record(topics.MISSION_STATUS, replace(log.status, time_s=70.0))
    log.record(topics.MISSION_STATUS, replace(log.status, time_s=64.0, outcome=None))
    for time_s, elapsed_s in ((66.0, 61.0), (1.0, 0.0), (15.0, 10.0)):
        log.record(topics.TRUTH, Truth(Odometry(time_s, 9.0, 9.0, 0.0, 0.0, 0.0, 0.0), elapsed_s, 0.0, False))
    log.record(topics.EVENTS, Event(12.0, Severity.ALARM, "b", "second"))
    log.record(topics.EVENTS, Event(5.0, Severity.INFO, "a", "first"))
    assert log.track().t == pytest.approx(np.arange(601) / 10)
    assert [(event["t_s"], event["code"]) for event in summarise(log)["events"]] == [(0, "a"), (7, "b")]


def test_plans_and_computing(logged):
    log = logged(until=4)
    for start_s, y, compute_s in ((5.0, 0.0, 0.01), (6.0, 1.0, 0.03)):
        plan = Trajectory(np.array([[start_s, 0.0, y, 0.0, 0.0, 2.0, 2.0, 30.0]]))
        log.record(topics.PLAN, PlanResult(1, start_s, plan, compute_s=compute_s))
    for time_s, tracking, depth in ((5.0, False, 0), (6.0, True, 3), (7.0, True, 4), (99.0, True, 1)):
        log.record(topics.CONTROLLER_STATUS, ControllerStatus(time_s, tracking, 0.0, 0.0, 0.0, depth))
    assert log.followed_plan(2.0).tolist() == [[0, 0], [1, 0], [0, 1], [1, 1]]
    summary = summarise(log)
    assert summary["planner"]["compute_ms"] == {"min": 10, "mean": 20, "max": 30}
    assert summary["controller"]["depth"] == {"min": 3, "mean": 3.5, "max": 4}


def test_the_other_boats_of_a_team_are_traffic(logged):
    log = logged()
    for t in range(61):
        mate = Contact("mate", float(t), 120.0 - 2 * t, 7.0, math.pi, 2.0, 2.0, 4.0)
        log.record(topics.TRUTH, Truth(Odometry(5.0 + t, 2.0 * t, 0, 0, 2, 0, 0), t, 0.0, False, (mate,)))
    (met,) = summarise(log)["safety"]["contacts"]
    assert (met["name"], met["clearance_m"], met["t_s"]) == ("mate", 6, pytest.approx(30, abs=0.51))


def test_a_track_that_ends_before_the_mission_is_not_complete(logged):
    log = logged(until=30, ending=None)
    log.record(
        topics.MISSION_STATUS, MissionStatus(65.0, MissionState.FINISHED, Outcome.COMPLETE, elapsed_s=60)
    )
    summary = summarise(log)
    assert (summary["outcome"], summary["gaps"][0]["reason"]) == ("partial", "not_recorded")
    assert summary["warnings"] == ["there is no track for 30 s of the mission"]


def test_a_long_run_keeps_a_bounded_and_even_sample(logged):
    log = RunLog(logged(until=0).scenario)
    crowd = tuple(Contact(str(n), 0.0, n, 0.0, 0.0, 1.0, 2.0, 4.0) for n in range(49))
    for t in range(12_000):
        log.record(topics.EVENTS, Event(t, Severity.INFO, "code", ""))
        log.record(topics.CONTACTS, Contacts(t, crowd if t % 6000 < 40 else crowd[:1]))
    assert [event.time_s for event in log.events()] == [*range(5000), *range(7000, 12_000)]
    passages = log.tracked_traffic()
    assert (len(passages), passages[0][-1].x, len(passages[1])) == (1 + 2 * 48, 11_999, 40)
    thinned = Thinned(100)
    for number in range(45):
        thinned.add(number, 5)
    assert thinned.items == list(range(0, 45, 4))


@pytest.mark.parametrize(("first_x", "outcome"), [(20.0, "partial"), (70.0, "complete")])
def test_a_recording_that_begins_late_has_to_show_each_place_reached(logged, first_x, outcome):
    log = RunLog(replace(logged(until=0).scenario, mission=Mission((GoTo(first_x, 0.0), GoTo(120.0, 0.0)))))
    log.record(
        topics.MISSION_STATUS, MissionStatus(60.0, MissionState.FINISHED, Outcome.COMPLETE, elapsed_s=60)
    )
    for t in range(30, 61):
        log.record(topics.ODOMETRY, Odometry(t, 2.0 * t, 0.0, 0.0, 2.0, 0.0, 0.0))
    summary = summarise(log)
    assert (summary["outcome"], summary["warnings"][1]) == (
        outcome,
        "the recording begins 30 s into the mission",
    )
