"""The last gate before the actuators."""

import math

from trackline.messages import HelmCommand, HelmStatus, PilotingMode
from trackline.settings import HelmSettings


class Helm:
    """Passes on the commands of whoever has the boat, and zero when there are none fit to use."""

    def __init__(self, settings: HelmSettings) -> None:
        self._settings = settings
        self.mode = PilotingMode.STANDBY
        self._command: HelmCommand | None = None

    def set_mode(self, mode: PilotingMode) -> None:
        if mode != self.mode:
            self.mode, self._command = mode, None

    def on_command(self, source: PilotingMode, command: HelmCommand) -> None:
        if source == self.mode != PilotingMode.STANDBY:
            self._command = command

    def output(self, now: float) -> HelmCommand:
        command = self._command
        if command is None or self._problem(now):
            return HelmCommand(now, 0.0, 0.0)
        return HelmCommand(now, min(max(command.throttle, -1.0), 1.0), min(max(command.rudder, -1.0), 1.0))

    def status(self, now: float) -> HelmStatus:
        return HelmStatus(now, self.mode, self._problem(now))

    def _problem(self, now: float) -> str:
        if self.mode == PilotingMode.STANDBY:
            return ""
        if self._command is None:
            return f"no {self.mode} command yet"
        # Age goes by the stamp, so a relay that repeats one old message does not keep the boat going.
        if not abs(now - self._command.time_s) <= self._settings.command_timeout_s:
            return f"the {self.mode} command is stale"
        if not (math.isfinite(self._command.throttle) and math.isfinite(self._command.rudder)):
            return f"the {self.mode} command is not a number"
        return ""
