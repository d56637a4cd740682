"""Gives a boat one command from `trackline mission`, and shows the answer."""

import os
import signal
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from rclpy.action import ActionClient
from std_srvs.srv import Trigger
from trackline_interfaces.action import RunMission

from trackline import sensors, topics
from trackline.cli.boat_status import frame_of, status_lines
from trackline.cli.display import MissionDisplay
from trackline.cli.options import announce
from trackline.cli.terminal import say
from trackline.compiled import compile_kernels
from trackline.errors import CommandRefusedError, InputError
from trackline.formats.mission_file import mission_for, share_of
from trackline.formats.scenario_file import load_draft
from trackline.geometry.frame import LocalFrame
from trackline.links.ros.protection import Boundaries, read_protection, vetted
from trackline.messages import Event, Flag, MissionStatus, Text
from trackline.wiring import Topic
from trackline_ros.host import RosHost, make
from trackline_ros.process import BAD_INPUT

_SERVICES = {
    "hold": topics.HOLD,
    "resume": topics.RESUME,
    "return": topics.RETURN,
    "abort": topics.ABORT,
    "stop": topics.STOP,
    "clear": topics.CLEAR_STOP,
}
_SHOWN = (topics.MISSION_STATUS, topics.HELM_STATUS, topics.ODOMETRY, sensors.BATTERY)
_POLL_S = 0.02
_STRAGGLERS_S = 1.5
_QUIET_S = 5.0
_SIGN_OFF_S = 0.5
_REFUSED = 1

Steps = Iterator[None]  # a command is a generator, which yields while it waits


class CommanderNode:
    def __init__(self, host: RosHost) -> None:
        parameters = host.parameters
        self._host = host
        self._command = parameters.text("command", "start, status, or one of " + ", ".join(_SERVICES))
        self._file = parameters.text("file", "The world or mission file whose tasks to start", "")
        self._extras = parameters.extras()
        self._stays = parameters.number("watch", "1 stays as the operator's link", 0, (0, 1))
        self._is_forced = parameters.number("force", "1 starts without the file's fence or chart", 0, (0, 1))
        self._patience_s = parameters.number("patience_s", "How long to wait [s]", 10.0, (1.0, 3600.0))
        self._heard: dict[Topic[Any], Any] = {}
        self._steps = self._run()
        self._timer = host.wall_timer(_POLL_S, self._step)

    def _step(self) -> None:
        try:
            next(self._steps)
        except StopIteration:
            self._host.stop()
        except (InputError, CommandRefusedError) as error:
            say(f"trackline: {error}", error=True)
            self._host.stop(BAD_INPUT if isinstance(error, InputError) else _REFUSED)

    def _run(self) -> Steps:
        if self._command in _SERVICES:
            yield from self._call(_SERVICES[self._command])
            return
        if self._command not in ("start", "status"):
            raise InputError(f"{self._command[:40]!r} is not a command")
        for topic in _SHOWN:
            self._host.subscribe(topic, partial(self._heard.__setitem__, topic), depth=1)
        yield from self._start() if self._command == "start" else self._status()
        if self._stays:
            yield from self._watch()

    def _call(self, service: str) -> Steps:
        client = self._host.node.create_client(Trigger, str(service))
        yield from self._expect(client.service_is_ready, service)
        answer = client.call_async(Trigger.Request())
        yield from self._expect(answer.done, f"{service}, though it may have been obeyed,")
        if not answer.result().success:
            raise CommandRefusedError(answer.result().message)
        say(answer.result().message)

    def _start(self) -> Steps:
        compile_kernels()  # a file may have areas to fill, or lines to share out
        draft = share_of(load_draft(self._file, self._extras), self._host.parameters.boat)
        announce(draft.remarks)
        client = ActionClient(self._host.node, RunMission, topics.RUN_MISSION)
        self._host.closing.callback(client.destroy)
        yield from self._expect(
            lambda: topics.MISSION_STATUS in self._heard and client.server_is_ready(), topics.RUN_MISSION
        )
        mission = mission_for(draft, frame := frame_of(self._heard[topics.MISSION_STATUS]))
        yield from self._vet(draft, frame)
        feedback: list[Any] = []
        answer = client.send_goal_async(RunMission.Goal(**mission.goal_fields(make)), feedback.append)
        unsure = f"{topics.RUN_MISSION}, though the mission may have started,"
        yield from self._expect(answer.done, unsure)
        result = answer.result().get_result_async()
        yield from self._expect(lambda: bool(feedback) or result.done(), unsure)
        if result.done() and (rejection := result.result().result.rejection):
            raise CommandRefusedError(rejection)
        say(f"started {draft.name}")

    def _vet(self, asked: Boundaries, frame: LocalFrame) -> Steps:
        told: list[Text] = []
        self._host.subscribe(topics.PROTECTION, told.append)
        yield from self._expect(lambda: bool(told), topics.PROTECTION)
        announce(vetted(read_protection(told[-1].data, frame), asked, is_forced=bool(self._is_forced)))

    def _status(self) -> Steps:
        yield from self._expect(
            lambda: topics.MISSION_STATUS in self._heard or topics.HELM_STATUS in self._heard,
            topics.MISSION_STATUS,
        )
        # Discovery can be slow, and a helm that is merely late must not be shown as missing.
        yield from _wait(
            lambda: {topics.MISSION_STATUS, topics.HELM_STATUS} <= self._heard.keys(), self._patience_s
        )
        yield from _wait(lambda: len(self._heard) == len(_SHOWN), _STRAGGLERS_S)
        for line in status_lines(*(self._heard.get(topic) for topic in _SHOWN)):
            say(line)

    def _watch(self) -> Steps:
        """Each status is answered, so the boat knows that the link works both ways."""
        host, link = self._host, self._host.publisher(topics.OPERATOR_LINK)
        display = host.closing.enter_context(MissionDisplay("boat"))
        signal.signal(signal.SIGHUP, signal.SIG_DFL)  # a terminal that has gone is a lost link
        host.closing.callback(host.spin_until, lambda: False, _SIGN_OFF_S)
        host.closing.callback(link, Flag(False))
        first: MissionStatus | None = self._heard.get(topics.MISSION_STATUS)

        def show(event: Event) -> None:
            if first is None or event.time_s >= first.time_s:
                display.record(topics.EVENTS, event)

        host.subscribe(topics.EVENTS, show)
        host.closing.callback(self._timer.cancel)
        while True:
            yield from _wait(lambda: topics.MISSION_STATUS in self._heard, _QUIET_S)
            if topics.MISSION_STATUS in self._heard:
                display.record(topics.MISSION_STATUS, self._heard.pop(topics.MISSION_STATUS))
                link(Flag(True))
            else:
                display.say(f"nothing from the boat for {_QUIET_S:g} s", "bold red")

    def _expect(self, condition: Callable[[], bool], what: str) -> Steps:
        yield from _wait(condition, self._patience_s)
        if condition():
            return
        node = self._host.node
        nodes = node.get_node_names_and_namespaces()
        others = sorted({space for name, space in nodes if name == "helm"} - {node.get_namespace()})
        hint = (
            f"there is a boat at --namespace {' and '.join(others)}"
            if others
            else "check that its nodes are running, and that both ends' discovery range reaches the other"
        )
        raise CommandRefusedError(
            f"no boat answered on {what} within {self._patience_s:g} s (namespace {node.get_namespace()}, "
            f"ROS_DOMAIN_ID={os.environ.get('ROS_DOMAIN_ID') or 0}); {hint}"
        )


def _wait(condition: Callable[[], bool], limit_s: float) -> Steps:
    end = time.monotonic() + limit_s
    while not condition() and time.monotonic() < end:
        yield
