"""The fault that `simulation.fault` asks for, so that the failsafes can be rehearsed."""

import math
from dataclasses import replace

from trackline.messages import HelmCommand
from trackline.sensors import Fix, Heading
from trackline.settings import SimulationSettings

_JUMP_DEG = 0.0003  # of latitude: 33 m
_COMPASS_ERROR = math.radians(60.0)
_CLOCK_STEP_S = 10.0


class InjectedFault:
    def __init__(self, settings: SimulationSettings) -> None:
        self._settings = settings
        self._present = "none"
        self._last_fix: Fix | None = None
        self.clock_error_s = 0.0

    def advance(self, elapsed_s: float) -> None:
        settings = self._settings
        is_on = elapsed_s > 0 and 0 <= elapsed_s - settings.fault_at_s < settings.fault_lasts_s
        self._present = settings.fault if is_on else "none"
        if self._present == "clock_back" and not self.clock_error_s:
            self.clock_error_s = -min(_CLOCK_STEP_S, elapsed_s)

    def fix(self, fix: Fix) -> Fix:
        match self._present:
            case "fix_lost" | "not_a_number":
                return Fix(fix.time_s, math.nan, math.nan, math.nan)
            case "fix_frozen" if self._last_fix is not None:
                return replace(self._last_fix, time_s=fix.time_s)
            case "fix_jump":
                return replace(fix, latitude_deg=fix.latitude_deg + _JUMP_DEG)
        self._last_fix = fix
        return fix

    def heading(self, heading: Heading) -> Heading:
        match self._present:
            case "not_a_number":
                return Heading(heading.time_s, math.nan, math.nan, math.nan)
            case "compass":
                return replace(heading, yaw=math.remainder(heading.yaw + _COMPASS_ERROR, math.tau))
        return heading

    def command(self, command: HelmCommand) -> HelmCommand:
        return HelmCommand(command.time_s, 0.0, 0.0) if self._present == "no_thrust" else command
