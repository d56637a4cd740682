"""Sends a world's mission once the other nodes are ready, shows its progress, and exits when it ends."""

import time
from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.action import ActionClient
from trackline_interfaces.action import RunMission

from trackline.cli.display import MissionDisplay
from trackline.links import channels
from trackline.links.conversion import from_ros
from trackline.links.tasks import goal_fields
from trackline.messages import MissionStatus
from trackline.topics import Topic
from trackline_ros.host import Host, make

_POLL_S = 0.25
_REMINDER_S = 20.0
_LAST_WORDS_S = 1.0


class OperatorNode:
    """Exits with 0 when the mission has ended, however it went, and with 1 if it never started."""

    def __init__(self, host: Host) -> None:
        parameters = host.parameters
        awaited = parameters.text("wait_for", "Nodes that must be ready, separated by spaces", "executive")
        patience_s = parameters.number("patience_s", "How long to wait for them [s]", 600.0, (1.0, 86400.0))
        scenario = parameters.scenario()
        self._host, self._mission = host, scenario.mission
        self._problems = dict.fromkeys(awaited.split(), "not heard from")
        self._reminded_s = time.monotonic()
        self._give_up_s = self._reminded_s + patience_s
        self._answer: Any = None  # futures of the goal and of its result
        self._result: Any = None
        self._display = host.closing.enter_context(MissionDisplay(scenario.name))
        self._client = ActionClient(host.node, RunMission, channels.RUN_MISSION)
        self._timer = host.wall_timer(_POLL_S, self._send_when_ready)
        host.closing.callback(self._client.destroy)
        host.closing.callback(self._cancel)
        host.node.create_subscription(DiagnosticArray, channels.DIAGNOSTICS, self._on_diagnostics, 50)
        host.subscribe(Topic.EVENTS, partial(self._display.record, Topic.EVENTS))

    def _on_diagnostics(self, diagnostics: Any) -> None:
        for status in diagnostics.status:
            if status.name in self._problems:
                ready = status.level == DiagnosticStatus.OK
                self._problems[status.name] = "" if ready else status.message or "not ready"

    def _send_when_ready(self) -> None:
        waits = [f"{node} ({problem})" for node, problem in self._problems.items() if problem]
        if not waits and self._client.server_is_ready():
            self._timer.cancel()
            goal = RunMission.Goal(**goal_fields(make, self._mission), unattended=True)
            self._answer = self._client.send_goal_async(goal, self._on_feedback)
            self._answer.add_done_callback(self._on_answer)
            return
        waiting, wall_s = f"waiting for {', '.join(waits) or channels.RUN_MISSION}", time.monotonic()
        if wall_s > self._give_up_s:
            self._fail(f"gave up {waiting}")
        elif wall_s - self._reminded_s > _REMINDER_S:
            self._reminded_s = wall_s
            self._display.say(waiting)

    def _on_answer(self, answer: Any) -> None:
        if not answer.result().accepted:
            self._fail("the mission was rejected")
            return
        self._result = answer.result().get_result_async()
        self._result.add_done_callback(self._on_result)

    def _on_feedback(self, message: Any) -> None:
        self._display.record(Topic.MISSION_STATUS, from_ros(MissionStatus, message.feedback.status))

    def _on_result(self, future: Any) -> None:
        if rejection := future.result().result.rejection:
            self._fail(f"the mission was rejected: {rejection}")
        self._host.stop()

    def _fail(self, text: str) -> None:
        self._display.say(text, "bold red")
        self._host.stop(1)

    def _cancel(self) -> None:
        """Ctrl-C here aborts the mission, as it does in `ros2 action send_goal`."""
        if self._answer is not None:
            self._host.spin_until(lambda: self._result is not None, _LAST_WORDS_S)
        if self._result is not None and not self._result.done():
            self._answer.result().cancel_goal_async()
            self._host.spin_until(self._result.done, _LAST_WORDS_S)
