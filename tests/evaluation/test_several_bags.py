"""A real boat's mission that was broken off: by a change of battery, or a node's restart."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from evaluation.voyages import copied, evaluated
from survey.worlds import survey, world
from trackline import topics
from trackline.errors import InputError
from trackline.evaluation.log.joined import JoinedLog
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.run.summary import Assessment
from trackline.links.bags.reader import open_bag
from trackline.links.bags.setup import NODES, Setup, setup_text
from trackline.links.bags.writer import BagWriter
from trackline.messages import Event, MissionState, MissionStatus, Odometry, Outcome, Severity
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Mission, Orders

SCENARIO = world(survey((10, 0, 50, 0)))
LINE = SCENARIO.mission


def leg(clock_s, elapsed_s, from_x, to_x, *, ends=False, mission=LINE):
    """East at 2 m/s, with a position every half second."""
    yield topics.ORDERS, Orders(clock_s, mission)
    for t in np.arange(0.0, (to_x - from_x) / 2 + 0.1, 0.5).tolist():
        yield topics.ODOMETRY, Odometry(clock_s + t, from_x + 2 * t, 0.0, 0.0, 2.0, 0.0, 0.0)
        status = MissionStatus(clock_s + t, MissionState.RUNNING, elapsed_s=elapsed_s + t)
        yield topics.MISSION_STATUS, status
    yield topics.EVENTS, Event(status.time_s, Severity.INFO, "note", f"at {to_x}")
    if ends:
        yield topics.MISSION_STATUS, replace(status, state=MissionState.FINISHED, outcome=Outcome.COMPLETE)


def log_of(*legs):
    log = RunLog(SCENARIO)
    for record in (record for one in legs for record in one):
        log.record(*record)
    return log


def judged(log):
    summary = Assessment(log).summary(NODES, None)
    return summary["outcome"], [(gap["start_m"], gap["end_m"], gap["reason"]) for gap in summary["gaps"]]


def bag_of(folder, records):
    folder.parent.mkdir(parents=True, exist_ok=True)
    with BagWriter(folder) as bag:
        bag.describe(setup_text(Setup(SCENARIO, NODES, None)))
        for record in records:
            bag.record(*record)
    return folder


def test_the_bags_of_a_battery_change_are_one_complete_run_in_either_order(tmp_path):
    before = bag_of(tmp_path / "before", leg(9000, 0, 0, 30))
    after = bag_of(tmp_path / "after", leg(70, 14, 24, 60, ends=True))  # its clock has started again
    summary = evaluated([after, before], tmp_path / "out")
    assert (summary["outcome"], summary["coverage"]["share"], summary["duration_s"]) == ("complete", 1, 35)
    assert [(event["t_s"], event["text"]) for event in summary["events"]] == [(15, "at 30"), (35, "at 60")]
    with pytest.raises(InputError, match="given twice"):
        evaluated([before, before / "before.mcap"], tmp_path / "out")


@pytest.mark.parametrize(("clock_s", "elapsed_s"), [(120, 20), (5000, 15.2)], ids=["recorder", "battery"])
def test_nothing_is_covered_between_the_bags(clock_s, elapsed_s):
    logs = [log_of(leg(100, 0, 0, 30)), log_of(leg(clock_s, elapsed_s, 40, 60, ends=True))]
    assert judged(JoinedLog(logs))[1] == [(20, 31, "not_recorded" if clock_s == 120 else "missed")]


@pytest.mark.parametrize("task", [GoTo(35.0, 0.0, 1.0), Hold(30.0, (35.0, 0.0))])
def test_a_place_reached_or_a_wait_made_while_the_recorder_was_down_is_not_complete(task):
    mission = Mission((task,))
    legs = leg(100, 0, 0, 30, mission=mission), leg(200, 100, 40, 60, ends=True, mission=mission)
    assert judged(JoinedLog([log_of(one) for one in legs]))[0] == "partial"


def test_two_attempts_are_judged_by_their_tracks_and_other_missions_are_refused():
    first, second = log_of(leg(0, 0, 0, 30, ends=True)), log_of(leg(0, 0, 24, 40, ends=True))
    assert judged(JoinedLog([first, second])) == ("partial", [(30, 40, "not_sailed")])
    other = log_of(leg(0, 0, 0, 9, mission=Mission((GoTo(9.0, 0.0),))))
    with pytest.raises(InputError, match="different missions; --mission"):
        JoinedLog([first, other])


def test_an_executive_that_was_down_for_a_while_costs_none_of_the_track():
    log = log_of(leg(100, 0, 0, 30), leg(160, 14, 24, 60, ends=True))
    assert (judged(log), log.track().t[-1]) == (("complete", []), 78)


def test_a_simulation_whose_recorder_restarted_is_joined_but_two_simulations_are_not(sailed, tmp_path):
    def part(name, keeps):
        def change(messages):
            cut_ns = messages[len(messages) // 3][1]
            latched = ("/recording/setup", "/mission/orders")
            return [one for one in messages if one[0].topic in latched or keeps(one[1] < cut_ns)]

        return copied(sailed / "bag", tmp_path / name, change=change)

    summary = evaluated([part("a", bool), part("b", lambda is_early: not is_early)], tmp_path / "out")
    assert summary["outcome"] == "complete"
    assert (tmp_path / "out/track.csv").read_text() == (sailed / "track.csv").read_text()
    with pytest.raises(InputError, match="separate simulations"):
        evaluated([tmp_path / "a", sailed], tmp_path / "out")


def test_a_teams_folder_gives_the_bag_of_the_boat_named(tmp_path):
    shutil.copytree(bag_of(tmp_path / "alpha/bag", leg(0, 0, 0, 2)), tmp_path / "bravo/bag")
    with open_bag(tmp_path, "/bravo") as bag:
        assert bag.files == [tmp_path / "bravo/bag/bag.mcap"]
    with pytest.raises(InputError, match="holds the runs of alpha, bravo"), open_bag(tmp_path):
        pass
