"""Mission files, sailed."""

import csv
import json
import math

import pytest
import shapely

from missions.files import box, feature, geojson, item, pattern, plan
from safety.rig import QUICK, Boat
from trackline.errors import InputError
from trackline.formats.scenario_file import load_scenario
from trackline.formats.world.mission import fence_of
from trackline.geometry.frame import LocalFrame
from trackline.jobs.campaign.cases import find_cases
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.survey import Survey
from trackline.world.fence import Zone

SETTINGS = [word for name, value in QUICK.items() for word in ("--set", f"{name}={value}")]


def test_a_plan_is_sailed_inside_its_fence_as_the_check_foretold(trackline_cli, write, tmp_path):
    lines = pattern([(0, 0), (0, 60), (8, 60), (8, 0)])
    zones = {"polygons": [(True, box(-25, -20, 30, 55))], "circles": [(False, (-4, 20), 3)]}
    path = write("a.plan", plan(item(22, 0, 0), lines, **zones))
    expected = json.loads(trackline_cli("check", path, "--vessel", "lutra", "--json")[1])["expected"]
    status, _, errors = trackline_cli("sim", path, "--vessel", "lutra", "--out", "run", *SETTINGS)
    summary = json.loads((tmp_path / "run/summary.json").read_text())
    assert status == 3 and "Not carried out: command 22" in errors
    assert {gap["reason"] for gap in summary["gaps"]} == {"fence"}
    fence = load_scenario(path).site.fence
    with (tmp_path / "run/track.csv").open() as track:
        assert min(fence.depth(float(row["x_m"]), float(row["y_m"])) for row in csv.DictReader(track)) > 3.0
    missed_m = sum(gap["end_m"] - gap["start_m"] for gap in summary["gaps"])
    assert missed_m == pytest.approx(expected["unreachable_line_m"], rel=0.25)
    assert summary["duration_s"] == pytest.approx(expected["duration_s"], rel=0.2)
    assert summary["energy_wh"] == pytest.approx(expected["energy_wh"], rel=0.2)


@pytest.mark.parametrize(("start_x", "least_m"), [(-20.0, 0.5), (-3.0, -3.5)], ids=["outside", "within"])
def test_the_way_into_a_fence_goes_round_an_exclusion_zone_or_out_of_it(start_x, least_m):
    wall = shapely.box(-6, -12, 0, 12)
    fence = fence_of((Zone(shapely.box(2, -15, 40, 15), True), Zone(wall, False)), [])
    boat = Boat.sailing(
        GoTo(20.0, 0.0), vessel="lutra", fence=fence, start=(start_x, 0.0, 0.0), current=(0, 0)
    )
    assert boat.finish().outcome == "complete"
    points = shapely.points([(state.x, state.y) for state in boat.track()])
    signed = shapely.distance(wall.exterior, points) * (1 - 2 * shapely.contains(wall, points))
    assert signed.min() > least_m


@pytest.mark.parametrize("origin", [(-17.0, 180.0), (78.0, -180.0)])
def test_lines_are_sailed_across_the_antimeridian_and_in_the_high_arctic(write, origin):
    frame = LocalFrame(*origin)
    halves = [[box(-40, -30, 0, 30)], [box(0, -30, 40, 30)]]
    features = (
        feature("LineString", [(-12, -3), (12, 4)], frame),
        feature("MultiPolygon", halves, frame, role="fence"),
    )
    scenario = load_scenario(write("a.geojson", geojson(*features)), {"vessel": "lutra", **QUICK})
    assert (scenario.mission.lines[0].length, len(scenario.site.fence.rings)) == (
        pytest.approx(25, abs=0.01),
        1,
    )
    boat = Boat(scenario)
    boat.start()
    assert (boat.finish().outcome, boat.missed_m(scenario.mission.lines), boat.alarms) == ("complete", 0, [])
    assert math.dist(frame.to_map(*scenario.site.frame.to_geographic(*boat.position)), (12, 4)) < 3


def test_a_world_names_a_mission_file_and_adds_to_it(write):
    write("a.plan", plan(pattern([(0, 0), (0, 60)]), circles=[(False, (20, 0), 5)]))
    text = """version: 1
origin: {lat: 50.2, lon: -4.6}
mission: {file: a.plan}
tasks: [{hold: {duration_s: 5}}]
current: {speed_mps: 0.2, toward_deg: 90}
fence: [{x: -90, y: -90}, {x: 90, y: -90}, {x: 0, y: 200}]
"""
    scenario = load_scenario(write("w.yaml", text), {"vessel": "lutra"})
    start, fence = scenario.conditions, scenario.site.fence
    assert ([type(task) for task in scenario.mission.tasks], scenario.site.vessel.name) == (
        [Survey, Hold],
        "lutra",
    )
    assert (start.x, start.y, start.yaw, start.current.east_mps) == pytest.approx(
        (0, -9, math.pi / 2, 0.2), abs=1e-3
    )
    assert [fence.contains(x, 0) for x in (0, 20, 80)] == [True, False, False]
    with pytest.raises(InputError, match=r"w.yaml, line 3: .*b.plan is not a file"):
        load_scenario(write("w.yaml", text.replace("a.plan", "b.plan")))


def test_a_campaign_takes_a_folders_mission_files_but_not_its_worlds_data(write, tmp_path):
    write("a.plan", plan(item(16, 0, 0)))
    write("b.csv", "lat,lon\n50,-4")
    assert [case.load({"vessel": "lutra"}).site.vessel.name for case in find_cases([tmp_path])] == [
        "lutra"
    ] * 2
    write("c.yaml", "version: 1")
    assert [case.label for case in find_cases([tmp_path])] == ["a", "c"]
