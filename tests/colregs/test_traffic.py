"""Contacts of a world file that follow routes, turn, or report seldom."""

import math
import re
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest

from trackline.errors import InputError
from trackline.formats.scenario_file import load_scenario
from trackline.geometry.angles import to_compass
from trackline.simulation.traffic import TrafficReplay

WORLD = """version: 1
start: {x: 0, y: -500, heading_deg: 0}
tasks: [{hold: {duration_s: 10}}]
contacts:
  - {name: Buoy, x: 900, y: 0, course_deg: 0, width_m: 1, length_m: 1}
"""
LAUNCH = "  - {name: Launch, x: 0, y: 0, course_deg: 90, speed_mps: 2, width_m: 3, length_m: 10, %s}\n"


@pytest.fixture
def load(tmp_path):
    def load(script):
        (path := tmp_path / "world.yaml").write_text(WORLD + LAUNCH % script)
        return load_scenario(path)

    return load


def reports(scenario, seed, seconds):
    replay = TrafficReplay(scenario.conditions.traffic, scenario.site.frame, np.random.default_rng(seed))
    return [report for second in range(seconds) for report in replay.due(second, second)]


def test_a_route_is_followed_lap_after_lap_at_its_speeds(load):
    truth = load("route: [{x: 200, y: 0}, {x: 200, y: 200, speed_mps: 4}, {x: 0, y: 0}], laps: 2").conditions
    (launch,) = truth.traffic.scripted
    poses = [launch.at(time_s) for time_s in np.arange(0, 600, 0.25)]
    places = np.array([complex(pose.x, pose.y) for pose in poses])
    for mark in (200, 200 + 200j):
        assert np.count_nonzero(np.diff(abs(places - mark) < 1)) == 4  # in and out, twice
    assert (poses[399].speed, poses[401].speed) == (2, 4)
    assert [speed for speed, _ in groupby(pose.speed for pose in poses)] == [2, 4, 2, 4]
    assert abs(np.diff(places)).max() < 1.001
    assert [other.name for other in truth.contacts] == ["Buoy"] and truth.traffic.passages == (launch.poses,)


def test_a_turn_comes_at_its_time_on_an_arc_and_a_vessel_can_stop(load):
    turns = "turns: [{at_s: 50, course_deg: 180}, {at_s: 100, course_deg: 180, speed_mps: 0}]"
    (launch,) = load(turns).conditions.traffic.scripted
    assert [round(to_compass(launch.at(t).course)) for t in (49, 56, 63)] == [90, 140, 180]
    assert launch.at(100).x == pytest.approx(115, abs=1.5)
    assert launch.at(100).position(100) == pytest.approx(launch.at(5000).position(5000))


def test_reports_come_at_their_period_with_the_noise_asked_for(load):
    scenario = load("reports: {period_s: 30, position_noise_m: 5, course_noise_deg: 2, speed_noise_mps: 0.1}")
    heard = reports(scenario, 0, 6000)
    assert -30 < heard[0].time_s <= 0 and np.diff([report.time_s for report in heard]) == pytest.approx(30)
    north = [scenario.site.frame.to_map(report.latitude_deg, report.longitude_deg)[1] for report in heard]
    spreads = np.std(north), math.degrees(np.std([r.course for r in heard])), np.std([r.speed for r in heard])
    assert spreads == pytest.approx((5, 2, 0.1), rel=0.2)
    assert reports(scenario, 0, 100) == heard[:4] != reports(scenario, 1, 100)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("route: [{x: 1, y: 1}], turns: [{at_s: 1, course_deg: 0}]", "either a route or turns"),
        ("turns: [{at_s: 9, course_deg: 0}, {at_s: 3, course_deg: 9}]", "in order of time"),
        ("route: [{x: 90, y: 0, speed_mps: 0}]", "a route needs a speed_mps"),
        ("route: [{x: 0, y: 0}]", "no point of the route"),
        ("route: [{x: 0, y: 10, speed_mps: 3}, {x: 0, y: -9}], laps: 9", "no point of the route"),
        ("laps: 3", "laps need a route"),
        ("route: [{x: 90, y: 0}, {x: 0, y: 0}], laps: 1000000000", "more than 5000 points"),
        ("reports: {period_s: 0}", "period_s"),
    ],
)
def test_a_bad_script_is_refused_by_its_line(load, script, cause):
    with pytest.raises(InputError, match=rf"world\.yaml\D+6\b.*{cause}"):
        load(script)


def test_the_manuals_example_and_the_ferry_lane_load(tmp_path):
    top = Path(__file__).resolve().parents[2]
    example = re.search(
        r"```yaml\ncontacts:\n(.*?)```", (top / "docs" / "colregs.md").read_text(), re.DOTALL
    )[1]
    (tmp_path / "example.yaml").write_text(WORLD + example)
    for path in (tmp_path / "example.yaml", top / "sim_worlds" / "colregs" / "ferry_lane.yaml"):
        assert len(load_scenario(path).conditions.traffic.scripted) == 2
