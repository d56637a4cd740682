"""One simulated boat in a namespace, commanded as an operator would. Each test leaves it with no mission."""

import math
from pathlib import Path

import pytest
from action_msgs.msg import GoalStatus
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import Point
from nav_msgs.msg import Odometry
from rclpy.action import ActionClient
from sensor_msgs.msg import Imu, NavSatFix
from std_srvs.srv import Trigger
from trackline_interfaces import msg
from trackline_interfaces.action import RunMission
from trackline_interfaces.srv import Plan, SetPilotingMode, UpdateReference

from ros.harness import LATCHED, NAMESPACE, graph
from trackline.formats.scenario_file import load_scenario
from trackline.launching.nodes import MONITOR, OPERATOR, RECORDER, simulation_nodes
from trackline.ros_forms import seconds

FAR = msg.Task(kind="go_to", point=[Point(x=0.0, y=5000.0)])
BRIEF = msg.Task(kind="hold", duration_s=2.0)


@pytest.fixture(scope="module")
def boat(world):
    unwanted = OPERATOR, RECORDER, MONITOR
    nodes = [
        n
        for n in simulation_nodes(world, load_scenario(world), Path(), 0, 20.0, {})
        if n.name not in unwanted
    ]
    with graph(nodes) as client:
        client.listen(DiagnosticArray, "diagnostics")
        client.listen(msg.MissionStatus, "mission/status", LATCHED)
        client.listen(Odometry, "odom", 1)
        client.action = ActionClient(client.node, RunMission, "mission/run")
        client.until(lambda: ready(client) == {node.name for node in nodes})
        client.until(client.action.server_is_ready)
        yield client
        client.action.destroy()


def ready(boat):
    statuses = [array.status[0] for array in boat.heard["diagnostics"]]
    return {status.name for status in statuses if status.level == DiagnosticStatus.OK}


def send(boat, *tasks, **fields):
    def on_feedback(message):
        boat.heard["feedback"].append(message.feedback.status)

    return boat.result(boat.action.send_goal_async(RunMission.Goal(tasks=tasks, **fields), on_feedback))


def ending(boat, goal):
    return boat.result(goal.get_result_async())


def command(boat, name):
    return boat.call(Trigger, f"mission/{name}")


def position(boat, after_s=0.0):
    due_s = seconds(boat.next("odom").header.stamp) + after_s
    point = boat.next("odom", lambda odometry: seconds(odometry.header.stamp) >= due_s).pose.pose.position
    return point.x, point.y


def test_names_are_relative_and_only_the_helm_drives(boat):
    outside = {name for name, _ in boat.node.get_topic_names_and_types() if not name.startswith(NAMESPACE)}
    assert outside == {"/clock", "/parameter_events", "/rosout"}
    assert boat.node.count_publishers("helm/command") == 1
    assert boat.node.count_subscribers("sim/truth") == 0


def test_tasks_run_in_order_with_feedback(boat):
    x, y = position(boat)
    goal = send(boat, msg.Task(kind="go_to", point=[Point(x=x, y=y + 25)]), BRIEF)
    end = ending(boat, goal)
    assert (end.status, end.result.status.outcome) == (GoalStatus.STATUS_SUCCEEDED, "complete")
    assert {status.task for status in boat.heard["feedback"]} == {0, 1}
    assert position(boat)[1] > y + 15


def test_hold_resume_and_abort(boat):
    goal = send(boat, FAR)
    boat.next("feedback", lambda status: status.elapsed_s > 3)
    assert command(boat, "hold").message == "holding"
    held = position(boat)
    assert math.dist(held, position(boat, after_s=30)) < 30  # under way it would make 60 m
    assert command(boat, "resume").message == "running"
    assert position(boat, after_s=45)[1] > held[1] + 35
    assert command(boat, "abort").success
    end = ending(boat, goal)
    assert (end.status, end.result.status.outcome) == (GoalStatus.STATUS_ABORTED, "aborted")


def test_a_second_mission_is_rejected_and_cancel_aborts_the_first(boat):
    first = send(boat, FAR)
    assert ending(boat, send(boat, BRIEF)).result.rejection == "cannot start while running"
    assert boat.next("feedback").state == "running"
    boat.result(first.cancel_goal_async())
    end = ending(boat, first)
    assert (end.status, end.result.status.outcome) == (GoalStatus.STATUS_CANCELED, "aborted")


def test_taking_the_helm_pauses_the_mission(boat):
    goal = send(boat, FAR)
    boat.next("feedback")
    assert boat.call(SetPilotingMode, "helm/set_mode", mode="manual").success
    boat.next("mission/status", lambda status: status.state == "paused")
    assert command(boat, "resume").success
    assert boat.next("feedback", lambda status: status.state == "running").outcome == ""
    command(boat, "abort")
    assert ending(boat, goal).result.status.outcome == "aborted"


def test_a_mission_out_of_time_fails(boat):
    end = ending(boat, send(boat, FAR, time_limit_s=2.0))
    assert (end.status, end.result.status.outcome) == (GoalStatus.STATUS_ABORTED, "failed")


@pytest.mark.parametrize(
    ("tasks", "reason"),
    [
        ([], "the mission has no tasks"),
        ([BRIEF, msg.Task(kind="survey", lines=[msg.Segment()])], "task 2: the line has zero length"),
        ([msg.Task(kind="go_to", point=[Point(x=math.nan)])], "task 1: a position is not a finite number"),
    ],
)
def test_a_bad_mission_is_rejected_with_its_reason(boat, tasks, reason):
    end = ending(boat, send(boat, *tasks))
    assert (end.status, end.result.rejection) == (GoalStatus.STATUS_ABORTED, reason)


@pytest.mark.parametrize("name", ["hold", "resume", "abort"])
def test_a_command_without_a_mission_is_refused(boat, name):
    response = command(boat, name)
    assert not response.success
    assert response.message.startswith(f"cannot {name}")


def test_a_late_joiner_is_told_what_it_missed(boat):
    ending(boat, send(boat, BRIEF))
    boat.listen(msg.Event, "events", LATCHED)
    boat.until(lambda: any(event.text.startswith("mission complete") for event in boat.heard["events"]))
    assert boat.heard["events"][0].text == "mission started"


def test_malformed_requests_are_answered(boat):
    bad_start = msg.TrackPoint(x=math.nan)
    for request in (msg.PlanRequest(), msg.PlanRequest(start=bad_start, goal=msg.Goal(kind="reach"))):
        assert boat.call(Plan, "planner/plan", request=request).result.failure == "bad_request"
    update = msg.ReferenceUpdate(request=9, trajectory=[msg.Arc()])
    verdict = boat.call(UpdateReference, "controller/update_reference", update=update).verdict
    assert (verdict.request, verdict.start, verdict.achievable) == (9, [], False)


def test_malformed_messages_stop_no_node(boat):
    nonsense = Odometry()
    nonsense.pose.pose.orientation.w = math.inf
    messages = {
        "fix": NavSatFix(latitude=math.nan, longitude=1e300),
        "heading": Imu(orientation_covariance=[-math.inf] * 9),
        "odom": nonsense,
        "contact_reports": msg.ContactReports(
            reports=[msg.ContactReport(latitude_deg=999.0, speed=math.inf)]
        ),
        "helm/command": msg.HelmCommand(throttle=math.nan, rudder=math.inf),
        "helm/status": msg.HelmStatus(mode="full ahead"),
    }
    publishers = [boat.publisher(type(message), topic, LATCHED) for topic, message in messages.items()]
    for _ in range(5):
        for publisher, message in zip(publishers, messages.values(), strict=True):
            publisher.publish(message)
        position(boat)
    boat.next("diagnostics", lambda a: a.status[0].name == "executive" and a.status[0].values[0].value != "0")
    for publisher in publishers:
        boat.node.destroy_publisher(publisher)
    x, y = position(boat, after_s=3)
    end = ending(boat, send(boat, msg.Task(kind="go_to", point=[Point(x=x, y=y + 20)]), time_limit_s=120.0))
    assert end.result.status.outcome == "complete"
