"""The only publisher of actuator commands."""

import math
from functools import partial
from typing import Any

from trackline_interfaces.srv import SetPilotingMode

from trackline import topics
from trackline.control.helm import Helm
from trackline.errors import CommandRefusedError, InputError
from trackline.formats.records.keepers import StopKeeper
from trackline.links.ros import channels
from trackline.links.ros.conversion import member
from trackline.messages import Command, HelmCommand, OperatorCommand, PilotingMode
from trackline.timing import TICK_S, Bulletin
from trackline_ros.host import Host


class HelmNode:
    """A command is passed on as it arrives. The timer speaks only when commands have stopped."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._helm = Helm(host.parameters.site("helm").settings.helm)
        self._keeper = StopKeeper(host.parameters.state_folder())
        self._passed_s = -math.inf
        self._bulletin = Bulletin()
        self._publish_command = host.publisher(topics.HELM_COMMAND)
        self._publish_status = host.publisher(topics.HELM_STATUS)
        self._record_command = host.publisher(topics.OPERATOR_COMMANDS)
        self._report = host.reporter()
        if self._keeper.is_latched:
            self._report(self._helm.stop(host.now()))
        host.subscribe(topics.AUTONOMOUS_HELM, partial(self._on_command, PilotingMode.AUTONOMOUS), depth=1)
        host.subscribe(topics.MANUAL_HELM, partial(self._on_command, PilotingMode.MANUAL), depth=1)
        host.subscribe(topics.MISSION_STATUS, self._helm.on_mission_status)
        host.node.create_service(SetPilotingMode, channels.SET_MODE, self._set_mode)
        host.command(channels.STOP, self._stop)
        host.command(channels.CLEAR_STOP, self._clear_stop)
        host.every_tick(self._tick)
        host.problem = lambda: self._helm.status(host.now()).problem
        host.closing.callback(self._take_mode, PilotingMode.STANDBY)

    def _on_command(self, source: PilotingMode, command: HelmCommand) -> None:
        self._helm.on_command(source, command)
        if source == self._helm.mode:
            self._passed_s = self._host.now()
            self._publish(self._passed_s)

    def _tick(self) -> None:
        now = self._host.now()
        if event := self._helm.watch(now):
            self._report(event)
        if event or abs(now - self._passed_s) > 1.5 * TICK_S:
            self._publish(now)

    def _set_mode(self, call: Any, response: Any) -> Any:
        try:
            mode = member(PilotingMode, call.mode.strip().lower())
            if not call.from_executive:
                self._record_command(OperatorCommand(self._host.now(), Command(mode)))
            self._take_mode(mode)
        except InputError as error:
            response.message = f"the mode {error}"
        except CommandRefusedError as error:
            response.message = str(error)
        else:
            response.success, response.message = True, f"the helm is in {self._helm.mode}"
        return response

    def _stop(self) -> str:
        event = self._helm.stop(self._host.now())
        self._publish(event.time_s)  # before anything that could be slow
        self._record_command(OperatorCommand(event.time_s, Command.STOP))
        self._report(event)
        return event.text + self._keeper.latch()

    def _clear_stop(self) -> str:
        self._keeper.clear()
        self._record_command(OperatorCommand(self._host.now(), Command.CLEAR_STOP))
        event = self._helm.clear_stop(self._host.now())
        self._publish(event.time_s)
        self._report(event)
        return event.text

    def _take_mode(self, mode: PilotingMode) -> None:
        self._helm.set_mode(mode)
        self._publish(self._host.now())

    def _publish(self, now: float) -> None:
        self._publish_command(self._helm.output(now))
        if self._bulletin.is_due(status := self._helm.status(now)):
            self._publish_status(status)
