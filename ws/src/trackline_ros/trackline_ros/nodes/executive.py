"""The mission state machine, between the operator and the planner, controller and helm."""

import math
from functools import partial
from typing import Any

from std_msgs.msg import Bool, String
from trackline_interfaces.msg import Heartbeat
from trackline_interfaces.srv import Plan, PlanSample, Route, SetPilotingMode, UpdateReference

from trackline import sensors, topics
from trackline.executive.executive import Executive
from trackline.executive.progress import Progress
from trackline.formats.records.keepers import ProgressKeeper
from trackline.links.graph.nodes import RECORDER
from trackline.links.ros import channels
from trackline.links.ros.conversion import from_ros, to_ros
from trackline.links.ros.protection import protection_text
from trackline.messages import (
    Command,
    Event,
    MissionStatus,
    OperatorCommand,
    Orders,
    PilotingMode,
    PlanRequest,
    PlanResult,
    ReferenceUpdate,
    RouteRequest,
    RouteResult,
    SampleRequest,
    SampleResult,
    Verdict,
)
from trackline.world.mission import Mission
from trackline_ros.caller import Caller
from trackline_ros.host import LATCHED, Host, make
from trackline_ros.mission_server import MissionServer


class ExecutiveNode:
    def __init__(self, host: Host) -> None:
        self._host = host
        site = host.parameters.site("executive", "survey", "failsafe", "transit")
        self._executive = executive = Executive(site.settings, site.vessel, site.waters)
        self._keeper = ProgressKeeper(host.parameters.state_folder(), site.frame)
        self._is_restored = False
        self._planner = Caller(host, Plan, channels.PLAN, self._on_plan)
        self._controller = Caller(host, UpdateReference, channels.UPDATE_REFERENCE, self._on_verdict)
        self._helm = Caller(host, SetPilotingMode, channels.SET_MODE, lambda _: self._deliver())
        self._callers = (self._planner, self._controller, self._helm)
        self._router = Caller(host, Route, channels.ROUTE, self._on_route)  # missions can do without it
        self._sampler = Caller(host, PlanSample, channels.PLAN_SAMPLE, self._on_sample_plan)  # likewise
        self._missions = MissionServer(host, self._start)
        self._publish_status = host.publisher(topics.MISSION_STATUS)
        self._publish_orders = host.publisher(topics.ORDERS)
        self._publish_remaining = host.publisher(topics.REMAINING)
        self._record_command = host.publisher(topics.OPERATOR_COMMANDS)
        protection = String(data=protection_text(site.waters))
        host.node.create_publisher(String, channels.PROTECTION, LATCHED).publish(protection)
        self._report = host.reporter()
        self._heartbeat = host.heartbeat()
        host.subscribe(topics.ODOMETRY, executive.on_odometry)
        host.subscribe(topics.CONTACTS, executive.on_contacts)
        host.subscribe(topics.HELM_STATUS, executive.on_helm_status, depth=10)
        host.subscribe(sensors.BATTERY, executive.on_battery)
        host.subscribe(topics.CURRENT_ESTIMATE, executive.routing.on_estimate, depth=1)
        failsafes = executive.failsafes
        host.subscribe(topics.NAVIGATION_STATUS, failsafes.on_navigation_status, depth=10)
        host.subscribe(topics.CONTROLLER_STATUS, failsafes.on_controller_status, depth=1)
        host.subscribe(topics.HELM_COMMAND, failsafes.motion.on_helm_command, depth=1)
        host.node.create_subscription(Bool, channels.OPERATOR_LINK, self._on_link, 1)
        host.node.create_subscription(Heartbeat, channels.HEARTBEAT, self._on_heartbeat, 10)
        commands = {
            channels.HOLD: Command.HOLD,
            channels.RESUME: Command.RESUME,
            channels.RETURN: Command.RETURN,
            channels.ABORT: Command.ABORT,
        }
        for name, command in commands.items():
            host.command(name, partial(self._obey, command))
        host.every_tick(self._tick)
        host.problem = self._problem
        host.closing.callback(self._close)

    def _problem(self) -> str:
        absent = [caller.name for caller in self._callers if not caller.is_served()]
        if absent:
            return f"nobody serves {', '.join(absent)}"
        return self._host.silence(topics.ODOMETRY, topics.CONTACTS, topics.HELM_STATUS)

    def _tick(self) -> None:
        self._restore()
        if self._missions.is_cancelling():
            self._obey(Command.ABORT)
        self._executive.tick(self._host.now())
        self._deliver()
        for caller in (*self._callers, self._router, self._sampler):  # last, so that none is out of date
            caller.flush()

    def _start(self, mission: Mission, unattended: bool) -> None:
        self._restore()
        self._executive.start(self._host.now(), mission, unattended=unattended)
        self._deliver()

    def _on_link(self, link: Any) -> None:
        self._obey(Command.STAY if link.data else Command.SIGN_OFF)

    def _obey(self, command: Command) -> str:
        self._restore()
        self._record_command(OperatorCommand(self._host.now(), command))
        self._executive.obey(self._host.now(), command)
        self._deliver()
        return str(self._executive.state)

    def _on_heartbeat(self, heartbeat: Any) -> None:
        if heartbeat.node == RECORDER:
            self._executive.failsafes.on_recorder()

    def _on_plan(self, response: Any) -> None:
        self._executive.on_plan(self._host.now(), from_ros(PlanResult, response.result))
        self._deliver()

    def _on_route(self, response: Any) -> None:
        self._executive.routing.on_route(from_ros(RouteResult, response.result))
        self._deliver()

    def _on_sample_plan(self, response: Any) -> None:
        self._executive.on_sample_plan(from_ros(SampleResult, response.result))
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
                case RouteRequest():
                    self._router.call(request=to_ros(make, message))
                case SampleRequest():
                    self._sampler.call(request=to_ros(make, message))
                case PilotingMode():
                    self._helm.call(mode=message.value, from_executive=True)
                case MissionStatus():
                    self._publish_status(message)
                    self._missions.on_status(message)
                case Orders():
                    self._publish_orders(message)
                case Progress():
                    if alarm := self._keeper.save(self._host.now(), message):
                        self._report(alarm)
                    self._publish_remaining(message.remaining(self._host.now()))
                case Event():
                    self._report(message)
        waits = [caller.unanswered_since_s for caller in self._callers]
        for caller in (self._router, self._sampler):
            if caller.unanswered_since_s < math.inf and caller.is_served():
                waits.append(caller.unanswered_since_s)
        self._heartbeat(min(self._host.now(), *waits))

    def _restore(self) -> None:
        """Once, at the first tick or command. Until then a simulated clock reads zero."""
        if self._is_restored:
            return
        self._is_restored = True
        match self._keeper.load(self._host.now()):
            case Progress() as saved:
                self._executive.restore(self._host.now(), saved)
            case Event() as alarm:
                self._report(alarm)

    def _close(self) -> None:
        self._executive.save()
        self._deliver()
