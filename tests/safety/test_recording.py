"""Runs on a real boat: no truth, and recorders that are killed."""

import shutil

import pytest
from rosbags.highlevel import AnyReader

from safety.rig import Boat, scenario
from trackline import sensors, topics
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.run import run_folder
from trackline.formats.scenario_file import load_draft
from trackline.links.bags.writer import BagWriter
from trackline.playback.finishing import repair
from trackline.sensors import Battery
from trackline.tasks.mission import Orders


def test_a_run_with_no_truth_is_judged_from_odometry_and_says_so(tmp_path):
    (world := tmp_path / "site.yaml").write_text("version: 1\norigin: {lat: 50, lon: -4}\n")
    log, boat = RunLog(load_draft(world).recorded({})), Boat(scenario())
    boat.run(5.0).start()
    status = boat.finish()
    for topic in boat.heard.keys() - {topics.TRUTH}:
        for message in boat.heard[topic]:
            log.record(topic, message)
    summary = run_folder.write(tmp_path, log, mode="ros", seed=None)
    assert (summary["outcome"], summary["judged_from"], summary["energy_wh"]) == (
        "complete",
        "odometry",
        None,
    )
    assert summary["duration_s"] == pytest.approx(status.elapsed_s, abs=0.11)
    assert summary["coverage"]["covered_m"] == pytest.approx(120.0, abs=2.0)
    report = (tmp_path / "report.html").read_text()
    assert "own odometry" in report
    assert "True track" not in report
    assert not log.is_followed_by(boat.heard[topics.ORDERS][0])
    assert log.is_followed_by(Orders(boat.now + 1.0, log.scenario.mission))


@pytest.mark.parametrize(("cut", "junk", "kept"), [(0, b"", 30), (0, bytes(4096), 30), (200, b"", 20)])
def test_a_bag_that_was_never_closed_is_repaired_as_far_as_it_goes(tmp_path, cut, junk, kept):
    with BagWriter(tmp_path / "live" / "bag") as writer:
        for count in range(1, 35):
            writer.record(sensors.BATTERY, Battery(count, 0.5), 100.0 + count / 20 - 50 * (count > 15))
            if count % 10 == 0:
                writer.flush()
        bag = shutil.copytree(tmp_path / "live" / "bag", tmp_path / "bag")
    data = (bag / "bag.mcap").read_bytes()
    (bag / "bag.mcap").write_bytes(data := data[: len(data) - cut] + junk)
    assert repair(bag)
    with AnyReader([bag]) as reader:
        assert len(list(reader.messages())) == kept
    assert (bag / "bag.mcap.unclosed").read_bytes() == data
    assert not repair(bag)
