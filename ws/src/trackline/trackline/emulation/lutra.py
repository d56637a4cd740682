"""A Lutra's control board with firmware 4.2, a GPS, the optional IMU and whatever probes are chosen."""

import json
import math
import re
from contextlib import suppress
from datetime import UTC, datetime

from trackline.emulation.hull import EmulatedHull
from trackline.timing import TICK_S

_BOOT_S = 2.0
_DISARM_AFTER_S, _STANDBY_AFTER_S = 3.0, 5.0  # of silence
_ESC_ARMING_S = 4.2  # two, one after the other
_LONGEST_LINE = 512
_FULL_V, _EMPTY_V = 16.8, 14.0
_KNOTS_PER_MPS = 3600 / 1852
# The simulator has no water to taste, so the probes read the same everywhere.
_PROBES = {
    "AtlasDO": ("atlas_do", "8.42"),
    "AtlasPH": ("atlas_ph", "7.31"),
    "ES2": ("es2", "412 17.5"),
    "HDS": ("hds", "$SDDBT,13.1,f,4.0,M,2.2,F*31"),
}


class LutraEmulator:
    def __init__(self, hull: EmulatedHull, *, airboat: bool = False) -> None:
        self.hull = hull
        self._airboat = airboat
        self._ticks = 0
        self.reboot()

    def reboot(self) -> None:
        self.state = "standby"
        self._booted_s = self.hull.time_s + _BOOT_S
        self._heard_s, self._powered_s = -math.inf, math.inf
        self._outputs = {"m0": 0.0, "m1": 0.0, "s0": 0.0}
        self._ports = {"s1": "AdafruitGPS", "s2": "AdafruitGPS"}
        self._partial = b""
        self._lines: list[str] = []

    def describe(self) -> str:
        return self.state

    def tick(self, received: bytes) -> bytes:
        now = self.hull.time_s
        if now < self._booted_s:
            self.hull.tick(0.0, 0.0)
            return b""
        self._watch_for_silence(now)
        if received:
            self._receive(now, received)
        self._turn_motors(now)
        self._report_sensors()
        lines, self._lines = self._lines, []
        return "".join(line + "\r\n" for line in lines).encode()

    def _enter(self, state: str) -> None:
        self.state = state
        self._lines.append(f"STATE: {state.upper()}")

    def _watch_for_silence(self, now: float) -> None:
        if self.state == "active" and now - self._heard_s >= _DISARM_AFTER_S:
            self._enter("connected")
        elif self.state == "connected" and now - self._heard_s >= _STANDBY_AFTER_S:
            self._enter("standby")
            self._powered_s = math.inf
        if self.state != "active":  # a command may still undo this until the next tick; the servo stays put
            self._outputs.update(m0=0.0, m1=0.0)

    def _receive(self, now: float, received: bytes) -> None:
        self._heard_s = now
        if self.state == "standby":
            self._enter("connected")
        *lines, partial = re.split(rb"[\r\n]", self._partial + received)
        self._partial = partial[:_LONGEST_LINE]
        for line in lines:
            text = line[:_LONGEST_LINE].decode("ascii", errors="replace")
            if error := self._obey(text):
                self._lines.append(f'{{"error": "{error}","args": "{text}"}}')

    def _obey(self, line: str) -> str:
        command = None
        with suppress(ValueError):
            command = json.loads(line)
        if not isinstance(command, dict):
            return "Failed to parse JSON command."
        for target, values in command.items():
            if target[:1] not in ("m", "s", "e"):
                return "Unknown command target."
            if target[0] == "m" and target not in self._outputs:
                return "Invalid motor index."
            pairs = values.items() if isinstance(values, dict) else ()
            if not all(self._set(target, name, value) for name, value in pairs):
                return "Invalid parameter set."
        return ""

    def _set(self, target: str, name: str, value: object) -> bool:
        match target, name, value:
            case ("m0" | "m1", "v", float() | int() as share) | ("s0", "p", float() | int() as share):
                self._outputs[target] = min(max(share, -1.0), 1.0)
            case "e", "cmd", "arm":
                self._lines.append("Arming Boat")
                self._enter("active")
                self._powered_s = min(self._powered_s, self.hull.time_s + _ESC_ARMING_S)
                self.hull.cast_off()
            case "e", "cmd", "disarm":
                self._lines.append("Disarming Boat")
                self._enter("connected")
            case "e", "info", "state":
                self._report("e", "state", self.state)
            case "e", "s1" | "s2", str(kind) if kind in (*_PROBES, "AdafruitGPS", "Empty"):
                self._ports[name] = kind
            case _:
                return False
        return True

    def _turn_motors(self, now: float) -> None:
        is_powered = now >= self._powered_s
        m0, m1 = (self._outputs[motor] if is_powered else 0.0 for motor in ("m0", "m1"))
        if self._airboat:
            self.hull.tick(m0, self._outputs["s0"])
        else:  # m0 is the port motor, so more of it turns the boat to starboard
            self.hull.tick((m0 + m1) / 2, (m0 - m1) / 2)
        if is_powered and self.state == "active":
            self._lines.append(f'{{"m0":{{"v":{m0:f}}},"m1":{{"v":{m1:f}}}}}')

    def _report_sensors(self) -> None:
        self._ticks += 1
        if self._is_time(0.2):
            self._report("s5", "imu", f"{(self.hull.compass_deg + 180) % 360:.4f},3,3,3,3")  # it faces aft
            if self._ports["s1"] == "AdafruitGPS":
                self._report("s1", "gps", self._rmc())
        for port, kind in self._ports.items():
            if kind in _PROBES and self._is_time(1.0):
                self._report(port, *_PROBES[kind])
        if self._is_time(5.0):
            volts = _EMPTY_V + (_FULL_V - _EMPTY_V) * self.hull.charge
            self._report("s4", "battery", f"{volts:.3f} 0.000000 0")

    def _is_time(self, period_s: float) -> bool:
        return self._ticks % round(period_s / TICK_S) == 0

    def _report(self, source: str, kind: str, data: str) -> None:
        self._lines.append(f'{{"{source}":{{"type":"{kind}","data":"{data}"}}}}')

    def _rmc(self) -> str:
        fix, state = self.hull.readings.fix, self.hull.readings.truth.state
        moment = datetime.fromtimestamp(self.hull.time_s, UTC)
        knots = math.hypot(state.east_mps, state.north_mps) * _KNOTS_PER_MPS
        course = math.degrees(math.atan2(state.east_mps, state.north_mps)) % 360
        place = f"{_minutes(fix.latitude_deg, 2, 'NS')},{_minutes(fix.longitude_deg, 3, 'EW')}"
        body = f"GPRMC,{f'{moment:%H%M%S.%f}'[:10]},A,{place},{knots:.2f},{course:.2f},{moment:%d%m%y},,,A"
        check = 0
        for byte in body.encode():
            check ^= byte
        return f"${body}*{check:02X}"


def _minutes(degrees: float, digits: int, sides: str) -> str:
    whole, part = divmod(round(abs(degrees) * 600_000), 600_000)
    return f"{whole:0{digits}d}{part / 10_000:07.4f},{sides[degrees < 0]}"
