"""Chart files and areas as a world names them, and the real files where they are to hand."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import shapely

from charts.samples import geotiff, load, s57
from trackline.errors import InputError
from trackline.formats.scenario_file import load_scenario, load_site
from trackline.geometry.frame import LocalFrame

REAL = Path(__file__).parents[3] / "shared" / "data" / "charts"
real = pytest.mark.skipif(not REAL.is_dir(), reason="the real charts are not beside this repository")

WORLD = """version: 1
origin: {{lat: 47, lon: -122}}
vessel: {vessel}
start: {{x: 0, y: -50, heading_deg: 90}}
chart: {chart}
"""
TASKS = """tasks:
  - survey:
      area:
        outline: [{{x: 0, y: 0}}, {{x: 200, y: 0}}, {{x: 200, y: 200}}, {{x: 0, y: 200}}]
        {pattern}
"""


@pytest.fixture
def world(tmp_path):
    deep = ("DEPARE", shapely.box(-2000, -2000, 2000, 100), {"DRVAL1": 10.6})
    s57(tmp_path / "enc" / "A.000", [deep, ("DEPARE", shapely.box(-2000, 100, 2000, 160), {"DRVAL1": 0.9})])

    def write(chart="{file: enc/A.000}", pattern="spacing_m: 20", vessel="cworker4", more=TASKS):
        text = WORLD.format(vessel=vessel, chart=chart) + more.format(pattern=pattern)
        (path := tmp_path / "world.yaml").write_text(text)
        return path

    return write


def northmost(scenario):
    return max(max(line.y0, line.y1) for line in scenario.mission.lines)


def test_lines_stop_short_of_water_too_shallow_for_this_boat_at_this_tide(world):
    pattern = "spacing_m: 20\n        bearing_deg: 0\n        margin_m: 5"
    assert 91 < northmost(load_scenario(world(pattern=pattern))) < 95
    assert 151 < northmost(load_scenario(world(pattern=pattern, vessel="lutra"))) < 155
    assert 151 < northmost(load_scenario(world(r"{file: .\enc, water_level_m: 0.3}", pattern))) < 155


def test_a_swath_in_degrees_is_spaced_by_the_depth_under_the_keel(world):
    pattern = "swath: {port_deg: 45, starboard_deg: 60, overlap: 0}\n        bearing_deg: 0"
    across = sorted(line.x0 for line in load_scenario(world(pattern=pattern)).mission.lines)
    assert np.diff(across)[:9] == pytest.approx(20, abs=0.01)


def test_how_much_is_loaded(world):
    def loaded(**parts):
        chart = load_site(world(**parts)).chart
        return chart.cell_m, chart.bounds[0], chart.bounds[2]

    assert loaded() == (1, -400, 600)
    assert loaded(vessel="lutra") == (0.5, -200, 400)
    assert loaded(more="fence: [{{x: -90, y: -90}}, {{x: 90, y: -90}}, {{x: 0, y: 50}}]") == (1, -490, 490)
    assert loaded(more="") == (1.5, pytest.approx(-2000, abs=3), pytest.approx(2000, abs=3))
    corners = "south_west: {x: -100, y: -100}, north_east: {x: 300, y: 300}"
    assert loaded(chart=f"{{file: enc, cell_m: 4, {corners}}}") == (4, -100, 300)


def test_files_and_drawn_land_combine(world, tmp_path):
    values = np.full((8, 8), 5.0)
    values[6, 6] = 0.2
    geotiff(tmp_path / "b.tif", values)
    given = "{file: [enc, {file: b.tif, read: {positive: down}}], circles: [{x: -80, y: 0, radius_m: 2}]}"
    chart = load_site(world(given)).chart
    assert [chart.is_land(*at) for at in ((33, -32), (-80, 0), (10, -10))] == [True, True, False]
    assert not load_site(world("{file: b.tif, read: {positive: down}}", more="")).chart.is_land(10, -10)


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"chart": "{file: none.tif}"}, r"none\.tif: there is no such file"),
        ({"chart": "{file: world.yaml}"}, "image is missing"),
        ({"chart": "{file: enc, read: {units: ft}}"}, "read applies only to a GeoTIFF"),
        ({"chart": "{file: [a.tif, b.tif], read: {units: ft}}"}, "line 5: .*read goes with one file"),
        ({"chart": "{file: enc, south_west: {x: 0, y: 0}}"}, "line 5: south_west and north_east go together"),
        ({"chart": "{file: enc, cell_m: 0.05}"}, "line 5: .*the limit is 40,000,000"),
        ({"chart": "{file: enc, under_keel_m: -1}"}, "line 5: under_keel_m"),
        ({"chart": "{file: enc, under_keel_m: 11}"}, "line 8: no part of the area is in safe water"),
        ({"pattern": "run_in_m: 5"}, "line 8: an area needs either spacing_m or swath"),
        ({"pattern": "swath: {port_m: 30}"}, "line 10: .*to starboard"),
        ({"pattern": "holes: [[{x: -9, y: 0}, {x: -5, y: 0}, {x: -5, y: 5}]]"}, "line 10: a hole must"),
    ],
)
def test_faults_name_their_place(world, parts, cause):
    with pytest.raises(InputError, match=cause):
        load_scenario(world(**parts))


@real
def test_the_tacoma_chart_with_and_without_its_updates(tmp_path):
    def read(path):
        return load(path, frame=LocalFrame(47.28, -122.45), bounds=(0, 0, 99, 99)).readings[0]

    updated, base = read(REAL / "US5WA22M"), read(Path(shutil.copy(REAL / "US5WA22M/US5WA22M.000", tmp_path)))
    counts = {
        "LNDARE": 67,
        "DEPARE": 364,
        "DRGARE": 21,
        "OBSTRN": 123,
        "UWTROC": 9,
        "WRECKS": 20,
        "SOUNDG": 24,
    }
    assert counts.items() <= updated.counts.items() and updated.depth_range_m == (-3.3, 182.8)
    assert "land: polygons 66, lines 0, points 1" in updated.notes
    assert (base.counts["DEPARE"], base.counts["SOUNDG"]) == (365, 22)


@real
def test_the_survey_grid_and_the_nav2_map():
    grid = load(REAL / "F00788_SR_8m.tif", frame=LocalFrame(48.153, -122.670), cell_m=2)
    (reading,) = grid.readings
    assert (reading.counts["columns"], reading.counts["rows"], reading.counts["bands"]) == (179, 179, 2)
    assert reading.depth_range_m == pytest.approx((36.18, 68.44), abs=0.005)
    assert grid.chart.land.mean() == pytest.approx(0.8, abs=0.01)
    room = load(REAL / "nav2" / "tb3_sandbox.yaml")
    assert [room.readings[0].counts[name] for name in ("occupied", "free", "unknown")] == [870, 7903, 138683]
    assert (room.chart.land.shape, room.chart.bounds[:2], (~room.chart.land).sum()) == (
        (384, 384),
        (-10, -10),
        7903,
    )
