"""`trackline up` and the launch file, run as a user runs them."""

import csv
import os
import re
import shutil
import signal
import subprocess
import time
from itertools import pairwise
from pathlib import Path

import pytest
from rosbags.highlevel import AnyReader

from ros.command import finish, summary_in, up
from ros.harness import PATIENCE_S, own_environment
from trackline import sensors, topics


def nodes_once(run, words):
    """Process ids by node name, once the run has printed these words."""
    assert any(words in line for line in run.stdout)
    listing = Path(f"/proc/{run.pid}/task/{run.pid}/children")
    nodes = {}
    while len(nodes) < 9:
        assert run.poll() is None
        time.sleep(0.1)
        for pid in listing.read_text().split():
            if match := re.search(r"/lib/trackline_ros/(\w+)", Path(f"/proc/{pid}/cmdline").read_text()):
                nodes[match[1]] = int(pid)
    return nodes


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.fixture(scope="module")
def sailed(world, tmp_path_factory):
    folder = tmp_path_factory.mktemp("up")
    with up(folder, world, "--seed", "3", "--set", "planner.speed_mps=1.5") as run:
        return *finish(run), folder / "run: 1"


def test_a_mission_is_sailed_and_reported(sailed):
    status, output, out = sailed
    summary = summary_in(out)
    assert (status, summary["outcome"], summary["mode"], summary["seed"]) == (0, "complete", "ros", 3)
    assert summary["coverage"]["share"] > 0.9
    assert summary["cross_track"]["rms_m"] < 0.3
    assert f"Report: {out / 'report.html'}" in output


def test_the_track_is_whole_and_shows_the_setting(sailed):
    *_, out = sailed
    with (out / "track.csv").open() as file:
        rows = list(csv.DictReader(file))
    times = [float(row["t_s"]) for row in rows]
    assert (times[0], float(rows[0]["y_m"])) == (0.0, -10.0)
    assert max(b - a for a, b in pairwise(times)) == pytest.approx(0.1)
    assert times[-1] == pytest.approx(summary_in(out)["duration_s"], abs=0.25)
    on_line = [float(row["speed_mps"]) for row in rows if 15 < float(row["y_m"]) < 35]
    assert sum(on_line) / len(on_line) == pytest.approx(1.5, abs=0.1)


def test_the_bag_has_every_topic(sailed):
    *_, out = sailed
    with AnyReader([out / "bag"]) as reader:
        unused = (
            topics.MANUAL_HELM,
            sensors.WATER,
            topics.CURRENT_ESTIMATE,
            topics.CURRENT_MODEL,
            topics.ROUTE,
        )
        unused += (topics.OPERATOR_COMMANDS, topics.SAMPLE_PLAN)
        used = {f"/{topic}" for topic in topics.RECORDED if topic not in unused}
        assert set(reader.topics) == {*used, "/recording/setup"}
        *_, (connection, _, data) = reader.messages(reader.topics["/mission/status"].connections)
        assert reader.deserialize(data, connection.msgtype).outcome == "complete"


def test_ctrl_c_aborts_the_mission_and_writes_the_run(tmp_path):
    with up(tmp_path, "open_water") as run:
        nodes = nodes_once(run, "mission started")
        os.killpg(run.pid, signal.SIGINT)
        status, output = finish(run)
    assert (status, summary_in(tmp_path / "run: 1")["outcome"]) == (1, "aborted")
    assert "node stopped" not in output
    assert not any(map(is_alive, nodes.values()))
    with AnyReader([tmp_path / "run: 1" / "bag"]) as reader:
        assert reader.message_count > 0


def test_a_dead_node_is_named_and_ends_the_run(tmp_path):
    with up(tmp_path, "open_water") as run:
        nodes = nodes_once(run, "Starting")
        os.kill(nodes["controller"], signal.SIGKILL)
        status, output = finish(run)
    assert status == 1
    assert "the controller node stopped (Killed)" in output
    assert not any(map(is_alive, nodes.values()))


def test_no_node_outlives_a_killed_command(tmp_path):
    with up(tmp_path, "open_water") as run:
        nodes = nodes_once(run, "Starting")
        run.kill()
        finish(run)
    end = time.monotonic() + PATIENCE_S
    while any(map(is_alive, nodes.values())):
        assert time.monotonic() < end
        time.sleep(0.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere.yaml"], "nowhere.yaml"),
        (["harbour", "--time-scale", "nan"], "--time-scale must be"),
        (["harbour", "--set", "planner.sped_mps=1"], "unknown setting"),
    ],
)
def test_bad_input_starts_nothing(tmp_path, arguments, message):
    with up(tmp_path, *arguments) as run:
        status, output = finish(run)
    (line,) = output.splitlines()
    assert status == 2
    assert message in line
    assert not any(tmp_path.iterdir())


@pytest.mark.skipif(not shutil.which("ros2"), reason="`ros2 launch` is not among the wheels")
def test_the_launch_file_sails_the_same_mission(world, tmp_path):
    arguments = [f"world:={world}", f"out:={tmp_path}", "namespace:=boat", "settings:=planner.speed_mps=1.5"]
    with own_environment() as environment:
        command = ["ros2", "launch", "trackline_bringup", "sim.launch.py", *arguments]
        subprocess.run(command, env=environment, check=True, timeout=PATIENCE_S)
    assert summary_in(tmp_path)["outcome"] == "complete"
    with AnyReader([tmp_path / "bag"]) as reader:
        assert "/boat/odom" in reader.topics
