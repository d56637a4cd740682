"""Real nodes as child processes, and a plain rclpy client to drive them."""

import signal
import time
from collections import defaultdict
from contextlib import contextmanager

import pytest
import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile

from trackline.launching.environment import isolated, workspace_environment
from trackline.launching.processes import NodeProcesses

PATIENCE_S = 120  # only ever used up by a failure
NAMESPACE = "/boat"
LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)

SHORT_WORLD = """
version: 1
name: short
start: {x: 0, y: -10, heading_deg: 0}
time_limit_s: 200
tasks:
  - survey:
      lines:
        - {from: {x: 0, y: 0}, to: {x: 0, y: 40}}
current: {speed_mps: 0.3, toward_deg: 90}
contacts:
  - {name: Buoy, x: 80, y: 20, course_deg: 0, width_m: 2, length_m: 2}
"""


def own_environment():
    """Never the domain of whoever runs the tests."""
    return isolated(workspace_environment() | {"ROS_DOMAIN_ID": ""})


@contextmanager
def graph(nodes):
    with own_environment() as environment, NodeProcesses(environment, NAMESPACE) as processes:
        for node in nodes:
            processes.start(node)
        with client_in(environment, processes) as client:
            yield client
        processes.stop()
        for node in nodes:
            assert "Traceback" not in processes.output(node.name)
        assert set(processes.exited().values()) <= {0}


@contextmanager
def client_in(environment, processes):
    with pytest.MonkeyPatch.context() as patch:
        for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
            patch.delenv(name, raising=False)
        for name in ("ROS_DOMAIN_ID", "ROS_AUTOMATIC_DISCOVERY_RANGE"):
            patch.setenv(name, environment[name])
        context = rclpy.Context()
        context.init(args=[], initialize_logging=False)
        client = Client(context, environment, processes)
        try:
            yield client
        finally:
            client.executor.shutdown()
            client.node.destroy_node()
            context.shutdown()


class Client:
    def __init__(self, context, environment, processes):
        self.environment, self.processes = environment, processes
        self.node = rclpy.create_node("test", namespace=NAMESPACE, context=context)
        self.executor = SingleThreadedExecutor(context=context)
        self.executor.add_node(self.node)
        self.heard = defaultdict(list)
        self._clients = {}

    def listen(self, kind, topic, qos=100):
        self.node.create_subscription(kind, topic, lambda message: self.heard[topic].append(message), qos)

    def until(self, condition):
        end = time.monotonic() + PATIENCE_S
        while not (value := condition()):
            assert time.monotonic() < end, "waited in vain"
            assert not self.processes.exited(), [self.processes.output(n) for n in self.processes.exited()]
            self.executor.spin_once(0.05)
        return value

    def next(self, topic, condition=lambda message: True):
        """The first message from now on that meets the condition."""
        heard = self.heard[topic]
        heard.clear()
        return self.until(lambda: heard and condition(message := heard.pop(0)) and message)

    def interrupt(self, name, has_said_all):
        """Ctrl-C to a node. Returns once its last words have been heard, and whatever might follow them."""
        process = self.processes.running[name]
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE_S) == 0
        del self.processes.running[name]
        self.until(has_said_all)
        for _ in range(200):
            self.executor.spin_once(0.001)

    def result(self, future):
        self.until(future.done)
        return future.result()

    def call(self, kind, name, **fields):
        if name not in self._clients:
            self._clients[name] = self.node.create_client(kind, name)
        self.until(self._clients[name].service_is_ready)
        return self.result(self._clients[name].call_async(kind.Request(**fields)))

    def publisher(self, kind, topic, qos=10):
        publisher = self.node.create_publisher(kind, topic, qos)
        self.until(publisher.get_subscription_count)
        return publisher
