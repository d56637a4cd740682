"""Ids, names, and what it takes to add a kind of task."""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from safety.rig import Boat, box, file_in
from trackline.errors import InputError
from trackline.formats.missions.export import exported
from trackline.formats.scenario_file import load_draft, load_scenario
from trackline.geometry.segment import Segment
from trackline.links.bags.writer import make
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.mission import KINDS, STORED_TASK, Label, Mission
from trackline.tasks.survey import Survey
from trackline.team import scenarios_of

ROOT = Path(__file__).parents[2]
A, B, C = (Segment(x, 20.0, x, 60.0) for x in (0.0, 20.0, 90.0))
NAMED = Mission((Survey((A, C), (Label(7, "STA 10+00"), Label(3, "<far>")), name="north"), Hold(1.0, id=9)))


def identities(mission):
    return [(task.id, task.name) for task in mission.tasks], list(mission.labels.values())


def test_ids_stay_with_tasks_and_lines_when_a_mission_is_edited():
    first, second = Mission((Survey((A, B)), GoTo(1, 2))).tasks
    edited = Mission((Survey((C,)), second, first.share([1])))
    assert [task.id for task in edited.tasks] == [3, 2, 1]
    assert [(piece.line, piece.segment) for piece in edited.pieces] == [(2, C), (1, B)]
    twice = Mission((first, first))
    assert ([task.id for task in twice.tasks], list(twice.labels)) == ([1, 2], [0, 1, 2, 3])


def test_ids_and_names_go_through_ros_the_progress_record_and_a_gap(tmp_path):
    expected = [(10, "north"), (9, "")], [(7, "STA 10+00"), (3, "<far>")]
    assert identities(Mission.from_ros(NAMED.to_ros(make))) == identities(NAMED) == expected
    boat = Boat.sailing(*NAMED.tasks, fence=box(-40, -30, 50, 100), for_s=25.0)
    file_in(tmp_path).save(boat.saved)
    assert (file_in(tmp_path).load(), identities(file_in(tmp_path).load().mission)) == (boat.saved, expected)
    assert [gap.piece.line for gap in boat.finish().gaps] == [3]
    texts = " ".join(event.text for event in boat.heard["events"])
    assert "line <far> from 0 m to 40 m cannot" in texts and "task north ended" in texts


def test_a_teams_lines_keep_their_ids():
    whole = load_scenario("team")
    shares = [piece for own in scenarios_of(whole).values() for piece in own.mission.pieces]
    assert sorted(shares, key=lambda piece: piece.line) == list(whole.mission.pieces)


@pytest.mark.parametrize(
    ("name", "text", "names"),
    [
        ("a.csv", "name,lat1,lon1,lat2,lon2\nXL-1,50,-4,50.001,-4\n,50,-4.001,50.001,-4.001\n", ["XL-1", ""]),
        (
            "a.lnw",
            "LNS 1\nLIN 3\nPTS 500000 0\nPTS 500000 50\nPTS 500050 90\nLNN Bend 4\nEOL\n",
            ["Bend 4/1", "Bend 4/2"],
        ),
        (
            "a.yaml",
            "version: 1\ntasks:\n- name: No\n"
            "  survey: {lines: [{name: 045, from: {x: 0, y: 0}, to: {x: 0, y: 9}}]}\n",
            ["045"],
        ),
    ],
)
def test_lines_keep_the_names_that_a_file_gives_them_and_are_exported_with_them(tmp_path, name, text, names):
    (tmp_path / name).write_text(text)
    draft = load_draft(tmp_path / name, {"crs": "EPSG:32631"} if name.endswith("lnw") else {})
    assert [label.name for label in draft.mission.labels.values()] == names
    assert draft.mission.tasks[0].name == ("No" if name.endswith("yaml") else "")
    for out in (tmp_path / "b.geojson", tmp_path / "b.gpx"):
        out.write_text(exported(draft, out)[0])
        assert load_draft(out).mission.line_title(0) == names[0]


def test_a_kind_that_is_not_registered_is_an_error_everywhere():
    @dataclass(frozen=True)
    class Orbit(GoTo):
        pass

    for use in (lambda task: Mission((task,)), STORED_TASK.write):
        with pytest.raises(InputError, match="Orbit is not a registered kind of task"):
            use(Orbit(1.0, 2.0))
    message = NAMED.to_ros(make)
    message.tasks[1].kind = "orbit"
    with pytest.raises(InputError, match="task 2: the kind 'orbit' is not one of survey, go_to"):
        Mission.from_ros(message)
    with pytest.raises(InputError, match="the kind 'orbit' is not one of survey, goto"):
        STORED_TASK.read({"kind": "orbit", "id": 1, "name": ""})


def test_the_manuals_new_kind_of_task_is_sailed_recorded_and_judged(tmp_path):
    page = (ROOT / "docs/extending.md").read_text()
    core = shutil.copytree(ROOT / "ws/src/trackline/trackline", tmp_path / "trackline")
    (core / "tasks/square.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    register = core / "tasks/mission.py"
    register.write_text(register.read_text().replace(f'"{KINDS[-1]}")', f'"{KINDS[-1]}", "square")', 1))
    (tmp_path / "w.yaml").write_text(
        "version: 1\nstart: {x: 0, y: -9, heading_deg: 0}\ntasks:\n- square: {x: 0, y: 0, side_m: 40}\n"
    )
    script = "import trackline as t; t.sail('w.yaml', 'run'); t.evaluate('run/bag', 'again')"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    summary = json.loads((tmp_path / "again/summary.json").read_text())
    assert summary["outcome"] == "complete" and summary["duration_s"] > 60.0
