import json
import math
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import rasterio
import xarray as xr

from fleet.flights import fly
from routes.forecasts import EARTH, LAT, LON, regular, truth, with_land
from trackline.errors import InputError
from trackline.fleet.fleet_file import read_fleet
from trackline.fleet.planning import plan_fleet, pose, rerun
from trackline.fleet.sga.problem import DRY, least_floor
from trackline.fleet.worth import worth_of
from trackline.formats.forecast.choices import Overrides
from trackline.formats.scenario_file import load_scenario
from trackline.world.chart import Chart

FLEET = """version: 1
duration_h: 8
radius_m: 1000
actions: 2
hotspots: [{lat: 59.95, lon: -19.9, sigma_m: 3000}]
each: {speed_mps: 0.2, battery_wh: 12, hotel_power_w: 1, drive_power_w: 4}
vehicles:
  - {name: <b>Å/uk, lat: 60, lon: -20}
"""


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "fleet.yaml").write_text(text, encoding)
        return tmp_path / "fleet.yaml"

    return write


def small():
    return regular(LAT + 0.06 * np.arange(-4, 5), LON + 0.12 * np.arange(-4, 5))


def layered(fill=np.nan):
    """Levels that are listed from the bottom, and a shoal in the east that only the top two clear."""
    file = small() * xr.DataArray([0.2, 0.5, 1.0], {"depth": [100.0, 40.0, 0.5]})
    return file.where((file.depth < 50) | (file.lon < LON + 0.2), fill)


def test_a_mission_flown_as_written_ends_where_it_says(trackline_cli, write, save, tmp_path):
    # The map is centred on the first vehicle, so its north is not true north at the second.
    path = write(FLEET + "  - {lat: 60.1, lon: -20.4, battery_wh: 100}\n")
    arguments = "fleet", path, "--currents", save(small()), "--out", "out", "--depart", "2025-03-01T01:00Z"
    (tmp_path / "out" / "missions").mkdir(parents=True)
    assert "not from a Trackline fleet" in trackline_cli(*arguments)[2]
    (tmp_path / "out" / "missions").rmdir()
    status, _, err = trackline_cli(*arguments)
    assert (status, "Warning" in err) == (0, False)
    for stem, battery_wh in (("01-b-å-uk", 12), ("02-vehicle-2", 100)):
        files = tmp_path / "out" / "missions" / stem
        mission = json.loads(files.with_suffix(".json").read_text())
        assert (mission["version"], mission["depart"], mission["ending"]) == (
            1,
            "2025-03-01T01:00:00Z",
            "complete",
        )
        last = mission["track"][-1]
        assert EARTH.inv(*flown(mission), last["lon"], last["lat"])[2] < 5
        used_wh = sum(
            (1 + 4 * each["thrust"] ** 3) * each["duration_s"] / 3600 for each in mission["actions"]
        )
        assert used_wh == pytest.approx(mission["energy_wh"], abs=0.01)
        assert used_wh <= battery_wh
        world = load_scenario(files.with_suffix(".yaml"))
        end = world.site.frame.to_geographic(*world.mission.tasks[0].points[-1])
        assert end == pytest.approx((last["lat"], last["lon"]), abs=1e-6)
        point = ElementTree.parse(files.with_suffix(".gpx")).findall(".//{*}rtept")[-1]
        assert (float(point.get("lat")), point[0].text) == (
            pytest.approx(last["lat"]),
            "2025-03-01T09:00:00Z",
        )
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Å/uk" in report
    assert "<b>Å" not in report


def flown(mission):
    """Longitude and latitude, by short steps on the ellipsoid through the current that made the file."""
    lat, lon = mission["track"][0]["lat"], mission["track"][0]["lon"]
    for action in mission["actions"]:
        bearing, dt = math.radians(action["heading_deg"]), action["duration_s"] / 400
        for step in range(400):
            east, north = truth(lat, lon, 1 + (action["t_s"] + (step + 0.5) * dt) / 3600)
            east, north = (
                east + action["speed_mps"] * math.sin(bearing),
                north + action["speed_mps"] * math.cos(bearing),
            )
            lon, lat, _ = EARTH.fwd(
                lon, lat, math.degrees(math.atan2(east, north)), math.hypot(east, north) * dt
            )
    return lon, lat


def test_trouble_is_said_everywhere_and_an_earlier_plan_is_kept(trackline_cli, write, save, tmp_path):
    more = "  - {name: Flat, lat: 60, lon: -20, battery_wh: 2}\n"
    more += "  - {name: Raft, lat: 59.9, lon: -19.85, speed_mps: 0}\n"
    out, coast = tmp_path / "out", save(with_land(small(), slice(None), slice(7, None)))
    (out / "missions").mkdir(parents=True)
    (out / ".trackline-fleet").touch()
    (out / "missions" / "old.json").write_text("kept")
    path = write(FLEET + more)
    status, _, err = trackline_cli(
        "fleet", path, "--currents", coast, "--out", out, "--depart", "2025-03-01 06:00"
    )
    missions = [json.loads(path.read_text()) for path in sorted(out.glob("missions/*.json"))]
    assert (status, [mission["ending"] for mission in missions]) == (3, ["complete", "battery", "hazard"])
    assert (missions[0]["forecast_ends_s"], missions[1]["duration_s"]) == (6 * 3600, 2 * 3600)
    assert EARTH.inv(missions[2]["track"][-1]["lon"], 59.9, LON + 0.3, 59.9)[2] > 1000
    phrases = "outlasts the forecast by 2 h", "battery of Flat lasts only 2.0 h", "keep Raft off land"
    for mission, phrase in zip(missions, phrases, strict=True):
        assert phrase in err
        assert phrase in mission["warnings"][0]
        assert phrase in (out / "report.html").read_text(encoding="utf-8")
    assert (out / "earlier" / "1" / "missions" / "old.json").read_text() == "kept"


def test_a_drifter_that_cannot_start_in_a_forecast_with_no_dates(trackline_cli, write, save, tmp_path):
    file = with_land(small(), slice(None), slice(7, None)).isel(time=0, drop=True) * 0 + 3.0
    text = FLEET.replace("speed_mps: 0.2", "speed_mps: 0").replace("lon: -20}", "lon: -19.735}")
    path = write(text + "land_margin_m: 0\n")
    status, _, err = trackline_cli(
        "fleet", path, "--currents", save(file), "--out", "out", "--read", "units=m/s"
    )
    (mission,) = (json.loads(each.read_text()) for each in tmp_path.glob("out/missions/*.json"))
    assert (status, mission["depart"], mission["forecast_ends_s"], mission["actions"]) == (3, None, None, [])
    assert "one time step" in err
    assert "has no world file" in err


@pytest.mark.parametrize("keeps_own_grid", [True, False])
def test_a_plan_run_again_follows_the_currents_at_its_depth(write, save, keeps_own_grid):
    fleet = read_fleet(write(FLEET.replace("each: {", "each: {max_depth_m: 30, ")))
    posed = pose(fleet, save(layered()), Overrides(), None)
    sea = posed.sea if keeps_own_grid else replace(posed.sea, velocity=None)
    (sortie,) = fly(posed.deployment, [(1.0, 0.5, 9000, 30), (-2.0, 0.8, 0, 10)])
    (track,) = rerun(sea, posed.deployment, [sortie])
    assert track[-1] == pytest.approx(sortie.track[-1], abs=10)


def test_a_track_that_an_error_in_the_search_would_put_ashore_is_cut_short(write, save):
    text = FLEET.replace("speed_mps: 0.2", "speed_mps: 0").replace("lon: -20}", "lon: -19.8}")
    posed = pose(
        read_fleet(write(text)), save(with_land(small(), slice(None), slice(7, None))), Overrides(), None
    )
    posed.sea.ocean.velocity[:] = 0.0  # so the search finds that the drifter stays where it is
    plan = plan_fleet(posed, 0, lambda share: None)
    (track,) = rerun(posed.sea, posed.deployment, [plan.members[0].sortie])
    lat, lon = plan.frame.to_geographic(*track[-1, 1:3])
    assert plan.ending(plan.members[0]) == "hazard"
    assert 500 <= EARTH.inv(lon, lat, LON + 0.3, lat)[2] < 600


@pytest.mark.parametrize("kind", ["missing", "zeros", "masked", "sounded"])
def test_the_seabed_is_found_however_a_file_marks_it(write, save, kind):
    file = layered(0.0 if kind == "zeros" else 0.1 if kind == "sounded" else np.nan)
    shoal = (file.lon > LON + 0.2) & (file.lat > 0)
    extra = {"masked": {"mask": 1 + 0 * shoal}, "sounded": {"h": xr.where(shoal, 40.0, 900.0)}}.get(kind, {})
    fleet = read_fleet(write(FLEET.replace("each: {", "each: {max_depth_m: 500, ")))
    posed = pose(fleet, save(file.assign(extra)), Overrides(), None)
    ocean, places = posed.sea.ocean, [(0.0, 0.0), (14000.0, 0.0), (9500.0, 0.0), (1e6, 0.0)]
    assert [least_floor(ocean, *place, *place) for place in places] == [95, 35, 35, DRY]
    assert (ocean.depths.tolist(), posed.deployment.vehicles[0].max_depth_m) == ([0, 40, 100], 95)
    row, column = round(-ocean.south / ocean.cell_m), round(-ocean.west / ocean.cell_m)
    assert ocean.velocity[0, row, column, :, 0] == pytest.approx([0.3, 0.15, 0.06], abs=0.01)


def test_a_raster_and_a_hotspot_smaller_than_a_cell_keep_their_worth_and_place(write, tmp_path):
    values = np.zeros((1, 20, 20), np.float32)
    values[0, 2:6, 14:18] = 3
    grid = rasterio.Affine(100, 0, 4000, 0, -100, -3000)
    crs = f"+proj=tmerc +lat_0={LAT} +lon_0={LON} +ellps=WGS84"
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 20, 20, 1, crs, grid, "float32") as file:
        file.write(values)
    text = (
        FLEET.replace("59.95, lon: -19.9, sigma_m: 3000", "60, lon: -20.1, sigma_m: 10") + "raster: a.tif\n"
    )
    worth = worth_of(read_fleet(write(text)), Chart(np.zeros((20, 20), bool), 1000, -10e3, -10e3))
    assert worth.values[:, :25].sum() == pytest.approx(math.tau * 0.01**2, rel=0.01)
    assert worth.values[15:18, 38:40].sum() == pytest.approx(3 * 0.4**2, rel=0.03)


def test_the_work_of_a_long_plan_with_a_tiny_radius_is_bounded(write, save):
    text = FLEET.replace("duration_h: 8", "duration_h: 1440").replace("radius_m: 1000", "radius_m: 1")
    fleet = read_fleet(write(text.replace("speed_mps: 0.2", "speed_mps: 5")))
    deployment = pose(fleet, save(small()), Overrides(), None).deployment
    assert deployment.duration_s / deployment.step_s == pytest.approx(4000)
    assert 5 * deployment.step_s / deployment.worth.cell_m < 20


def test_a_file_from_windows_reads_like_a_clean_one(write):
    clean = read_fleet(write(FLEET)).entrants
    assert read_fleet(write(FLEET.replace("\n", "\r\n").replace("lat", "Lat"), "utf-16")).entrants == clean


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version: 1", "version: 2", "line 1: .*reads version 1"),
        ("speed_mps: 0.2, ", "", "line 8: speed_mps is missing"),
        ("speed_mps", "sped_mps", "line 6: unknown name 'sped_mps'; did you mean speed_mps"),
        (", hotel_power_w: 1, drive_power_w: 4", "", "line 8: battery_wh limits nothing"),
        ("-20}", "-20, min_depth_m: 9, max_depth_m: 3}", "line 8: max_depth_m is less"),
        ("-20}", "-20, min_depth_m: 9}", r"allow a depth of 0 m, which .*line 8\) cannot"),
        ("-20}", "-20}\n  - {name: <B>å/UK, lat: 60, lon: -20}", "line 9: two vehicles are called"),
        ("-20}", "-20}\n  - {lat: -20, lon: 60}", "line 9: .* not swapped"),
        ("hotspots", "# hotspots", "say where samples matter"),
        ("lat: 59.95", "lat: 65", "line 5: nothing that is worth sampling"),
        ("-19.9, sigma_m: 3000", "-19.58, sigma_m: 10", "line 5: nothing that is worth sampling"),
        ("actions: 2", "raster: none.tif", "line 4: .*none.tif does not exist"),
        ("lon: -20}", "lon: -19.6}", r"line 8\) at .* is on land"),
        ("lon: -20}", "lon: -21}", r"line 8\) at .* is outside the forecast"),
        ("lon: -20}", "lon: -19.71}", "line 8: .* starts too near land"),
    ],
)
def test_bad_input_is_refused_by_its_line(write, save, old, new, message):
    coast = save(with_land(small(), slice(None), slice(7, None)))
    with pytest.raises(InputError, match=message):
        pose(read_fleet(write(FLEET.replace(old, new))), coast, Overrides(), None)
