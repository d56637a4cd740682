import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import ndimage

from survey.worlds import NORTH, chart_of, site_of
from trackline.geometry.dubins import length_of, shortest
from trackline.geometry.polyline import path_length
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanRequest
from trackline.planning.foresight.guide import Guide
from trackline.planning.foresight.jobs import finished
from trackline.planning.foresight.routing import PathFinder
from trackline.planning.foresight.sailable import Stretch
from trackline.planning.foresight.tour import Tour
from trackline.vessel.envelope import envelope_of
from trackline.world.chart import Chart, is_clear
from trackline.world.pieces import Piece

BOAT = TrackPoint(0.0, 20.0, 20.0, NORTH, 2.0)


def pieces_of(lines):
    return tuple(
        Piece(n, line, 0.0, line.length) for n, line in enumerate(Segment(*map(float, v)) for v in lines)
    )


def test_a_route_round_a_wall_is_taut_and_keeps_its_distance():
    chart = chart_of(300, 300, (0, 140, 200, 160))
    route = finished(PathFinder(chart, 2.0, 6.0).route((100.0, 40.0), (100.0, 260.0)))
    hugging = 2 * math.hypot(100, 100) + 20
    assert hugging < path_length(route) < 1.06 * hugging
    assert all(is_clear(chart.field, *a, *b, 4.0) for a, b in pairwise(route.tolist()))


def test_there_is_a_route_exactly_where_the_water_joins():
    random = np.random.default_rng(2)
    chart = Chart(random.random((24, 24)) < 0.38, 10.0)
    router, (basins, _) = PathFinder(chart, 2.0, 6.0), ndimage.label(~chart.land)
    water, found = np.argwhere(~chart.land), 0
    for a, b in water[random.integers(len(water), size=(80, 2))]:
        route = finished(router.route(*(tuple((10.0 * cell[::-1] + 5).tolist()) for cell in (a, b))))
        assert (route is not None) == (basins[*a] == basins[*b])
        if route is not None:
            found += 1
            assert all(is_clear(chart.field, *p, *q, 1.0) for p, q in pairwise(route.tolist()))
    assert 10 < found < 70


def test_a_route_keeps_out_of_a_circle_if_it_can():
    router = PathFinder(chart_of(300, 300, (0, 140, 90, 160), (110, 140, 240, 160)), 2.0, 6.0)
    assert finished(router.route((100.0, 40.0), (100.0, 260.0), (100.0, 150.0, 15.0)))[:, 0].max() > 240


def ordered(lines, chart=None):
    tour, pieces = Tour(PathFinder(chart, 2.0, 6.0), 2.0), pieces_of(lines)
    parts = [(piece, Stretch(0.0, piece.end_m, False, False, frozenset())) for piece in pieces]
    finished(tour.revise(parts, BOAT, 8.0, lambda course: True))
    return tour.arrange(pieces)


def test_wide_lines_are_mown_in_turn():
    runs = ordered([(x, 50, x, 250) for x in (140, 20, 100, 60)])
    assert [run.entry for run in runs] == [(20, 50), (60, 250), (100, 50), (140, 250)]


def test_close_lines_are_taken_in_a_skipping_order():
    runs = ordered([(x, 50, x, 250) for x in range(20, 180, 4)])
    turns = [length_of(shortest((*a.exit, a.course), (*b.entry, b.course), 8.0)) for a, b in pairwise(runs)]
    assert sorted(run.piece.line for run in runs) == list(range(40))
    assert np.mean(turns) < 0.62 * length_of(shortest((0.0, 0.0, NORTH), (4.0, 0.0, -NORTH), 8.0))


def test_the_order_allows_for_the_way_round_land():
    lines = [(20, 50, 20, 90), (70, 50, 70, 90), (20, 250, 20, 290)]
    assert [run.piece.line for run in ordered(lines)] == [0, 1, 2]
    assert [run.piece.line for run in ordered(lines, chart_of(120, 400, (44, 0, 48, 340)))] == [0, 2, 1]


@pytest.mark.parametrize("slices", [1, 7])
def test_work_cut_off_by_the_deadline_is_carried_over_and_gives_the_same_answer(slices):
    site = site_of(chart_of(900, 400, (300, 100, 340, 180)))
    request = PlanRequest(
        1, BOAT, Goal(GoalKind.SURVEY, pieces_of([(x, 60, x, 300) for x in range(40, 840, 8)]))
    )
    guides = [Guide(site.settings, envelope_of(site.vessel), site.chart) for _ in range(2)]
    wanted, got, calls = guides[0].prepare(request, 8.0, lambda: True), None, 0
    while got is None:
        allowance, calls = iter(range(slices)), calls + 1
        got = guides[1].prepare(request, 8.0, lambda left=allowance: next(left, None) is not None)
        assert calls < 200
    assert calls > 2
    assert (got.target, got.blocked) == (wanted.target, wanted.blocked)
