"""The acceptance tests, and routes asked for under way."""

import math
from dataclasses import replace
from types import SimpleNamespace
from typing import get_args

import numpy as np
import pytest

from trackline.executive.routing import Routing
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanResult, RoutePoint, RouteRequest, RouteResult
from trackline.planning.eesto.replanner import Replanner, accepts, hellinger
from trackline.planning.eesto.route import appraise
from trackline.settings import Acceptance, Settings, TransitSettings
from trackline.tasks.route_progress import RouteProgress
from trackline.tasks.transit import TransitWork
from trackline.vessel.power import SMALL_BOAT
from trackline.world.chart import Chart
from trackline.world.currents.belief import Belief
from trackline.world.currents.flow import Eddy, Flow
from trackline.world.currents.model import CurrentSample, untaught

TESTS = set(get_args(Acceptance))
START = RoutePoint(0.0, 0.0, 0.0)
REQUEST = RouteRequest(1, START, 1000.0, 0.0)


def passed(new_y, old_y, doubt_mps):
    """The tests that take one dog-leg for another, where an eddy makes the southern ones cheaper."""
    model = untaught(TransitSettings(forecast_error_mps=doubt_mps, error_length_m=50), 0.0, 0.0)
    belief = Belief(Flow(eddies=(Eddy(500, 0, 200, 0.1),)), model)
    field = belief.field(np.array([0, -500]), np.array([1000, 500]), 0.0, 1000.0)
    new, old = (
        appraise([(x, y * (1 - abs(x - 500) / 500), x) for x in range(0, 1001, 100)], field, SMALL_BOAT)
        for y in (new_y, old_y)
    )
    return {test for test in TESTS if accepts(test, new, old, belief, SMALL_BOAT, np.random.default_rng(0))}


def test_each_acceptance_test_asks_its_own_question():
    assert passed(-100, 100, 0.02) == TESTS
    assert passed(100, -100, 0.02) == {"always", "difference"}
    assert passed(-100, 100, 0.5) == TESTS - {"sampled"}
    assert passed(99, 100, 0.5) == {"always", "projected"}
    assert passed(100, 99, 0.5) == {"always"}


def test_hellinger_distance():
    a = np.zeros((3, 2)), np.ones(3)
    b = np.array([[0, 0], [2, 0], [0, 0]]), np.array([1, 1, 4])
    assert hellinger(a, b) ** 2 == pytest.approx([0, 1 - math.exp(-0.5), 0.2], abs=1e-9)


def router(forecast=None, chart=None, acceptance="sampled"):
    settings = Settings(transit=TransitSettings(acceptance=acceptance))
    return Replanner(settings, SMALL_BOAT, chart, forecast, np.random.default_rng(0))


def test_in_still_water_the_route_is_straight_at_the_best_speed_and_is_kept():
    first = router().route(REQUEST, None)
    assert (first.energy_j, first.points[-1].time_s) == pytest.approx((60_000, 1000), rel=0.02)
    assert first.is_new and first.energy_sigma_j > 0
    again = replace(REQUEST, previous=first.points)
    assert not router().route(again, None).is_new
    assert router(acceptance="always").route(again, None).is_new


def test_a_route_that_has_become_too_fast_or_late_is_replaced_whatever_the_test():
    again = replace(REQUEST, previous=(START, RoutePoint(1000.0, 1000.0, 0.0)))
    late = router(acceptance="combined").route(replace(again, deadline_s=700.0), None)
    assert late.is_new and not late.problem
    assert late.points[-1].time_s == pytest.approx(700, abs=2)
    foul = replace(untaught(TransitSettings(), 0, 0), samples=(CurrentSample(0, 0, 0, -1.2, 0, 1e-4),))
    assert router(acceptance="difference").route(again, foul).points[-1].time_s > 1100


def test_a_deadline_that_cannot_be_met_gives_the_quickest_route():
    result = router().route(replace(REQUEST, deadline_s=100.0), None)
    assert "deadline cannot be met" in result.problem
    assert result.points[-1].time_s == pytest.approx(505, rel=0.02)


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"x": math.nan}, "out of range"),
        ({"x": 0.0}, "already there"),
        ({"previous": (START, START)}, "in order of time"),
        ({"x": 5000.0}, "goal is on land"),
    ],
)
def test_no_route_says_why(change, why):
    result = router(chart=Chart(np.zeros((20, 20), bool), 100, -500, -1000)).route(
        replace(REQUEST, **change), None
    )
    assert not result.points
    assert why in result.problem


def test_a_boat_with_no_hotel_load_still_makes_way():
    planner = Replanner(Settings(), SMALL_BOAT._replace(hotel_w=0.0), None, None, np.random.default_rng(0))
    assert planner.route(replace(REQUEST, x=50.0), None).points[-1].time_s == pytest.approx(250, rel=0.1)


def at(t):
    return TrackPoint(float(t), 0.0, 0.0, 0.0, 0.0)


def work_to_the_goal():
    return TransitWork(Goal(GoalKind.REACH, x=1000.0, radius_m=5.0), at(0), Settings(), lambda *_: None)


def answer(request):
    end = RoutePoint(request.start.time_s + 2000.0, request.x, request.y)
    return RouteResult(request.request, request.start.time_s, (request.start, end), is_new=True)


def test_a_router_that_takes_half_a_minute_is_heard_in_the_end():
    asked, work = [], work_to_the_goal()
    routing = Routing(TransitSettings(), asked.append)
    for t in range(60):
        routing.tick(at(t), work, None)
        for request in asked:
            if t == request.start.time_s + 30:
                routing.on_route(answer(request))
    assert (work.has_route, len(asked)) == (True, 2)


@pytest.mark.parametrize("trouble", ["silence", "no route", "impassable"])
def test_a_return_keeps_the_pace_by_which_it_was_costed(trouble):
    asked, work, home = [], work_to_the_goal(), (1000.0, 0.0)
    routing = Routing(TransitSettings(), asked.append)
    for t in (0, 30):  # the second quote is lost, and the return must not wait for it
        routing.on_estimate(SimpleNamespace(time_s=t))
        routing.tick(at(t), None, home)
        routing.on_route(answer(asked[0]))
    routing.tick(at(31), work, home)
    assert [request.quote for request in asked] == [True, True, False]
    if trouble == "no route":
        routing.on_route(RouteResult(asked[-1].request, 31.0, problem="the start is on land"))
    elif trouble == "impassable":
        routing.on_route(answer(asked[-1]))
        work.goal(at(32))
        work.on_plan(PlanResult(1, 32.0, None, unreachable=True), at(32), 1.0)
    routing.tick(at(60), work, home)
    assert (work.has_route, work.goal(at(60)).speed_mps) == (False, pytest.approx(0.5))


def test_a_course_is_followed_in_order_and_its_rest_keeps_its_speeds():
    course = RouteProgress((START, RoutePoint(100, 100, 0), RoutePoint(105, 100, 10), RoutePoint(155, 0, 10)))
    course.follow(TrackPoint(900.0, 20.0, 8.0, 0.0, 1.0), 50.0)  # nearer the way back than the way out
    assert (course.made_m, course.speed_mps, *course.ahead(100)) == pytest.approx((20, 1, 90, 10))
    assert [point.time_s for point in course.rest(RoutePoint(900, 20, 8))] == pytest.approx(
        [900, 980, 985, 1035]
    )
