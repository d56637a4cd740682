"""The simulated boat and its world, and the clock that every other node runs on."""

import time

from rosgraph_msgs.msg import Clock

from trackline import sensors, topics
from trackline.launching.nodes import TIME_SCALES, under
from trackline.launching.pacing import Pacer
from trackline.messages import HelmCommand, HelmStatus
from trackline.ros_forms import stamp
from trackline.seeds import seed_of
from trackline.simulation.simulator import Simulator, teammates
from trackline.team import scenarios_of
from trackline.timing import TICK_S
from trackline_ros.host import RosHost, make

_OUTPUTS = (*sensors.SENSORS, topics.TRUTH)
_SHORTEST_WAIT_S = 1e-4


class SimulatorNode:
    def __init__(self, host: RosHost) -> None:
        seed = host.parameters.seed("Seed of the noise")
        time_scale = host.parameters.number("time_scale", "Most simulated seconds a second", 1.0, TIME_SCALES)
        boats = scenarios_of(host.parameters.scenario("simulation"))
        self._simulators = {
            boat: Simulator(scenario, seed_of(seed, index))
            for index, (boat, scenario) in enumerate(boats.items())
        }
        self._pacer = Pacer(TICK_S, time_scale)
        self._publishers = [{topic.kind: host.publisher(topic, boat) for topic in _OUTPUTS} for boat in boats]
        self._clock = host.node.create_publisher(Clock, "/clock", 1)
        self._timer = host.wall_timer(TICK_S, self._poll)
        for boat in boats:
            self._listen(host, boat)
        awaited = [
            under(boat, topic) for boat in boats for topic in (topics.HELM_COMMAND, topics.HELM_STATUS)
        ]
        host.problem = lambda: host.silence(*awaited)

    def _listen(self, host: RosHost, boat: str) -> None:
        def heard(node: str, time_s: float) -> None:
            self._pacer.heard(node, time_s, boat)
            self._poll()

        def on_command(command: HelmCommand) -> None:
            self._simulators[boat].on_helm_command(command)
            heard("helm", command.time_s)

        host.subscribe(topics.HELM_STATUS, self._on_helm_status, boat=boat)
        host.subscribe(topics.HELM_COMMAND, on_command, boat=boat)
        host.subscribe(topics.AUTONOMOUS_HELM, lambda command: heard("controller", command.time_s), boat=boat)
        host.subscribe(topics.HEARTBEAT, lambda beat: heard(beat.node, beat.time_s), boat=boat)

    def _on_helm_status(self, status: HelmStatus) -> None:
        """A team casts off together, so that all its boats meet the same tide and traffic."""
        for simulator in self._simulators.values():
            simulator.on_helm_status(status)

    @property
    def _time_s(self) -> float:
        return next(iter(self._simulators.values())).time_s

    def _poll(self) -> None:
        if self._pacer.take_turn(self._time_s, time.monotonic()):
            self._tick()
        wait_s = self._pacer.due_s(self._time_s) - time.monotonic()
        self._timer.timer_period_ns = round(max(wait_s, _SHORTEST_WAIT_S) * 1e9)
        self._timer.reset()

    def _tick(self) -> None:
        boats = zip(self._simulators.values(), teammates(self._simulators), self._publishers, strict=True)
        for simulator, others, publishers in boats:
            told = simulator.tick(others)
            self._pacer.under_way = told.truth.elapsed_s > 0
            for message in (*told, told.truth):
                publishers[type(message)](message)
        # Last, so that the timers it sets off find this tick's readings waiting.
        self._clock.publish(Clock(clock=stamp(make, self._time_s)))
