"""The simulated boat and its world, and the clock that every other node runs on."""

import time
from typing import Any

from rosgraph_msgs.msg import Clock
from trackline_interfaces.msg import Heartbeat

from trackline.links import channels
from trackline.links.graph import MAX_SEED, TIME_SCALES
from trackline.links.pacing import Pacer
from trackline.links.standard import seconds, stamp
from trackline.messages import HelmCommand
from trackline.simulation.simulator import TICK_S, Simulator
from trackline.topics import Topic
from trackline_ros.host import Host, make

_OUTPUTS = (Topic.HEADING, Topic.FIX, Topic.CONTACT_REPORTS, Topic.BATTERY, Topic.WATER, Topic.TRUTH)
_SHORTEST_WAIT_S = 1e-4


class SimulatorNode:
    def __init__(self, host: Host) -> None:
        seed = host.parameters.number("seed", "Seed of the noise", 0, (0, MAX_SEED))
        time_scale = host.parameters.number("time_scale", "Most simulated seconds a second", 1.0, TIME_SCALES)
        self._simulator = Simulator(host.parameters.scenario("simulation"), seed)
        self._pacer = Pacer(TICK_S, time_scale)
        self._publishers = [host.publisher(topic) for topic in _OUTPUTS]
        self._clock = host.node.create_publisher(Clock, "/clock", 1)
        self._timer = host.wall_timer(TICK_S, self._poll)
        host.subscribe(Topic.HELM_STATUS, self._simulator.on_helm_status)
        host.subscribe(Topic.HELM_COMMAND, self._on_command)
        host.subscribe(Topic.AUTONOMOUS_HELM, lambda command: self._heard("controller", command.time_s))
        host.node.create_subscription(Heartbeat, channels.HEARTBEAT, self._on_heartbeat, 10)
        host.problem = lambda: host.silence(Topic.HELM_COMMAND) or host.silence(Topic.HELM_STATUS)

    def _on_command(self, command: HelmCommand) -> None:
        self._simulator.on_helm_command(command)
        self._heard("helm", command.time_s)

    def _on_heartbeat(self, heartbeat: Any) -> None:
        self._heard(heartbeat.node, seconds(heartbeat.stamp))

    def _heard(self, node: str, time_s: float) -> None:
        self._pacer.heard(node, time_s)
        self._poll()

    def _poll(self) -> None:
        if self._pacer.take_turn(self._simulator.time_s, time.monotonic()):
            self._tick()
        wait_s = self._pacer.due_s(self._simulator.time_s) - time.monotonic()
        self._timer.timer_period_ns = round(max(wait_s, _SHORTEST_WAIT_S) * 1e9)
        self._timer.reset()

    def _tick(self) -> None:
        readings = self._simulator.tick()
        self._pacer.under_way = readings.truth.elapsed_s > 0
        messages = (
            readings.heading,
            readings.fix,
            readings.contacts,
            readings.battery,
            readings.water,
            readings.truth,
        )
        for publish, message in zip(self._publishers, messages, strict=True):
            if message is not None:
                publish(message)
        # Last, so that the timers it sets off find this tick's readings waiting.
        self._clock.publish(Clock(clock=stamp(make, self._simulator.time_s)))
