"""Sends a world's mission once the other nodes are ready, shows its progress, and exits when it ends."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.action import ActionClient
from trackline_interfaces.action import RunMission

from trackline import topics
from trackline.cli.display import MissionDisplay
from trackline.launching.nodes import under
from trackline.links.ros.conversion import from_ros
from trackline.messages import MissionStatus
from trackline.tasks.mission import Mission
from trackline.team import scenarios_of
from trackline.wiring import Topic
from trackline_ros.host import RosHost, make

_POLL_S = 0.25
_REMINDER_S = 20.0
_LAST_WORDS_S = 1.0


class OperatorNode:
    """Exits with 0 when every mission has ended, however it went, and with 1 if one never started."""

    def __init__(self, host: RosHost) -> None:
        parameters = host.parameters
        awaited = parameters.text("wait_for", "Nodes that must be ready, separated by spaces", "executive")
        patience_s = parameters.number("patience_s", "How long to wait for them [s]", 600.0, (1.0, 86400.0))
        scenario = parameters.scenario()
        self._host, boats = host, scenarios_of(scenario)
        self._problems = dict.fromkeys(awaited.split(), "not heard from")
        self._reminded_s = time.monotonic()
        self._give_up_s = self._reminded_s + patience_s
        self._display = host.closing.enter_context(MissionDisplay(scenario.name))
        self._errands = [
            _Errand(host, boat, own.mission, partial(self._display.record, boat=boat), self._on_ending)
            for boat, own in boats.items()
        ]
        self._running = len(self._errands)
        self._timer = host.wall_timer(_POLL_S, self._send_when_ready)
        for boat in {"", *boats}:
            listener = partial(self._on_diagnostics, boat)
            host.node.create_subscription(DiagnosticArray, under(boat, topics.DIAGNOSTICS), listener, 50)

    def _on_diagnostics(self, boat: str, diagnostics: Any) -> None:
        for status in diagnostics.status:
            if (node := under(boat, status.name)) in self._problems:
                ready = status.level == DiagnosticStatus.OK
                self._problems[node] = "" if ready else status.message or "not ready"

    def _send_when_ready(self) -> None:
        waits = [f"{node} ({problem})" for node, problem in self._problems.items() if problem]
        waits = waits or [errand.action for errand in self._errands if not errand.is_served()]
        if not waits:
            self._timer.cancel()
            for errand in self._errands:
                errand.send()
            return
        waiting, wall_s = f"waiting for {', '.join(waits)}", time.monotonic()
        if wall_s > self._give_up_s:
            self._on_ending(f"gave up {waiting}")
        elif wall_s - self._reminded_s > _REMINDER_S:
            self._reminded_s = wall_s
            self._display.say(waiting)

    def _on_ending(self, failure: str) -> None:
        self._running -= 1
        if failure:
            self._display.say(failure, "bold red")
        if failure or not self._running:
            self._host.stop(1 if failure else 0)


class _Errand:
    """One boat's mission. `ended` is given the reason if it never started, and otherwise nothing."""

    def __init__(
        self,
        host: RosHost,
        boat: str,
        mission: Mission,
        show: Callable[[Topic[Any], object], None],
        ended: Callable[[str], None],
    ) -> None:
        self._host, self._mission, self._show, self._ended = host, mission, show, ended
        self.action = under(boat, topics.RUN_MISSION)
        self._answer: Any = None  # futures of the goal and of its result
        self._result: Any = None
        self._client = ActionClient(host.node, RunMission, self.action)
        host.closing.callback(self._client.destroy)
        host.closing.callback(self._cancel)
        host.subscribe(topics.EVENTS, partial(show, topics.EVENTS), boat=boat)

    def is_served(self) -> bool:
        return bool(self._client.server_is_ready())

    def send(self) -> None:
        goal = RunMission.Goal(**self._mission.goal_fields(make), unattended=True)
        self._answer = self._client.send_goal_async(goal, self._on_feedback)
        self._answer.add_done_callback(self._on_answer)

    def _on_answer(self, answer: Any) -> None:
        if not answer.result().accepted:
            self._ended("the mission was rejected")
            return
        self._result = answer.result().get_result_async()
        self._result.add_done_callback(self._on_result)

    def _on_feedback(self, message: Any) -> None:
        self._show(topics.MISSION_STATUS, from_ros(MissionStatus, message.feedback.status))

    def _on_result(self, future: Any) -> None:
        rejection = future.result().result.rejection
        self._ended(rejection and f"the mission was rejected: {rejection}")

    def _cancel(self) -> None:
        """Ctrl-C here aborts the mission, as it does in `ros2 action send_goal`."""
        if self._answer is not None:
            self._host.spin_until(lambda: self._result is not None, _LAST_WORDS_S)
        if self._result is not None and not self._result.done():
            self._answer.result().cancel_goal_async()
            self._host.spin_until(self._result.done, _LAST_WORDS_S)
