import math

import numpy as np
import pytest
import shapely

from safety.rig import LINE, Boat, box
from trackline import topics
from trackline.errors import InputError
from trackline.formats.scenario_file import load_site
from trackline.geometry.segment import Segment
from trackline.messages import HelmCommand
from trackline.tasks.goto import GoTo
from trackline.tasks.survey import Survey
from trackline.world.chart import Chart
from trackline.world.fence import Fence, fence_chart

WORLD = """version: 1
origin: {lat: 50, lon: -4}
chart: {south_west: {x: -50, y: -50}, north_east: {x: 150, y: 150}, cell_m: 2,
        circles: [{x: 80, y: 80, radius_m: 5}]}
"""
SQUARE = "fence: [{x: 0, y: 0}, {x: 100, y: 0}, {x: 100, y: 100}, {lat: 50.0009, lon: -4}]\n"


def least_depth(boat, last_s=None):
    return min(boat.site.fence.depth(state.x, state.y) for state in boat.track(last_s))


def chart_with(*blocks):
    land = np.zeros((150, 150), np.bool_)
    for west, south, east, north in blocks:
        land[(south + 100) // 2 : (north + 100) // 2, (west + 160) // 2 : (east + 160) // 2] = True
    return Chart(land, 2.0, -160.0, -100.0)


@pytest.mark.parametrize("seed", range(4))
def test_the_planners_water_is_real_water_and_well_inside(seed):
    random = np.random.default_rng(seed)
    angles = np.linspace(0, math.tau, 9, endpoint=False)
    corners = random.uniform(20, 120, (9, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    fence = Fence(shapely.Polygon(corners))
    chart = None if seed == 0 else Chart(random.random((20, 20)) < 0.2, 3.3 * seed, -50.0, -20.0)
    fenced = fence_chart(chart, fence, 3.0)
    for x, y in random.uniform(-120, 120, (1500, 2)).tolist():
        is_water = chart is None or not chart.is_land(x, y)
        if not fenced.is_land(x, y):
            assert is_water and fence.depth(x, y) >= 2.99
        elif is_water:
            assert fence.depth(x, y) < 5.5


@pytest.mark.parametrize("fence", [box(0, 0, 5, 5), box(500, 500, 600, 600), box(-900, 0, -800, 50)])
def test_a_fence_with_no_water_in_it_is_refused(fence):
    with pytest.raises(InputError, match="the fence holds no water"):
        fence_chart(chart_with(), fence, 3.0)


@pytest.mark.parametrize("vessel", ["cworker4", "lutra"])
def test_a_line_across_the_fence_is_shortened_and_reported(vessel):
    boat = Boat.sailing(vessel=vessel, fence=box(-40, -30, 40, 100))
    status = boat.finish()
    (gap,) = status.gaps
    assert (status.outcome, gap.reason, gap.piece.end_m) == ("partial", "fence", LINE.length)
    assert 55.0 < gap.piece.start_m < 77.0
    assert (least_depth(boat.run(30.0)) > 3.0, boat.alarms) == (True, [])


def test_land_inside_the_fence_is_still_called_land():
    line = Survey((Segment(0.0, 20.0, 0.0, 70.0),))
    boat = Boat.sailing(line, vessel="lutra", chart=chart_with((-6, 50, 6, 80)), fence=box(-40, -30, 40, 120))
    assert {gap.reason for gap in boat.finish().gaps} == {"land"}


def test_a_transit_goes_round_a_notch_in_the_fence():
    notched = Fence(shapely.box(-40, -30, 90, 130).difference(shapely.box(-50, 40, 40, 60)))
    boat = Boat.sailing(GoTo(0.0, 100.0), fence=notched)
    assert boat.finish().outcome == "complete"
    assert least_depth(boat) > 3.0


def test_a_boat_driven_out_trips_the_failsafe_and_comes_back():
    boat = Boat.sailing(vessel="lutra", fence=box(-20, -20, 20, 160), start=(0.0, 0.0, 0.0), for_s=0.5)
    obey = boat.helm.on_command
    boat.helm.on_command = lambda source, command: obey(source, HelmCommand(command.time_s, 0.5, 0.0))
    boat.executive.failsafes.motion.on_helm_command = lambda command: None
    boat.until(lambda: boat.position[0] > 20.0)
    assert boat.until(lambda: "outside_fence" in boat.alarms) == pytest.approx(1.0, abs=0.5)
    boat.run(3.0).helm.on_command = obey
    assert (boat.run(60.0).state, boat.status.faults) == ("holding", ())
    assert least_depth(boat, last_s=20.0) > 3.0


@pytest.mark.parametrize("vessel", ["cworker4", "lutra"])
def test_the_way_in_avoids_real_land_and_home_is_then_inside(vessel):
    chart, start = chart_with((50, 20, 58, 100)), (80.0, 60.0, math.pi)
    boat = Boat.sailing(
        GoTo(0.0, 60.0), vessel=vessel, chart=chart, fence=box(-40, -30, 40, 170), start=start
    )
    assert (boat.finish().outcome, boat.alarms) == ("complete", [])
    assert min(chart.clearance(state.x, state.y) for state in boat.track()) > 1.0
    assert boat.site.fence.depth(*boat.saved.home) > 3.0


def test_a_fence_that_no_water_leads_to_is_reported():
    chart = chart_with((50, -100, 58, 200))
    boat = Boat.sailing(chart=chart, fence=box(-40, -30, 40, 170), start=(100.0, 60.0, 0.0))
    assert {gap.reason for gap in boat.finish(limit_s=10.0).gaps} == {"no_route"}
    assert not boat.run(30.0).heard[topics.TRUTH][-1].aground


def test_a_world_gives_its_fence_and_home(tmp_path):
    (path := tmp_path / "w.yaml").write_text(WORLD + SQUARE + "home: {x: 10, y: 20}\n")
    site = load_site(path)
    assert (site.home, site.fence.depth(10, 50)) == ((10, 20), pytest.approx(10.0))
    assert site.fence.depth(50, 110) == pytest.approx(-10.0, abs=0.2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fence: [{x: 0, y: 0}, {x: 9, y: 9}, {x: 9, y: 0}, {x: 0, y: 9}]", "line 5: the outline crosses"),
        ("fence: [{x: 0, y: 0}, {x: 9, y: 9}]", "line 5"),
        (SQUARE + "home: {x: -10, y: 20}", "line 6: home is outside the fence"),
        ("home: {x: 80, y: 80}", "line 5: home is on land"),
    ],
)
def test_a_bad_fence_or_home_names_its_line(tmp_path, text, message):
    (path := tmp_path / "w.yaml").write_text(WORLD + text)
    with pytest.raises(InputError, match=message):
        load_site(path)
