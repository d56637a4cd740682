"""What is asked of the autopilot, by either route. It forgets message rates at each boot."""

import math
from collections import Counter
from dataclasses import dataclass
from enum import IntEnum

from trackline.timing import Every

HOLD, GUIDED = "HOLD", "GUIDED"


@dataclass(frozen=True)
class SetMode:
    mode: str


@dataclass(frozen=True)
class Arm:
    armed: bool


@dataclass(frozen=True)
class SetRate:
    message_id: int
    rate_hz: float


@dataclass(frozen=True)
class Setpoint:
    speed_mps: float  # over the ground, along the bow
    yaw_rate: float  # to port


Request = SetMode | Arm | SetRate | Setpoint


class MessageStream(IntEnum):
    ATTITUDE = 30
    GLOBAL_POSITION_INT = 33
    GPS_RAW_INT = 24
    HEARTBEAT = 0  # faster than usual, so that a takeover is seen soon
    SYS_STATUS = 1
    AIS_VESSEL = 301


_RATES_HZ = dict(zip(MessageStream, (10.0, 10.0, 2.0, 5.0, 1.0, 5.0), strict=True))
_NEEDED = (MessageStream.ATTITUDE, MessageStream.GLOBAL_POSITION_INT, MessageStream.GPS_RAW_INT)
_REVIEW_S = 5.0
_SPACING_S = 0.2  # MAVROS drops a command while another of its kind awaits an answer
_SILENCE_S = 3.0


class Streams:
    def __init__(self) -> None:
        self._to_ask: list[MessageStream] = []
        self._counts: Counter[MessageStream] = Counter()
        self._heard_s: dict[MessageStream, float] = {}
        self._reviewing, self._spacing = Every(_REVIEW_S), Every(_SPACING_S)

    def on_connect(self) -> None:
        self._counts.clear()
        self._reviewing = Every(_REVIEW_S)

    def heard(self, now: float, stream: MessageStream) -> None:
        self._counts[stream] += 1
        self._heard_s[stream] = now

    def is_flowing(self, now: float, stream: MessageStream) -> bool:
        return abs(now - self._heard_s.get(stream, -math.inf)) <= _SILENCE_S

    def problem(self, now: float) -> str:
        silent = [stream.name for stream in _NEEDED if not self.is_flowing(now, stream)]
        return f"the autopilot sends no {', '.join(silent)}" if silent else ""

    def requests(self, now: float) -> list[SetRate]:
        if self._reviewing.is_due(now):
            if any(self._counts[stream] < 0.6 * _RATES_HZ[stream] * _REVIEW_S for stream in _NEEDED):
                self._to_ask = list(MessageStream)
            self._counts.clear()
        if not (self._to_ask and self._spacing.is_due(now)):
            return []
        stream = self._to_ask.pop(0)
        return [SetRate(stream.value, _RATES_HZ[stream])]
