"""One boat on the real graph: the operator's commands, and three rows of the fault matrix."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from rosbags.highlevel import AnyReader

from safety import matrix

TRACKLINE = Path(sys.executable).with_name("trackline")
ROWS = {row.name: row for row in matrix.ROWS}


def begin(*words, namespace="boat"):
    """In the test's own domain, which the harness has put in the environment."""
    assert os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
    command = [TRACKLINE, "mission", *words, "--namespace", namespace]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def end(rig, process):
    rig.until(lambda: process.poll() is not None, tick_s=0.1)
    return process.returncode, process.communicate()[0]


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    with matrix.afloat(tmp_path_factory.mktemp("boat")) as rig:
        rig.started = end(rig, begin("start", rig.world, "--wait", "60"))
        yield rig
    summary = json.loads((rig.folder / "run/summary.json").read_text())
    assert summary["judged_from"] == "odometry"


def test_a_mission_is_started_from_a_file(rig):
    assert (rig.started, rig.status.state) == ((0, "started bench\n"), "running")


@pytest.mark.parametrize("name", ["freeze the fix", "kill -9 executive", "clock back 10 s"])
def test_a_row_of_the_matrix(rig, name):
    assert matrix.misses(result := matrix.measure(rig, ROWS[name])) == [], result


def test_a_killed_recorder_keeps_its_bag(rig):
    rig.kill("recorder")
    rig.respawn("recorder")
    with AnyReader([rig.folder / "run/earlier/1/bag"]) as reader:
        assert reader.topics["/boat/odom"].msgcount > 10


def test_the_stop_outlives_the_helm_and_commands_say_why_they_are_refused(rig):
    lost = begin("hold", "--wait", "3", namespace="other")
    assert end(rig, begin("stop", "--wait", "60")) == (0, "the emergency stop is latched\n")
    rig.kill("helm")
    rig.respawn("helm")
    watch = begin("status", "--watch", "--wait", "60")
    refusal = end(rig, begin("resume", "--wait", "60"))
    assert (refusal, rig.thrust) == ((1, "trackline: cannot resume: the emergency stop is latched\n"), (0, 0))
    rig.until(lambda: rig.client.node.count_publishers("operator/link") == 2, tick_s=0.1)
    watch.send_signal(signal.SIGINT)
    status, shown = end(rig, watch)
    assert status == 0
    assert "Helm:    standby (the emergency stop is latched)" in shown
    rig.sail(7.0)
    assert "link_lost" not in rig.codes
    status, error = end(rig, lost)
    assert (status, "no boat answered on mission/hold within 3 s" in error) == (1, True)
