"""Areas turned into lines. Coverage is judged from the lines alone, each sailed either way at random."""

import math

import numpy as np
import pytest
import shapely

from charts.samples import BOAT
from trackline.errors import InputError
from trackline.formats.charts.raster import rasterise
from trackline.settings import PlannerSettings
from trackline.world.areas.filling import Area, Ground, lay_out
from trackline.world.areas.pattern import Pattern, Side, Swath
from trackline.world.depths import Depths
from trackline.world.fence import Fence

FIELD = shapely.box(0, 0, 200, 100)


def laid(outline, chart=None, fence=None, depths=None, **pattern):
    return lay_out(Area(outline, Pattern(**pattern)), Ground(BOAT, PlannerSettings(), chart, fence, depths))


def star(rng, radius=150):
    """A concave polygon round the origin."""
    angles = (np.arange(11) + rng.uniform(0, 0.9, 11)) * math.tau / 11
    return shapely.Polygon(rng.uniform(0.35, 1, (11, 1)) * radius * np.c_[np.cos(angles), np.sin(angles)])


def tracks(lines):
    return shapely.MultiLineString([[(s.x0, s.y0), (s.x1, s.y1)] for s in lines])


def points_in(shape, rng):
    points = np.vstack(
        [rng.uniform(-150, 150, (3000, 2)), shapely.get_coordinates(shape.buffer(-0.01).segmentize(3))]
    )
    inside = points[shapely.contains_xy(shape, *points.T)]
    assert len(inside) > 100
    return inside.T


def seen(lines, x, y, rng, port, starboard, nadir=0.0):
    covered = np.zeros(len(x), bool)
    for line in lines:
        along, left = line.offsets(x, y)
        left = left * rng.choice([-1, 1])
        abeam = (along >= -1e-6) & (along <= line.length + 1e-6) & (np.abs(left) >= nadir - 1e-6)
        covered |= abeam & (left <= port + 1e-5) & (-left <= starboard + 1e-5)
    return covered


@pytest.mark.parametrize("seed", range(20))
def test_a_swath_covers_every_point_whichever_way_each_line_is_sailed(seed):
    rng = np.random.default_rng(seed)
    outline, (port, starboard) = star(rng), rng.uniform(6, 40, 2)
    nadir = rng.uniform(0.1, 0.33) * min(port, starboard) if seed % 3 == 0 else 0.0
    swath = Swath(Side(port), Side(starboard), 0.0, nadir)
    layout = laid(outline, swath=swath, direction=rng.uniform(-4, 4) if seed % 2 else None)
    assert seen(layout.lines, *points_in(outline, rng), rng, port, starboard, nadir).all()
    assert layout.missed.area < 1e-3
    width = 2 * min(port, starboard) if not nadir else 1.5 * min(port, starboard) - 0.5 * nadir
    assert tracks(layout.lines).length < outline.buffer(2 * width).area / width


@pytest.mark.parametrize("seed", range(12))
def test_spacing_follows_the_depth_and_leaves_no_hole(seed):
    rng = np.random.default_rng(seed)
    outline, (up, across) = star(rng), np.indices((80, 80))
    bed = 14 + 0.12 * (up - 40) + 3 * np.sin(across / rng.uniform(3, 9) + seed)
    bed[rng.integers(30, 50), rng.integers(30, 50)] = 2.5  # a pinnacle
    depths = Depths(bed.astype(np.float32), 4.0, -160.0, -160.0)
    swath = Swath(Side(20.0, math.radians(65)), Side(angle=math.radians(55)), 0.0)
    layout = laid(outline, depths=depths, swath=swath, direction=rng.uniform(0, 3) if seed % 3 else None)
    x, y = points_in(outline, rng)
    below = np.array(list(map(depths.at, x, y))) - BOAT.draught_m
    port, starboard = np.minimum(below * math.tan(math.radians(65)), 20), below * math.tan(math.radians(55))
    assert seen(layout.lines, x, y, rng, port, starboard).all()


def test_lines_follow_the_contours_of_a_slope_and_spread_as_it_deepens():
    bed = np.tile(np.linspace(4, 30, 200, dtype=np.float32), (200, 1))
    side = Side(angle=math.radians(45))
    layout = laid(shapely.box(0, 0, 200, 200), depths=Depths(bed, 1, 0, 0), swath=Swath(side, side, 0.0))
    gaps = np.diff(sorted(line.x0 for line in layout.lines))[1:-1]
    assert layout.direction == pytest.approx(math.pi / 2)
    assert len(layout.lines) <= 11 and gaps.max() > 3 * gaps.min()


@pytest.mark.parametrize("seed", range(12))
def test_lines_keep_from_land_fence_and_holes_and_what_they_miss_is_reported(seed):
    rng = np.random.default_rng(seed)
    hole = shapely.affinity.translate(star(rng, 20), -20, 0)
    outline, fence = star(rng) - hole, shapely.box(-110, -200, 200, 200) - shapely.box(0, -70, 10, -60)
    land = [shapely.affinity.translate(star(rng, 90), 120, 60), shapely.Point(10, 40).buffer(0.1)]
    chart = rasterise((-200, -200, 200, 200), 2.0, land)
    is_swath, margin = seed % 2, rng.uniform(0, 12)
    width = {"swath": Swath(Side(8), Side(11), 0.0)} if is_swath else {"spacing_m": 16}
    layout = laid(outline, chart, Fence(fence), margin_m=margin, run_in_m=seed, cross_lines=2, **width)
    sailed, barred = tracks(layout.all_lines), shapely.union_all([*land, fence.boundary])
    assert sailed.distance(barred) >= margin - 1e-6 and fence.buffer(1e-6).contains(sailed)
    assert not sailed.intersects(hole.buffer(-1e-6))
    clear = (outline if is_swath else outline.buffer(-8)) & fence
    clear -= shapely.union_all([barred.buffer(1.1 * margin + 20), hole.buffer(12)])
    assert seen(layout.lines, *points_in(clear, rng), rng, 8, 8).all()
    x, y = points_in(outline, rng)
    reported = shapely.contains_xy((layout.barred | layout.missed).buffer(1e-3), x, y)
    assert (seen(layout.lines, x, y, rng, 8, 8) | reported).all()
    assert layout.missed.area < 0.15 * outline.area


def test_a_rectangle_gets_the_lines_that_one_would_draw():
    layout = laid(FIELD, spacing_m=25, run_in_m=10, run_out_m=4, cross_lines=2)
    assert tracks(layout.lines).equals_exact(
        shapely.MultiLineString([[(-10, y), (210, y)] for y in (12.5, 37.5, 62.5, 87.5)]), 1e-6
    )
    assert sorted((round(s.x0), round(s.x1), round(s.length)) for s in layout.cross_lines) == [
        (50, 50, 120),
        (150, 150, 120),
    ]
    assert layout.notes == ("4 lines on a bearing of 90 degrees, and 2 across them: 1,120 m",)
    assert len(laid(FIELD, spacing_m=25, direction=math.pi / 2).lines) == 8
    assert len(laid(FIELD, swath=Swath(Side(12.5), Side(50))).lines) == 5  # 20 m apart, with the overlap


def test_the_best_direction_counts_the_breaks_in_a_concave_area():
    comb = shapely.union_all(
        [shapely.box(0, 0, 400, 20), *(shapely.box(x, 0, x + 40, 200) for x in (0, 180, 360))]
    )
    turned = shapely.affinity.rotate(comb, 17, (0, 0))
    assert math.degrees(laid(turned, spacing_m=10).direction) == pytest.approx(107)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: laid(FIELD), "either spacing_m or swath"),
        (lambda: Swath(Side(30), Side()), "a range or an angle to starboard"),
        (lambda: Swath(Side(0), Side(30)), "a range or an angle to port"),
        (lambda: Swath(Side(10), Side(10), nadir_m=3), "3 times nadir_m"),
        (lambda: laid(shapely.box(0, 0, 9000, 9000), spacing_m=1), "more than 2000 lines"),
        (lambda: laid(FIELD, swath=Swath(Side(angle=1), Side(angle=1))), "needs a chart with depths"),
        (lambda: laid(FIELD, fence=Fence(shapely.box(300, 0, 400, 99)), spacing_m=9), "no part of the area"),
        (lambda: laid(shapely.Polygon([(0, 0), (9, 9), (9, 0), (0, 9)]), spacing_m=1), "crosses itself"),
    ],
)
def test_what_cannot_be_laid_out_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
