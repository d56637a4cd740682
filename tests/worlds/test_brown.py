import math
from pathlib import Path

import pytest

from trackline.errors import InputError
from trackline.formats.brown.config import NAMES
from trackline.formats.brown.suite import read_suite
from trackline.formats.scenario_file import load_scenario
from trackline.geometry.segment import Segment
from trackline.jobs.campaign.cases import find_cases
from trackline.settings import Settings

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared" / "scenarios"
PLAIN = "start 5 5 0\nline 5 10 5 25\n"
FULL = "# café\nstart 5 15 90 1.5  # east\n\nline 5 10 5 25\nobstacle 1 2 180 3\nmap_file the bay.map\n"
MAP = "10\n#__\n___#\n_#_\n"


def configured(write, text, overrides=()):
    write("c.scenario_config", text)
    return load_scenario(write("a.test", PLAIN + "parameter_file c.scenario_config"), dict(overrides))


def test_defaults(write):
    scenario = load_scenario(write("a.test", PLAIN))
    assert (scenario.name, scenario.site.vessel.name, scenario.site.chart) == ("a", "cworker4", None)
    a_point = {"planner.land_margin_m": 1, "planner.contact_margin_m": 1, "planner.enter_dead_end": True}
    assert scenario.site.settings == Settings().updated(a_point | {"colregs.enabled": False})
    assert scenario.conditions.current.at(0) == pytest.approx((0.5, 0))
    assert scenario.mission.time_limit_s == 3600


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("cp1252"),
        lambda text: text.replace("line ", "LINE\t").encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
    ],
)
def test_statements_however_saved(write, saved):
    write("the bay.map", saved(MAP))
    scenario = load_scenario(write("a.test", saved(FULL)))
    start, (contact,) = scenario.conditions, scenario.conditions.contacts
    assert (start.x, start.y, start.yaw, start.speed) == (5, 15, 0, 1.5)
    assert scenario.mission.lines == (Segment(5, 10, 5, 25),)
    assert (contact.width_m, contact.length_m, contact.course) == (5, 20, -math.pi / 2)
    assert contact.position(2) == pytest.approx((1, -4))
    assert scenario.site.chart.bounds == (0, 0, 30, 30)
    assert scenario.site.chart.land.tolist() == [[0, 1, 0], [0, 0, 0], [1, 0, 0]]


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("line 1 1 1 1", "zero length"),
        ("line 1 1 nan 1", "not a finite number"),
        ("line 1 1 1,5 1", "point for decimals"),
        ("line 1 1 1", "X1 Y1 X2 Y2"),
        ("lien 1 1 2 2", "unknown statement 'lien'"),
        ("obstacle 0 0 0 1 0 5", "width and length"),
        ("start 1e300 0 0", "position must be"),
        ("time_limit 0", "positive"),
        ("map_file gone.map", "gone.map does not exist"),
        ("map_file", "map_file FILE"),
    ],
)
def test_bad_statement(write, statement, cause):
    with pytest.raises(InputError, match=rf"a\.test, line 3: .*{cause}"):
        load_scenario(write("a.test", PLAIN + statement))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("10\n##\n##", r"a\.test, line 1: the start .* is on land"),
        ("1\n__\n__", r"a\.test, line 1: the start .* outside the chart"),
        ("\n0\n__", r"b\.map, line 2: the cell size"),
        ("10\n__\n# #", r"b\.map, line 3: a row has a space"),
        ("10\n", r"b\.map, line 1: a map needs"),
    ],
)
def test_bad_map(write, text, message):
    write("b.map", text)
    with pytest.raises(InputError, match=message):
        load_scenario(write("a.test", PLAIN + "map_file b.map"))


def test_oversized_file(write):
    with pytest.raises(InputError, match="limit of 4 MB"):
        load_scenario(write("a.test", "#" * 4_000_001))


@pytest.mark.parametrize(
    ("number", "expected"),
    list(
        enumerate(
            [("euclidean_tsp", 0), ("euclidean_tsp", 2), ("sum", 0), ("dubins_tsp", 0), ("dubins_tsp", 2)]
        )
    ),
)
def test_heuristics(write, number, expected):
    planner = configured(write, f"heuristic {number}").site.settings.planner
    assert (planner.heuristic, planner.tsp_neighbours) == expected


def test_config_meanings(write):
    text = (
        "coverage_turning_radius 0\nnon_coverage_turning_radius 6\nmax_speed 1.5\nslow_speed 1.5\n"
        "line_width 3\n"
        "ignore_dynamic_obstacles True\ncurrent_speed 1\ncurrent_direction 180\ntime_horizon 40\n"
    )
    scenario = configured(write, text, {"planner.horizon_s": "50"})
    planner, survey = scenario.site.settings.planner, scenario.site.settings.survey
    assert (planner.coverage_radius_m, planner.slow_speed_mps, planner.horizon_s) == (6, 0, 50)
    assert (survey.half_width_m, survey.max_gap_m, planner.avoid_contacts) == (3, 6, False)
    assert scenario.conditions.current.at(0) == pytest.approx((0, -1))


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("max_sped 2", "did you mean max_speed"),
        ("heuristic 5", "0 to 4"),
        ("max_speed 99", "planner.speed_mps"),
    ],
)
def test_bad_config(write, statement, cause):
    with pytest.raises(InputError, match=rf"c\.scenario_config, line 2: .*{cause}"):
        configured(write, f"time_horizon 40\n{statement}\njitter_drag 0")


def test_empty_config(write):
    with pytest.raises(InputError, match="sets nothing"):
        configured(write, "")


def test_every_config_name_is_documented():
    page = (ROOT / "docs" / "scenarios.md").read_text()
    assert [name for name in NAMES if f"`{name}`" not in page] == []


def test_suite_carries_settings_and_repeats(write):
    write("a.test", PLAIN)
    write("twice.suite", ".\n.\n")
    write("slow.scenario_config", "max_speed 1.2")
    suite = write("all.suite", "a.test\ntwice.suite\nslow.scenario_config\nvisualization_file x.test\n.\n")
    cases = find_cases([suite])
    assert [(case.label, case.repeats) for case in cases] == [("a", 3), ("a-2", 1)]
    assert [case.load({}).site.settings.planner.speed_mps for case in cases] == [2, 1.2]


@pytest.mark.parametrize(
    ("text", "cause"), [("s.suite", "includes itself"), (".", "has been none"), ("a.txt", "expected a .test")]
)
def test_bad_suite(write, text, cause):
    with pytest.raises(InputError, match=rf"s\.suite, line 1: .*{cause}"):
        read_suite(write("s.suite", text))


def test_suite_that_multiplies(write):
    write("0.suite", "a.test\n" * 100)
    for level in range(1, 6):
        last = write(f"{level}.suite", f"{level - 1}.suite\n" * 100)
    with pytest.raises(InputError, match="more than 20,000"):
        read_suite(last)


@pytest.mark.skipif(not SHARED.is_dir(), reason="Brown's scenarios are not beside the project")
def test_browns_own_files(write):
    scenarios = {case.label: case.load({}) for case in find_cases([SHARED])}
    assert scenarios["pepperrell_cove"].site.chart.land.shape == (494, 800)
    assert len(read_suite(SHARED / "short_stuff_10_times_each.suite")) == 190
    theirs = configured(write, (SHARED / "default.scenario_config").read_text()).site.settings
    assert (theirs.planner.heuristic, theirs.simulation) == ("euclidean_tsp", Settings().simulation)
