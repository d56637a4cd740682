import json
import math
from dataclasses import astuple

import pytest
import shapely

from missions.files import EVERY_TASK, allows, at, box, feature, geojson, lines_of
from missions.specimens import WHOLE
from trackline.formats.scenario_file import load_draft
from trackline.geometry.frame import LocalFrame
from trackline.tasks.survey import Survey

FORMATS = ["plan", "gpx", "geojson"]


def described(draft):
    """Each task's kind, places, duration and radius."""
    return [
        (
            type(task),
            [at(draft, *p) for p in task.places()],
            *(getattr(task, n, 0) for n in ("duration_s", "radius_m")),
        )
        for task in draft.mission.tasks
    ]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_round_trip_keeps_tasks_fence_and_start(trackline_cli, write, tmp_path, suffix):
    before = load_draft(write("a.plan", WHOLE))
    status, _, errors = trackline_cli("export", "a.plan", "--out", f"new/b.{suffix}")
    after = load_draft(tmp_path / f"new/b.{suffix}")
    assert (status, after.skipped) == (0, ()) and "Not exported: command 206" in errors
    assert described(after) == described(before) and at(after, *after.launch_near) == (-5, -5)
    assert after.counts.fences == 3 and after.fence.outline.area == pytest.approx(
        before.fence.outline.area, abs=0.5
    )
    assert [zone.circle[2] for zone in after.fence.zones if zone.circle] == [10]


@pytest.mark.parametrize("suffix", FORMATS)
def test_what_a_format_cannot_say_is_listed(trackline_cli, write, tmp_path, suffix):
    write("w.yaml", EVERY_TASK)
    _, _, errors = trackline_cli("export", "w.yaml", "--out", f"b.{suffix}")
    assert all(
        words in errors
        for words in ("least-energy", "heading on arrival", "docking", "sampling", "time limit")
    )
    tasks = described(load_draft(tmp_path / f"b.{suffix}"))
    assert [task[2:] for task in tasks] == [(0, 5), (9, 0), (0, 5), (0, 0.5)]
    assert tasks[1][1] == ([] if suffix == "plan" else [(0, 50)])


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_area_becomes_lines_and_a_hole_in_the_fence_stays_shut(trackline_cli, write, tmp_path, suffix):
    fence = feature("Polygon", [box(-99, -99, 199, 199), box(-50, -50, -40, -40)], role="fence")
    before = load_draft(write("a.geojson", geojson(feature("Polygon", [box(0, 0, 58, 100)]), fence)))
    trackline_cli("export", "a.geojson", "--out", f"b.{suffix}")
    after = load_draft(tmp_path / f"b.{suffix}")
    assert len(lines_of(after)) == 6 and not allows(after, -45, -45)
    for line, again in zip(lines_of(before), lines_of(after), strict=True):
        assert shapely.LineString(line).hausdorff_distance(shapely.LineString(again)) < 0.02


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_line_across_the_antimeridian_stays_short(trackline_cli, write, tmp_path, suffix):
    write("a.geojson", geojson(feature("LineString", [(-50, 0), (50, 0)], LocalFrame(-17, 180))))
    trackline_cli("export", "a.geojson", "--out", f"b.{suffix}")
    (task,) = load_draft(tmp_path / f"b.{suffix}").mission.tasks
    assert type(task) is Survey and task.lines[0].length == pytest.approx(100, abs=0.01)
    if suffix == "geojson":
        assert (
            math.dist(
                *json.loads((tmp_path / "b.geojson").read_text())["features"][1]["geometry"]["coordinates"]
            )
            < 1
        )


def test_a_plan_has_what_qgroundcontrol_requires(trackline_cli, write, tmp_path):
    write("a.csv", "lat1,lon1,lat2,lon2\n50,-4,50.001,-4\n50,-4.001,50.001,-4.001")
    trackline_cli("export", "a.csv", "--out", "b.plan")
    (survey,) = json.loads((tmp_path / "b.plan").read_text())["mission"]["items"]
    inner = survey["TransectStyleComplexItem"]
    assert [(each["doJumpId"], each["params"][4]) for each in inner["Items"]] == [
        (1, 50),
        (2, 50.001),
        (3, 50.001),
        (4, 50),
    ]
    assert {
        "TurnAroundDistance",
        "CameraTriggerInTurnAround",
        "HoverAndCapture",
        "Refly90Degrees",
        "CameraShots",
    } < set(inner)
    assert inner["CameraCalc"]["AdjustedFootprintSide"] == pytest.approx(71.7, abs=0.1)
    assert astuple(load_draft(tmp_path / "b.plan").counts) == (2, 4, 1, 0)


def test_nothing_is_overwritten(trackline_cli, write):
    path = write("a.plan", WHOLE)
    status, _, errors = trackline_cli("export", "a.plan", "--out", "a.plan")
    assert (status, path.read_text()) == (2, WHOLE) and "already exists" in errors
    assert "must end in .plan, .gpx, .geojson" in trackline_cli("export", "a.plan", "--out", "b.kml")[2]
