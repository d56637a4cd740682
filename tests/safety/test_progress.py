import json
import os
from dataclasses import replace

import pytest

from safety.rig import FRAME, LINE, SURVEY, Boat, box, file_in, restart_through_the_disk
from trackline import topics
from trackline.errors import InputError
from trackline.formats.mission_file import mission_for
from trackline.formats.scenario_file import load_draft
from trackline.geometry.frame import LocalFrame
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold


@pytest.fixture(scope="module")
def saved():
    return Boat.sailing(Hold(1.0), SURVEY, GoTo(5.0, 5.0), Hold(9.0, (1.0, 2.0)), for_s=30.0).saved


@pytest.mark.parametrize("down_s", [0.0, 8.0])
def test_after_a_crash_the_mission_waits_and_then_resumes_mid_line(tmp_path, down_s):
    boat = Boat.sailing(for_s=41.9)
    along_m = boat.position[1] - LINE.y0
    boat.silent.add("executive")
    before = boat.run(down_s).saved
    restart_through_the_disk(boat, tmp_path)
    assert boat.saved == before
    assert 0.0 <= (along_m - boat.status.covered_m) / 2.0 <= 3.5
    assert (boat.run(10.0).state, boat.helm.mode) == ("paused", "standby")
    assert not any(command.throttle for command in boat.heard[topics.HELM_COMMAND][-85:])
    boat.command("resume")
    assert (boat.finish().outcome, boat.missed_m([LINE])) == ("complete", 0)
    assert min(state.y for state in boat.track()[420:]) > 40.0, "it began the line again"


def test_what_earlier_tasks_fell_short_of_outlives_a_restart(tmp_path):
    boat = Boat.sailing(SURVEY, Hold(30.0), fence=box(-40, -30, 40, 70))
    boat.until(lambda: boat.status.progress > 0.75)
    restart_through_the_disk(boat, tmp_path)
    boat.run(2.0).command("resume")
    assert boat.until(lambda: boat.executive.outcome) < 29.0
    assert (boat.status.outcome, {gap.reason for gap in boat.status.gaps}) == ("partial", {"fence"})
    assert boat.saved.home == pytest.approx((0.0, 0.0), abs=0.5)


def test_the_record_reads_back_whole(tmp_path, saved):
    assert file_in(tmp_path).load() is None
    file_in(tmp_path).save(saved)
    assert file_in(tmp_path).load() == saved


def test_a_mission_that_has_ended_is_kept_but_not_offered(tmp_path, saved):
    file_in(tmp_path).save(replace(saved, ended=True))
    assert file_in(tmp_path).load() is None
    assert json.loads((tmp_path / "ended.json").read_text())["version"] == 2


def test_a_write_that_fails_leaves_the_last_record(tmp_path, saved, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    file_in(tmp_path).save(saved)
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        file_in(tmp_path).save(replace(saved, elapsed_s=999.0))
    assert file_in(tmp_path).load() == saved


def changed(**fields):
    return lambda text: json.dumps(json.loads(text) | fields)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:100], "line 1: the record is damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "\0" * 100, "damaged|not a text file"),
        (lambda text: "[" * 100_000, "damaged"),
        (lambda text: '{"name": "someone else"}', "not a Trackline progress record"),
        (changed(version=3), "its version is 3, and this release reads 1 and 2"),
        (changed(origin=[51.0, -4.0]), r"from a world with origin \(51.0, -4.0\)"),
        (changed(left=[[7, 0, 5]]), "line 8 has no part"),
        (changed(left=[[0, 0, 500]]), "line 1 has no part"),
        (changed(begun=[]), "0 of 4 tasks"),
        (changed(home=[float("nan"), 0]), "damaged at .*home"),
        (changed(tasks=[]), "no tasks"),
    ],
)
def test_an_unusable_record_is_explained_and_kept(tmp_path, saved, spoil, message):
    path, file = tmp_path / "progress.json", file_in(tmp_path)
    file.save(saved)
    path.write_text(text := spoil(path.read_text()))
    (tmp_path / "progress.json.1").write_text("older")
    with pytest.raises(InputError, match=message) as caught:
        file.load()
    assert str(path) in str(caught.value)
    assert path.read_text() == text
    file.save(saved)
    assert [(tmp_path / f"progress.json.{n}").read_text() for n in (1, 2)] == ["older", text]
    assert file.load() == saved


TASKS = """version: 1
tasks:
  - survey: {lines: [{from: {x: 0, y: 0}, to: {x: 0, y: 50}}]}
  - goto: {x: 0, y: 0}
  - hold: {duration_s: 5, x: 0, y: 0}
  - hold: {duration_s: 5}
"""


def test_a_file_with_another_origin_keeps_its_place_on_the_earth(tmp_path):
    (path := tmp_path / "m.yaml").write_text(TASKS + "origin: {lat: 50.001, lon: -4}")
    survey, go_to, hold, here = mission_for(load_draft(path), FRAME).tasks
    for point in ((survey.lines[0].x0, survey.lines[0].y0), (go_to.x, go_to.y), hold.point):
        assert point == pytest.approx((0.0, 111.23), abs=0.01)
    assert here.point is None


@pytest.mark.parametrize(
    ("origin", "boat", "message"),
    [("", LocalFrame(43.01, -70.5), "it has no origin"), ("origin: {lat: 50, lon: 4}", FRAME, "too far")],
)
def test_a_file_that_cannot_be_placed_is_refused(tmp_path, origin, boat, message):
    (path := tmp_path / "m.yaml").write_text(TASKS + origin)
    with pytest.raises(InputError, match=f"m.yaml: .*{message}"):
        mission_for(load_draft(path), boat)
