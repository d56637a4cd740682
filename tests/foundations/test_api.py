import json
import subprocess
import sys

import pytest

import trackline

LINE = "start 0 0 90 1.5\nline 8 0 24 0\n"


def test_a_run_is_sailed_and_judged_as_the_commands_do_it(write, tmp_path, trackline_cli):
    world = write("short.test", LINE)
    sailed = trackline.sail(world, tmp_path / "api", seed=3, settings={"planner.speed_mps": 1.5})
    trackline_cli("sim", world, "--out", "cli", "--seed", 3, "--set", "planner.speed_mps=1.5")
    assert (tmp_path / "api/track.csv").read_bytes() == (tmp_path / "cli/track.csv").read_bytes()
    assert sailed["outcome"] == "complete"
    assert sailed == json.loads((tmp_path / "api/summary.json").read_text())
    assert trackline.evaluate("api", "judged") == sailed
    longer = write("longer.test", LINE + "line 0 50 10 50\n")
    assert trackline.evaluate("api", "again", mission=longer)["coverage"]["gap_m"] == pytest.approx(10)


@pytest.mark.parametrize(
    ("world", "options", "cause"),
    [
        ("nowhere", {}, "nowhere does not exist"),
        ("pond", {"seed": -1}, "the seed must be"),
        ("pond", {"seed": 1.5}, "the seed must be"),
        ("pond", {"settings": {"planner.sped": 1}}, "planner.sped"),
        ("pond", {"settings": ["planner.speed_mps=1"]}, "must map names to values"),
        ("pond", {"settings": {1: 2}}, "must map names to values"),
        ("pond", {"settings": {"vessel": "lutra"}}, "vessel is not a setting"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, world, options, cause):
    with pytest.raises(trackline.InputError, match=cause):
        trackline.sail(world, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, trackline; print(*trackline.__all__, 'numpy' in sys.modules)"
    told = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert told.split() == ["InputError", "evaluate", "sail", "False"]
