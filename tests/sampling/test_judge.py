"""The judge, its training and its files."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest

from trackline.errors import InputError
from trackline.formats import bundled
from trackline.formats.records.policy_file import policy_for
from trackline.formats.scenario_file import load_site
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.polyline import frechet_between, lengths_along
from trackline.messages import Odometry
from trackline.planning.waypoints.boat import Boat, Pose
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.judge import CELLS, KEEP, TICK, UNSEEN, Judge, judged
from trackline.planning.waypoints.live import LiveJudge
from trackline.planning.waypoints.rollout import mean_frechet_m, sailed
from trackline.settings import Settings
from trackline.training.waypoints import DecisionCost, Training, cost_of, new_sketch, trial_paths

EAST = Pose(0.0, 0.0, 0.0, 0.0)
LUTRA, LUTRAS_SETTINGS = load_vessel("lutra")


def always(action):
    return Judge(np.full(CELLS, action, np.uint8), 1.0)


def ticks(judge, *points):
    return judged(judge, EAST, np.array(points, float), 0)[0]


def test_the_frechet_distance_minds_the_order():
    line = np.array([[0.0, 0.0], [10.0, 0.0]])
    assert frechet_between(line, line + np.array([0.0, 2.0]), 0.1) == pytest.approx(2.0)
    assert frechet_between(line, line[::-1], 0.1) == pytest.approx(10.0)
    doubling_back = np.array([[0.0, 0.0], [8.0, 0.0], [2.0, 0.0], [10.0, 0.0]])
    assert frechet_between(line, doubling_back, 0.1) == pytest.approx(3.0, abs=0.06)


def test_each_cost_blames_a_decision_for_its_own_part_of_the_track():
    """The boat swung 3 m off early, is 1 m off at the decision, and then swings 2 m off the other way."""
    path = np.array([[0.0, 0.0], [20.0, 0.0], [40.0, 0.0]])
    x = np.linspace(0.0, 40.0, 401)
    track = np.column_stack([x, np.interp(x, [0, 4, 10, 14, 20, 40], [0, 3, 1, -2, 0, 0])])
    costs = [cost_of(int(kind), path, 1, track, 100, new_sketch(500, 0.1)) for kind in DecisionCost]
    assert costs == pytest.approx([3.0, 2.6 / math.hypot(1, 0.1), 2.0, 2.6 / math.hypot(1, 0.1)], abs=0.02)


def test_no_table_can_tick_off_a_waypoint_from_far_abeam_or_astern():
    for x, y in np.random.default_rng(0).uniform(-4.0, 4.0, (500, 2)):
        is_allowed = math.hypot(x, y) <= 1 or (x > 0 and abs(y) <= 1 and math.hypot(x, y) <= 2.5)
        assert ticks(always(TICK), (x, y), (9, 9)) == is_allowed


def test_a_state_never_seen_gets_the_safe_rule_and_the_last_waypoint_is_sailed_to():
    assert [ticks(always(UNSEEN), (x, 0), (9, 9)) for x in (0.95, 1.05)] == [True, False]
    assert [ticks(always(TICK), (x, 0)) for x in (0.05, 0.5)] == [True, False]


def test_no_table_can_make_the_boat_circle_where_a_plain_radius_does():
    boat, random = Boat(1.0, 0.1, 0.0, 0.0), np.random.default_rng(0)

    def length(judge, inside):
        path = np.array([(-20.0, 0.0), (0.0, 0.0), inside, (20.0, 0.0)])
        return lengths_along(sailed(boat, judge, path, random))[-1]

    for inside in random.uniform(-2.0, 2.0, (200, 2)):
        assert length(always(KEEP), inside) < 40 + 2 * math.hypot(*inside) + 3 * math.pi  # two turns
    assert length(Judge(always(KEEP).table, 1.0, 0.1, guarded=False), (0.0, 1.0)) > 100


@pytest.mark.parametrize("name", ["lutra", "cworker4"])
def test_a_bundled_policy_beats_a_well_chosen_radius(name):
    vessel, own = load_vessel(name)
    handling = Handling(Settings().updated(own), vessel, policy_for(vessel))
    boat = handling.boat()
    judge, paths = handling.judge(boat), trial_paths(np.random.default_rng(5), 30, boat.radius_m)
    learnt, fixed = (
        mean_frechet_m(boat, each, paths, np.random.default_rng(0))
        for each in (judge, judge._replace(fixed_m=1.35 * boat.radius_m))
    )
    assert not handling.warning
    assert learnt < 0.93 * fixed


def test_training_learns_to_turn_sooner_for_a_sharper_corner():
    training = Training(Boat(1.0), np.random.default_rng(0))
    training.run(30_000)
    judge = Judge(training.table(), 1.0)

    def lead(turn):
        def first_tick(leg):
            ahead = np.arange(2.45, 0.0, -0.125)
            return next(
                x for x in ahead if ticks(judge, (x, 0), (x + leg * math.cos(turn), leg * math.sin(turn)))
            )

        return np.median([first_tick(leg) for leg in range(4, 10)])

    leads = [lead(math.radians(degrees)) for degrees in (45, -100, 145)]
    assert all(later > sooner + 0.2 for sooner, later in pairwise(leads)), leads


def test_a_policy_is_found_beside_its_vessel_and_knows_when_that_has_changed(trackline_cli, tmp_path):
    vessel, world, policy = (tmp_path / name for name in ("skiff.yaml", "world.yaml", "skiff.waypoints.json"))
    text = bundled.find("vessel", "lutra").read_text().replace("mass_kg: 9", "mass_kg: 12")
    vessel.write_text(text)
    world.write_text("version: 1\nvessel: skiff.yaml\n")
    assert "has no policy" in load_site(world).policy.warning
    status, output, progress = trackline_cli("train", "waypoint", "--vessel", vessel, "--episodes", 2000)
    assert (status, "100%" in progress, "2,000 episodes" in output) == (0, True, True)
    assert load_site(world).policy.warning == ""
    saved = policy.read_bytes()
    status, _, errors = trackline_cli("train", "waypoint", "--vessel", vessel)
    assert (status, "already exists" in errors, policy.read_bytes()) == (2, True, saved)
    vessel.write_text(text.replace("battery_wh: 237", "battery_wh: 400"))
    policy.write_text(saved.decode(), encoding="utf-16")
    assert load_site(world).policy.warning == ""
    vessel.write_text(text.replace("mass_kg: 12", "mass_kg: 20"))
    assert "another mass or drive" in load_site(world).policy.warning


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "its version is 2"),
        ({"format": "other"}, "not a Trackline waypoint policy"),
        ({"table": "eJwDAAAAAAE="}, "table is damaged"),
        ({"table": "é"}, "table is damaged"),
        ({"handling": 3}, "damaged at"),
    ],
)
def test_a_bad_policy_file_is_named(tmp_path, change, cause):
    good = json.loads(
        (bundled.find("vessel", "lutra").parents[1] / "policies/lutra.waypoints.json").read_text()
    )
    (tmp_path / "boat.waypoints.json").write_text(json.dumps(good | change))
    with pytest.raises(InputError, match=rf"boat\.waypoints\.json: .*{cause}"):
        policy_for(LUTRA, tmp_path / "boat.yaml")


def steered_by_an_autopilot(points, radius_m):
    events = []
    judge = LiveJudge(Handling(Settings().updated(LUTRAS_SETTINGS), LUTRA, policy_for(LUTRA)), events.append)
    x = y = yaw = rate = 0.0
    for tick in range(900):
        judge.on_waypoints(0.0, points)  # as a publisher that repeats itself would
        goal = judge.on_odometry(Odometry(0.1 * tick, x, y, yaw, math.cos(yaw), math.sin(yaw), rate))
        error = math.remainder(math.atan2(goal[1] - y, goal[0] - x) - yaw, math.tau)
        rate = min(max(2.0 * error, -1.0 / radius_m), 1.0 / radius_m)
        x, y, yaw = x + 0.1 * math.cos(yaw), y + 0.1 * math.sin(yaw), yaw + 0.1 * rate
    return [event.code for event in events]


def test_an_autopilot_is_led_through_and_one_that_turns_too_wide_is_not_left_circling():
    points = [(10.0, 0.0), (10.0, 8.0), (30.0, 8.0)]
    assert steered_by_an_autopilot(points, 3.0) == ["waypoint_passed"] * 3
    assert steered_by_an_autopilot(points, 9.0) == ["waypoint_passed", "gave_up", "waypoint_passed"]
