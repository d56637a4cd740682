"""`trackline identify`, on bags that hold no truth."""

import itertools
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from identify.drives import CURRENT, DELAY_S, TOPICS, columns, record, trials, true_vessel, varied
from trackline import sensors, topics
from trackline.cli.identify import identify as command
from trackline.errors import InputError
from trackline.formats.vessel_file import load_vessel
from trackline.identify.fit import response_of
from trackline.identify.recording import recording_of
from trackline.identify.verdict import identify
from trackline.links.bags.reader import read_bag
from trackline.links.bags.writer import BagWriter
from trackline.messages import HelmStatus, PilotingMode
from trackline.sensors import Fix


def write_bag(folder, messages, namespace=""):
    with BagWriter(folder, namespace) as bag:
        for topic, message in messages:
            bag.record(topic, message)
    return folder


@pytest.fixture(scope="module")
def lutra_drive():
    return list(record(true_vessel("lutra"), varied(1), seed=1))


@pytest.mark.parametrize(("name", "told"), [("cworker4", "cworker4"), ("lutra", None)])
def test_a_boat_far_from_the_guess_is_recovered_from_a_noisy_bag(name, told, tmp_path, capsys):
    truth, (guess, suited) = true_vessel(name), load_vessel(name)
    write_bag(tmp_path / "bag", record(truth, varied(0)), "/boat")
    command(tmp_path, told, tmp_path / "mine.yaml")
    fitted, settings = load_vessel(tmp_path / "mine.yaml")
    errors = np.abs(np.divide(response_of(guess), response_of(truth)) - 1)
    assert errors[[0, 1, 3, 4]].min() > 0.3
    assert trials(fitted) == pytest.approx(trials(truth), rel=0.1)
    assert (fitted.mass_kg, settings) == (guess.mass_kg, suited)
    assert "% explained" in capsys.readouterr().out


def test_current_delay_and_compass_are_found_through_gaps_and_jumps(lutra_drive):
    fixes, headings, commands, modes = columns(lutra_drive)
    fixes = [replace(f, latitude_deg=f.latitude_deg + 3e-4 * (300 < f.time_s < 310)) for f in fixes]
    fixes = [Fix(f.time_s, math.nan, math.nan, math.nan) if 100 < f.time_s < 130 else f for f in fixes]
    headings = [replace(h, yaw=h.yaw + 0.1) for h in headings]
    fit, _ = identify(recording_of(fixes, headings, commands, modes), [load_vessel("lutra")[0]])
    assert fit.current_mps == pytest.approx(CURRENT.at(300), abs=0.05)
    assert fit.delay_s == pytest.approx(DELAY_S, abs=0.15)
    assert fit.compass_error == pytest.approx(-0.1, abs=0.04)
    assert trials(fit.vessel) == pytest.approx(trials(true_vessel("lutra")), rel=0.1)


def test_time_in_standby_is_left_out(lutra_drive):
    fixes, headings, commands, modes = columns(lutra_drive)
    modes.append(HelmStatus(300.0, PilotingMode.STANDBY, ""))
    assert recording_of(fixes, headings, commands, modes).usable_s == pytest.approx(288, abs=4)


def timid(throttle_share, rudder_share, bias=0.0):
    return ((throttle_share * throttle, rudder_share * rudder + bias) for throttle, rudder in varied(0))


@pytest.mark.parametrize(
    ("controls", "duration_s", "cause"),
    [
        (varied(0), 60, "only 4. s have a fix"),
        (
            itertools.repeat((0.6, 0.0)),
            150,
            "throttle hardly changes.*rudder hardly moves.*keeps one heading",
        ),
        (timid(0.4, 1.0), 200, "seldom above 40%"),
        (timid(1.0, 0.11, 0.06), 200, "turn .* is in doubt by .*%, so "),
    ],
)
def test_a_drive_that_says_too_little_is_refused(controls, duration_s, cause):
    messages = record(true_vessel("lutra"), controls, duration_s=duration_s)
    with pytest.raises(InputError, match=cause):
        identify(recording_of(*columns(messages)), [load_vessel("lutra")[0]])


def test_a_rudder_wired_backwards_is_refused(lutra_drive):
    fixes, headings, commands, modes = columns(lutra_drive[:6000])
    commands = [replace(c, rudder=-c.rudder) for c in commands]
    with pytest.raises(InputError, match="positive rudder turns to starboard"):
        identify(recording_of(fixes, headings, commands, modes), [load_vessel("lutra")[0]])


def test_a_bag_reads_back_from_its_folder_or_its_file(lutra_drive, tmp_path):
    folder = write_bag(tmp_path / "bag", lutra_drive[:31], "/a/b")
    expected = [message for topic, message in lutra_drive[:31] if topic == topics.HELM_COMMAND]
    for path in (tmp_path, folder, next(folder.glob("*.mcap"))):
        read = [recorded.message for recorded in read_bag(path, [topics.HELM_COMMAND], pytest.fail)]
        assert [(c.time_s, c.rudder) for c in read] == [pytest.approx((c.time_s, c.rudder)) for c in expected]
    assert list(read_bag(folder, [topics.TRUTH], pytest.fail)) == []
    with pytest.raises(InputError, match="nothing was recorded under /c; it has /a/b"):
        list(read_bag(folder, TOPICS, pytest.fail, "c"))


def test_a_bag_cut_off_by_a_power_loss_is_read_as_far_as_it_goes(lutra_drive, tmp_path):
    with BagWriter(tmp_path / "closed") as bag:
        for topic, message in lutra_drive[:31]:
            bag.record(topic, message)
        bag.flush()
        left = next((tmp_path / "closed").glob("*.mcap")).read_bytes() + b"\x06torn"
    (tmp_path / "bag").mkdir()
    (tmp_path / "bag" / "bag.mcap").write_bytes(left)
    warnings = []
    assert len(list(read_bag(tmp_path, [sensors.FIX], warnings.append))) == 10
    assert "the end of the recording is missing" in warnings[0]
    assert [path.read_bytes() for path in (tmp_path / "bag").iterdir()] == [left]


def test_bad_bags_are_named_and_nothing_is_overwritten(lutra_drive, tmp_path):
    mine = tmp_path / "mine.yaml"
    mine.write_text("precious")
    with pytest.raises(InputError, match="already exists"):
        command(tmp_path, out=mine)
    assert mine.read_text() == "precious"
    with pytest.raises(InputError, match="expected a run folder"):
        command(mine)
    with pytest.raises(InputError, match="there is no helm command"):
        command(write_bag(tmp_path / "bag", lutra_drive[:3]))
    storage = next((tmp_path / "bag").glob("*.mcap"))
    storage.write_bytes(storage.read_bytes()[:300])
    arguments = [sys.executable, "-m", "trackline.cli.main", "identify", str(tmp_path)]
    ended = subprocess.run(arguments, capture_output=True, text=True, check=False)
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1)
    assert "the bag is damaged" in ended.stderr
