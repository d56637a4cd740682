"""What every driver watches: the helm above it, and the link to the hardware below."""

import math
from typing import Protocol

from trackline.links.driver.options import DriverOptions
from trackline.messages import Event, HelmCommand, HelmStatus, PilotingMode, Severity
from trackline.sensors import Battery, ContactReports, Fix, Heading, WaterSample
from trackline.timing import Every

Output = Fix | Heading | Battery | WaterSample | ContactReports | Event | PilotingMode

_ASK_AGAIN_S = 0.5
_ALARM_AGAIN_S = 5.0
_WARN_AGAIN_S = 30.0


class Watchdog:
    """Says when the motors may turn, and collects what the driver has to publish.

    After standing down, it is not engaged again until the helm has been through standby: only an
    operator brings it out of that. It starts so too, since it cannot know what happened before.
    """

    def __init__(self, hardware: str, options: DriverOptions) -> None:
        self.is_linked = False
        self.port_problem = ""  # set by whoever holds the port
        self.helm_problem = ""
        self.found_under_way = False  # the helm had the boat before this driver started
        self._hardware, self._options = hardware, options
        self._mode: PilotingMode | None = None
        self._command = HelmCommand(-math.inf, 0.0, 0.0)
        self._heard_s = -math.inf
        self._stood_down = self._retired = self._was_commanded = False
        self._asking = Every(_ASK_AGAIN_S)
        self._alarming = Every(_ALARM_AGAIN_S)
        self._warned_s: dict[str, float] = {}
        self._outbox: list[Output] = []

    @property
    def is_engaged(self) -> bool:
        return self._mode not in (None, PilotingMode.STANDBY) and not (self._stood_down or self._retired)

    def on_helm_status(self, now: float, status: HelmStatus) -> None:
        is_first, self._mode, self.helm_problem = self._mode is None, status.mode, status.problem
        if status.mode == PilotingMode.STANDBY:
            self._stood_down = False
        elif is_first:
            self.found_under_way = True
            self.stand_down(now, "driver_restarted", f"the driver started with the helm in {status.mode}")

    def on_helm_command(self, command: HelmCommand) -> None:
        self._command = command

    def demand(self, now: float) -> tuple[float, float] | None:
        """Throttle and rudder; None when nothing may be armed or driven."""
        command = self._command
        fresh = abs(now - command.time_s) <= self._options.command_timeout_s
        if not (self.is_engaged and self.is_linked and fresh):
            return None
        if not (math.isfinite(command.throttle) and math.isfinite(command.rudder)):
            return 0.0, 0.0
        return clip(command.throttle), clip(command.rudder)

    def heard(self, now: float) -> bool:
        """The hardware has spoken. True if that makes a new connection."""
        is_new, self.is_linked, self._heard_s = not self.is_linked, True, now
        if is_new:
            self.publish(Event(now, Severity.INFO, "boat_link_up", f"connected to {self._hardware}"))
        return is_new

    def tick(self, now: float) -> None:
        if self.is_linked and abs(now - self._heard_s) > self._options.link_timeout_s:
            self.is_linked = False
            if not self.is_engaged:
                self.publish(Event(now, Severity.WARNING, "boat_link_lost", self.problem()))
        if not self.is_linked:
            self.stand_down(now, "boat_link_lost", self.problem())
        commanded = self.demand(now) is not None
        if self._was_commanded and self.is_engaged and not commanded and self._alarming.is_due(now):
            text = "helm commands have ceased, so the driver has stopped the motors"
            self.publish(Event(now, Severity.ALARM, "helm_silent", text))
        self._was_commanded = commanded
        if self._stood_down and self._asking.is_due(now):
            self.publish(PilotingMode.STANDBY)

    def stand_down(self, now: float, code: str, reason: str) -> None:
        """Put the helm in standby, which pauses a mission."""
        if self.is_engaged:
            self._stood_down, self._asking = True, Every(_ASK_AGAIN_S)
            self.publish(Event(now, Severity.ALARM, code, f"{reason}; the helm goes to standby"))

    def retire(self) -> None:
        """The driver is about to exit."""
        self._retired = True

    def problem(self) -> str:
        if self.is_linked:
            return ""
        return f"no link to {self._hardware}" + (f" ({self.port_problem})" if self.port_problem else "")

    def warn(self, now: float, code: str, text: str) -> None:
        """For what may be said many times over."""
        self._warned_s = {said: at for said, at in self._warned_s.items() if abs(now - at) < _WARN_AGAIN_S}
        if text not in self._warned_s:
            self._warned_s[text] = now
            self.publish(Event(now, Severity.WARNING, code, text))

    def publish(self, output: Output) -> None:
        wanted = {Fix: self._options.use_gps, Heading: self._options.use_compass}
        if wanted.get(type(output), True):
            self._outbox.append(output)

    def drain(self) -> list[Output]:
        outputs, self._outbox = self._outbox, []
        return outputs


class Driver(Protocol):
    watchdog: Watchdog

    @property
    def is_at_rest(self) -> bool:
        """Nothing is left to do to make the boat safe."""

    def problem(self, now: float) -> str: ...


class WireDriver(Driver, Protocol):
    def exchange(self, now: float, received: bytes) -> bytes:
        """Call at 10 Hz or more, and after each helm command. Returns what to send."""


def clip(share: float) -> float:
    return min(max(share, -1.0), 1.0)
