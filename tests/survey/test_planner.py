import gc
import math
from dataclasses import replace
from itertools import count, pairwise, permutations, product

import numba
import numpy as np
import pytest

from survey.worlds import NORTH, chart_of, contact, run, site_of, survey, world
from trackline.geometry.dubins import length_of, shortest
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanFailure, PlanRequest
from trackline.planning.foresight.guide import Guide
from trackline.planning.open_water import OpenWaterPlanner
from trackline.planning.posing import pose_problem
from trackline.planning.rbpc.heuristics import make_tour_table, sum_distance, tour_distance
from trackline.planning.traffic import Move, contact_cost, contact_table
from trackline.vessel.envelope import envelope_of
from trackline.world.chart import OPEN_WATER
from trackline.world.pieces import GapReason, Piece

START = TrackPoint(0.0, 100.0, 20.0, NORTH, 2.0)


def lines_goal(*lines):
    segments = [Segment(*map(float, line)) for line in lines]
    return Goal(GoalKind.SURVEY, tuple(Piece(n, line, 0.0, line.length) for n, line in enumerate(segments)))


AHEAD = PlanRequest(1, START, lines_goal((100, 40, 100, 160)))


def planner_for(chart=None, **settings):
    site = site_of(chart, settings={f"planner.{name}": value for name, value in settings.items()})
    return OpenWaterPlanner(site.settings, site.vessel, site.chart, np.random.default_rng(0))


def problem_for(request, **settings):
    site = site_of(settings={f"planner.{name}": value for name, value in settings.items()})
    envelope = envelope_of(site.vessel)
    legs = Guide(site.settings, envelope, None).prepare(request, 8.0, lambda: True).legs
    detour = np.full(3, math.nan)
    return pose_problem(
        site.settings, envelope, OPEN_WATER, request, legs, radius=8.0, more_work=False, detour=detour
    )


def test_a_line_dead_ahead_is_run_straight_to_the_horizon():
    plan = planner_for().plan(AHEAD).trajectory
    assert (plan.start_s, plan.end_s) == pytest.approx((0, 30))
    assert plan.at(30.0)[1:] == pytest.approx((100, 80, NORTH, 2), abs=0.01)


def test_a_plan_that_finishes_runs_on_for_the_least_time():
    plan = planner_for().plan(replace(AHEAD, goal=lines_goal((100, 25, 100, 40)))).trajectory
    assert 15 <= plan.end_s < 20


def test_the_previous_plan_is_kept_and_extended():
    planner, request = planner_for(), replace(AHEAD, goal=lines_goal((120, 30, 120, -90)))
    first = planner.plan(request).trajectory
    second = planner.plan(replace(request, start=first.at(1.0), previous=first)).trajectory
    assert second.end_s == pytest.approx(31)
    assert all(second.at(t) == pytest.approx(first.at(t)) for t in range(1, 20))


def test_plans_are_continuous_within_the_boats_limits_and_clear_of_everything():
    random, chart = np.random.default_rng(3), chart_of(200, 200, (60, 70, 110, 76), (130, 40, 140, 120))
    for _ in range(25):
        start = TrackPoint(0.0, *random.uniform((40, 25, -3, 0), (105, 45, 3, 2)).tolist())
        ship = contact(start.x - 50, random.uniform(20, 60), 0.0, random.uniform(1, 3))
        request = replace(
            AHEAD, start=start, goal=lines_goal((100, 100, 100, 160)), contacts=(ship,), drift_east_mps=0.4
        )
        points = planner_for(chart).plan(request).trajectory.points(0.1)
        assert points[0] == pytest.approx(start)
        for a, b in pairwise(points):
            step_m = math.dist(a[1:3], b[1:3])
            assert step_m == pytest.approx(0.5 * (a.speed + b.speed) * (b.time_s - a.time_s), abs=0.01)
            assert abs(b.course - a.course) <= step_m / 7.9 + 1e-6
            assert chart.clearance(b.x, b.y) > 1.2
            assert abs(b.x - ship.position(b.time_s)[0]) > 12 or abs(b.y - ship.y) > 4.5


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        ({"start": START._replace(x=math.nan)}, PlanFailure.BAD_REQUEST),
        ({"contacts": (contact(0, math.inf, 0, 1),)}, PlanFailure.BAD_REQUEST),
        ({"goal": Goal(GoalKind.REACH)}, PlanFailure.BAD_REQUEST),
        ({"start": START._replace(y=61.0)}, PlanFailure.START_ON_LAND),
        ({"start": START._replace(y=58.0)}, PlanFailure.NO_SAFE_PATH),
    ],
)
def test_failures_are_named(change, failure):
    result = planner_for(chart_of(200, 200, (20, 60, 180, 70))).plan(replace(AHEAD, **change))
    assert (result.trajectory, result.failure) == (None, failure)


def test_the_search_stops_when_the_clock_says_so_with_the_best_plan_so_far():
    request, readings = replace(AHEAD, contacts=(contact(100, 60, 0, 0),)), count()
    unhurried = planner_for().plan(request)
    hurried = planner_for().plan(request, lambda: 1.0 - next(readings) / 40)
    assert hurried.trajectory is not None
    assert 0 < hurried.expansions < unhurried.expansions


def test_nothing_is_left_to_compile_once_a_planner_exists():
    def compiled():
        kernels = [o for o in gc.get_objects() if type(o) is numba.core.registry.CPUDispatcher]
        return {
            (k.py_func.__qualname__, len(k.signatures))
            for k in kernels
            if ".planning." in k.py_func.__module__
        }

    planner_for()
    before = compiled()
    traffic = [contact(100, 110, -NORTH, 1, 26, 40), contact(20, 20, 0, 0, name="moored")]
    chart = chart_of(200, 200, (0, 70, 84, 100), (116, 70, 170, 100))
    run(
        world(
            survey((60, 150, 140, 150)), start=(100, 40, NORTH), chart=chart, contacts=traffic, limit_s=15.0
        )
    )
    assert compiled() == before


def brute_force_tour(request, link):
    best = math.inf
    for order in permutations(piece.segment for piece in request.goal.pieces):
        for flips in product((False, True), repeat=len(order)):
            pose, length = tuple(START[1:4]), 0.0
            for line, flip in zip(order, flips, strict=True):
                line = Segment(line.x1, line.y1, line.x0, line.y0) if flip else line
                length += link(pose, (line.x0, line.y0, line.direction)) + line.length
                pose = (line.x1, line.y1, line.direction)
            best = min(best, length)
    return best


@pytest.mark.parametrize(
    ("heuristic", "link"),
    [
        ("euclidean_tsp", lambda a, b: math.dist(a[:2], b[:2])),
        ("dubins_tsp", lambda a, b: length_of(shortest(a, b, 8.0))),
    ],
)
def test_the_tsp_heuristics_are_the_best_tours_and_k_nearest_is_never_shorter(heuristic, link):
    random, longer = np.random.default_rng(5), 0
    for _ in range(6):
        request = replace(AHEAD, goal=lines_goal(*random.uniform(0, 200, (4, 4))))
        lengths = []
        for neighbours in (0, 1):
            problem, root = problem_for(request, heuristic=heuristic, tsp_neighbours=neighbours)
            root["low"] = 0.0  # without the run-in
            lengths.append(tour_distance(problem, root[0], make_tour_table()))
        assert lengths[0] == pytest.approx(brute_force_tour(request, link))
        assert sum_distance(problem, root[0]) <= lengths[0] <= lengths[1]
        longer += lengths[1] > lengths[0] + 1
    assert longer


@pytest.mark.parametrize("course_deg", [0, 45, 90, 200])
def test_a_rectangle_lies_along_its_course(course_deg):
    course = math.radians(course_deg)
    rules, table = problem_for(AHEAD)[0].rules, contact_table([contact(0, 0, course, 0, 10, 30)])

    def inside(bearing):
        return contact_cost(
            rules, table, Move(12 * math.cos(bearing), 12 * math.sin(bearing), 0.0, 0.0, 0.0, 1.0)
        )[1]

    assert (inside(course), inside(course + NORTH)) == (1, 0)


def test_a_fast_contact_cannot_pass_between_checks():
    rules, table = problem_for(AHEAD)[0].rules, contact_table([contact(-150, 0, 0, 20, 2, 4)])
    assert contact_cost(rules, table, Move(0.0, 0.0, 0.0, 0.0, 0.0, 30.0))[1] == pytest.approx(0.2)


def test_the_gaussian_cost_is_the_integral_along_the_move():
    rules = problem_for(AHEAD, contact_model="gaussian")[0].rules
    table, shares = contact_table([contact(0, 0, 0.5, 1)]), np.arange(0.0005, 1, 0.001).tolist()
    whole = contact_cost(rules, table, Move(-20.0, -15.0, 50.0, 30.0, 0.0, 20.0))[0]
    steps = [Move(-20 + 50 * s, -15 + 30 * s, 0.0, 0.0, 20 * s, 1e-9) for s in shares]
    assert whole == pytest.approx(
        sum(contact_cost(rules, table, move)[0] for move in steps) * 0.02 / 1e-9, rel=1e-3
    )
    assert whole > 100


def test_a_line_across_a_current_stronger_than_the_boat_is_flagged():
    request = replace(AHEAD, start=START._replace(course=0.0, speed=4.0), drift_east_mps=3.0)
    result = planner_for().plan(replace(request, goal=lines_goal((200, 0, 200, 90), (300, 20, 200, 20))))
    assert [(gap.piece.line, gap.reason) for gap in result.blocked] == [(0, GapReason.CURRENT)]
    assert result.target.line == 1
