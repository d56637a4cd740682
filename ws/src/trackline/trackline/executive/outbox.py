"""What the executive has to say, kept until its host collects it."""

import math
from typing import NamedTuple

from trackline.executive.progress import Progress
from trackline.messages import (
    Event,
    KeepOuts,
    MissionStatus,
    PilotingMode,
    PlanRequest,
    ReferenceUpdate,
    RouteRequest,
    SampleRequest,
    Severity,
)
from trackline.tasks.mission import Orders


class WayHomeRequest(NamedTuple):
    """It is for the planner, and any other RouteRequest is for the router."""

    request: RouteRequest


# A PilotingMode asks the helm to take that mode, and a Progress is to be saved.
Outgoing = (
    ReferenceUpdate
    | PlanRequest
    | RouteRequest
    | SampleRequest
    | PilotingMode
    | MissionStatus
    | Orders
    | KeepOuts
    | WayHomeRequest
    | Progress
    | Event
)

_REPEAT_ALARM_S = 30.0


class Outbox:
    def __init__(self) -> None:
        self.now = 0.0
        self._messages: list[Outgoing] = []
        self._nagged_s: dict[str, float] = {}

    def send(self, message: Outgoing) -> None:
        self._messages.append(message)

    def drain(self) -> list[Outgoing]:
        messages, self._messages = self._messages, []
        return messages

    def emit(self, severity: Severity, code: str, text: str) -> None:
        self.send(Event(self.now, severity, code, text))

    def warn(self, code: str, text: str) -> None:
        self.emit(Severity.WARNING, code, text)

    def nag(self, code: str, text: str) -> None:
        """An alarm that is repeated only now and then, however often it is raised."""
        if abs(self.now - self._nagged_s.get(code, -math.inf)) >= _REPEAT_ALARM_S:
            self._nagged_s[code] = self.now
            self.emit(Severity.ALARM, code, text)
