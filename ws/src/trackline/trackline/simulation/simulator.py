"""The simulated world. It reports what a boat's drivers would, and keeps the truth for the record."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from trackline.errors import InputError
from trackline.messages import HelmCommand, HelmStatus, PilotingMode, Truth
from trackline.scenario import Scenario
from trackline.sensors import (
    TOPIC_OF,
    Battery,
    ContactReport,
    ContactReports,
    Fix,
    Heading,
    WaterQuantity,
    WaterSample,
)
from trackline.settings import SimulationSettings
from trackline.simulation.boat import SimulatedBoat
from trackline.simulation.traffic import TrafficReplay, report_of
from trackline.timing import TICK_S
from trackline.world.traffic.contact import Contact

_JUMP_DEG = 0.0003  # of latitude: 33 m
_COMPASS_ERROR = math.radians(60.0)
_CLOCK_STEP_S = 10.0
_STEPS_PER_TICK = 2
_TICKS_PER_SLOW_REPORT = 10
_WANDER_TIME_S = 60.0
_UNDER_WAY_MPS = 0.15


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


@dataclass(frozen=True)
class Readings:
    """What a boat's drivers report in one tick, and the truth. Some readings come less often."""

    heading: Heading
    fix: Fix
    battery: Battery | None
    contacts: ContactReports | None
    water: WaterSample | None = None
    truth: Truth = field(kw_only=True)

    def __iter__(self) -> Iterator[Any]:
        return (reading for reading in vars(self).values() if type(reading) in TOPIC_OF)


class Simulator:
    """The clock runs from the start, but boat and traffic wait until the helm first leaves standby.

    So a mission meets the same world however long the software took to come up.
    """

    def __init__(self, scenario: Scenario, seed: int) -> None:
        if scenario.team:
            raise InputError(
                f"{scenario.name} has a team of boats, which only `sim`, `up` and launch files sail"
            )
        self._scenario = scenario
        self._settings = scenario.site.settings.simulation
        boat_random, self._random, traffic_random = np.random.default_rng(seed).spawn(3)
        self._boat = SimulatedBoat(scenario, boat_random)
        self._wander = self._random.normal(0.0, self._settings.fix_wander_m, 2)
        self._traffic = TrafficReplay(scenario.conditions.traffic, scenario.site.frame, traffic_random)
        self._convergence = 0.0
        self._fault = InjectedFault(self._settings)
        self._ticks = 0
        self._cast_off_tick: int | None = None

    @property
    def time_s(self) -> float:
        """What the boat's clock says."""
        return self._ticks * TICK_S + self._fault.clock_error_s

    def on_helm_status(self, status: HelmStatus) -> None:
        if self._cast_off_tick is None and status.mode != PilotingMode.STANDBY:
            self._cast_off_tick = self._ticks

    def on_helm_command(self, command: HelmCommand) -> None:
        if self._cast_off_tick is not None:
            self._boat.command(self._fault.command(replace(command, time_s=self._ticks * TICK_S)))

    def as_contact(self, name: str) -> Contact:
        """The boat as others would see it. A contact lies along its course, so a slow one lies still."""
        state, vessel = self._boat.state(self._elapsed_s), self._scenario.site.vessel
        _, x, y, course, speed = state.track_point
        course, speed = (course, speed) if speed >= _UNDER_WAY_MPS else (state.yaw, 0.0)
        return Contact(name, self._elapsed_s, x, y, course, speed, vessel.beam_m, vessel.length_m)

    def tick(self, team: tuple[Contact, ...] = ()) -> Readings:
        """Move on by TICK_S, among those other boats."""
        if self._cast_off_tick is not None:
            dt = TICK_S / _STEPS_PER_TICK
            for index in range(_STEPS_PER_TICK):
                self._boat.advance(self._ticks * TICK_S + index * dt, self._elapsed_s + index * dt, dt)
        slow = self._ticks % _TICKS_PER_SLOW_REPORT == 0
        self._ticks += 1
        self._fault.advance(self._elapsed_s)
        now = self.time_s
        truth = Truth(self._boat.state(now), self._elapsed_s, self._boat.energy_j, self._boat.aground)
        fix = self._fix()
        if not slow:
            return Readings(self._heading(), self._fault.fix(fix), None, None, truth=truth)
        self._convergence = self._scenario.site.frame.convergence(fix.latitude_deg, fix.longitude_deg)
        steady = map(self._report, (*self._scenario.conditions.contacts, *team))
        reports = ContactReports(now, (*steady, *self._traffic.due(now, self._elapsed_s)))
        return Readings(
            self._heading(),
            self._fault.fix(fix),
            Battery(now, self._boat.charge),
            reports,
            self._water_speed(),
            truth=replace(truth, team=team),
        )

    @property
    def _elapsed_s(self) -> float:
        return 0.0 if self._cast_off_tick is None else (self._ticks - self._cast_off_tick) * TICK_S

    def _fix(self) -> Fix:
        settings, boat = self._settings, self._boat.motion
        keep = math.exp(-TICK_S / _WANDER_TIME_S)
        fresh = settings.fix_wander_m * math.sqrt(1.0 - keep**2)
        self._wander = keep * self._wander + self._random.normal(0.0, fresh, 2)
        east, north = (self._wander + self._random.normal(0.0, settings.fix_noise_m, 2)).tolist()
        latitude, longitude = self._scenario.site.frame.to_geographic(boat.x + east, boat.y + north)
        return Fix(self.time_s, latitude, longitude, math.hypot(settings.fix_noise_m, settings.fix_wander_m))

    def _water_speed(self) -> WaterSample | None:
        if not self._settings.water_speed_sensor:
            return None
        speed = self._random.normal(self._boat.motion.surge, self._settings.water_speed_noise_mps)
        return WaterSample(self.time_s, "log", WaterQuantity.SPEED, speed)

    def _heading(self) -> Heading:
        boat, sigma = self._boat.motion, math.radians(self._settings.heading_noise_deg)
        yaw = boat.yaw - self._convergence + self._random.normal(0.0, sigma)
        yaw_rate = boat.yaw_rate + self._random.normal(0.0, self._settings.gyro_noise_rps)
        return self._fault.heading(Heading(self.time_s, math.remainder(yaw, math.tau), yaw_rate, sigma))

    def _report(self, contact: Contact) -> ContactReport:
        x, y = contact.position(self._elapsed_s)
        east, north = self._random.normal(0.0, self._settings.contact_noise_m, 2).tolist()
        seen = replace(contact, time_s=self.time_s, x=x + east, y=y + north)
        return report_of(seen, self._scenario.site.frame)


def teammates(simulators: Mapping[str, Simulator]) -> list[tuple[Contact, ...]]:
    """For each boat, all the others."""
    if len(simulators) == 1:
        return [()]
    boats = [simulator.as_contact(name) for name, simulator in simulators.items()]
    return [tuple(other for other in boats if other is not boat) for boat in boats]
