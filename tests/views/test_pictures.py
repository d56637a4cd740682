import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
import yaml

from survey.worlds import chart_of, contact, site_of, survey, world
from trackline import messages as m
from trackline import sensors
from trackline.errors import InputError
from trackline.links.bags.writer import make, typestore
from trackline.links.rviz import layers
from trackline.links.rviz.config import with_other_boats
from trackline.links.rviz.markers import MAX_GRID_SIDE, write_chart, write_transform
from trackline.links.rviz.scene import MAX_FRESH, Scene, Trail
from trackline.tasks.dock import Dock
from trackline.tasks.mission import Mission, Orders
from trackline.tasks.sample import Sample
from trackline.tasks.waypoints import Waypoints
from trackline.world.chart import Chart
from trackline.world.currents.flow import Flow
from trackline.world.currents.model import untaught
from trackline.world.fence import Fence
from trackline.world.pieces import MAX_LINES, Piece
from trackline.world.sampling.information import Hotspot, Raster
from trackline.world.traffic.contact import Conduct, Encounter, Situation
from views.watching import Watched, picture, words

CONFIG = (Path(__file__).parents[2] / "config" / "monitor.rviz").read_text()
BOAT = m.Odometry(100.0, 10.0, 20.0, 0.0, 2.0, 0.0, 0.0)


def scene_of(*messages, **site):
    scene = Scene(replace(site_of(), **site))
    for message in messages:
        scene.hear(0.0, message)
    return scene


def length_of(shapes, name):
    ends = np.array([point for shape in shapes.get(name, ()) for point in shape.points]).reshape(-1, 2, 2)
    return np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum()


@pytest.fixture(scope="module")
def surveying():
    """Part way up the first line. The end of the second is on land."""
    task, chart = survey((50, 40, 50, 140), (80, 40, 80, 190)), chart_of(200, 200, (70, 170, 200, 200))
    ship = contact(150, 20, math.pi / 2, 1.0, name="Pêcheur 漁")
    boat = Watched(world(task, start=(50, 20, math.pi / 2), chart=chart, contacts=[ship]))
    boat.start()
    boat.until(lambda: boat.status.covered_m > 30)
    return boat


def test_lines_are_done_left_or_given_up(surveying):
    shapes = picture(surveying.scene, surveying.now)
    done, left, gaps = (length_of(shapes, name) for name in ("lines done", "lines left", "gaps"))
    assert done == pytest.approx(surveying.status.covered_m, abs=5)  # it is told every 2 s
    assert 20 < gaps < 60
    assert done + left + gaps == pytest.approx(250)
    assert min(y for _, y in shapes["gaps"][0].points) < 170


def test_what_moves_is_drawn_where_it_is(surveying):
    shapes, here = picture(surveying.scene, surveying.now), surveying.position
    assert shapely.Polygon(shapes["boat"][0].points).contains(shapely.Point(here))
    assert shapely.LineString(shapes["track"][-1].points).distance(shapely.Point(50, 45)) < 2
    (plan,), (prediction,) = shapes["plan"], shapes["prediction"]
    assert math.dist(plan.points[0], here) < 3 < 20 < math.dist(plan.points[-1], here)
    assert shapely.LineString(plan.points).distance(shapely.Point(prediction.points[-1])) < 1
    sailed_m = surveying.status.elapsed_s
    ship, ahead = shapes["predicted motion"][0].points[:2]
    assert math.dist(ship, (150, 20 + sailed_m)) < 2 and math.dist(ahead, (150, 80 + sailed_m)) < 2
    assert "Pecheur ?, 1.0 m/s" in words(shapes, "labels")
    assert words(shapes, "state").startswith("running, ") and " of 250 m" in words(shapes, "state")


def test_a_monitor_that_starts_late_has_the_mission_from_latched_topics_in_any_order(surveying):
    latched = [surveying.heard[topic][-1:] for topic in layers.HEARD if topic.latched]
    messages = [surveying.saved.remaining(0.0), *(message for last in latched for message in last)]
    expected = picture(surveying.scene, surveying.now)
    for order in (messages, messages[::-1]):
        shapes = picture(scene_of(*order, **vars(surveying.site)), 0.0)
        assert [shapes[name] for name in ("lines done", "lines left", "gaps", "home")] == [
            expected[name] for name in ("lines done", "lines left", "gaps", "home")
        ]


def test_silence_faults_and_the_wrong_world_are_told():
    status = m.MissionStatus(100.0, m.MissionState.HOLDING, faults=(m.Fault.BATTERY_LOW,))
    stopped = m.HelmStatus(100.0, m.PilotingMode.STANDBY, "", stopped=True)
    old, new = (m.Event(t, m.Severity.ALARM, "code", f"alarm at {t}") for t in (10, 90))
    trouble = words(picture(scene_of(BOAT, status, stopped, new, old), 8.0), "trouble").splitlines()
    assert trouble == [
        "this world's origin is not the boat's: the chart is misplaced",
        "no position for 8 s",
        "no word from the executive for 8 s",
        "emergency stop",
        "faults: battery_low",
        "alarm at 90",
    ]


def test_the_current_is_drawn_over_water_with_the_route_and_the_fence():
    chart, fence = (
        chart_of(300, 300, (60, 0, 300, 300)),
        Fence(shapely.box(0, 0, 50, 90) - shapely.box(5, 5, 9, 9)),
    )
    model = untaught(site_of().settings.transit, 100.0, 0.0)
    route = m.RouteResult(1, 100.0, (m.RoutePoint(100.0, 10, 20), m.RoutePoint(200.0, 30, 80)))
    scene = scene_of(BOAT, model, route, chart=chart, fence=fence, forecast=Flow(0.3, -0.4))
    shapes = picture(scene, 0.0)
    tails, tips = np.array(shapes["current field"][0].points).reshape(-1, 6, 2)[:, :2].transpose(1, 0, 2)
    assert np.allclose((tips - tails) / np.hypot(*(tips - tails).T)[:, None], (0.6, -0.8))
    assert len(tails) > 20 and not any(chart.is_land(*middle) for middle in (tails + tips) / 2)
    assert "0.50 m/s" in words(shapes, "labels")
    assert (shapes["route"][0].points, len(shapes["fence"])) == (((10, 20), (30, 80)), 2)
    for state in (m.MissionState.RUNNING, m.MissionState.HOLDING):
        scene.hear(0.0, m.MissionStatus(101.0, state))
    assert "route" not in picture(scene, 0.0)


def test_an_encounter_is_named_beside_its_contact(surveying):
    meeting = Encounter("ship", Situation.CROSSING_GIVE_WAY, Conduct.TURN_TO_STARBOARD, 30.0, 4.0, 45.0)
    plan, steering = replace(surveying.scene.planned, encounters=(meeting,)), surveying.scene.controller
    contacts = m.Contacts(0.0, (contact(0, 0, 0, 1), contact(0, 900, 0, 2, name="other")))
    assert words(picture(scene_of(BOAT, plan, steering, contacts), 0.0), "labels").splitlines() == [
        "ship, 1.0 m/s",
        "crossing give way: turn to starboard",
        "would pass 4 m off in 45 s",
        "other, 2.0 m/s",
    ]


def test_other_tasks_are_marked():
    mission = Mission((Waypoints(((0, 0), (50, 0), (50, 70))), Dock(5, 6, heading=math.pi)))
    shapes = picture(scene_of(Orders(0.0, mission)), 0.0)
    assert words(shapes, "labels") == "waypoints\ndock"
    _, legs, heading = shapes["tasks"]
    assert legs.points == mission.tasks[0].points
    assert np.allclose(heading.points[:2], [(5, 6), (-0.5, 6)])


def test_a_sample_shows_where_it_is_worth_going_and_the_path_chosen():
    hot = Sample(300, 5, (Hotspot(40, 50, 10),))
    unsure = Sample(300, 5, current_variance=True, area=((0, 0), (90, 0), (90, 90), (0, 90)))
    east_only = Raster(((0, 0), (90, 0), (0, 90)), 9, (0,) * 8 + (1,))
    plan = m.SampleResult(1, 50.0, ((0, 0), (85, 10), (85, 80)), variance=east_only)
    scene = scene_of(plan, Orders(10.0, Mission((hot, unsure))))
    shapes = picture(scene, 0.0)
    rims, _, area = shapes["tasks"]
    assert np.allclose(np.hypot(*(np.array(rims.points[:48]) - (40, 50)).T), 10)
    assert len(rims.points) == 10 * 48 and min(x for x, _ in rims.points[48:]) > 80
    assert (area.points[:-1], shapes["sampling path"][0].points) == (unsure.area, plan.waypoints)
    scene.hear(0.0, Orders(500.0, Mission((hot,))))
    assert "sampling path" not in picture(scene, 0.0)


def test_numbers_that_are_not_finite_are_not_drawn():
    wild = [replace(contact(0, 0, 0, 1), **{name: math.inf}) for name in ("x", "course", "speed", "width_m")]
    scene = scene_of(
        BOAT, replace(BOAT, x=math.nan), m.Contacts(0.0, tuple(wild)), sensors.Battery(0.0, math.nan)
    )
    shapes = picture(scene, 0.0)
    assert "traffic" not in shapes and scene.boat == BOAT
    assert all(np.isfinite(shape.points).all() for group in shapes.values() for shape in group)


def test_the_largest_mission_makes_small_pictures():
    task = survey(*((5 * n, 0, 5 * n, 1000) for n in range(MAX_LINES)))
    left = tuple(Piece(n, line, s, s + 50) for n, line in enumerate(task.lines) for s in (0, 300, 600))
    zigzag = Waypoints(tuple((n, 50.0 * math.sin(n / 9)) for n in range(5000)))
    crowd = m.Contacts(0.0, tuple(contact(n, 50, 0, 1, name=f"{n}" * 500) for n in range(1000)))
    orders = Orders(0.0, Mission((task, zigzag)))
    scene = scene_of(BOAT, orders, m.Remaining(0.0, MAX_LINES, left, (), 0, 0), crowd)
    for layer in layers.layers():
        shapes = layer.news(scene, 0.0, is_watched=True)
        assert sum(24 * len(shape.points) + len(shape.text) + 250 for shape in shapes) < 600_000


def test_a_long_track_keeps_its_ends_and_its_shape(monkeypatch):
    monkeypatch.setattr("trackline.links.rviz.scene.MAX_OLD", 200)
    track, turns = Trail(1.0), np.linspace(0, 10 * math.pi, 6000)
    spiral = np.column_stack([np.cos(turns), np.sin(turns)]) * (100 + 10 * turns[:, None])
    for x, y in spiral.tolist():
        track.add((x, y))
        assert len(track.old) <= 200 and len(track.fresh) < MAX_FRESH
    assert track.old[0] == (100, 0) and track.old[-1] == track.fresh[0]
    assert (
        shapely.LineString([*track.old, *track.fresh]).hausdorff_distance(shapely.LineString(spiral[::7])) < 6
    )


def test_a_picture_is_sent_only_to_a_viewer_and_only_when_it_changes():
    scene, site, *_, boat = scene_of(BOAT, home=(1.0, 2.0)), *layers.layers()
    assert site.news(scene, 0.0, is_watched=False) is None
    assert site.news(scene, 0.1, is_watched=True)
    assert site.news(scene, 60.0, is_watched=True) is None
    # The state's text expires in RViz, so it is sent again even so.
    assert [bool(boat.news(scene, now, is_watched=True)) for now in (0.0, 0.5, 1.5)] == [True, False, True]


def test_a_large_chart_is_made_small_and_keeps_its_piles():
    land = np.zeros((100, 3 * MAX_GRID_SIDE), bool)
    land[10, 301] = True
    grid = write_chart(lambda _, **fields: fields, Chart(land, 2.0, -50.0, 7.0))
    info = grid["info"]
    assert (info["width"], info["height"], info["resolution"]) == (MAX_GRID_SIDE, 34, 6.0)
    assert info["origin"]["position"] == {"x": -50.0, "y": 7.0, "z": 0.0}
    assert np.argwhere(np.reshape(grid["data"], (34, -1)) == 100).tolist() == [[3, 100]]


def test_the_transform_fits_jazzys_message():
    name, pose = "tf2_msgs/msg/TFMessage", replace(BOAT, yaw=math.pi / 3)
    data = typestore().serialize_cdr(write_transform(make, pose), name)
    (stamped,) = typestore().deserialize_cdr(data, name).transforms
    assert (stamped.header.stamp.sec, stamped.header.frame_id, stamped.child_frame_id) == (
        100,
        "map",
        "base_link",
    )
    place, turn = stamped.transform.translation, stamped.transform.rotation
    assert (place.x, place.y, turn.z) == pytest.approx((10, 20, 0.5))


def test_the_configuration_shows_every_topic():
    manager = yaml.safe_load(CONFIG)["Visualization Manager"]
    shown = {display["Topic"]["Value"]: display["Class"].split("/")[1] for display in manager["Displays"]}
    assert shown == {layers.CHART: "Map"} | {layer.topic: "MarkerArray" for layer in layers.layers()}
    assert manager["Global Options"]["Fixed Frame"] == "map"


def test_other_boats_get_displays_of_their_own():
    *_, port, starboard = yaml.safe_load(with_other_boats(CONFIG, ["port", "/fleet/b2/"]))[
        "Visualization Manager"
    ]["Displays"]
    assert (port["Name"], len(port["Displays"])) == ("/port", len(layers.layers()))
    assert starboard["Displays"][-1]["Topic"]["Value"] == "/fleet/b2/monitor/boat"
    with pytest.raises(InputError, match="'/2nd' is not a ROS namespace"):
        with_other_boats(CONFIG, ["2nd"])
