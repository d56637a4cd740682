"""The only publisher of actuator commands."""

from functools import partial

from trackline import topics
from trackline.control.helm import Helm
from trackline.errors import InputError
from trackline.formats.records.state_folder import StopKeeper
from trackline.messages import Command, HelmCommand, ModeRequest, OperatorCommand, PilotingMode
from trackline.parts import Given
from trackline.timing import Bulletin
from trackline.wiring import Host, serve_command


class HelmPart:
    """A command is passed on as it arrives. The timer speaks only when none has since it last ran."""

    def __init__(self, host: Host, given: Given) -> None:
        self._host = host
        self.helm = Helm(given.site.settings.helm)
        self._keeper = StopKeeper(given.state)
        self._has_passed = False
        self._bulletin = Bulletin()
        self._publish_command = host.publisher(topics.HELM_COMMAND)
        self._publish_status = host.publisher(topics.HELM_STATUS)
        self._record_command = host.publisher(topics.OPERATOR_COMMANDS)
        self._report = host.publisher(topics.EVENTS)
        if self._keeper.is_latched:
            self._report(self.helm.stop(host.now()))
        host.subscribe(topics.AUTONOMOUS_HELM, partial(self._on_command, PilotingMode.AUTONOMOUS), depth=1)
        host.subscribe(topics.MANUAL_HELM, partial(self._on_command, PilotingMode.MANUAL), depth=1)
        host.subscribe(topics.MISSION_STATUS, self.helm.on_mission_status)
        serve_command(host, topics.SET_MODE, self._set_mode)
        serve_command(host, topics.STOP, lambda _: self._stop())
        serve_command(host, topics.CLEAR_STOP, lambda _: self._clear_stop())
        host.every_tick(self._tick)
        host.problem = lambda: self.helm.status(host.now()).problem
        host.closing.callback(self._take_mode, PilotingMode.STANDBY)

    def _on_command(self, source: PilotingMode, command: HelmCommand) -> None:
        self.helm.on_command(source, command)
        if source == self.helm.mode:
            self._has_passed = True
            self._publish(self._host.now())

    def _tick(self) -> None:
        now = self._host.now()
        if event := self.helm.watch(now):
            self._report(event)
        if event or not self._has_passed:
            self._publish(now)
        self._has_passed = False

    def _set_mode(self, request: ModeRequest) -> str:
        if (word := request.mode.strip().lower()) not in tuple(PilotingMode):
            raise InputError(f"the mode {word[:40]!r} is not one of {', '.join(PilotingMode)}")
        if not request.from_executive:
            self._record_command(OperatorCommand(self._host.now(), Command(word)))
        self._take_mode(PilotingMode(word))
        return f"the helm is in {self.helm.mode}"

    def _stop(self) -> str:
        event = self.helm.stop(self._host.now())
        self._publish(event.time_s)  # before anything that could be slow
        self._record_command(OperatorCommand(event.time_s, Command.STOP))
        self._report(event)
        return event.text + self._keeper.latch()

    def _clear_stop(self) -> str:
        self._keeper.clear()
        self._record_command(OperatorCommand(self._host.now(), Command.CLEAR_STOP))
        event = self.helm.clear_stop(self._host.now())
        self._publish(event.time_s)
        self._report(event)
        return event.text

    def _take_mode(self, mode: PilotingMode) -> None:
        self.helm.set_mode(mode)
        self._publish(self._host.now())

    def _publish(self, now: float) -> None:
        self._publish_command(self.helm.output(now))
        if self._bulletin.is_due(status := self.helm.status(now)):
            self._publish_status(status)
