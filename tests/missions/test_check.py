import json

import pytest

from missions.files import EVERY_TASK, FRAME, box, feature, geojson, item, pattern, plan
from trackline.errors import InputError
from trackline.formats.mission_file import mission_for
from trackline.formats.scenario_file import load_draft, load_scenario

LINE = pattern([(0, 0), (0, 120)])
WORLD = "version: 1\nvessel: lutra\nstart: {lat: 50.2, lon: -4.6, heading_deg: 0}\n"


@pytest.fixture
def check(trackline_cli):
    def check(*arguments):
        status, output, _ = trackline_cli("check", *arguments, "--json")
        return status, json.loads(output)

    return check


def test_a_sound_mission_has_no_problems_and_a_known_cost(check, write):
    write("w.yaml", WORLD + "tasks: [{goto: {x: 0, y: 1205}}, {hold: {duration_s: 500}}]")
    status, facts = check("w.yaml")
    assert (status, facts["problems"]) == (0, [])
    assert [facts[name] for name in ("lines", "waypoints", "areas", "fences")] == [0, 1, 0, 0]
    drag_n = 3.0 * 1.2 + 6.0 * 1.2**2  # the vessel file's, at its speed of 1.2 m/s
    drive_w = 2 * 130 * (drag_n / 2 / 14) ** 1.5
    assert facts["expected"]["duration_s"] == 1500
    assert facts["expected"]["energy_wh"] == pytest.approx((1500 * 12 + 1000 * drive_w) / 3600, rel=0.02)


def test_every_kind_of_task_is_counted_and_priced(check, write):
    status, facts = check(write("w.yaml", EVERY_TASK), "--vessel", "lutra", "--out", "out")
    assert (status, facts["waypoints"], facts["areas"]) == (0, 3, 1)
    assert facts["expected"]["distance_m"] == pytest.approx(45 + 16 + 25 + 300, abs=8)


def test_land_fence_and_closed_water_are_told_apart(check, write):
    islands = [box(-9, 40, 9, 60)], [box(30, 30, 90, 90), box(45, 45, 75, 75)]
    write("land.geojson", geojson(*(feature("Polygon", rings) for rings in islands)))
    route = item(16, -20, 0), item(16, 0, 50), item(16, 60, 60), item(16, -20, 150), item(206)
    write("a.plan", plan(LINE, *route, polygons=[(True, box(-40, -40, 110, 100))]))
    status, facts = check("a.plan", "--chart", "land.geojson", "--vessel", "lutra")
    expected = [
        ("Line 1 cannot be sailed from 9", "outside the fence"),
        ("Line 1 cannot be sailed from 3", "on land"),
        ("waypoint 4 of task 2", "outside the fence"),
        ("waypoint 2 of task 2", "on land"),
        ("waypoint 3 of task 2", "no route"),
        ("Not carried out", "command 206"),
    ]
    assert status == 3 and len(facts["problems"]) == len(expected)
    assert all(any(what in text and why in text for text in facts["problems"]) for what, why in expected)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("tasks: [{goto: {x: 0, y: 6000}}]", "the battery holds 201 Wh above its reserve"),
        ("tasks: [{goto: {x: 0, y: 125}}]\ntime_limit_s: 60", "take 1:40, and the time limit is 1:00"),
        ("tasks: [{transit: {x: 0, y: 900, deadline_s: 100}}]", "Task 1 would miss its deadline"),
        ("mission: a.plan\ncurrent: {speed_mps: 2, toward_deg: 90}", "the current is too strong"),
        ("mission: a.plan\nfence: [{x: 30, y: -50}, {x: 200, y: 0}, {x: -90, y: 900}]", "start is outside"),
        ("mission: a.plan\nfence: [{x: 0, y: 0}, {x: 5, y: 0}, {x: 0, y: 5}]", "the fence holds no water"),
    ],
    ids=range(6),
)
def test_what_cannot_be_done_is_a_problem(check, write, text, problem):
    write("a.plan", plan(LINE))
    status, facts = check(write("w.yaml", WORLD + text))
    assert status == 3 and any(problem in each for each in facts["problems"])


def test_a_fence_alone_is_read_and_with_a_spacing_is_surveyed(check, write):
    write("a.plan", plan(polygons=[(True, box(0, 0, 60, 80))]))
    status, facts = check("a.plan")
    assert (status, facts["fences"], facts["expected"]) == (0, 1, None)
    status, facts = check("a.plan", "--spacing", "10", "--vessel", "lutra")
    assert (status, facts["problems"]) == (0, []) and 200 < facts["expected"]["line_m"] < 480


def test_the_part_of_an_area_that_is_ashore_is_a_problem(check, write):
    write("land.geojson", geojson(feature("Polygon", [box(-500, -500, 500, 0)])))
    write("a.geojson", geojson(feature("Polygon", [box(0, -50, 100, 50)])))
    (problem,) = check("a.geojson", "--chart", "land.geojson", "--vessel", "lutra")[1]["problems"]
    assert problem.startswith("Not carried out: 59% of an area")  # half, and a margin of 8.5 m
    outline = json.dumps([{"x": x, "y": y} for x, y in box(0, -50, 100, 50)])
    area = f"tasks: [{{survey: {{area: {{outline: {outline}, spacing_m: 10}}}}}}]"
    (in_a_world,) = load_draft(write("w.yaml", WORLD + area), {"chart": "land.geojson"}).skipped
    assert in_a_world.startswith("59% of an area") and in_a_world.endswith("(line 4)")


def test_each_boat_of_a_team_is_checked_on_its_own_share(check, write):
    write("a.plan", plan(pattern([(0, 0), (0, 300), (50, 300), (50, 0)])))
    boats = [
        {"name": name, "start": {"x": x, "y": -9, "heading_deg": 0}} for name, x in (("a", 0), ("b", 50))
    ]
    boats[1]["tasks"] = [{"hold": {"duration_s": 200}}]
    head = "version: 1\nvessel: lutra\norigin: {lat: 50.2, lon: -4.6}\nmission: a.plan\ntime_limit_s: 300\n"
    facts = check(write("w.yaml", f"{head}boats: {json.dumps(boats)}"))[1]
    assert facts["problems"] == ["b: It would take 7:38, and the time limit is 5:00"]
    assert facts["expected"]["duration_s"] == pytest.approx(309 / 1.2 + 200, abs=1)


def test_a_whole_file_with_its_axes_swapped_is_caught_by_whatever_knows_the_place(trackline_cli, write):
    path = write("a.csv", "lat,lon\n-4.6,50.2\n-4.6,50.201")
    write("land.geojson", geojson(feature("Polygon", [box(0, 0, 9, 9)])))
    write("w.yaml", WORLD + "mission: a.csv")
    assert "near 4.6000 S, 50.2000 E" in trackline_cli("check", "a.csv")[1]
    for arguments in (["w.yaml"], ["a.csv", "--chart", "land.geojson"]):
        status, _, errors = trackline_cli("check", *arguments)
        assert status == 2 and ("swapped" in errors or "longitude first" in errors)
    with pytest.raises(InputError, match="look swapped"):
        mission_for(load_draft(path), FRAME)


def test_the_pictures_show_the_mission_and_names_stay_text(trackline_cli, write, tmp_path):
    write("<b>.plan", plan(LINE, item(19, 30, 20, 5), polygons=[(True, box(-40, -40, 60, 100))]))
    _, output, _ = trackline_cli("check", "<b>.plan", "--vessel", "lutra", "--out", "out")
    rows = output.splitlines()
    first = {mark: next(n for n, row in enumerate(rows[1:]) if mark in row) for mark in "X+|oS"}
    assert first["X"] < first["+"] < first["|"] < first["o"] < first["S"]
    page = (tmp_path / "out/check.html").read_text()
    assert "<h1>&lt;b&gt;</h1>" in page and all(
        f'class="{kind}"' in page for kind in ("line", "gap", "fence")
    )


def test_a_start_ashore_moves_to_the_water_that_the_work_is_in(write):
    land = write(
        "land.geojson", geojson(feature("Polygon", [box(20, -300, 200, 300), box(90, -30, 150, 30)]))
    )
    path = write("a.plan", plan(LINE, home=(85, 0)))
    scenario = load_scenario(path, {"chart": str(land), "vessel": "lutra"})
    x, y = FRAME.to_map(*scenario.site.frame.to_geographic(scenario.conditions.x, scenario.conditions.y))
    assert (x, y) == pytest.approx((13, 0), abs=1) and scenario.site.home is None
