import cmath
import math

import numpy as np
import pytest
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from survey.worlds import site_of
from trackline.planning.lattice.ara import NO_WAY
from trackline.planning.lattice.footprint import outline_of
from trackline.planning.lattice.graph import graph_of, state_at
from trackline.planning.lattice.moves import HEADING_STEP, SPEEDS, braking, moves_of, turn_rate
from trackline.planning.lattice.primitives import POSES, primitives_for
from trackline.planning.lattice.search import LatticeSearch
from trackline.planning.lattice.tracks import path_of
from trackline.planning.lattice.window import Window

LUTRA = site_of(vessel="lutra")
MOVES = moves_of(LUTRA.vessel, LUTRA.settings)
CELLS, NODES, REST = 64, 32, 2
WINDOW = Window(complex(4, 4), 0.0, MOVES.cell_m, CELLS)
WALL = shapely.box(3.5, 0.0, 4.0, 5.0)
START, GOAL = state_at(7 * NODES + 7, 12, REST), state_at(8 * NODES + 24, 4, REST)


def spare_beside(wall):
    points = WINDOW.points()
    return shapely.distance(wall, shapely.points(points.real, points.imag)) - 0.15


def search_in(drift=0j, wall=WALL):
    primitives, headings = primitives_for(MOVES, drift), np.zeros(NODES**2, np.uint16)
    headings[GOAL // POSES] = 1 << 4
    graph = graph_of(primitives, spare_beside(wall), headings, 1 << REST)
    return primitives, graph, LatticeSearch(primitives, graph, START)


def plans_of(search, step=50):
    plans = []
    while not search.is_over:
        search.run(step)
        if search.plan and not (plans and plans[-1] is search.plan):
            plans.append(search.plan)
    return plans


def every_edge(primitives):
    """Found without the search's own collision check."""
    blocked = np.pad(spare_beside(WALL)[2:-2, 2:-2] < 0, 42, constant_values=True).cumsum(axis=1)
    rows, columns = (2 * index + 40 for index in np.divmod(np.arange(NODES**2), NODES))
    edges = []
    for index, spans in enumerate(primitives.spans):
        up, first, count = spans[spans[:, 2] > 0].T[..., None]
        hits = blocked[rows + up, columns + first + count - 1] - blocked[rows + up, columns + first - 1]
        nodes, shift = np.flatnonzero(~hits.any(axis=0)), primitives.shift[index]
        ends = (nodes + round(shift.imag) * NODES + round(shift.real)) * POSES + primitives.end[index]
        edges.append(
            [nodes * POSES + primitives.start[index], ends, np.full(len(nodes), primitives.cost[index])]
        )
    return np.hstack(edges)


@pytest.mark.parametrize("drift", [0j, 0.15 - 0.2j])
def test_the_last_cost_is_dijkstras_and_each_plan_keeps_its_bound(drift):
    primitives, graph, search = search_in(drift)
    starts, ends, costs = every_edge(primitives)
    to_go = dijkstra(coo_array((costs, (ends, starts)), (NODES**2 * POSES,) * 2).tocsr(), indices=GOAL)
    plans = plans_of(search)
    assert (search.cost, search.inflation, search.bound) == (to_go[START], 1.0, 1.0)
    assert len(plans) > 1 and all(
        plan.cost <= plan.bound * to_go[START] + 1e-6 <= 4.001 * to_go[START] for plan in plans
    )
    assert (np.diff([plan.duration_s for plan in plans]) < 0).all()
    assert (graph.to_go.repeat(POSES) <= to_go).all()


def test_interruptions_change_nothing():
    (*_, one), (*_, other) = search_in(), search_in()
    assert plans_of(one, 7)[-1].edges.tolist() == plans_of(other, 100_000)[-1].edges.tolist()
    assert one.snapshot() == other.snapshot()


def test_a_plan_ends_on_the_goal_and_its_hull_keeps_clear():
    primitives, _, search = search_in(0.1 + 0.1j)
    for plan in plans_of(search):
        path = path_of(primitives, plan.edges, WINDOW, 7 + 7j, 12 * HEADING_STEP)
        assert (path.points[-1], path.times[-1]) == pytest.approx((6 + 2j, plan.duration_s))
        assert cmath.rect(1, path.headings[-1]) == pytest.approx(1j)
        hulls = path.points[:, None] + np.exp(1j * path.headings)[:, None] * outline_of(LUTRA.vessel, 0.05)
        assert shapely.distance(WALL, shapely.points(hulls.real, hulls.imag)).min() > 0.05


def test_a_goal_that_is_walled_off_costs_no_expansions():
    *_, search = search_in(wall=shapely.box(3.5, 0.0, 4.0, 8.0))
    assert (search.is_over, search.run(100), search.plan, search.cost) == (True, 0, None, NO_WAY)


@pytest.mark.parametrize("drift", [0j, 0.05j, 0.3 + 0.1j])
def test_primitives_keep_to_the_vessels_limits_and_lengthen_with_speed(drift):
    primitives = primitives_for(MOVES, drift)
    dt = primitives.duration[:, None] / (primitives.track.shape[1] - 1)
    turning = np.diff(primitives.heading) / dt
    bow = np.exp(1j * (primitives.heading[:, 1:] - 0.5 * turning * dt))
    water = (np.diff(primitives.track) / dt - drift) / bow
    assert np.abs(turning).max() <= turn_rate(LUTRA.vessel, 0.0) + 1e-9
    assert np.abs(np.diff(water.real) / dt).max() <= 1.1 * braking(LUTRA.vessel)
    assert np.abs(water.imag + MOVES.slip_s * water.real * turning).max() < 0.08
    assert set(primitives.start) == set(range(POSES))
    lengths = [
        np.abs(primitives.track[:, -1] - drift * primitives.duration)[
            primitives.start % SPEEDS == speed
        ].mean()
        for speed in range(REST, SPEEDS)
    ]
    assert lengths == sorted(lengths)


def test_only_a_vessel_with_thrust_astern_has_speeds_astern():
    large = site_of()
    assert (MOVES.speeds < 0).sum() == 2 and moves_of(large.vessel, large.settings).speeds.min() > 0.4
    assert math.isclose(MOVES.speeds.max(), LUTRA.settings.lattice.speed_mps)
