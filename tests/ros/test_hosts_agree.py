"""One story, told to the same parts as ROS 2 nodes and in lockstep."""

import time
from collections import defaultdict
from dataclasses import replace
from functools import partial
from importlib import import_module

import pytest
from rclpy.action import ActionClient
from rosgraph_msgs.msg import Clock
from std_srvs.srv import Trigger
from trackline_interfaces.action import RunMission
from trackline_interfaces.srv import SetKeepOut

from ros.harness import LATCHED, graph
from trackline import sensors, topics
from trackline.errors import CommandRefusedError
from trackline.formats.scenario_file import load_scenario
from trackline.launching.boat import boat_nodes
from trackline.links.ros.conversion import from_ros, ros_type, to_ros
from trackline.ros_forms import stamp
from trackline.simulation.simulator import Simulator
from trackline.simulation.stack import Stack
from trackline.wiring import Nothing
from trackline.world.site_map import KeepOut
from trackline_ros.host import make

WATCHED = (topics.CONTACTS, topics.HELM_STATUS, topics.MISSION_STATUS, topics.KEEP_OUTS, topics.HELM_COMMAND)
SETTINGS = {"navigation.contact_timeout_s": 8.0, "planner.max_expansions": 25}
NETS = KeepOut("nets", ((50.0, 50.0), (60.0, 50.0), (60.0, 60.0)))


class Teller:
    def __init__(self, scenario):
        self.simulator, self.heard, self.reports_contacts = Simulator(scenario, 0), defaultdict(list), True

    def hear(self, topic, message):
        self.heard[topic].append(message)
        if topic == topics.HELM_STATUS:
            self.simulator.on_helm_status(message)
        elif topic == topics.HELM_COMMAND:
            self.simulator.on_helm_command(message)

    def last(self, topic):
        return self.heard[topic][-1]

    def until(self, condition):
        """The seconds that it took."""
        for ticks in range(3000):
            if condition():
                return ticks / 10
            readings = self.simulator.tick()
            self.step(readings if self.reports_contacts else replace(readings, contacts=None))
        raise AssertionError({topic: told[-1] for topic, told in self.heard.items()})

    def sail(self, seconds):
        end_s = self.simulator.time_s + seconds
        self.until(lambda: self.simulator.time_s >= end_s)


class InLockstep(Teller):
    def __init__(self, scenario, state):
        super().__init__(scenario)
        self.stack = Stack(scenario.site, 0, self.hear, state=state)
        self.begin, self.restart = self.stack.begin, self.stack.launch

    def step(self, readings):
        self.stack.step(self.simulator.time_s, readings)

    def ask(self, service, request):
        try:
            return True, self.stack.ask(service, request)
        except CommandRefusedError as error:
            return False, str(error)


class AsNodes(Teller):
    def __init__(self, scenario, client, nodes):
        super().__init__(scenario)
        self.client, self.nodes, node = client, nodes, client.node
        self.clock = client.publisher(Clock, "/clock")
        self.sensors = {one.kind: node.create_publisher(ros_class(one), one, 10) for one in sensors.SENSORS}
        for topic in WATCHED:
            node.create_subscription(
                ros_class(topic), topic, partial(self.take, topic), LATCHED if topic.latched else 10
            )
        client.until(lambda: {"planner", "controller"} <= set(node.get_node_names()) and self.has_services())

    def has_services(self):
        served = {
            name for name, _ in self.client.node.get_service_names_and_types_by_node("planner", "/boat")
        }
        return "/boat/planner/plan" in served

    def take(self, topic, message):
        self.hear(topic, from_ros(topic.kind, message))

    def step(self, readings):
        for reading in readings:
            self.sensors[type(reading)].publish(to_ros(make, reading))
        self.clock.publish(Clock(clock=stamp(make, self.simulator.time_s)))
        end = time.monotonic() + 0.03
        self.client.until(lambda: self.client.executor.spin_once(0.002) or time.monotonic() > end)

    def begin(self, mission):
        missions = ActionClient(self.client.node, RunMission, topics.RUN_MISSION)
        self.until(missions.server_is_ready)
        self.until(missions.send_goal_async(RunMission.Goal(**mission.goal_fields(make))).done)

    def restart(self, name):
        process = self.client.processes.running[name]
        process.kill()
        process.wait()
        self.client.processes.start(self.nodes[name])

    def ask(self, service, request):
        kind, fields = (
            (Trigger, {}) if request == Nothing() else (SetKeepOut, {"keep_out": to_ros(make, request)})
        )
        reply = self.client.call(kind, service, **fields)
        return reply.success, reply.message


def ros_class(topic):
    package, _, name = ros_type(topic.kind).split("/")
    return getattr(import_module(f"{package}.msg"), name)


@pytest.fixture(params=["lockstep", "nodes"])
def boat(request, world, tmp_path):
    scenario = load_scenario(world, SETTINGS)
    if request.param == "lockstep":
        yield InLockstep(scenario, tmp_path / "state"), scenario
        return
    nodes = {node.name: node for node in boat_nodes(world, tmp_path, [], SETTINGS, use_sim_time=True)}
    with graph(
        [nodes[name] for name in ("navigation", "planner", "controller", "helm", "executive")]
    ) as client:
        yield AsNodes(scenario, client, nodes), scenario


def test_contacts_lapse_and_progress_keep_outs_and_the_stop_outlive_a_restart(boat):
    boat, scenario = boat
    boat.until(lambda: all(boat.heard[topic] for topic in WATCHED) and boat.last(topics.CONTACTS).contacts)
    boat.sail(3.0)
    boat.begin(scenario.mission)
    assert boat.ask(topics.SET_KEEP_OUT, NETS) == (True, "the keep-out 'nets' is in force")
    boat.until(lambda: boat.last(topics.MISSION_STATUS).covered_m > 12.0)
    assert boat.ask(topics.STOP, Nothing()) == (True, "the emergency stop is latched")
    boat.until(lambda: boat.last(topics.MISSION_STATUS).state == "paused")
    covered_m = boat.last(topics.MISSION_STATUS).covered_m
    boat.sail(1.0)

    for name in ("helm", "executive"):
        boat.restart(name)
    boat.heard.clear()
    boat.until(
        lambda: (
            all(boat.heard[topic] for topic in WATCHED) and "saved" in boat.last(topics.MISSION_STATUS).detail
        )
    )
    boat.sail(3.0)
    assert (boat.last(topics.HELM_STATUS).stopped, boat.last(topics.MISSION_STATUS).state) == (True, "paused")
    assert boat.last(topics.MISSION_STATUS).covered_m == pytest.approx(covered_m)
    assert [(one.name, round(one.shape.area)) for one in boat.last(topics.KEEP_OUTS).keep_outs] == [
        ("nets", 50)
    ]
    assert boat.ask(topics.RESUME, Nothing()) == (False, "cannot resume: the emergency stop is latched")

    boat.reports_contacts, timeout_s = False, scenario.site.settings.navigation.contact_timeout_s
    assert boat.until(lambda: not boat.last(topics.CONTACTS).contacts) == pytest.approx(timeout_s, abs=2.5)
