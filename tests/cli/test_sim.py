import io
import json
import signal
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from rosbags.rosbag2 import Reader

from trackline.cli.terminal import say
from trackline.formats.scenario_file import load_scenario
from trackline.jobs.sailing import run_scenario
from trackline.team import scenarios_of

ROOT = Path(__file__).parents[2]


def test_run_folder(trackline_cli, short, tmp_path):
    status, output, progress = trackline_cli("sim", short, "--out", "run", "--seed", 3)
    assert status == 0
    assert f"Report: {tmp_path}/run/report.html" in output
    assert "100%" in progress
    assert "\x1b" not in output + progress
    summary = json.loads(Path("run/summary.json").read_text())
    track = np.genfromtxt("run/track.csv", delimiter=",", names=True)
    assert (summary["outcome"], summary["seed"], summary["gaps"]) == ("complete", 3, [])
    assert tuple(track[0])[:4] == (0, 0, 0, 90)
    assert np.diff(track["t_s"]) == pytest.approx(0.1)
    assert track["t_s"][-1] == summary["duration_s"]
    with Reader("run/bag") as bag:
        assert bag.topics["/sim/truth"].msgcount >= len(track)

    assert trackline_cli("sim", short, "--out", "run", "--seed", 3)[0] == 0
    assert Path("run/track.csv").read_text() == Path("run/earlier/1/track.csv").read_text()


@pytest.mark.parametrize(
    ("extra", "expected", "said"),
    [
        ("time_limit 3", 1, "the mission ended first"),
        ("line 0 60 4 60\nobstacle 2 60 0 0 20 20", 3, "moored"),
    ],
)
def test_exit_status_and_gaps(trackline_cli, short, extra, expected, said):
    short.write_text(short.read_text() + extra)
    status, output, _ = trackline_cli("sim", short, "--out", "run")
    assert status == expected
    assert said in output


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["short.test", "--set", "planner.sped_mps=1"], "--set: unknown setting 'planner.sped_mps'; did you"),
        (["short.test", "--set", "planner.speed_mps=nan"], "finite"),
        (["short.test", "--set", "planner.speed_mps"], "KEY=VALUE"),
        (["pond", "--set", "vessel=lutra"], "takes it as --vessel"),
        (["[bold]\x1b.yaml"], "[bold]?.yaml does not exist"),
        (["."], "trackline campaign"),
    ],
)
def test_bad_input_gets_one_line_and_no_folder(trackline_cli, short, arguments, said):
    status, output, errors = trackline_cli("sim", *arguments, "--out", "run")
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert said in errors
    assert not Path("run").exists()


def test_ctrl_c_still_writes_the_folder(spawn, tmp_path):
    (tmp_path / "long.test").write_text("start 0 0 90\nline 10 0 5000 0\n")
    process = spawn("trackline.cli.main", "sim", "long.test", "--out", "run")
    assert "mission started" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=60)
    assert (process.returncode, "Traceback" in errors) == (1, False)
    assert json.loads((tmp_path / "run/summary.json").read_text())["outcome"] == "aborted"
    with Reader(tmp_path / "run/bag") as bag:
        assert bag.message_count > 0


def test_a_terminal_that_takes_only_ascii(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    say("Ærø harbour")
    assert sys.stdout.buffer.getvalue() == b"?r? harbour\n"


def test_help_imports_nothing_heavy():
    code = "import sys, trackline.cli.main; print(*{'numpy', 'numba', 'pydantic'} & set(sys.modules))"
    found = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT / "ws/src/trackline", text=True)
    assert found.split() == []


def test_version(trackline_cli):
    release = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert trackline_cli("--version") == (0, f"trackline {release}\n", "")


def test_settings_page_is_current(trackline_cli):
    page = (ROOT / "docs" / "settings.md").read_text()
    assert trackline_cli("settings")[1] == page, "remake it: trackline settings > docs/settings.md"


@pytest.mark.parametrize("world", sorted(path.stem for path in (ROOT / "sim_worlds").glob("*.yaml")))
def test_bundled_worlds_get_under_way(world):
    """benchmarks/worlds.py sails them all to the end."""
    boat, *_ = scenarios_of(load_scenario(world)).values()
    summary = run_scenario(replace(boat, mission=replace(boat.mission, time_limit_s=4.0)), 0)
    assert summary["detail"] == "the time limit of 4 s was reached"
    assert summary["planner"]["plans"] > 0


@pytest.mark.parametrize("world", ["harbour", "pond"])
def test_the_first_worlds_that_users_try_are_sailed_cleanly(world):
    summary = run_scenario(load_scenario(world), 0)
    assert (summary["outcome"], summary["warnings"], summary["gaps"]) == ("complete", [], [])
