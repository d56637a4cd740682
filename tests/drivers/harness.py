"""A boat's real nodes, with an emulator on the far end of a pseudo-terminal or of loopback UDP.

    with boat("lutra", world, folder) as afloat:      # or "mavlink"
        afloat.start_mission()
        afloat.until(lambda: afloat.hull.throttle > 0)
        afloat.bench.cause("unplug")
        afloat.sail(4.0)

The nodes run on the emulator's clock, which moves only inside `until` and `sail`.
"""

import math
import time
from contextlib import ExitStack, contextmanager
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.action import ActionClient
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu
from std_srvs.srv import Trigger
from trackline_interfaces.action import RunMission
from trackline_interfaces.msg import Event, Heartbeat, HelmCommand, HelmStatus, MissionStatus

from drivers.rig import WithHull
from ros.harness import LATCHED, NAMESPACE, PATIENCE_S, client_in, own_environment
from trackline import topics
from trackline.emulation.ardupilot import ArduPilotEmulator
from trackline.emulation.cables import Bench, LoopbackUdp, PseudoTerminal
from trackline.emulation.hull import EmulatedHull
from trackline.emulation.lutra import LutraEmulator
from trackline.formats.scenario_file import load_scenario
from trackline.graph import PARTS
from trackline.launching.boat import boat_nodes
from trackline.launching.briefing import briefing
from trackline.launching.nodes import RECORDER, driver_node
from trackline.launching.processes import NodeProcesses
from trackline.links.ardupilot.options import MavlinkOptions
from trackline.links.lutra.options import LutraOptions
from trackline.ros_forms import seconds, stamp
from trackline.timing import TICK_S
from trackline_ros.host import make

# How far each may fall behind before the clock waits. One that has stopped is waited for only once.
_ALLOWED_LAG_S = {"driver": 0.2, "controller": 0.0, "helm": 0.1, "executive": 0.2}
ADVISERS = ("advisers",)  # a survey does without them
_WAIT_S = 0.5
_SHORTEST_TICK_S = 0.004
_LONGEST_S = 600.0  # of simulated time


@contextmanager
def boat(driver, world, folder, settings=None, options=None, *, without=ADVISERS):
    """Yields once every node but those is ready. The run folder is `folder`/run."""
    hull = EmulatedHull(load_scenario(world, settings or {}), seed=0)
    if driver == "lutra":
        bench, address = Bench(LutraEmulator(hull), PseudoTerminal(folder / "port")), "port"
    else:
        bench, address = Bench(ArduPilotEmulator(hull), LoopbackUdp()), "connection"
    with bench, own_environment() as environment, ExitStack() as stack:
        kind = LutraOptions if driver == "lutra" else MavlinkOptions
        spec = driver_node(driver, kind.checked({address: bench.cable.address, **(options or {})}))
        nodes = boat_nodes(world, folder / "run", [spec], settings or {}, use_sim_time=True)
        nodes = {node.name: node for node in nodes if node.name not in without}
        briefed = stack.enter_context(briefing(list(nodes.values()), NAMESPACE))
        processes = stack.enter_context(NodeProcesses(environment | briefed, NAMESPACE))
        for node in nodes.values():
            processes.start(node)
        with client_in(environment, processes) as client:
            afloat = Afloat(client, bench, nodes)
            advising = {part.name for part in PARTS if part.is_adviser and "advisers" in nodes}
            afloat.wait_until_ready(nodes.keys() - {RECORDER, "advisers"} | advising)
            yield afloat
        processes.stop()
        for name in nodes:
            assert "Traceback" not in processes.output(name), processes.output(name)


class Afloat(WithHull):
    def __init__(self, client, bench, nodes):
        self.client, self.bench, self.hull = client, bench, bench.emulator.hull
        self.problems = {}  # by node; empty when it is ready
        self.nodes = nodes
        self._done_s = {}
        node = client.node
        self._clock = node.create_publisher(Clock, "/clock", 1)
        self._missions = ActionClient(node, RunMission, topics.RUN_MISSION)
        client.listen(Event, "events", LATCHED)
        client.listen(MissionStatus, "mission/status", LATCHED)
        client.listen(HelmStatus, "helm/status", LATCHED)
        node.create_subscription(DiagnosticArray, topics.DIAGNOSTICS, self._on_diagnostics, 50)
        node.create_subscription(Heartbeat, topics.HEARTBEAT, self._on_heartbeat, 10)
        node.create_subscription(Imu, "heading", partial(self._on_work, "driver"), 1)
        node.create_subscription(HelmCommand, "helm/autonomous", partial(self._on_work, "controller"), 1)
        node.create_subscription(HelmCommand, "helm/command", partial(self._on_work, "helm"), 1)

    @property
    def status(self):
        return self.client.heard["mission/status"][-1]

    @property
    def helm_mode(self):
        return self.client.heard["helm/status"][-1].mode

    @property
    def codes(self):
        return [event.code for event in self.client.heard["events"]]

    def wait_until_ready(self, names):
        """In real time, since nodes need the processor to start."""
        self.until(lambda: all(self.problems.get(name) == "" for name in names), tick_s=TICK_S)

    def start_mission(self):
        self.until(self._missions.server_is_ready, tick_s=TICK_S)
        answer = self._missions.send_goal_async(
            RunMission.Goal(**self.hull.scenario.mission.goal_fields(make))
        )
        self.until(lambda: answer.done() and self.status.state == "running")

    def command(self, name):
        """hold, resume, abort and the like."""
        return self.client.call(Trigger, f"mission/{name}")

    def kill(self, name):
        process = self.client.processes.running.pop(name)
        process.kill()
        process.wait()
        self._done_s.pop(name, None)

    def respawn(self, name):
        told = "router" if name == "advisers" else name
        self.problems.pop(told, None)
        self.client.processes.start(self.nodes[name])
        self.until(lambda: told in self.problems, tick_s=TICK_S)

    def sail(self, duration_s):
        end_s = self.now + duration_s - 1e-6
        self.until(lambda: self.now >= end_s)

    def until(self, condition, tick_s=_SHORTEST_TICK_S):
        """Returns the simulated seconds that it took."""
        began_s, give_up = self.now, time.monotonic() + PATIENCE_S
        while not condition():
            assert self.now - began_s < _LONGEST_S and time.monotonic() < give_up, (self.problems, self.codes)
            processes = self.client.processes
            assert not processes.exited(), [processes.output(name) for name in processes.exited()]
            self._tick(tick_s)
        return self.now - began_s

    def _tick(self, tick_s):
        self.bench.tick()
        self._clock.publish(Clock(clock=stamp(make, self.now)))
        began = time.monotonic()
        while (waited := time.monotonic() - began) < tick_s or (self._laggards() and waited < _WAIT_S):
            self.client.executor.spin_once(0.002)
        for name in self._laggards():
            del self._done_s[name]

    def _laggards(self):
        lags = {name: self.now - done_s for name, done_s in self._done_s.items()}
        return [name for name, lag in lags.items() if lag > _ALLOWED_LAG_S.get(name, math.inf) + 1e-3]

    def _on_work(self, name, message):
        self._done_s[name] = seconds(message.header.stamp)

    def _on_heartbeat(self, heartbeat):
        self._done_s[heartbeat.node] = seconds(heartbeat.stamp)

    def _on_diagnostics(self, diagnostics):
        for status in diagnostics.status:
            self.problems[status.name] = "" if status.level == DiagnosticStatus.OK else status.message
