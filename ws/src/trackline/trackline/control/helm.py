"""The last gate before the actuators."""

import math

from trackline.errors import CommandRefusedError
from trackline.messages import Event, Fault, HelmCommand, HelmStatus, MissionStatus, PilotingMode, Severity
from trackline.settings import HelmSettings
from trackline.timing import SteadyClock

STOPPED = "the emergency stop is latched"


class Helm:
    """Passes on the commands of whoever has the boat, and zero when there are none fit to use."""

    def __init__(self, settings: HelmSettings) -> None:
        self._settings = settings
        self.mode = PilotingMode.STANDBY
        self.stopped = False
        self._command: HelmCommand | None = None
        self._clock = SteadyClock()
        self._supervised_s = 0.0
        self._gave_up = ""  # why it went to standby by itself

    def set_mode(self, mode: PilotingMode) -> None:
        if self.stopped and mode != PilotingMode.STANDBY:
            raise CommandRefusedError(STOPPED)
        self._gave_up = ""
        if mode != self.mode:
            self.mode, self._command, self._supervised_s = mode, None, self._clock.time_s

    def stop(self, now: float) -> Event:
        self.set_mode(PilotingMode.STANDBY)
        self.stopped = True
        return Event(now, Severity.ALARM, "emergency_stop", STOPPED)

    def clear_stop(self, now: float) -> Event:
        """The mode stays at standby."""
        if not self.stopped:
            raise CommandRefusedError("the emergency stop is not latched")
        self.stopped = False
        return Event(now, Severity.INFO, "stop_cleared", "the emergency stop is cleared")

    def on_command(self, source: PilotingMode, command: HelmCommand) -> None:
        if source == self.mode != PilotingMode.STANDBY:
            self._command = command

    def on_mission_status(self, _: MissionStatus) -> None:
        self._supervised_s = self._clock.time_s

    def watch(self, now: float) -> Event | None:
        """Call at about 10 Hz. No failsafe runs without the executive, so the boat may not either."""
        self._clock.tick(now)
        timeout_s = self._settings.executive_timeout_s
        if self.mode != PilotingMode.AUTONOMOUS or self._clock.time_s - self._supervised_s < timeout_s:
            return None
        self.set_mode(PilotingMode.STANDBY)
        self._gave_up = f"the executive was silent for {timeout_s:g} s"
        return Event(now, Severity.ALARM, Fault.EXECUTIVE_DEAD.value, f"{self._gave_up}; stopping")

    def output(self, now: float) -> HelmCommand:
        command = self._command
        if command is None or self._problem(now):
            return HelmCommand(now, 0.0, 0.0)
        return HelmCommand(now, min(max(command.throttle, -1.0), 1.0), min(max(command.rudder, -1.0), 1.0))

    def status(self, now: float) -> HelmStatus:
        return HelmStatus(now, self.mode, self._problem(now), self.stopped)

    def _problem(self, now: float) -> str:
        if self.mode == PilotingMode.STANDBY:
            return STOPPED if self.stopped else self._gave_up
        if self._command is None:
            return f"no {self.mode} command yet"
        # Age goes by the stamp, so a relay that repeats one old message does not keep the boat going.
        if not abs(now - self._command.time_s) <= self._settings.command_timeout_s:
            return f"the {self.mode} command is stale"
        if not (math.isfinite(self._command.throttle) and math.isfinite(self._command.rudder)):
            return f"the {self.mode} command is not a number"
        return ""
