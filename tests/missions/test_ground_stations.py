"""QGroundControl's and Mission Planner's files, and the real files of every format."""

import json
from dataclasses import astuple
from pathlib import Path

import pytest

from missions.files import allows, at, box, item, lat_lon, lines_of, pattern, plan
from missions.specimens import WAYPOINTS, rows
from trackline.errors import InputError
from trackline.formats.scenario_file import load_draft
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.waypoints import Waypoints

REAL = Path(__file__).parents[3] / "shared/data/missions"
SQUARE = box(-100, -100, 100, 100)


@pytest.mark.skipif(not REAL.is_dir(), reason="../shared is absent")
@pytest.mark.parametrize(
    ("name", "counts", "skipped"),
    [
        ("sgp_survey_with_fence.plan", (22, 44, 1, 1), ["command 22"]),
        ("sgp_lake_fence_only.plan", (0, 0, 0, 1), []),
        ("mavsdk_survey.plan", (2, 8, 1, 0), ["command 530", "4 times", "turnaround of 10 m"]),
        ("volga_grid.waypoints", (0, 145, 0, 0), []),
        ("avnav_route.gpx", (0, 11, 0, 0), []),
        ("f2c_swaths.geojson", (3, 0, 0, 0), []),
        ("f2c_area_geojson.json", (0, 0, 1, 0), []),
    ],
)
def test_real_files_give_their_counts(name, counts, skipped):
    draft = load_draft(REAL / name)
    assert astuple(draft.counts) == counts
    assert all(words in text for words, text in zip(skipped, draft.skipped, strict=True))


def test_commands_become_tasks_in_order_and_the_rest_are_listed(write):
    items = [
        *(
            item(22, 0, 0),
            item(16, 10, 0),
            item(178, first=1, second=2),
            item(16, 10, 50),
            item(19, 30, 50, 20),
        ),
        *(item(93, first=5), item(16, 60, 50, 0, 3), item(177, first=2), item(20), item(17), item(16, 9, 9)),
        {"type": "ComplexItem", "complexItemType": "StructureScan"},
    ]
    draft = load_draft(
        write(
            "a.plan",
            plan(
                *items, home=(-5, -5), circles=[(True, (0, 0), 99)], rallyPoints={"points": [[50.2, -4.6, 0]]}
            ),
        )
    )
    route, station, wait, near, home = draft.mission.tasks
    assert type(route) is Waypoints and [at(draft, *point) for point in route.points] == [(10, 0), (10, 50)]
    assert (station.duration_s, at(draft, *station.point), wait) == (20, (30, 50), Hold(5.0))
    assert (type(near), near.radius_m, at(draft, home.x, home.y)) == (GoTo, 3, (-5, -5))
    listed = ["NAV_TAKEOFF (line 6)", "DO_CHANGE_SPEED", "DO_JUMP", "never ends", "StructureScan", "rally"]
    assert all(words in text for words, text in zip(listed, draft.skipped, strict=True))


@pytest.mark.parametrize(
    ("given", "lines"),
    [
        (pattern([(0, 0), (0, 50), (9, 50), (9, 0)]), [((0, 0), (0, 50)), ((9, 50), (9, 0))]),
        (pattern([(0, -8), (0, 0), (0, 50), (0, 58)], turnaround_m=8), [((0, 0), (0, 50))]),
        (
            pattern([(0, 0), (0, 20), (0, 40), (0, 50), (9, 50), (9, 30), (9, 0)], hovers=True),
            [((0, 0), (0, 50)), ((9, 50), (9, 0))],
        ),
        (
            pattern(
                [(0, -8), (0, 0), (0, 50), (40, 50), (48, 50)],
                "CorridorScan",
                8,
                polyline=box(0, 0, 1, 1)[:3],
            ),
            [((0, 0), (0, 50)), ((0, 50), (40, 50))],
        ),
    ],
)
def test_patterns_give_their_lines_without_turnarounds(write, given, lines):
    assert lines_of(load_draft(write("a.plan", plan(given)))) == lines


def test_a_survey_saved_without_waypoints_is_laid_out_at_its_own_angle_and_spacing(write):
    lines = lines_of(
        load_draft(write("a.plan", plan(pattern([], polygon=box(0, 0, 60, 100)) | {"angle": 90})))
    )
    assert sorted(start[1] for start, _ in lines) == pytest.approx([10, 30, 50, 70, 90], abs=0.02)


def test_the_boat_keeps_inside_every_inclusion_and_outside_every_exclusion(write):
    zones = {
        "polygons": [(True, SQUARE), (False, box(10, 10, 30, 30))],
        "circles": [(True, (0, 0), 120), (False, (-40, 0), 10)],
    }
    draft = load_draft(write("a.plan", plan(**zones)))
    assert draft.counts.fences == 4
    assert all(allows(draft, *point) for point in [(0, 0), (99, 0), (84, 84), (-29.9, 0)])
    assert not any(allows(draft, *point) for point in [(101, 0), (86, 86), (20, 20), (-30.01, 0)])
    assert draft.fence.depth(*draft.frame.to_map(*lat_lon(20, 12))) == pytest.approx(-2.0, abs=0.01)


def test_exclusions_alone_leave_the_rest_of_the_water_open(write):
    draft = load_draft(write("a.plan", plan(item(16, 0, 0), polygons=[(False, box(20, -900, 30, 900))])))
    assert [allows(draft, x, y) for x, y in [(25, 0), (-400, 0), (400, 0), (25, 950)]] == [
        False,
        True,
        True,
        True,
    ]


def test_a_home_left_over_from_another_site_is_listed_and_not_used(write):
    text = json.loads(plan(item(16, 0, 0), item(16, 50, 0)))
    text["mission"]["plannedHomePosition"] = [-35.36, 149.16, 584]
    draft = load_draft(write("a.plan", json.dumps(text)))
    start = draft.scenario({}).conditions
    assert "starting at home" in draft.skipped[0] and at(draft, start.x, start.y) == (-24, 0)


@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("a.waypoints", WAYPOINTS),
        ("A.WAYPOINTS", WAYPOINTS.replace("\n", "\r\n\r\n").encode("utf-16")),
        ("a.txt", WAYPOINTS.replace("\t", "   ")),
        ("a.csv", WAYPOINTS.replace("\t", ",").replace("110", "110,,,,,,,,,,,")),
        ("a.waypoints", WAYPOINTS.replace("\t", ";").replace(".", ",")),
    ],
)
def test_the_first_row_is_home_however_the_file_was_saved(write, name, saved):
    draft = load_draft(write(name, saved))
    start = draft.scenario({}).conditions
    assert [(at(draft, *task.point), task.duration_s) for task in draft.mission.tasks] == [
        ((0, 0), 20),
        ((0, 50), 7.5),
    ]
    assert (at(draft, start.x, start.y), draft.counts.waypoints) == ((-9, 0), 2)


def test_mission_planner_fences(write):
    vertices = [item(5001, *point, 4) for point in SQUARE] + [
        item(5002, *point, 3) for point in box(0, 0, 30, 30)[:3]
    ]
    draft = load_draft(write("a.waypoints", rows(*vertices, item(5004, -50, -50, 10))))
    assert [allows(draft, *point) for point in [(0, 50), (20, 5), (-50, -45), (0, 101)]] == [
        True,
        False,
        False,
        False,
    ]


def test_a_hand_edit_may_leave_comments_and_trailing_commas(write):
    text = plan(item(16, 0, 0), item(206)).replace('"items": [', '"ITEMS": [ // {"the work\n/* }\n */')
    draft = load_draft(write("a.plan", "\ufeff" + text.replace("   }\n  ]", "   },\n  ]")))
    assert (draft.counts.waypoints, draft.skipped) == (1, ("command 206 DO_SET_CAM_TRIGG_DIST (line 22)",))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.plan", plan(item(16, 0, 0))[:-40], r"line \d+: not valid JSON"),
        ("a.plan", '{"type": "Point"}', "line 1: this is not a QGroundControl plan"),
        ("a.plan", "[" * 100_000, "nested too deeply"),
        ("a.plan", '{"a": "b\n", "c": {}}', "line 1: not valid JSON"),
        ("a.plan", plan(item(16, 0, 0, frame=1)), "line 6: frame 1 does not give latitude"),
        ("a.plan", plan(item(206)), "holds no positions; not carried out: command 206"),
        ("a.plan", plan(pattern([(0, 0), (0, 50), (9, 50)])), "3 waypoints do not make lines of 2"),
        ("a.plan", plan(polygons=[(None, SQUARE)]), "inclusion must be true or false"),
        (
            "a.plan",
            plan(polygons=[(True, [(0, 0), (9, 9), (9, 0), (0, 9)])]),
            r"line \d+: the outline crosses",
        ),
        ("a.plan", plan(polygons=[(True, SQUARE)], circles=[(True, (500, 0), 9)]), "do not overlap"),
        ("a.plan", plan(polygons=[(True, SQUARE)], circles=[(False, (0, 0), 900)]), "cover all the water"),
        ("a.plan", plan(circles=[(False, (0, 0), -5)]), "radius cannot be -5"),
        ("a.waypoints", WAYPOINTS + "3\t0\t3\t16\n", "line 5: expected 12 numbers"),
        ("a.waypoints", WAYPOINTS.replace("7.5", "soon"), "line 4: 'soon' is not a number"),
        ("a.waypoints", WAYPOINTS.partition("\n")[2], "line 1: expected the first line to be QGC WPL 110"),
        ("a.waypoints", rows(*(item(5002, *p, 4) for p in SQUARE[:3])), "line 2: .* should have 4 vertices"),
    ],
    ids=lambda value: value[:12],
)
def test_faults_name_their_place_and_cause(write, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        load_draft(write(name, text))
