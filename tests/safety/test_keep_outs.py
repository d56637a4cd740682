"""A keep-out that is laid across the boat's path while it sails. All is judged by the true track."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from evaluation.voyages import evaluated, replayed
from lattice.harbours import SOUTH, Voyage, harbour
from safety.rig import FRAME, Boat, box, scenario
from survey.worlds import chart_of, survey
from trackline import topics
from trackline.errors import CommandRefusedError, InputError
from trackline.evaluation.log.run_log import RunLog
from trackline.formats.records.keep_out_file import KeepOutFile
from trackline.geometry.frame import LocalFrame
from trackline.jobs.sailing import recording
from trackline.simulation.lockstep import Lockstep
from trackline.tasks.dock import Dock
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.transit import Transit
from trackline.tasks.waypoints import Waypoints
from trackline.world.chart import Chart
from trackline.world.fence import Fence, Zone
from trackline.world.site_map import MAX_KEEP_OUTS, KeepOut, SiteMap

SITES = {
    "open water": {},
    "a chart": {"chart": chart_of(300, 300, (250, 0, 300, 300), cell=2.0)},
    "a fence": {"fence": box(0, 0, 250, 300)},
}
START = (100.0, 30.0, math.pi / 2)


def keep_out(west, south, east, north, name="nets"):
    return KeepOut(name, ((west, south), (east, south), (east, north), (west, north)))


ACROSS = keep_out(85, 120, 115, 135)


def lay(boat, zone):
    """The plan in force 2 s later must be clear of it, where the one before was not."""

    def crosses():
        plan = [result for result in boat.heard[topics.PLAN] if result.trajectory][-1].trajectory
        assert plan.arcs[0, 0] <= laid_s + 2.0
        return zone.shape.intersects(shapely.LineString([point[1:3] for point in plan.points(0.2)]))

    laid_s = boat.now
    assert crosses()
    boat.set_keep_out(zone)
    boat.run(0.9)
    assert not crosses()


def room_m(boat, zone):
    """Since it was laid."""
    states = (truth.state for truth in boat.heard[topics.TRUTH])
    laid_s = boat.heard[topics.KEEP_OUTS][-1].time_s
    return zone.shape.distance(shapely.LineString([(at.x, at.y) for at in states if at.time_s >= laid_s]))


def nearing(*tasks, site="open water", **fields):
    boat = Boat.sailing(*tasks, start=START, **SITES[site], **fields)
    boat.until(lambda: boat.position[1] > 90.0)
    return boat


@pytest.mark.parametrize("site", SITES)
def test_a_survey_goes_round_it_and_loses_nothing_that_was_done(site):
    boat = nearing(survey((100, 50, 100, 230)), site=site)
    before = boat.saved.left
    lay(boat, ACROSS)
    assert boat.run(2.0).saved.left[0].start_m >= before[0].start_m > 30.0
    status = boat.finish()
    assert (status.outcome, {gap.reason for gap in status.gaps}, boat.alarms) == ("partial", {"fence"}, [])
    assert status.covered_m > 125.0 and room_m(boat, ACROSS) > 3.0


def test_what_it_barred_is_surveyed_once_it_is_taken_away():
    line = survey((100, 50, 100, 230))
    boat = nearing(line)
    boat.set_keep_out(ACROSS)
    boat.until(lambda: boat.position[1] > 170.0)
    assert "taken away" in boat.set_keep_out(KeepOut("nets"))
    assert (boat.finish().outcome, boat.missed_m(line.lines)) == ("complete", 0.0)


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize(
    "task",
    [Waypoints(((100, 70), (100, 200), (120, 240))), GoTo(100, 220), Transit(100, 220)],
    ids=lambda task: type(task).__name__,
)
def test_so_does_any_other_task(task, site):
    boat = nearing(task, site=site)
    boat.until(lambda: boat.position[1] > (106.0 if isinstance(task, Transit) else 0.0))  # it goes slowly
    assert isinstance(task, GoTo) or boat.heard[topics.PLAN][-1].state == "following"
    lay(boat, ACROSS)
    assert (boat.finish().outcome, boat.alarms) == ("complete", [])
    assert room_m(boat, ACROSS) > 3.0
    assert "route" not in [event.code for event in boat.heard[topics.EVENTS]]


def test_so_does_the_lattice():
    voyage = Voyage(harbour(Dock(17.0, 4.5, heading=SOUTH), start=(17.0, 22.0, SOUTH))).run(3.0)
    assert voyage.plans[-1].state == "closing_in"
    lay(voyage, zone := keep_out(16, 13, 18, 14))
    voyage.finish().assert_arrived()
    assert room_m(voyage, zone) > 0.5


@pytest.mark.parametrize("site", SITES)
def test_so_do_the_way_home_and_what_it_is_thought_to_cost(site):
    boat = nearing(GoTo(100, 200), Hold(900.0), site=site)
    boat.until(lambda: boat.status.task == 1)
    boat.command("go_home")
    boat.until(lambda: boat.position[1] < 175.0)
    wall, way_home = keep_out(30, 120, 170, 135), boat.executive.failsafes.way_home
    straight_j = way_home.energy_j(boat.position, START[:2], (0.0, 0.0))
    lay(boat, wall)
    boat.run(1.1)
    assert way_home.energy_j(boat.position, boat.saved.home, (0.0, 0.0)) > 1.3 * straight_j
    boat.until(lambda: boat.state == "holding")
    assert math.dist(boat.position, START[:2]) < 16.0 and room_m(boat, wall) > 3.0 and boat.alarms == []


def test_a_boat_that_one_falls_on_leaves_it_and_carries_on():
    boat = nearing(GoTo(100, 220))
    boat.set_keep_out(keep_out(80, 70, 160, 130))
    assert boat.run(1.5).heard[topics.PLAN][-1].state == "reentering"
    assert (boat.finish().outcome, boat.alarms) == ("complete", [])


def test_one_over_all_the_water_leaves_the_boat_keeping_station():
    boat = nearing(GoTo(100, 220), site="a fence")
    boat.set_keep_out(keep_out(-50, -50, 400, 400))
    assert boat.finish().outcome == "partial"
    assert "home_barred" in [event.code for event in boat.heard[topics.EVENTS]]


def test_what_is_refused():
    boat = Boat(scenario()).run(1.0)
    with pytest.raises(CommandRefusedError, match="no keep-out called 'nets'"):
        boat.set_keep_out(KeepOut("nets"))
    for number in range(MAX_KEEP_OUTS):
        boat.set_keep_out(keep_out(50, 50, 60, 60, str(number)))
    with pytest.raises(CommandRefusedError, match="100 keep-outs already"):
        boat.set_keep_out(ACROSS)
    for outline, cause in {
        ((0, 0), (1, 1)): "3 to 1000 corners",
        ((0, 0), (9, 9), (9, 0), (0, 9)): "crosses itself",
        ((0, 0), (9, math.nan), (9, 0)): "not within 200 km",
    }.items():
        with pytest.raises(InputError, match=cause):
            KeepOut("nets", outline)


@pytest.mark.parametrize("seed", range(4))
def test_a_changed_chart_has_the_distances_of_one_made_afresh(seed):
    random = np.random.default_rng(seed)
    chart = Chart(random.random((700, 600)) < 1e-5, 1.5, -20.0, 10.0)
    shape = shapely.MultiPoint(random.uniform(-100, 1100, (4, 2))).buffer(40.0)
    changed = chart.with_land(shape)
    assert np.array_equal(changed.field.corner_distance, Chart(changed.land, 1.5).field.corner_distance)
    assert all(changed.is_land(*point) for point in shapely.get_coordinates(shape))
    assert chart.land.sum() < changed.land.sum()


def test_open_water_stays_open_however_far_the_boat_goes():
    site_map = SiteMap(FRAME)
    site_map.set_keep_outs([ACROSS])
    site_map.cover([(0.0, 0.0), (9000.0, 300.0)])
    assert [site_map.allowed.is_land(*point) for point in ((9100, 400), (100, 125))] == [False, True]
    assert site_map.objection(100, 125) == "inside the keep-out 'nets'"


def test_they_are_kept_by_latitude_and_longitude_and_a_damaged_file_is_not_overwritten(tmp_path):
    KeepOutFile(tmp_path, FRAME).save([ACROSS])
    (moved,) = KeepOutFile(tmp_path, LocalFrame(*FRAME.to_geographic(85, 120))).load()
    assert np.array(moved.outline) == pytest.approx(np.array(ACROSS.outline) - (85, 120), abs=0.01)
    damaged = (tmp_path / "keep_outs.json").read_text().replace("lat_lon", "lat")
    (tmp_path / "keep_outs.json").write_text(damaged)
    with pytest.raises(InputError, match=r"damaged at 'keep_outs.0.lat'.*No keep-out is in force"):
        (file := KeepOutFile(tmp_path, FRAME)).load()
    file.save([])
    assert (tmp_path / "keep_outs.json.1").read_text() == damaged


def test_they_are_recorded_replayed_and_drawn_in_the_report(tmp_path):
    world = scenario(GoTo(100, 160), start=(100.0, 80.0, math.pi / 2))
    with recording(RunLog(world), 0, bag=tmp_path / "bag") as publish:
        boat = Lockstep(world, 0, publish)
        boat.start()
        for tick in range(700):
            boat.tick()
            if tick in (50, 400):
                boat.set_keep_out(replace(ACROSS, name="<nets>") if tick == 50 else KeepOut("<nets>"))
    result = replayed(tmp_path / "bag", tmp_path / "replay")
    assert (result["differing"], result["events"]) == (0, [])
    evaluated(tmp_path / "bag", tmp_path / "run")
    assert "<title>Keep-out: &lt;nets&gt;</title>" in (tmp_path / "run/report.html").read_text()


@pytest.mark.parametrize("current", [(0.0, 0.0), (0.05, 0.0)])
def test_a_boat_that_one_shuts_into_its_berth_lies_still(current):
    voyage = Voyage(harbour(GoTo(30, 22), start=(17.0, 4.5, SOUTH), current=current))
    voyage.set_keep_out(keep_out(12, 8, 22, 10))
    assert (voyage.finish().executive.outcome, voyage.least_room_m > 0.5) == ("partial", True)
    assert "cannot get out" in voyage.troubles


@pytest.mark.parametrize("kind", ["exclusion", "keep-out"])
def test_the_way_out_of_one_leads_through_no_other(kind):
    hazard, outline = keep_out(40, 118, 160, 124, "hazard"), shapely.box(0, 0, 250, 300)
    fence = Fence(outline - hazard.shape, (Zone(outline, True), Zone(hazard.shape, False)))
    boat = Boat.sailing(GoTo(220, 250), start=START, fence=fence if kind == "exclusion" else None)
    if kind == "keep-out":
        boat.set_keep_out(hazard)
    boat.carry_to(100, 85)
    boat.command("resume")
    boat.set_keep_out(keep_out(20, 20, 190, 112))
    assert (boat.finish().outcome, boat.alarms) == ("complete", [])
    assert room_m(boat, hazard) > 1.0


def test_nor_across_land():
    boat = Boat.sailing(GoTo(100, 270), start=(100, 130, 0.0), chart=chart_of(300, 300, (130, 40, 134, 230)))
    boat.set_keep_out(zone := keep_out(-10, 70, 131, 200))
    assert boat.until(lambda: not zone.shape.contains(shapely.Point(boat.position))) < 80.0


def test_a_boat_that_cannot_leave_one_raises_the_alarm():
    boat = nearing(Hold(900.0, (100, 95)), site="a fence", settings={"executive.traffic_patience_s": 20.0})
    boat.set_keep_out(keep_out(-50, -50, 400, 400))
    assert boat.until(lambda: "outside_fence" in boat.alarms) == pytest.approx(22.0, abs=3.0)


def test_the_chart_of_open_water_only_grows():
    site_map = SiteMap(FRAME)
    site_map.set_keep_outs([ACROSS])
    for _ in range(3):
        site_map.cover([(0.0, 0.0), (0.0, 900.0)])
        site_map.cover([(0.0, 0.0), (0.0, -900.0)])
    assert site_map.revision == 3
