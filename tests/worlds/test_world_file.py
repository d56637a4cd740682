import math
import re
from pathlib import Path

import numpy as np
import pytest
import shapely

from trackline.errors import InputError
from trackline.formats.charts.raster import circle, rasterise
from trackline.formats.scenario_file import load_scenario, load_site
from trackline.formats.vessel_file import load_vessel
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold

ROOT = Path(__file__).parents[2]
HEAD = "version: 1\nstart: {x: 5, y: 5, heading_deg: 045}\n"
PLAIN = HEAD + "tasks: [{goto: {x: 5, y: 40}}]\n"
BOUNDS = "south_west: {x: 0, y: 0}, north_east: {x: 50, y: 50}, cell_m: 1"


def test_tasks_flows_and_bearings(write):
    text = HEAD + (
        "Name: No\n"
        "tasks: [{goto: {x: 1, y: 2, radius_m: 3}}, {hold: {duration_s: 9}},\n"
        "  {hold: {x: 0, y: 0, duration_s: 1}}]\n"
        "current: {speed_mps: 1, toward_deg: 90, tide: {speed_mps: 2, toward_deg: 0, period_s: 100}}\n"
        "wind: {speed_mps: 5, from_deg: 270}\n"
    )
    scenario = load_scenario(write("w.yaml", text))
    assert scenario.name == "No"
    assert scenario.conditions.yaw == pytest.approx(math.pi / 4)
    assert scenario.mission.tasks == (GoTo(1, 2, 3), Hold(9), Hold(1, (0, 0)))
    assert type(scenario.mission.tasks[0].x) is type(scenario.conditions.x) is float
    assert scenario.conditions.current.at(50) == pytest.approx((1, -2))
    assert scenario.conditions.wind.at(0) == pytest.approx((5, 0))


def test_latitude_and_longitude_across_the_antimeridian(write):
    text = "version: 1\nstart: {lat: 0, lon: 179.9995, heading_deg: 0}\n"
    scenario = load_scenario(write("w.yaml", text + "tasks: [{goto: {lat: 0.001, lon: -179.9995}}]"))
    (task,) = scenario.mission.tasks
    assert (task.x, task.y) == pytest.approx((111.32, 110.57), abs=0.01)


def test_settings_rank(write):
    text = PLAIN + "vessel: lutra\nsettings: {planner: {speed_mps: 1, min_plan_s: 40}, planner.branching: 4}"
    planner = load_site(
        write("w.yaml", text), {"planner.horizon_s": "45", "planner.branching": 5}
    ).settings.planner
    assert (planner.turning_radius_m, planner.speed_mps, planner.min_plan_s, planner.branching) == (
        3,
        1,
        40,
        5,
    )


def test_a_site_needs_no_mission(write):
    write("b.map", "10\n#_\n__")
    path = write("w.yaml", "version: 1\nchart: {map_file: b.map, south_west: {x: -10, y: 100}}")
    assert load_site(path).chart.is_land(-5, 115)
    assert not load_site(path).chart.is_land(5, 115)
    with pytest.raises(InputError, match="nothing to do"):
        load_scenario(path)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("version: 2", 1, "reads version 1"),
        ("name: x", 1, "'version: 1' is missing"),
        ("", 1, "expected names and values"),
        (PLAIN + "wind: {speed_mps: .nan, from_deg: 0}", 4, "finite number"),
        (PLAIN + "wind: {speed_mps: NaN, from_deg: 0}", 4, "finite number"),
        (PLAIN + "wind:\n  speed_mps: 1\n  form_deg: 0", 6, "did you mean from_deg"),
        (PLAIN + "wind:\n\tspeed_mps: 1", 5, "not tabs"),
        (PLAIN + "name: \x07", 4, "not valid YAML"),
        (PLAIN + "START: 1", 4, "twice; the first is on line 2"),
        (PLAIN + "origin: {lat: 122, lon: 47}", 4, "lat: should be less than or equal to 90"),
        (PLAIN + "settings:\n  planner:\n    horizon_s: 40\n    sped_mps: 1", 7, "unknown setting"),
        (PLAIN + "settings:\n  planner:\n    min_plan_s: 40\n    branching: 3", 6, "must not exceed"),
        (PLAIN + "settings:\n  planner: {branching: 3}\n  planner.branching: 4", 6, "given twice"),
        (PLAIN + "vessel: titanic", 4, "cworker4, lutra"),
        (PLAIN + "chart:\n  map_file: gone.map", 5, "does not exist"),
        (PLAIN + f"chart: {{{BOUNDS}, circles: [{{x: 5, y: 5, radius_m: 0.1}}]}}", 2, "on land"),
        (PLAIN + f"chart: {{{BOUNDS.replace('50', '9000')}}}", 4, "81,000,000 cells"),
        (PLAIN + f"chart: {{{BOUNDS.replace('50', '-50')}}}", 4, "north and east"),
        (PLAIN + f"chart: {{{BOUNDS},\n water: [&a {{x: 0, y: 0}}, *a, *a]}}", 5, "no area"),
        (
            PLAIN + "contacts:\n- &a {name: A, x: 0, y: 0, course_deg: 0, width_m: 1, length_m: 1}\n- *a",
            6,
            "two",
        ),
        (PLAIN + "name: &a [*a]", 4, "no finished anchor"),
        (PLAIN + "name: " + "[" * 500, 4, "nested"),
        (HEAD + "tasks:\n- goto: {x: 1, lat: 2}", 4, "either lat and lon"),
        (HEAD + "tasks:\n- goto: [1, 2]", 4, "expected names and values"),
        (HEAD + "tasks:\n- goto: {lat: 1, lon: 2}", 4, "need an origin"),
        (HEAD + "origin: {lat: 50, lon: -4}\ntasks:\n- goto: {lat: -4, lon: 50}", 5, "swapped"),
        (HEAD + "tasks:\n- goto: {x: 1, y: 2}\n  hold: {duration_s: 1}", 4, "one of survey"),
        (HEAD + "tasks:\n- survey:\n    lines:\n    - {from: &p {x: 1, y: 1}, to: *p}", 6, "zero length"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_faults_name_file_line_and_cause(write, text, line, cause):
    with pytest.raises(InputError, match=rf"w\.yaml, line {line}: .*{cause}"):
        load_scenario(write("w.yaml", text))


def test_code_pages(write):
    assert load_scenario(write("w.yaml", (PLAIN + "name:\xa0Ærø").encode("cp1252"))).name == "Ærø"
    assert load_scenario(write("w.yaml", (PLAIN + "name: a  # Волга").encode("cp1251"))).name == "a"
    for data in ("name: Волга".encode("cp1251"), "name: Rünö".encode() + b" \xeb"):
        with pytest.raises(InputError, match=r"line 4: .*save the file as UTF-8"):
            load_scenario(write("w.yaml", PLAIN.encode() + data))


def test_alias_bomb(write):
    levels = [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]" for n in range(12)]
    with pytest.raises(InputError, match="more than 300,000 values"):
        load_scenario(write("w.yaml", "\n".join(["version: 1", "a0: &a0 x", *levels])))


def test_vessel_files(write):
    vessel, settings = load_vessel("lutra")
    assert (vessel.drive.surge_drag, settings["planner.speed_mps"]) == ((3, 6), 1.2)
    text = (ROOT / "config" / "vessels" / "lutra.yaml").read_text()
    write("mine.yaml", text.replace("kind: twin", "kind: Twin"))
    assert load_site(write("w.yaml", PLAIN + "vessel: mine.yaml")).vessel == vessel
    line = text[: text.index("spacing_m")].count("\n") + 1
    with pytest.raises(InputError, match=rf"bad\.yaml, line {line}: spacing_m: should be greater"):
        load_vessel(write("bad.yaml", text.replace("spacing_m: ", "spacing_m: -")))
    with pytest.raises(InputError, match="reads version 1, not '2'"):
        load_vessel(write("later.yaml", text.replace("version: 1", "version: 2\nsails: 3")))


@pytest.mark.parametrize("seed", range(12))
def test_exactly_the_cells_that_touch_land_are_land(seed):
    random = np.random.default_rng(seed)
    digits = 0 if seed % 2 else 6  # whole numbers put corners and edges on the cells' own
    corners = (random.uniform(-10, 50, (3, 2)).round(digits) for _ in range(3))
    land = [shape for shape in map(shapely.Polygon, corners) if shape.is_valid] + [circle(7.3, 9.1, 0.05)]
    water = shapely.Point(20, 15).buffer(19)
    chart = rasterise((-2, 0, 40, 30), 2, land, water)
    x, y = np.meshgrid(np.arange(-2, 40, 2), np.arange(0, 30, 2))
    cells = shapely.box(x, y, x + 2, y + 2)
    touching = np.any([shapely.distance(shape, cells) < 1e-10 for shape in land], axis=0)
    assert (chart.land == touching | ~shapely.contains_properly(water, cells)).all()


def test_the_documented_example_loads(write):
    example = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / "worlds.md").read_text(), re.DOTALL)[1]
    assert len(load_scenario(write("w.yaml", example)).mission.tasks) == 3


def test_harbour_lines_end_well_clear_of_land():
    scenario = load_scenario("harbour")
    ends = [line.point(along) for line in scenario.mission.lines for along in (0, line.length)]
    assert min(scenario.site.chart.clearance(*end) for end in ends) >= 20
