"""The simulated boat under an emulated controller, and its true track."""

import math
from array import array
from typing import Protocol

import numpy as np

from trackline.evaluation.log.track import Track
from trackline.messages import HelmCommand, HelmStatus, PilotingMode
from trackline.scenario import Scenario
from trackline.sensors import ContactReport
from trackline.simulation.simulator import Simulator

_TRACK_COLUMNS = 8


class EmulatedHull:
    """It lies tied up until its motors are first armed."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario = scenario
        self.throttle = self.rudder = 0.0  # as the actuators have them; positive rudder turns to starboard
        self.charge = 1.0
        self.sighted: tuple[ContactReport, ...] = ()  # in the last tick
        self._simulator = Simulator(scenario, seed)
        self._rows = array("d")
        self.tick(0.0, 0.0)

    @property
    def time_s(self) -> float:
        return self._simulator.time_s

    @property
    def compass_deg(self) -> float:
        return (90.0 - math.degrees(self.readings.heading.yaw)) % 360.0

    def cast_off(self) -> None:
        self._simulator.on_helm_status(HelmStatus(self.time_s, PilotingMode.MANUAL, ""))

    def tick(self, throttle: float, rudder: float) -> None:
        self.throttle, self.rudder = throttle, rudder
        self._simulator.on_helm_command(HelmCommand(self.time_s, throttle, rudder))
        self.readings = readings = self._simulator.tick()
        self.sighted = () if readings.contacts is None else readings.contacts.reports
        if readings.battery is not None:
            self.charge = readings.battery.charge
        truth, state = readings.truth, readings.truth.state
        if truth.elapsed_s > 0 or not self._rows:
            motion = (state.x, state.y, state.yaw, state.east_mps, state.north_mps)
            self._rows.extend((truth.elapsed_s, *motion, truth.energy_j, truth.aground))

    def track(self) -> Track:
        return Track(*np.array(self._rows).reshape(-1, _TRACK_COLUMNS).T)


class Emulator(Protocol):
    hull: EmulatedHull

    def tick(self, received: bytes) -> bytes:
        """Take what the driver sent, move on by the simulator's tick, and answer."""

    def reboot(self) -> None: ...

    def describe(self) -> str:
        """Its state, in a word or two."""
