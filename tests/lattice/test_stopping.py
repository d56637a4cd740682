import json

import numpy as np
import pytest
from typer.testing import CliRunner

from trackline.cli.train import train
from trackline.errors import InputError
from trackline.formats.records.stopping_file import read_stopping, stopping_for, stopping_text
from trackline.planning.lattice.stopping import STEP_EXPANSIONS, chosen, until
from trackline.training.stopping import RATES, Profiles, trained_on

RATE = STEP_EXPANSIONS  # a step takes a second


def profile(durations, bound=1.5):
    rows = [(step * STEP_EXPANSIONS, s, s, 10, 2, bound, 50, 5, 9) for step, s in enumerate(durations)]
    return np.array(rows, float)


# A loose bound is the sign of a plan that is about to get much better.
TWO_KINDS = Profiles([profile([30, 30, 30, 20, 20, 20], 3.0), profile([20] * 6, 1.1)] * 200)


def test_the_ideal_and_the_fixed_times_are_those_worked_out_by_hand():
    assert TWO_KINDS.ideal(RATE) == (1.5, 20)
    assert TWO_KINDS.best_fixed(RATE) == (3, 20)
    assert TWO_KINDS.under(until(0), RATE) == (0, 25)
    assert TWO_KINDS.under(until(np.inf), RATE) == (5, 20)


def test_both_learners_wait_out_a_loss_for_a_later_gain_and_survive_the_file(tmp_path):
    path = tmp_path / "boat.stopping.json"
    path.write_text(stopping_text([trained_on(TWO_KINDS, RATE, 0)], {}))
    (trained,) = stopping_for(tmp_path / "boat.yaml")
    assert TWO_KINDS.under(trained.table, RATE) == TWO_KINDS.under(trained.network, RATE) == (1.5, 20)


def test_the_bundled_policy_for_the_nearest_rate_is_used():
    bundled = stopping_for()
    assert tuple(one.expansions_per_s for one in bundled) == RATES
    assert chosen("network", bundled, 1.2e5) is bundled[1].network
    assert chosen("table", bundled, 1e9) is bundled[-1].table


@pytest.mark.parametrize(
    ("field", "value"),
    [("goes_on", "AAAA"), ("goes_on", "?"), ("edges", [1.0]), ("weights", []), ("biases", [[1]] * 3)],
)
def test_a_damaged_policy_is_refused_by_name(tmp_path, field, value):
    record = json.loads(stopping_text(stopping_for()[:1], {}))
    record["policies"][0][field] = value
    (path := tmp_path / "p.json").write_text(json.dumps(record))
    with pytest.raises(InputError, match=r"p\.json: .*damaged"):
        read_stopping(path)


@pytest.mark.parametrize("command", ["stopping", "waypoint"])
@pytest.mark.parametrize("name", ["file/p.json", "p" * 300], ids=["under a file", "too long"])
def test_a_policy_that_could_not_be_written_is_refused_before_training(tmp_path, command, name):
    (tmp_path / "file").touch()
    result = CliRunner().invoke(train, [command, "--vessel", "lutra", "--out", str(tmp_path / name)])
    assert "cannot be written" in str(result.exception) and not result.output


def test_the_command_trains_every_rate_and_overwrites_nothing(tmp_path):
    words = ["stopping", "--out", str(out := tmp_path / "p.json"), "--episodes", "1", "--jobs", "1"]
    assert "cannot go astern" in str(CliRunner().invoke(train, [*words, "--vessel", "cworker4"]).exception)
    assert "lattice.expansions_per_s" in CliRunner().invoke(train, words).output
    assert len(read_stopping(out)) == len(RATES)
    assert "already exists" in str(CliRunner().invoke(train, words).exception)
