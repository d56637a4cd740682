"""The mission state machine, between the operator and the planner, controller and helm."""

from collections.abc import Callable
from functools import partial
from typing import Any

from std_srvs.srv import Trigger
from trackline_interfaces.srv import Plan, SetPilotingMode, UpdateReference

from trackline.errors import CommandRefusedError
from trackline.executive.executive import Executive
from trackline.links import channels
from trackline.links.conversion import from_ros, to_ros
from trackline.messages import (
    Event,
    MissionStatus,
    PilotingMode,
    PlanRequest,
    PlanResult,
    ReferenceUpdate,
    Severity,
    Verdict,
)
from trackline.topics import Topic
from trackline.world.mission import Mission
from trackline_ros.caller import Caller
from trackline_ros.host import Host, make
from trackline_ros.mission_server import MissionServer


class ExecutiveNode:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._executive = executive = Executive(host.parameters.site("executive", "survey").settings)
        self._planner = Caller(host, Plan, channels.PLAN, self._on_plan)
        self._controller = Caller(host, UpdateReference, channels.UPDATE_REFERENCE, self._on_verdict)
        self._helm = Caller(host, SetPilotingMode, channels.SET_MODE, lambda _: self._deliver())
        self._callers = (self._planner, self._controller, self._helm)
        self._missions = MissionServer(host, self._start)
        self._publish_status = host.publisher(Topic.MISSION_STATUS)
        self._publish_event = host.publisher(Topic.EVENTS)
        self._heartbeat = host.heartbeat()
        host.subscribe(Topic.ODOMETRY, executive.on_odometry)
        host.subscribe(Topic.CONTACTS, executive.on_contacts)
        host.subscribe(Topic.HELM_STATUS, executive.on_helm_status, depth=10)
        commands = {
            channels.HOLD: executive.hold,
            channels.RESUME: executive.resume,
            channels.ABORT: executive.abort,
        }
        for name, command in commands.items():
            host.node.create_service(Trigger, name, partial(self._obey, command))
        host.every_tick(self._tick)
        host.problem = self._problem

    def _problem(self) -> str:
        absent = [caller.name for caller in self._callers if not caller.is_served()]
        if absent:
            return f"nobody serves {', '.join(absent)}"
        return self._host.silence(Topic.ODOMETRY, Topic.CONTACTS, Topic.HELM_STATUS)

    def _tick(self) -> None:
        if self._missions.is_cancelling():
            self._executive.abort(self._host.now())
        self._executive.tick(self._host.now())
        self._deliver()

    def _start(self, mission: Mission) -> None:
        self._executive.start(self._host.now(), mission)
        self._deliver()

    def _obey(self, command: Callable[[float], None], _: Any, response: Any) -> Any:
        try:
            command(self._host.now())
        except CommandRefusedError as error:
            response.message = str(error)
        else:
            response.success, response.message = True, str(self._executive.state)
        self._deliver()
        return response

    def _on_plan(self, response: Any) -> None:
        self._executive.on_plan(self._host.now(), from_ros(PlanResult, response.result))
        self._deliver()

    def _on_verdict(self, response: Any) -> None:
        self._executive.on_verdict(self._host.now(), from_ros(Verdict, response.verdict))
        self._deliver()

    def _deliver(self) -> None:
        for message in self._executive.drain():
            match message:
                case ReferenceUpdate():
                    self._controller.call(update=to_ros(make, message))
                case PlanRequest():
                    self._planner.call(request=to_ros(make, message))
                case PilotingMode():
                    self._helm.call(mode=message.value)
                case MissionStatus():
                    self._publish_status(message)
                    self._missions.on_status(message)
                case Event():
                    self._publish_event(message)
                    self._log(message)
        self._heartbeat(min(self._host.now(), *(caller.unanswered_since_s for caller in self._callers)))

    def _log(self, event: Event) -> None:
        # rclpy ties a severity to each line of source that logs.
        if event.severity == Severity.INFO:
            self._host.log.info(event.text)
        elif event.severity == Severity.WARNING:
            self._host.log.warning(event.text)
        else:
            self._host.log.error(event.text)
