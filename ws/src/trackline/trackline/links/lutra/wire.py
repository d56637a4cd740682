"""Lines to and from the board: one JSON object each, among some plain text."""

import json
import re
from dataclasses import dataclass

from trackline.links.driver.watchdog import clip
from trackline.links.lutra.options import LutraOptions

# The board takes CR LF for two commands, so only LF ends ours.
ARM = b'{"e":{"cmd":"arm"}}\n'
DISARM = b'{"e":{"cmd":"disarm"}}\n'
ASK_STATE = b'{"e":{"info":"state"}}\n'

_LONGEST_LINE = 1024  # the board's buffer is 576 bytes
_PLAIN_STATE = re.compile(r"STATE: (ACTIVE|CONNECTED|STANDBY)")
# It quotes the offending command without escaping it, so an error is seldom valid JSON.
_ERROR = re.compile(r'\{"error": ?"([^"]*)"')


@dataclass(frozen=True)
class BoardState:
    is_active: bool


@dataclass(frozen=True)
class MotorStatus:
    """Sent only once the speed controllers are armed."""


@dataclass(frozen=True)
class SensorData:
    sensor: str
    kind: str
    data: str


@dataclass(frozen=True)
class BoardError:
    text: str


Report = BoardState | MotorStatus | SensorData | BoardError


def drive(options: LutraOptions, throttle: float, rudder: float) -> bytes:
    """Positive rudder is to starboard: more on the port motor, or a positive servo position."""
    rudder = -rudder if options.reverse_steering else rudder
    if options.drive == "airboat":
        first, second = throttle, f'"s0":{{"p":{_share(rudder, False)}}}'
    else:
        first, second = throttle + rudder, f'"m1":{{"v":{_share(throttle - rudder, options.reverse_m1)}}}'
    return f'{{"m0":{{"v":{_share(first, options.reverse_m0)}}},{second}}}\n'.encode()


def _share(value: float, reverse: bool) -> str:
    return f"{clip(-value if reverse else value):z.3f}"


def choose_sensors(options: LutraOptions) -> bytes:
    chosen = {"s1": options.sensor_1, "s2": options.sensor_2}
    return "".join(f'{{"e":{{"{s}":"{kind}"}}}}\n' for s, kind in chosen.items() if kind != "keep").encode()


class Reader:
    """Takes bytes as they come. Whatever is not a report is passed over."""

    def __init__(self) -> None:
        self._partial = b""

    def read(self, data: bytes) -> list[Report]:
        *lines, partial = re.split(rb"[\r\n]", self._partial + data)
        self._partial = partial[-_LONGEST_LINE:]
        texts = (line.decode("ascii", errors="replace") for line in lines if len(line) <= _LONGEST_LINE)
        return [report for text in texts for report in _reports(text)]


def _reports(line: str) -> list[Report]:
    if state := _PLAIN_STATE.search(line):
        return [BoardState(state[1] == "ACTIVE")]
    if error := _ERROR.search(line):
        return [BoardError(error[1])]
    try:
        targets = json.loads(line[line.index("{") :])
    except (ValueError, RecursionError):
        return []
    reports = (_report(target, body) for target, body in targets.items() if isinstance(body, dict))
    return [report for report in reports if report is not None]


def _report(target: str, body: dict[str, object]) -> Report | None:
    kind, data = body.get("type"), body.get("data")
    if target == "m0" and "v" in body:
        return MotorStatus()
    if not (isinstance(kind, str) and isinstance(data, str)):
        return None
    if (target, kind) == ("e", "state"):
        return BoardState(data == "active")
    return SensorData(target, kind, data) if re.fullmatch(r"s\d", target) else None
