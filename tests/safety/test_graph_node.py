"""One boat on the real graph: the operator's commands, and two rows of the fault matrix."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from std_msgs.msg import Bool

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
    warning = "The boat has no chart and no fence, so nothing keeps it off the land\n"
    assert (rig.started, rig.status.state) == ((0, f"{warning}started bench\n"), "running")


@pytest.mark.parametrize("name", ["freeze the fix", "kill -9 executive"])
def test_a_row_of_the_matrix(rig, name):
    assert matrix.misses(result := matrix.measure(rig, ROWS[name])) == [], result


def test_the_stop_outlives_the_helm_and_a_watcher_signs_off(rig):
    lost = begin("hold", "--wait", "1", namespace="other")
    assert end(rig, begin("stop", "--wait", "60")) == (0, "the emergency stop is latched\n")
    rig.kill("helm")
    rig.respawn("helm")
    rig.sail(1.5)
    assert rig.command("resume").message == "cannot resume: the emergency stop is latched"
    watch = begin("status", "--watch", "--wait", "60")
    rig.client.listen(Bool, "operator/link")
    rig.until(lambda: rig.client.heard["operator/link"], tick_s=0.1)
    watch.send_signal(signal.SIGINT)
    status, shown = end(rig, watch)
    assert (status, "Helm:    standby (the emergency stop is latched)" in shown) == (0, True)
    rig.sail(6.0)
    assert ("link_lost" in rig.codes, rig.thrust) == (False, (0, 0))
    status, error = end(rig, lost)
    assert (status, "no boat answered on mission/hold within 1 s" in error) == (1, True)
