from dataclasses import replace

import numpy as np
import pytest

from evaluation.voyages import SAID, SEED, copied, replayed
from trackline import topics
from trackline.errors import InputError
from trackline.links.bags.reader import open_bag, read_bag
from trackline.links.bags.setup import NODES, setup_text
from trackline.links.bags.writer import BagWriter


def test_a_lockstep_bag_replays_identically(sailed, tmp_path, capsys):
    result = replayed(sailed, tmp_path)
    assert (result["status"], "all are identical" in capsys.readouterr().out) == (0, True)
    assert (result["differing"], result["events"], result["warnings"]) == (0, [], [])
    assert [one["text"] for one in result["refusals"]] == ["cannot resume while running"]
    rows = np.loadtxt(tmp_path / "replay.csv", delimiter=",", skiprows=1)
    assert len(rows) == len(
        {one.message.time_s for one in read_bag(sailed, [topics.HELM_COMMAND], pytest.fail)}
    )
    assert (rows[:, 5] == 0.7).sum() == 7  # the operator's stick
    said = read_bag(sailed, [topics.OPERATOR_COMMANDS], pytest.fail)
    assert [record.message.command for record in said] == list(SAID.values())


def test_a_changed_setting_shows_where_it_first_matters(sailed, tmp_path):
    """The operator is heard at 0.6 s, and in this copy never signs off."""

    def without_sign_off(messages):
        return [one for one in messages if b"sign_off" not in one[2] and one[1] < 4.4e9]

    bag = copied(sailed / "bag", tmp_path / "bag", change=without_sign_off)
    assert replayed(bag, tmp_path)["status"] == 0
    changes = ["failsafe.link_timeout_s=2", "failsafe.link_action=stop"]
    result = replayed(bag, tmp_path, set_=changes)
    (stretch,) = result["stretches"]
    assert (result["status"], stretch["start_s"]) == (1, pytest.approx(2.7, abs=0.11))
    assert stretch["throttle"]["max"] > 0.1
    assert ("replay", "link_lost") in [(event["only_in"], event["code"]) for event in result["events"]]
    assert replayed(bag, tmp_path, set_=changes, tolerance=1.0)["status"] == 0


def test_a_slower_plan_changes_the_throttle_but_not_the_operators_stick(sailed, tmp_path):
    result = replayed(sailed, tmp_path, set_=["planner.speed_mps=1.2"])
    assert (result["status"], result["throttle"]["rms"] > 0.1) == (1, True)
    assert result["stretches"][0]["from"]["x"] == pytest.approx(100, abs=1)
    rows = np.loadtxt(tmp_path / "replay.csv", delimiter=",", skiprows=1)
    assert rows[:, 5].mean() < rows[:, 3].mean()
    assert ((rows[:, 3] == 0.7) == (rows[:, 5] == 0.7)).all()
    assert "planner.speed_mps=1.2" in (tmp_path / "replay.html").read_text()


def test_topics_that_a_recorder_heard_out_of_turn_are_put_back_in_order(sailed, tmp_path):
    with open_bag(sailed) as bag:
        setup, records = bag.setup(boat := bag.boat(None)), list(bag.records(boat, list(topics.RECORDED)))
    lags = dict(
        zip(topics.RECORDED, np.random.default_rng(SEED).uniform(0.0, 3.0, len(topics.RECORDED)), strict=True)
    )
    with BagWriter(tmp_path / "bag") as writer:
        writer.describe(setup_text(replace(setup, mode=NODES)))
        early = (record for record in records if record.time_s < 4.4)  # before the operator takes the stick
        for topic, time_s, message in sorted(early, key=lambda record: record.time_s + lags[record.topic]):
            writer.record(topic, message, time_s + lags[topic])
    result = replayed(tmp_path / "bag", tmp_path)
    assert (result["commands"], result["differing"], result["events"]) == (43, 0, [])


def test_bad_input_is_named(sailed, tmp_path):
    with pytest.raises(InputError, match=r"--set: unknown setting 'planner\.sped_mps'"):
        replayed(sailed, tmp_path, set_=["planner.sped_mps=1"])
    with pytest.raises(InputError, match="--tolerance must be from 0 to 2"):
        replayed(sailed, tmp_path, tolerance=float("nan"))
    bag = copied(sailed / "bag", tmp_path / "bag", change=lambda messages: messages[1:50])
    with pytest.raises(InputError, match="recorder did not make it, so it cannot be replayed"):
        replayed(bag, tmp_path)
