import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.optimize import minimize_scalar

from trackline.planning.eesto.planner import Effort, NoRouteError, plan_route
from trackline.planning.eesto.route import Passage, appraise, straight_line
from trackline.planning.eesto.stochastic import undifference
from trackline.vessel.power import SMALL_BOAT
from trackline.world.chart import Chart
from trackline.world.currents.field import current_at, current_field

START, GOAL = (1000.0, 5000.0), (9000.0, 5000.0)


def uniform(east=0.0, north=0.0):
    return current_field([[[[east, north]]]], [0.0], 0.0, 0.0, 1e4)


def vortex(strength=1.0):
    x, y = np.meshgrid(*[np.linspace(-strength, strength, 21)] * 2)
    return current_field([np.stack([-y, x], axis=-1)], [0.0], 0.0, 0.0, 500.0)


def plan(currents, seed=0, effort=None, warm=None, **changes):
    passage = replace(Passage(START, GOAL, currents, SMALL_BOAT), **changes)
    return plan_route(passage, np.random.default_rng(seed), effort, warm)


def test_the_field_blends_in_space_and_uneven_time_and_holds_beyond_its_edges():
    times = [0.0, 1.0, 2.0, 100.0]
    t, y, x = np.meshgrid(times, [20.0, 25.0], [10.0, 15.0, 20.0], indexing="ij")
    field = current_field(np.stack([x + 2 * y, t**2], axis=-1), times, 10.0, 20.0, 5.0)
    assert current_at(field, 17.0, 21.0, 1.5) == pytest.approx((59.0, 2.5))
    assert current_at(field, -5.0, 99.0, 500.0) == pytest.approx((60.0, 1e4))
    assert current_at(field, 99.0, -5.0, -500.0) == pytest.approx((60.0, 0.0))


def test_two_running_sums_invert_the_differencing_matrix():
    values = np.random.default_rng(0).normal(size=(9, 3))
    expected = np.linalg.solve(np.eye(7, k=-1) - 2 * np.eye(7) + np.eye(7, k=1), values[1:-1, 1])
    undifference(values, 1)
    assert values[:, 1] == pytest.approx([0, *expected, 0])


@pytest.mark.parametrize("flow", [(0.0, 0.0), (0.8, 0.0), (-1.0, 0.3), (0.0, 1.2)])
def test_in_a_uniform_current_the_straight_line_at_its_best_speed_is_found(flow):
    def energy(over_ground):
        return (20 * math.hypot(over_ground - flow[0], flow[1]) ** 3 + 40) * 8000 / over_ground

    best = minimize_scalar(energy, bounds=(0.1, 3), method="bounded").fun
    assert plan(uniform(*flow)).energy_j == pytest.approx(best, rel=1e-3)
    assert straight_line(Passage(START, GOAL, uniform(*flow), SMALL_BOAT)).energy_j == pytest.approx(
        best, rel=1e-3
    )


def test_a_deadline_is_met_at_the_least_speed_or_refused():
    route = plan(uniform(), depart_s=100.0, deadline_s=5100.0)
    assert route.waypoints[-1, 2] <= 5100
    assert route.energy_j == pytest.approx((20 * 1.6**3 + 40) * 5000, rel=2e-3)
    with pytest.raises(NoRouteError, match="deadline"):
        plan(uniform(), deadline_s=3900.0)


def test_a_current_too_strong_is_refused_unless_it_turns():
    with pytest.raises(NoRouteError, match="stems the current"):
        plan(uniform(-2.2))
    times = np.arange(0, 86400, 1800.0)
    tide = np.stack([-2.5 * np.cos(2 * np.pi * times / 44700), 0 * times], axis=-1)
    route = plan(current_field(tide[:, None, None], times, 0.0, 0.0, 1e4))
    assert route.sailable
    assert route.duration_s > 44700 / 4


def test_the_stochastic_iterations_gain_without_the_polish():
    ends = {"start": (1000.0, 1000.0), "goal": (9000.0, 9000.0)}
    line = straight_line(Passage(**ends, currents=vortex(), power=SMALL_BOAT))
    route = plan(vortex(), effort=Effort(starts=1, sweeps=0, iterations=60), warm=line.waypoints, **ends)
    assert route.energy_j < 0.6 * line.energy_j


def test_the_papers_cost_sails_faster_on_more_energy():
    usual, papers = plan(vortex()), plan(vortex(), effort=Effort("paper"))
    assert papers.sailable
    assert papers.duration_s < usual.duration_s
    assert papers.energy_j > usual.energy_j


def test_the_same_seed_gives_the_same_route():
    assert (plan(vortex(), 3).waypoints == plan(vortex(), 3).waypoints).all()


def test_the_rest_of_a_route_can_be_costed_in_another_field_and_started_from():
    route = plan(vortex())
    t = 0.4 * route.duration_s
    rest = route.rest(t)
    before = appraise([*route.waypoints[route.waypoints[:, 2] < t], rest[0]], vortex(), SMALL_BOAT)
    kept = appraise(rest, vortex(), SMALL_BOAT)
    assert before.energy_j + kept.energy_j == pytest.approx(route.energy_j, rel=1e-4)
    under_way = {"start": route.position(t), "depart_s": t, "warm": rest}
    untouched = plan(vortex(), effort=Effort(starts=1, iterations=0, sweeps=0), **under_way)
    assert untouched.energy_j == pytest.approx(kept.energy_j, rel=1e-3)
    replanned = plan(vortex(-0.5), effort=Effort(starts=1), **under_way)
    assert replanned.energy_j < 0.7 * appraise(rest, vortex(-0.5), SMALL_BOAT).energy_j


def test_a_wall_is_passed_through_its_one_narrow_gap_and_not_without_it():
    land = np.zeros((500, 500), bool)
    land[:, 250] = True
    with pytest.raises(NoRouteError, match="round the land"):
        plan(uniform(), land=Chart(land, 20.0).field)
    with pytest.raises(NoRouteError, match="goal is on land"):
        plan(uniform(), land=Chart(land, 20.0).field, goal=(5010.0, 5000.0))
    land[470:474, 250] = False
    through_the_wall = np.array([(*START, 0.0), (*GOAL, 8000.0)])
    field = Chart(land, 20.0).field
    assert appraise(through_the_wall, uniform(), SMALL_BOAT, field).crosses_land
    route = plan(uniform(), warm=through_the_wall, land=field, margin_m=10.0)
    assert route.sailable
    assert route.length_m == pytest.approx(2 * math.hypot(4000, 4410), rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_among_random_islands_and_eddies_a_route_keeps_its_margin_and_its_speed(seed):
    rng = np.random.default_rng(seed)
    land = rng.random((40, 40)) < 0.15
    land[19:21, 3:5] = land[19:21, 35:37] = False
    currents = current_field(rng.normal(0, 0.6, (4, 8, 8, 2)), 4000.0 * np.arange(4), 0.0, 0.0, 1400.0)
    route = plan(currents, seed, land=Chart(land, 250.0).field, margin_m=40.0)
    south, west = 250.0 * np.argwhere(land).T
    islands = shapely.box(west, south, west + 250, south + 250)
    assert shapely.distance(shapely.LineString(route.waypoints[:, :2]), islands).min() > 0.8 * 40
    assert route.waypoints[[0, -1], :2] == pytest.approx(np.array([START, GOAL]))
    for t in np.linspace(0, route.duration_s - 0.1, 300).tolist():
        over_ground = (np.array(route.position(t + 0.1)) - route.position(t)) / 0.1
        assert math.dist(over_ground, current_at(currents, *route.position(t), t)) <= 2.005


def test_a_start_nearer_land_than_the_margin_can_be_left():
    land = np.zeros((100, 100), bool)
    land[40:60, 10:20] = True
    assert plan(uniform(), start=(995.0, 5000.0), land=Chart(land, 100.0).field, margin_m=100.0).sailable


def test_a_boat_at_its_goal_needs_nothing():
    assert plan(uniform(), goal=START).energy_j == 0
