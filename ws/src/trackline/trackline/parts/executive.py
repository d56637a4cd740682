"""The mission state machine, between the operator and the planner, controller and helm."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from trackline import sensors, topics
from trackline.errors import InputError
from trackline.executive.executive import Executive
from trackline.executive.outbox import WayHomeRequest
from trackline.executive.progress import Progress
from trackline.formats.records.keep_out_file import KeepOutFile
from trackline.formats.records.progress_file import ProgressKeeper
from trackline.links.ros.protection import protection_text
from trackline.messages import (
    Command,
    Event,
    Flag,
    GoalKind,
    Heartbeat,
    KeepOuts,
    MissionStatus,
    ModeRequest,
    OperatorCommand,
    PilotingMode,
    PlanRequest,
    ReferenceUpdate,
    RouteRequest,
    SampleRequest,
    Severity,
    Text,
)
from trackline.parts import Given
from trackline.tasks.mission import Mission, Orders
from trackline.wiring import Client, Host, Service, serve_command
from trackline.world.site_map import KeepOut

_Answer = TypeVar("_Answer")

_JUDGE_PATIENCE_S = 0.25  # the plan must still be made before it starts


class ExecutivePart:
    def __init__(self, host: Host, given: Given) -> None:
        self._host, site = host, given.site
        self._map, self._keep_out_file = site.new_map(), KeepOutFile(given.state, site.frame)
        self.executive = Executive(site.settings, site.vessel, self._map, site.home)
        self.keeper = ProgressKeeper(given.state, site.frame)
        self._is_restored = False
        self._unjudged: PlanRequest | None = None
        self._declare_clients(self.executive)
        self._declare_inputs(self.executive)
        self._declare_outputs()
        host.publisher(topics.PROTECTION)(Text(protection_text(site)))
        for command, service in topics.MISSION_COMMANDS.items():
            serve_command(host, service, partial(self._obey, command))
        serve_command(host, topics.SET_KEEP_OUT, self._set_keep_out)
        host.every_tick(self._tick)
        host.problem = self._problem
        host.closing.callback(self._close)

    def _declare_clients(self, executive: Executive) -> None:
        now = self._host.now
        self._planner = self._client(topics.PLANNER, lambda result: executive.on_plan(now(), result))
        self._controller = self._client(
            topics.UPDATE_REFERENCE, lambda said: executive.on_verdict(now(), said)
        )
        self._helm = self._client(topics.SET_MODE, lambda _: None)
        self._judge = self._client(topics.JUDGE, self._on_judged)
        self._router = self._client(topics.ROUTER, executive.routing.on_route)
        self._sampler = self._client(topics.SAMPLER, executive.on_sample_plan)
        self._way_home = self._client(topics.WAY_HOME, executive.failsafes.way_home.on_route)
        self._essential = (self._planner, self._controller, self._helm)

    def _declare_inputs(self, executive: Executive) -> None:
        subscribe, failsafes = self._host.subscribe, executive.failsafes
        subscribe(topics.ODOMETRY, executive.on_odometry)
        subscribe(topics.CONTACTS, executive.on_contacts)
        subscribe(topics.HELM_STATUS, executive.on_helm_status, depth=10)
        subscribe(sensors.BATTERY, executive.on_battery)
        subscribe(topics.CURRENT_ESTIMATE, executive.routing.on_estimate, depth=1)
        subscribe(topics.NAVIGATION_STATUS, failsafes.on_navigation_status, depth=10)
        subscribe(topics.CONTROLLER_STATUS, failsafes.on_controller_status, depth=1)
        subscribe(topics.HELM_COMMAND, failsafes.motion.on_helm_command, depth=1)
        subscribe(topics.OPERATOR_LINK, self._on_link)
        subscribe(topics.HEARTBEAT, self._on_heartbeat)

    def _declare_outputs(self) -> None:
        host = self._host
        self._tell_client = host.serve_missions(self._start, partial(self._obey, Command.ABORT))
        self._publish_status = host.publisher(topics.MISSION_STATUS)
        self._publish_remaining = host.publisher(topics.REMAINING)
        self._record_command = host.publisher(topics.OPERATOR_COMMANDS)
        self._report = host.publisher(topics.EVENTS)
        self._beat = host.publisher(topics.HEARTBEAT)
        self._senders: dict[type, Callable[[Any], None]] = {
            ReferenceUpdate: self._controller.call,
            PlanRequest: self._ask_for_plan,
            RouteRequest: self._router.call,
            SampleRequest: self._sampler.call,
            PilotingMode: lambda mode: self._helm.call(ModeRequest(mode.value, from_executive=True)),
            MissionStatus: self._tell_status,
            Orders: host.publisher(topics.ORDERS),
            KeepOuts: host.publisher(topics.KEEP_OUTS),
            WayHomeRequest: lambda asked: self._way_home.call(asked.request),
            Progress: self._save,
            Event: self._report,
        }

    def _client(self, service: Service[Any, _Answer], take: Callable[[_Answer], None]) -> Client:
        def on_answer(answer: _Answer) -> None:
            take(answer)
            self._deliver()

        return self._host.client(service, on_answer)

    def _problem(self) -> str:
        if absent := [client.name for client in self._essential if not client.is_served()]:
            return f"nobody serves {', '.join(absent)}"
        return self._host.silence(topics.ODOMETRY, topics.CONTACTS, topics.HELM_STATUS)

    def _tick(self) -> None:
        self._restore()
        if self._unjudged and abs(self._host.now() - self._judge.unanswered_since_s) > _JUDGE_PATIENCE_S:
            self._on_judged(self._unjudged)
        self.executive.tick(self._host.now())
        self._deliver()

    def _start(self, mission: Mission, unattended: bool) -> None:
        self._restore()
        self.executive.start(self._host.now(), mission, unattended=unattended)
        self._deliver()

    def _obey(self, command: Command, _request: object = None) -> str:
        self._restore()
        self._record_command(OperatorCommand(self._host.now(), command))
        self.executive.obey(self._host.now(), command)
        self._deliver()
        return str(self.executive.state)

    def _set_keep_out(self, keep_out: KeepOut) -> str:
        self._restore()
        text = self.executive.set_keep_out(self._host.now(), keep_out)
        self._deliver()  # before anything that could be slow
        try:
            self._keep_out_file.save(self._map.keep_outs)
        except OSError as error:
            return f"{text}, but only until the executive restarts: {error}"
        return text

    def _on_link(self, is_staying: Flag) -> None:
        self._obey(Command.STAY if is_staying.data else Command.SIGN_OFF)

    def _on_heartbeat(self, heartbeat: Heartbeat) -> None:
        if heartbeat.node == "recorder":
            self.executive.failsafes.on_recorder()

    def _ask_for_plan(self, request: PlanRequest) -> None:
        """Waypoints go by way of the judge. If that is absent or late, the planner judges them itself."""
        self._unjudged = request if request.goal.kind == GoalKind.FOLLOW and self._judge.is_served() else None
        (self._judge if self._unjudged else self._planner).call(request)

    def _on_judged(self, request: PlanRequest) -> None:
        if self._unjudged and self._unjudged.request == request.request:
            self._unjudged = None
            self._planner.call(request)

    def _tell_status(self, status: MissionStatus) -> None:
        self._publish_status(status)
        self._tell_client(status)

    def _save(self, progress: Progress) -> None:
        if alarm := self.keeper.save(self._host.now(), progress):
            self._report(alarm)
        self._publish_remaining(progress.remaining(self._host.now()))

    def _deliver(self) -> None:
        for message in self.executive.drain():
            self._senders[type(message)](message)
        optional = (self._judge, self._router, self._sampler)
        awaited = [
            client for client in optional if client.unanswered_since_s < math.inf and client.is_served()
        ]
        waits = [client.unanswered_since_s for client in (*self._essential, *awaited)]
        self._beat(Heartbeat(min(self._host.now(), *waits), "executive"))

    def _restore(self) -> None:
        """Once, at the first tick or command. Until then a simulated clock reads zero."""
        if self._is_restored:
            return
        self._is_restored = True
        self._restore_keep_outs(self._host.now())
        match self.keeper.load(self._host.now()):
            case Progress() as saved:
                self.executive.restore(self._host.now(), saved)
            case Event() as alarm:
                self._report(alarm)

    def _restore_keep_outs(self, now: float) -> None:
        try:
            self.executive.take_keep_outs(now, self._keep_out_file.load())
        except InputError as error:
            self.executive.take_keep_outs(now, ())  # so that every part agrees
            self._report(Event(now, Severity.ALARM, "keep_outs_unusable", str(error)))
        if names := ", ".join(repr(one.name) for one in self._map.keep_outs):
            self._report(
                Event(now, Severity.WARNING, "keep_out", f"keep-outs from before are in force: {names}")
            )

    def _close(self) -> None:
        self.executive.save()
        self._deliver()
