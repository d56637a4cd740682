import json
import re
import runpy
from xml.etree import ElementTree

import numpy as np
import pytest

from routes.forecasts import LAT, LON, regular, scaled, truth, with_land
from trackline.formats.forecast.patch import Patch, nodes
from trackline.formats.vessel_file import load_vessel
from trackline.jobs.route import Request, sailable_route
from trackline.planning.eesto.planner import Effort, NoRouteError
from trackline.planning.eesto.route import Passage
from trackline.vessel.power import SMALL_BOAT, drag_w
from trackline.vessel.power_fit import power_law_of
from trackline.world.currents.field import current_field

ENDS = "--from", f"{LAT},{LON - 0.12}", "--to", f"{LAT},{LON + 0.12}"


@pytest.fixture
def route(trackline_cli, save):
    return lambda file, *more: trackline_cli("route", "--currents", save(file), *ENDS, "--out", "out", *more)


def rows(folder):
    return np.genfromtxt(folder / "out" / "route.csv", delimiter=",", names=True)


def test_currents_prints_only_json_and_honours_an_offset(trackline_cli, save):
    when = "2025-03-01T06:00+02:00"
    status, out, err = trackline_cli("currents", save(regular()), "--at", "60,340", "--time", when, "--json")
    east, north = truth(LAT, LON, 4)
    assert (status, json.loads(out)) == (0, pytest.approx({"east_mps": east, "north_mps": north}, abs=1e-3))
    assert "Grid: regular" in err


def test_a_route_is_written_three_ways_and_an_earlier_one_is_kept(route, tmp_path):
    file = regular().rename(water_u="u<b>")
    more = "--depart", "2025-03-01 02:00", "--read", "east=u<b>", "--read", "north=water_v"
    assert route(file, *more)[::2] == (0, "")
    status, out, _ = route(file, *more, "--arrive-by", "2025-03-01T04:00Z")
    table = rows(tmp_path)
    assert status == 0
    assert table.dtype.names == ("t_s", "lat", "lon")
    assert tuple(table[0]) == pytest.approx((7200, LAT, LON - 0.12))
    assert tuple(table[-1]) == pytest.approx((14400, LAT, LON + 0.12), rel=1e-3)
    points = ElementTree.parse(tmp_path / "out" / "route.gpx").findall(".//{*}rtept")
    assert [float(point.get("lon")) for point in points] == table["lon"].tolist()
    assert points[0].find("{*}time").text == "2025-03-01T02:00:00Z"
    report = (tmp_path / "out" / "report.html").read_text()
    assert re.search(r"Saving: (\S+%)", out)[1] in report
    assert "u&lt;b&gt;" in report
    assert (tmp_path / "out" / "earlier" / "1" / "route.csv").exists()


def test_more_of_the_forecast_is_read_when_the_way_round_lies_outside_the_first_area(route, tmp_path):
    status, out, _ = route(with_land(regular(), slice(0, 22), 15))
    assert status == 0
    assert rows(tmp_path)["lat"].max() > LAT + 0.13
    assert "straight line crosses land" in out


def test_no_way_through_is_a_failure_and_writes_nothing(route, tmp_path):
    status, _, err = route(with_land(regular(), slice(None), 15).isel(lat=slice(13, 18), lon=slice(11, 20)))
    assert (status, err.count("\n")) == (1, 1)
    assert not (tmp_path / "out").exists()


def test_what_the_forecast_cannot_vouch_for_is_said(route, tmp_path):
    file = regular().isel(lat=slice(15, None))
    file["water_u"][-1, :3, 15] = np.nan
    status, _, err = route(file, "--depart", "2025-03-01T11:00")
    assert status == 0
    assert rows(tmp_path)["lat"].min() > LAT - 2e-4
    for words in ("outlasts the forecast by", "in gaps", "edge of the forecast"):
        assert words in err
        assert words in (tmp_path / "out" / "report.html").read_text()


@pytest.mark.parametrize("drop", [True, False])
def test_a_single_step_holds_at_any_time(route, tmp_path, drop):
    status, out, err = route(regular().isel(time=0, drop=drop), "--depart", "2030-01-01")
    assert (status, rows(tmp_path)["t_s"][0]) == (0, 0)
    assert "arriving 2030-01-01" in out
    assert "one time step" in err


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (("--from", "60N 20W"), "expected LAT,LON"),
        (("--from", "nan,0"), "latitude comes first"),
        (("--to", "61,-20"), "the goal 61.0,-20.0 is outside the forecast"),
        (("--from", "60.1,-19.8"), "the start 60.1,-19.8 is on land"),
        (("--to", ENDS[1]), "0.000 km apart"),
        (("--to", "0,0"), "1,000 km"),
        (("--depart", "noon"), "expected a time"),
        (("--depart", "9999-12-31T23:00"), "expected a time"),
        (("--depart", "2025-03-02"), "runs from 2025-03-01 00:00 UTC to 2025-03-01 12:00 UTC"),
        (("--arrive-by", "2025-02-01"), "after the departure"),
        (("--margin", "-1"), "--margin"),
        (("--read", "colour=red"), "expected one of east"),
        (("--read", "depth_m=deep"), "--read depth_m"),
        (("--read", "mask=shore"), "no variable shore"),
        (("--vessel", "absent.yaml"), "absent.yaml does not exist"),
        (("--currents", "absent.nc"), "absent.nc: there is no such file"),
        (("--currents", __file__), "cannot be read as NetCDF"),
    ],
)
def test_bad_input_gets_one_message(route, tmp_path, more, cause):
    status, out, err = route(with_land(regular(), 20, 20), *more)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("race_mps", "most_mps"), [(1.4, 2.0), (2.5, None)])
def test_a_race_that_resampling_hides_never_gets_more_speed_than_the_boat_has(race_mps, most_mps):
    places, times = nodes((-100, -100, 1100, 100), 10.0), np.zeros(1)
    velocity, nowhere = np.zeros((1, *places.shape)), np.zeros(places.shape[:2], bool)
    velocity[:, :, 55, 0] = -race_mps
    patch = Patch(places, times, velocity, nowhere, nowhere[None], nowhere)
    passage = Passage((0, 0), (1000, 0), current_field(np.zeros((1, 1, 1, 2)), times, 0, 0, 1e3), SMALL_BOAT)
    request = Request((0, 0), (0, 0), effort=Effort(starts=1, legs=4, iterations=2))
    if most_mps is None:
        with pytest.raises(NoRouteError, match="stems the current at 2"):
            sailable_route(passage, patch, request)
    else:
        route = sailable_route(passage, patch, request)
        legs = np.diff(route.waypoints, axis=0)
        over_ground = (legs[:, 0] / legs[:, 2])[np.searchsorted(route.waypoints[:, 0], 450) - 1]
        assert 0.9 * most_mps < over_ground + race_mps <= most_mps


def test_a_vessel_file_gives_the_power_and_top_speed(route):
    def watts(speed):  # of the Lutra's two motors, each against half of its drag
        return 12 + 2 * 130 * ((3 * speed + 6 * speed**2) / 2 / 14) ** 1.5

    law = power_law_of(load_vessel("lutra")[0])
    for speed in (0.6, 1.0, 1.7):
        assert drag_w(law, speed) + law.hotel_w == pytest.approx(watts(speed), rel=0.02)
    _, out, err = route(scaled(regular(), 0, units="m/s"), "--vessel", "lutra", "--to", f"{LAT},{LON + 0.36}")
    least = min(watts(speed) / speed for speed in np.linspace(0.2, 1.8, 200)) * 26.78
    assert float(re.search(r"Energy: (\S+)", out)[1].replace(",", "")) == pytest.approx(least, rel=0.02)
    assert "the limit is 1.81 m/s" in out
    assert "more energy than the 237 Wh" in err


def test_real_routes_are_clean_under_the_referee_and_beat_their_figures(shared, trackline_cli, tmp_path):
    referee = runpy.run_path(str(shared / "tools" / "route_referee.py"))
    cases = re.findall(r"\| `(\w+\.nc)` \| (\S+) \| (\S+) \| (.*) \|", (shared / "README.md").read_text())
    assert len(cases) == 5
    for name, start, goal, figures in cases:
        path = shared / "data" / "currents" / name
        assert (
            trackline_cli("route", "--currents", path, "--from", start, "--to", goal, "--out", "out")[0] == 0
        )
        table = rows(tmp_path)
        verdict = referee["judge"](referee["Forecast"](path), table["t_s"], table["lat"], table["lon"])
        assert verdict["faults"] == []
        assert verdict["energy_kj"] <= 1.005 * min(map(float, re.findall(r"[\d.]+", figures)))
