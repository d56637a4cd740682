"""The only publisher of actuator commands."""

import math
from functools import partial
from typing import Any

from trackline_interfaces.srv import SetPilotingMode

from trackline.control.helm import Helm
from trackline.errors import InputError
from trackline.links import channels
from trackline.links.conversion import member
from trackline.messages import HelmCommand, HelmStatus, PilotingMode
from trackline.topics import Topic
from trackline_ros.host import TICK_S, Host

_STATUS_PERIOD_S = 1.0


class HelmNode:
    """A command is passed on as it arrives. The timer speaks only when commands have stopped."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._helm = Helm(host.parameters.site("helm").settings.helm)
        self._passed_s = -math.inf
        self._status = HelmStatus(-math.inf, self._helm.mode, "")
        self._publish_command = host.publisher(Topic.HELM_COMMAND)
        self._publish_status = host.publisher(Topic.HELM_STATUS)
        host.subscribe(Topic.AUTONOMOUS_HELM, partial(self._on_command, PilotingMode.AUTONOMOUS), depth=1)
        host.subscribe(Topic.MANUAL_HELM, partial(self._on_command, PilotingMode.MANUAL), depth=1)
        host.node.create_service(SetPilotingMode, channels.SET_MODE, self._set_mode)
        host.every_tick(self._tick)
        host.problem = lambda: self._status.problem
        host.closing.callback(self._take_mode, PilotingMode.STANDBY)

    def _on_command(self, source: PilotingMode, command: HelmCommand) -> None:
        self._helm.on_command(source, command)
        if source == self._helm.mode:
            self._passed_s = self._host.now()
            self._publish(self._passed_s)

    def _tick(self) -> None:
        now = self._host.now()
        if abs(now - self._passed_s) > 1.5 * TICK_S:
            self._publish(now)

    def _set_mode(self, call: Any, response: Any) -> Any:
        try:
            self._take_mode(member(PilotingMode, call.mode.strip().lower()))
        except InputError as error:
            response.message = f"the mode {error}"
        else:
            response.success, response.message = True, f"the helm is in {self._helm.mode}"
        return response

    def _take_mode(self, mode: PilotingMode) -> None:
        self._helm.set_mode(mode)
        self._publish(self._host.now())

    def _publish(self, now: float) -> None:
        self._publish_command(self._helm.output(now))
        status, last = self._helm.status(now), self._status
        changed = (status.mode, status.problem) != (last.mode, last.problem)
        if changed or abs(now - last.time_s) > _STATUS_PERIOD_S - TICK_S / 2:
            self._status = status
            self._publish_status(status)
