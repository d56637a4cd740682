import math

import numpy as np
import pytest

from fleet.flights import fly
from trackline.fleet.sga.credit import CELLS_PER_RADIUS
from trackline.fleet.sga.planner import divided, gradient, plan_team, random_sequences
from trackline.fleet.sga.problem import DEPTH, DRY, END, THRUST, Deployment, Ocean, Vehicle
from trackline.fleet.sga.team import Team, scores_of
from trackline.world.sampling.information import Hotspot, gridded, hotspot_density

HALF_M, DAY_S, RADIUS_M = 30e3, 86400.0, 1000.0
X, Y = np.meshgrid(*[np.linspace(-HALF_M, HALF_M, 61)] * 2)
EAST, NORTH = 0.0, math.pi / 2
SLOW = Vehicle(0.0, 0.0, 0.1)


def deploy(*vehicles, flows=(0j,), floor=1000.0, spots=(), growth=1.0):
    """Levels are 100 m apart, and east is real. Without hotspots, all water is worth 1 a square metre."""
    flow = np.stack([each + 0j * X for each in flows], axis=-1) * np.array([1.0, growth])[:, None, None, None]
    velocity = np.stack([flow.real, flow.imag], axis=-1).astype(np.float32)
    floors = (floor + 0 * X)[:-1, :-1].astype(np.float32)
    depths = 100.0 * np.arange(len(flows))
    ocean = Ocean(velocity, np.array([0.0, DAY_S]), depths, 1000.0, floors, 1000.0, -HALF_M, -HALF_M)
    density = hotspot_density(spots) if spots else lambda x, y: 1 + 0 * x * y
    worth = gridded(density, (-HALF_M, -HALF_M, HALF_M, HALF_M), RADIUS_M / CELLS_PER_RADIUS)
    return Deployment(ocean, worth, vehicles, DAY_S, 1800.0)


def plan(deployment, seed=0, actions=4):
    return plan_team(deployment, np.random.default_rng(seed), actions)


def test_thrust_adds_to_a_current_that_changes_with_time():
    actions = [(NORTH, 1, 21600, 0), (math.pi, 0.5, 0, 0)]
    (sortie,) = fly(deploy(SLOW, flows=[0.1], growth=3.0), actions)
    assert sortie.track[-1] == pytest.approx([DAY_S, 0.2 * DAY_S - 0.05 * 64800, 0.1 * 21600, 0], abs=0.01)


def test_a_drifter_goes_once_round_an_eddy():
    eddy = 1j * (X + 1j * Y) * math.tau / DAY_S
    (sortie,) = fly(deploy(Vehicle(5000.0, 0.0, 0.0), flows=[eddy]), [(EAST, 0, 0, 0)])
    assert sortie.track[-1, 1:3] == pytest.approx([5000, 0], abs=60)


def test_a_dive_takes_time_and_ends_in_the_current_between_two_levels():
    diver = SLOW._replace(max_depth_m=50.0, climb_mps=0.01)
    (sortie,) = fly(deploy(diver, flows=[0, 0.4j]), [(EAST, 0, 0, 80)])
    assert sortie.track[1, 3] == pytest.approx(18)
    assert sortie.track[-1, 1:] == pytest.approx([0, 0.2 * (DAY_S - 2500), 50], abs=0.1)


@pytest.mark.parametrize(("heading", "y"), [(EAST, 0.0), (EAST, 130.0), (EAST, 200.0), (0.6, 0.0)])
def test_a_straight_track_is_worth_its_swath_and_a_second_one_nothing(heading, y):
    vehicle, actions = SLOW._replace(y=y), [(heading, 1, 0, 0)]
    first, second = fly(deploy(vehicle, vehicle), actions, actions)
    swath = 16 / 15 * RADIUS_M * 0.1 * DAY_S + math.pi / 3 * RADIUS_M**2
    assert (first.information, second.information) == (pytest.approx(swath, rel=0.005), 0)


def test_coming_back_along_a_track_adds_nothing():
    (back,) = fly(deploy(SLOW), [(EAST, 1, 43200, 0), (math.pi, 1, 0, 0)])
    (out,) = fly(deploy(SLOW), [(EAST, 1, 43200, 0), (EAST, 0, 0, 0)])
    assert back.information == pytest.approx(out.information)


def test_a_resumed_rollout_scores_as_a_fresh_one():
    diver = SLOW._replace(max_depth_m=100.0, battery_j=3e4, drive_w=1.0, dive_j_per_m=50.0)
    team = Team(deploy(diver, diver, flows=[0.1, 0.1j], floor=np.where(X > 6000, 20.0, 500.0)))
    team.sequences[1], rng = np.array([[0.3, 1, 0, 0]]), np.random.default_rng(1)
    sequences = random_sequences(team.rollout(0, 5), rng, 60)
    for number in range(1, 60):
        kept = rng.integers(6)
        sequences[number, :kept] = sequences[number - 1, :kept]
    resumed = scores_of(team.rollout(0, 5), sequences)
    assert resumed.min() < 0 < resumed.max()
    assert resumed.tolist() == [float(scores_of(team.rollout(0, 5), each)) for each in sequences]


def test_a_fast_vehicle_cannot_step_over_a_thin_wall():
    (sortie,) = fly(
        deploy(SLOW._replace(speed_mps=2.0), floor=np.where(X == 5000, DRY, 9)), [(EAST, 1, 0, 0)]
    )
    assert sortie.stopped
    assert sortie.track[-1, :2] == pytest.approx([1800, 3600])


@pytest.mark.parametrize("seed", range(3))
def test_no_actions_lead_onto_land_under_the_seabed_or_past_the_battery(seed):
    rng = np.random.default_rng(seed)
    floor = np.where(rng.random(X.shape) < 0.03, DRY, rng.uniform(40, 200, X.shape))
    floor[30, 30] = 200
    diver = Vehicle(500.0, 500.0, 0.5, 0.0, 100.0, 0.05, 1.2e5, 1.0, 4.0, 300.0)
    deployment = deploy(diver, flows=[0.2, -0.2j], floor=floor)
    for _ in range(40):
        (sortie,) = fly(deployment, rng.uniform((-4, -1, 0, -50), (4, 2, DAY_S, 150), (5, 4)))
        times = np.linspace(0, sortie.track[-1, 0], 2000)
        x, y, z = (np.interp(times, sortie.track[:, 0], column) for column in sortie.track.T[1:])
        assert (z <= floor[((y + HALF_M) // 1000).astype(int), ((x + HALF_M) // 1000).astype(int)]).all()
        assert 0 <= z.min() <= z.max() <= 100
        assert sortie.energy_j <= 1.2e5 + 1e-6


def test_thrust_is_cut_to_leave_the_hotel_load_for_the_whole_plan():
    vehicle = SLOW._replace(battery_j=2 * DAY_S, hotel_w=1.0, drive_w=8.0)
    (sortie,) = fly(deploy(vehicle), [(EAST, 1, 0, 0)])
    assert (sortie.actions[0, THRUST], sortie.energy_j) == pytest.approx((0.5, 2 * DAY_S))


@pytest.mark.parametrize("scores", [(9, 1, -3), (-1e-9, -5, -7), (0, 0, 0), (2, -1e12, 0)])
def test_the_gradient_leans_to_the_best_sample_whatever_the_signs(scores):
    step = gradient(np.array(scores, float)[:, None], np.eye(3)[:, None])[0]
    assert 0 < step.sum() <= 1
    assert step[0] == step.max()


def test_the_gradient_is_nil_when_every_sample_is_worse():
    assert gradient(np.array([[-5.0], [-6.0]]), np.ones((2, 1, 1))) == pytest.approx(0, abs=1e-3)


def test_dividing_actions_keeps_their_course():
    sequence = np.array([[0, 1, 100, 5], [1, 1, 300, 6], [2, 1, 400, 7]], float)
    assert divided(sequence, 5)[:, [END, DEPTH]].tolist() == [[50, 5], [100, 5], [200, 6], [300, 6], [400, 7]]


def test_a_team_shares_out_the_hotspots_and_a_seed_repeats():
    deployment = deploy(SLOW, SLOW, spots=[Hotspot(6000, 0, 500, 1.1), Hotspot(-6000, 0, 500)])
    sorties = plan(deployment)
    assert sorted(np.sign(sortie.track[-1, 1]) for sortie in sorties) == [-1, 1]
    assert sum(sortie.information for sortie in sorties) > 0.8 * deployment.worth.values.sum()
    assert plan(deployment)[1].track.tolist() == sorties[1].track.tolist()


@pytest.mark.parametrize("verdicts", [(9e3, math.inf), (9e3, 5e4, 2e4, 0.0)])
def test_a_plan_that_is_judged_unsafe_is_made_again_or_the_longest_is_cut_short(verdicts):
    judged = []

    def judge(sorties):
        judged.append(sorties[0])
        return [verdicts[len(judged) - 1]]

    (sortie,) = plan_team(deploy(SLOW), np.random.default_rng(0), 4, judge=judge)
    end_s = min(verdicts[1], DAY_S)
    assert (sortie.track[-1, 0], sortie.stopped) == (end_s, end_s < DAY_S)
    second = judged[1].track
    assert sortie.track[-1] == pytest.approx([np.interp(end_s, second[:, 0], each) for each in second.T])


def test_a_float_dives_for_the_current_that_takes_it_to_a_hotspot():
    drifter = Vehicle(0.0, 0.0, 0.0, 0.0, 100.0)
    (sortie,) = plan(deploy(drifter, flows=[0.2, 0.2j], spots=[Hotspot(4000, 11000, 700)]))
    assert np.hypot(*(sortie.track[:, 1:3] - (4000, 11000)).T).min() < 300


def test_a_vehicle_gives_up_a_hotspot_from_which_it_would_be_swept_ashore():
    floor, spots = np.where((X >= 9000) & (Y < 3000), DRY, 50), [Hotspot(7000, 0, 1000)]
    (sortie,) = plan(deploy(SLOW, flows=[0.25], floor=floor, spots=spots))
    assert (sortie.stopped, sortie.track[-1, 0]) == (False, DAY_S)
