"""One boat's whole autonomy in one process, as its sensors and its operator meet it."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, cast

from trackline import sensors, topics
from trackline.control.helm import Helm
from trackline.errors import CommandRefusedError
from trackline.executive.executive import Executive
from trackline.messages import Command, Flag, ModeRequest, PilotingMode
from trackline.parts import Given
from trackline.scenario import Site
from trackline.simulation.in_process import Graph, Publish
from trackline.tasks.mission import Mission
from trackline.wiring import Nothing, Reply, Service
from trackline.world.site_map import KeepOut

_COMMANDS = topics.MISSION_COMMANDS | {Command.STOP: topics.STOP, Command.CLEAR_STOP: topics.CLEAR_STOP}


class Stack(Graph):
    """Whatever is refused raises CommandRefusedError."""

    def __init__(
        self,
        site: Site,
        seed: int,
        listener: Publish,
        *,
        state: Path | None = None,
        against_the_clock: bool = False,
    ) -> None:
        given = Given(site, seed, state, is_lazy=not against_the_clock)
        super().__init__(given, listener, against_the_clock=against_the_clock)

    @property
    def executive(self) -> Executive:
        return cast(Executive, self.parts["executive"].executive)

    @property
    def helm(self) -> Helm:
        return cast(Helm, self.parts["helm"].helm)

    def step(self, now: float, readings: Iterable[object]) -> None:
        self.now = round(now, sensors.TIME_DIGITS)
        for reading in readings:
            self.publish(sensors.TOPIC_OF[type(reading)], sensors.rounded(reading))
        self.tick_parts()

    def begin(self, mission: Mission, *, unattended: bool = False) -> None:
        self.hosts["executive"].start_mission(mission, unattended)

    def set_mode(self, mode: PilotingMode) -> None:
        self.ask(topics.SET_MODE, ModeRequest(mode))

    def set_keep_out(self, keep_out: KeepOut) -> str:
        return self.ask(topics.SET_KEEP_OUT, keep_out)

    def obey(self, command: Command) -> None:
        if command in _COMMANDS:
            self.ask(_COMMANDS[command], Nothing())
        elif command in (Command.STAY, Command.SIGN_OFF):
            self.publish(topics.OPERATOR_LINK, Flag(command == Command.STAY))
        else:
            self.set_mode(PilotingMode(command))

    def ask(self, service: Service[Any, Reply], request: object) -> str:
        replies = [Reply(False, f"nobody serves {service}")]
        self.call(service, request, replies.append)
        if not replies[-1].success:
            raise CommandRefusedError(replies[-1].message)
        return replies[-1].message
