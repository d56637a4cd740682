import math

import numpy as np
import pytest

from survey.worlds import chart_of, coverage_of
from trackline.errors import InputError
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import TrackPoint
from trackline.world.chart import Chart, is_clear
from trackline.world.coverage import CoverageRule
from trackline.world.pieces import Gap, GapReason, Piece, split

LINE = Segment(0.0, 0.0, 100.0, 0.0)
RULE = CoverageRule(2.0, 0.1, 4.0)


def test_clearance_is_never_overstated_and_is_exact_close_in():
    random = np.random.default_rng(0)
    chart = Chart(random.random((30, 40)) < 0.02, 3.0, west=-10.0, south=5.0)
    rows, columns = np.nonzero(np.pad(chart.land, 1, constant_values=True))
    for x, y in random.uniform((-10, 5), (110, 95), (3000, 2)).tolist():
        dx, dy = abs(-10 + 3 * (columns - 0.5) - x) - 1.5, abs(5 + 3 * (rows - 0.5) - y) - 1.5
        true = np.hypot(dx.clip(0), dy.clip(0)).min()
        assert true - (1e-6 if true < 2.4 else 2.2) <= chart.clearance(x, y) <= true + 1e-5


def test_the_distance_field_has_no_seams():
    chart = chart_of(2200, 200, (1000, 90, 1002, 110), cell=1.0)
    assert [chart.clearance(x, 100.0) for x in (1020.0, 1030.0, 1080.0)] == pytest.approx([18, 28, 78])


def test_beyond_the_edge_is_land():
    chart = chart_of(100, 100)
    assert chart.is_land(-0.1, 50) and chart.is_land(50, 100)
    assert (chart.clearance(-5, 50), chart.clearance(0.5, 50)) == (0, 0.5)


def test_a_run_cannot_slip_between_cells_that_touch_at_a_corner():
    chart = chart_of(40, 40, (10, 20, 20, 30), (20, 10, 30, 20), cell=10.0)
    assert not is_clear(chart.field, 15.0, 15.0, 25.0, 25.0, 0.0)
    assert is_clear(chart.field, 5.0, 5.0, 35.0, 5.0, 4.0)


def test_a_chart_past_the_limit_is_refused():
    with pytest.raises(InputError, match="limit"):
        Chart(np.broadcast_to(False, (7000, 7000)), 1.0)


def left_after(pose_at, times):
    coverage = coverage_of([LINE], RULE)
    for time_s in times:
        coverage.add(time_s, *pose_at(time_s))
    coverage.flush()
    return [(piece.start_m, piece.end_m) for piece in coverage.remaining()]


def test_a_line_is_covered_exactly_where_the_track_is_within_the_band():
    left = left_after(lambda t: (2 * t - 10, 0.1 * (2 * t - 60), 0.1), np.arange(0, 60, 0.7))
    assert np.array(left) == pytest.approx(np.array([(0, 30), (70, 100)]))


def test_a_line_is_covered_in_either_direction_even_where_heading_wraps():
    assert (
        left_after(lambda t: (105 - 2 * t, 1.0, math.pi * (-1) ** round(10 * t)), np.arange(0, 56, 0.1)) == []
    )


def test_turning_hard_covers_nothing():
    ((start, end),) = left_after(
        lambda t: (2 * t - 2, 0.0, 0.2 * np.clip(t - 20, 0, 10)), np.arange(0, 55, 0.1)
    )
    assert (start, end) == pytest.approx((38, 58), abs=0.5)


def test_nothing_is_covered_across_a_silence():
    ((start, end),) = left_after(lambda t: (2 * t - 2, 0.0, 0.0), np.r_[0:20:0.1, 30:55:0.1])
    assert (start, end) == pytest.approx((37.8, 58.2), abs=0.1)


def test_a_short_gap_is_finished_but_not_returned_for():
    stub = Piece(0, LINE, 97.0, 100.0)
    assert RULE.worth_sailing([stub], TrackPoint(0, 97.0, 0.5, 0.0, 2.0)) == [stub]
    assert RULE.worth_sailing([stub], TrackPoint(0, 101.0, 0.5, 0.0, 2.0)) == []
    assert RULE.is_missed(Piece(0, Segment(0.0, 0.0, 3.0, 0.0), 0.0, 3.0))


def test_pieces_split_at_bars_and_the_first_bar_gives_the_reason():
    bars = [Gap(Piece(0, LINE, 20, 40), GapReason.LAND), Gap(Piece(0, LINE, 30, 50), GapReason.TRAFFIC)]
    free, gaps = split([Piece(0, LINE, 0, 100), Piece(1, LINE, 0, 100)], bars)
    assert [(p.line, p.start_m, p.end_m) for p in free] == [(0, 0, 20), (0, 50, 100), (1, 0, 100)]
    assert [(g.piece.start_m, g.piece.end_m, g.reason) for g in gaps] == [
        (20, 40, "land"),
        (40, 50, "traffic"),
    ]
