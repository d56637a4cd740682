"""An emulator on the end of its cable."""

from collections.abc import Callable
from functools import partial
from typing import Self

from trackline.emulation.ardupilot import MODES, ArduPilotEmulator
from trackline.emulation.cables import Cable
from trackline.emulation.hull import Emulator
from trackline.errors import InputError


class Bench:
    def __init__(self, emulator: Emulator, cable: Cable) -> None:
        self.emulator, self.cable = emulator, cable
        self.mishaps: dict[str, Callable[[], object]] = {
            "unplug": cable.unplug,
            "plug": cable.plug,
            "reboot": emulator.reboot,
        }
        if isinstance(emulator, ArduPilotEmulator):
            self.mishaps |= {mode.lower(): partial(emulator.switch, mode) for mode in MODES}

    def __enter__(self) -> Self:
        self.cable.plug()
        return self

    def __exit__(self, *_: object) -> None:
        self.cable.unplug()

    def tick(self) -> None:
        self.cable.write(self.emulator.tick(self.cable.read()))

    def cause(self, mishap: str) -> None:
        if mishap.lower() not in self.mishaps:
            raise InputError(f"{mishap[:40]!r} is not one of {', '.join(self.mishaps)}")
        self.mishaps[mishap.lower()]()

    def describe(self) -> str:
        hull = self.emulator.hull
        truth = hull.readings.truth
        return (
            f"{hull.time_s:6.0f} s  {self.emulator.describe():17}"
            f"throttle {hull.throttle:+z.2f}  rudder {hull.rudder:+z.2f}  "
            f"x {truth.state.x:z.1f}  y {truth.state.y:z.1f}  heading {hull.compass_deg:03.0f}"
        ) + ("  AGROUND" if truth.aground else "")
