"""The monitor beside a real executive, with the topics and QoS of the saved RViz configuration.

The test plays the rest of the boat, and holds the executive's clock still so that no failsafe trips.
"""

from pathlib import Path

import yaml
from action_msgs.msg import GoalStatus, GoalStatusArray
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock
from std_srvs.srv import Trigger
from trackline_interfaces.msg import ControllerStatus, HelmStatus, Orders, TrackPoint
from visualization_msgs.msg import Marker, MarkerArray

from ros.harness import LATCHED, PATIENCE_S, graph
from survey.worlds import survey
from trackline.executive.progress import Progress
from trackline.formats.records.progress_file import ProgressFile
from trackline.formats.records.state_folder import StateFolder
from trackline.formats.scenario_file import load_site
from trackline.launching.nodes import NodeSpec
from trackline.tasks.mission import Mission
from trackline.tasks.work import TaskProgress
from trackline.world.pieces import Piece

SAVED = Path(__file__).parents[2] / "config" / "monitor.rviz"
CONFIG = yaml.safe_load(SAVED.read_text())["Visualization Manager"]
KINDS = {"rviz_default_plugins/Map": OccupancyGrid, "rviz_default_plugins/MarkerArray": MarkerArray}
WORLD = "version: 1\nchart: {south_west: {x: -100, y: -100}, north_east: {x: 100, y: 200}, cell_m: 5}\n"


def qos_of(topic):
    return QoSProfile(
        depth=topic["Depth"],
        reliability=ReliabilityPolicy[topic["Reliability Policy"].upper().replace(" ", "_")],
        durability=DurabilityPolicy[topic["Durability Policy"].upper().replace(" ", "_")],
    )


def shown(viewer, topic, name):
    """The markers of that namespace in the latest picture."""
    pictures = viewer.heard[f"monitor/{topic}"][-1:]
    return [marker for picture in pictures for marker in picture.markers if marker.ns == name]


def click(tool, x, y):
    goal = PoseStamped()
    goal.header.frame_id = CONFIG["Global Options"]["Fixed Frame"]
    goal.pose.position.x, goal.pose.position.y = x, y
    tool.publish(goal)


def half_done(folder):
    """The nodes of a boat that starts again with 30 m of a line covered."""
    (world := folder / "world.yaml").write_text(WORLD)
    task = survey((0, 0, 0, 80))
    left = (Piece(0, task.lines[0], 30.0, 80.0),)
    saved = Progress(Mission((task,)), (0.0, 0.0), 20.0, (TaskProgress(),), left, (0.0, 30.0))
    ProgressFile(StateFolder(folder), load_site(world).frame).save(saved)
    executive = NodeSpec("executive", {"world": str(world), "state": str(folder), "use_sim_time": True})
    return [executive, NodeSpec("monitor", {"world": str(world)})]


def goals(viewer):
    return [(p.x, p.y) for orders in viewer.heard["mission/orders"] for p in orders.mission.tasks[0].point]


def tick_until(viewer, tenths, condition):
    clock, reading = viewer.publisher(Clock, "/clock"), Clock()
    reading.clock.nanosec = tenths * 100_000_000
    viewer.until(lambda: clock.publish(reading) or condition())


def last(viewer, topic, condition):
    return viewer.heard[topic] and condition(viewer.heard[topic][-1])


def test_a_late_viewer_sees_the_mission_and_can_send_the_boat_only_when_there_is_none(tmp_path):
    with graph(half_done(tmp_path)) as viewer:
        viewer.listen(Orders, "mission/orders", LATCHED)
        viewer.listen(GoalStatusArray, "mission/run/_action/status", LATCHED)
        helm, odometry = (
            viewer.publisher(HelmStatus, "helm/status", LATCHED),
            viewer.publisher(Odometry, "odom"),
        )
        helm.publish(HelmStatus(mode="standby"))
        tick_until(viewer, 2, lambda: viewer.heard["mission/orders"])
        for display in CONFIG["Displays"]:
            viewer.listen(KINDS[display["Class"]], display["Topic"]["Value"], qos_of(display["Topic"]))

        viewer.until(lambda: all(viewer.heard[display["Topic"]["Value"]] for display in CONFIG["Displays"]))
        (chart,), (done,) = (
            viewer.heard["monitor/chart"],
            viewer.until(lambda: shown(viewer, "mission", "lines done")),
        )
        assert (chart.info.width, chart.info.height, chart.info.origin.position.x) == (40, 60, -100)
        assert (done.type, done.header.frame_id, done.pose.orientation.w) == (Marker.LINE_LIST, "map", 1.0)
        assert [(point.x, point.y) for point in done.points] == [(0, 0), (0, 30)]
        wipe, *markers = viewer.heard["monitor/mission"][-1].markers
        assert wipe.action == Marker.DELETEALL and len({marker.id for marker in markers}) == len(markers)

        steering = ControllerStatus(tracking=True, prediction=[TrackPoint(), TrackPoint(y=4.0)])
        controller = viewer.publisher(ControllerStatus, "controller/status")
        (ahead,) = viewer.until(
            lambda: (
                odometry.publish(Odometry())
                or controller.publish(steering)
                or shown(viewer, "plan", "prediction")
            )
        )
        assert ahead.points[-1].y == 4.0

        topic = CONFIG["Tools"][-1]["Topic"]
        tool = viewer.publisher(PoseStamped, topic["Value"], qos_of(topic))

        def click_until(place, is_answered):
            """One that comes before the nodes have found each other is refused."""
            pictures = viewer.heard["monitor/boat"]
            for _ in range(PATIENCE_S):
                odometry.publish(Odometry())
                click(tool, *place)
                pictures.clear()
                viewer.until(lambda: pictures)
                if is_answered():
                    return
            raise AssertionError([marker.text for marker in pictures[-1].markers])

        click_until((20.0, 0.0), lambda: any("(paused)" in one.text for one in shown(viewer, "boat", "goal")))
        assert viewer.call(Trigger, "mission/abort").success
        click_until((0.0, 150.0), lambda: goals(viewer))
        click_until((50.0, 50.0), lambda: last(viewer, "mission/run/_action/status", is_cancelling))
        tick_until(viewer, 4, lambda: goals(viewer)[-1] == (50, 50))
        assert shown(viewer, "mission", "lines done")[0].points == done.points


def is_cancelling(array):
    return any(goal.status == GoalStatus.STATUS_CANCELING for goal in array.status_list)
