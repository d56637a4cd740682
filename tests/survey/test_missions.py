"""Seeded closed-loop runs, judged on the true track."""

import math
from pathlib import Path

import numpy as np
import pytest

from survey.worlds import NORTH, chart_of, contact, run, survey, world
from trackline.formats.scenario_file import load_scenario
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold

SCENARIOS = Path(__file__).resolve().parents[3] / "shared" / "scenarios"


def test_one_seed_gives_one_track():
    scenario = world(survey((0, 20, 0, 60)), contacts=[contact(-40, 35, 0, 2)])
    first, again, other = (run(scenario, seed).track for seed in (1, 1, 2))
    assert np.array_equal(first.x, again.x) and np.array_equal(first.y, again.y)
    assert not np.array_equal(first.x[:100], other.x[:100])


@pytest.mark.parametrize("heuristic", ["foresight", "sum", "euclidean_tsp", "dubins_tsp"])
def test_every_heuristic_covers_lines_without_needless_loops(heuristic):
    sailed = run(world(survey((0, 20, 0, 70), (30, 20, 30, 70)), settings={"planner.heuristic": heuristic}))
    assert sailed.is_clean
    assert sailed.summary["duration_s"] < 100


@pytest.mark.parametrize("model", ["rectangle", "gaussian"])
def test_a_head_on_contact_is_avoided_and_the_gap_is_sailed_again(model):
    traffic = [contact(0, 140, -NORTH, 2)]
    sailed = run(world(survey((0, 20, 0, 120)), contacts=traffic, settings={"planner.contact_model": model}))
    assert sailed.is_clean
    assert sailed.summary["safety"]["contact_clearance_m"] > 2


def test_with_avoidance_off_the_same_contact_is_hit():
    traffic = [contact(0, 140, -NORTH, 2)]
    assert not run(
        world(survey((0, 20, 0, 120)), contacts=traffic, settings={"planner.avoid_contacts": False})
    ).is_safe


def test_a_boat_that_starts_with_way_on_settles():
    sailed = run(world(survey((0, 40, 0, 100)), start=(0, 0, NORTH, 2.0)))
    assert sailed.is_clean
    assert sailed.summary["duration_s"] < 55


def test_a_pocket_deeper_than_the_horizon_is_left():
    pocket = chart_of(240, 240, (70, 150, 170, 156), (70, 50, 76, 156), (164, 50, 170, 156))
    sailed = run(world(survey((120, 185, 120, 215)), start=(120, 120, NORTH), chart=pocket))
    assert sailed.is_clean
    assert sailed.summary["duration_s"] < 190


def test_a_winding_channel_is_threaded():
    banks = chart_of(120, 160, (0, 50, 30, 110), (40, 50, 120, 74), (0, 84, 70, 110), (80, 50, 120, 110))
    sailed = run(world(survey((60, 135, 20, 135)), start=(35, 20, NORTH), chart=banks))
    assert sailed.is_clean
    assert sailed.summary["safety"]["land_clearance_m"] > 1.2


def test_what_cannot_be_reached_is_reported_with_its_reason_and_the_rest_is_covered():
    chart = chart_of(200, 220, (0, 120, 200, 130))
    moored = [contact(110, 30, 0, 0, 8, 20)]
    lines = survey((50, 40, 50, 190), (100, 30, 170, 30))
    sailed = run(world(lines, start=(50, 20, NORTH), chart=chart, contacts=moored))
    gaps = [(gap["line"], gap["reason"], gap["start_m"], gap["end_m"]) for gap in sailed.summary["gaps"]]
    assert sailed.is_safe and sailed.summary["outcome"] == "partial"
    assert [gap[:2] for gap in gaps] == [(1, "land"), (1, "no_route"), (2, "moored_contact")]
    assert 66 < gaps[0][2] < 78 and gaps[1][3] == 150 and gaps[2][3] < 36


@pytest.mark.parametrize("allowed", [False, True])
def test_a_dead_end_is_entered_only_if_allowed_and_then_last(allowed):
    dock = chart_of(160, 160, (0, 80, 74, 160), (86, 80, 160, 160))
    lines = survey((80, 110, 80, 135), (100, 30, 130, 30))
    sailed = run(
        world(lines, start=(80, 30, NORTH), chart=dock, settings={"planner.enter_dead_end": allowed})
    )
    assert sailed.is_safe
    assert sailed.reasons == (set() if allowed else {"dead_end"})
    assert (sailed.track.y[-1] > 130) == allowed


def test_a_line_into_a_basin_is_left_in_time_to_turn_and_come_out():
    basin = chart_of(160, 160, (0, 60, 64, 160), (96, 60, 160, 160))
    tasks = survey((80, 70, 80, 150)), GoTo(80.0, 30.0)
    sailed = run(world(*tasks, start=(80, 30, NORTH), chart=basin, current=(0.2, 0.0)))
    assert sailed.is_safe and sailed.summary["coverage"]["covered_m"] > 55
    assert math.dist((sailed.track.x[-1], sailed.track.y[-1]), (80, 30)) < 6


def test_it_waits_for_a_ship_that_fills_the_channel():
    channel = chart_of(160, 300, (0, 90, 66, 230), (94, 90, 160, 230))
    ship = [contact(80, 240, -NORTH, 1.5, 24, 50)]
    sailed = run(world(survey((60, 265, 100, 265)), start=(80, 40, NORTH), chart=channel, contacts=ship))
    assert sailed.is_clean
    assert any(plan.giving_way for plan in sailed.plans)


def test_it_takes_the_other_channel_when_a_moored_ship_blocks_one():
    channels = chart_of(240, 260, (0, 70, 46, 190), (74, 70, 150, 190), (180, 70, 240, 190))
    ship = [contact(60, 150, NORTH, 0, 26, 40)]
    sailed = run(world(survey((80, 225, 40, 225)), start=(60, 25, NORTH), chart=channels, contacts=ship))
    assert sailed.is_clean
    assert sailed.summary["duration_s"] < 230


def test_a_zone_far_beyond_the_horizon_is_cleared_in_good_time():
    zone = [contact(-80, 520, -NORTH, 3, 400, 300)]
    sailed = run(world(survey((0, 100, 0, 300)), contacts=zone))
    assert sailed.is_clean
    assert "contact_unavoidable" not in sailed.codes


def test_a_zone_that_cannot_be_escaped_raises_the_alarm_and_is_crossed_the_short_way():
    zone = [contact(0, 260, -NORTH, 6, 3000, 400)]
    sailed = run(world(survey((-60, 20, 0, 20)), contacts=zone))
    assert "contact_unavoidable" in sailed.codes and sailed.summary["outcome"] == "complete"
    assert sailed.summary["safety"]["inside_contact_s"] < 1.05 * 400 / (6 + 2)


def test_a_waiting_boat_does_not_creep_into_a_corner():
    corner = chart_of(100, 140, (0, 50, 10, 140), (30, 30, 100, 70), cell=5.0)
    slow_barge = [contact(20, 40, NORTH, 0.5, 17, 30)]
    sailed = run(
        world(survey((50, 95, 70, 95)), Hold(20.0), start=(10, 10, NORTH), chart=corner, contacts=slow_barge)
    )
    assert sailed.is_clean


def test_the_potential_field_covers_an_open_line_but_cannot_leave_a_pocket():
    baseline = {"planner.method": "potential_field"}
    assert run(world(survey((0, 30, 0, 80)), settings=baseline)).is_clean
    pocket = chart_of(240, 240, (70, 150, 170, 156), (70, 50, 76, 156), (164, 50, 170, 156))
    trapped = run(
        world(
            survey((120, 185, 120, 215)),
            start=(120, 120, NORTH),
            chart=pocket,
            settings=baseline,
            limit_s=190.0,
        )
    )
    assert trapped.summary["coverage"]["covered_m"] == 0


@pytest.mark.skipif(not SCENARIOS.is_dir(), reason="Brown's scenarios are not beside the checkout")
@pytest.mark.parametrize(
    ("name", "par_s"),
    [("test01", 43), ("cannon_crossfire", 67), ("100mNorthGauntlet", 135), ("narrow_wide", 120)],
)
def test_browns_scenarios_are_sailed_within_par(name, par_s):
    sailed = run(load_scenario(SCENARIOS / f"{name}.test"))
    assert sailed.is_clean
    assert sailed.summary["duration_s"] <= par_s


@pytest.mark.parametrize("line", [(30, 30, 30, 70), (30, 70, 30, 30)])
def test_a_line_square_to_the_shore_is_covered_whichever_way_it_is_drawn(line):
    quay = chart_of(60, 80, (0, 70, 60, 80), cell=0.5)
    sailed = run(world(survey(line), start=(30, 20, NORTH), chart=quay, vessel="lutra", current=(0.1, 0.0)))
    assert sailed.is_safe and not sailed.summary["warnings"]
    assert sailed.summary["coverage"]["covered_m"] > 34


def test_a_turning_radius_tighter_than_the_hulls_is_widened():
    lines = survey((0, 20, 0, 50), (20, 20, 20, 50))
    assert run(world(lines, settings={"planner.turning_radius_m": 0.3}, limit_s=100.0)).is_clean


def test_a_line_surveyed_twice_is_sailed_twice():
    sailed = run(world(survey((0, 10, 0, 60)), survey((0, 10, 0, 60))))
    assert sailed.is_clean
    assert sailed.summary["distance_m"] > 120


def test_a_hull_that_overhangs_the_land_is_reported():
    alongside = world(survey((30, 30, 30, 50)), start=(0.6, 10, NORTH), chart=chart_of(80, 80), limit_s=2.0)
    assert "part of the hull was over charted land" in run(alongside).summary["warnings"][0]


@pytest.mark.parametrize(("vessel", "within_m"), [("cworker4", 15), ("lutra", 5)])
def test_station_is_kept_bow_into_a_strong_current(vessel, within_m):
    track = run(world(Hold(110.0), vessel=vessel, current=(1.0, 0.0))).track
    assert np.hypot(track.x, track.y)[-300:].max() < within_m
    assert np.cos(track.yaw[-300:]).mean() < -0.95


def test_a_moored_ship_that_blocks_the_only_way_is_not_waited_for():
    channel = chart_of(160, 200, (0, 90, 72, 110), (88, 90, 160, 110))
    hasty = {"executive.stall_timeout_s": 15.0, "planner.max_expansions": 40}
    ship = [contact(80, 100, NORTH, 0, 10, 30)]
    line = survey((70, 160, 85, 160))
    sailed = run(
        world(line, start=(80, 40, NORTH), chart=channel, contacts=ship, settings=hasty, limit_s=120.0)
    )
    assert sailed.is_safe
    assert (sailed.summary["outcome"], sailed.reasons) == ("partial", {"no_progress"})
