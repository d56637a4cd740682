"""The simulated boat: its true motion and energy."""

import math
from collections import deque

import numpy as np

from trackline.geometry.angles import rotate
from trackline.messages import HelmCommand, Odometry
from trackline.scenario import Scenario
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, power_w, step

_DRIVER_TIMEOUT_S = 0.5  # a driver stops the motors itself when commands cease


class SimulatedBoat:
    def __init__(self, scenario: Scenario, random: np.random.Generator) -> None:
        self._site, self._conditions = scenario.site, scenario.conditions
        self._settings = scenario.site.settings.simulation
        self._random = random
        self._model = model_of(self._site.vessel)
        self._commands: deque[HelmCommand] = deque()
        self._drift = (0.0, 0.0)
        start, drive = self._conditions, self._site.vessel.drive
        engine = drive.starting_effort(start.speed)
        self.motion = Motion(*map(float, (start.x, start.y, start.yaw, start.speed, 0, 0, engine, engine)))
        self.energy_j = 0.0
        self.aground = False

    @property
    def charge(self) -> float:
        return max(1.0 - self.energy_j / (self._site.vessel.battery_wh * 3600.0), 0.0)

    def command(self, command: HelmCommand) -> None:
        """`command.time_s` is when it arrived."""
        if math.isfinite(command.throttle) and math.isfinite(command.rudder):
            self._commands.append(command)

    def advance(self, now: float, elapsed_s: float, dt: float) -> None:
        throttle, rudder = self._in_force(now) if self.charge > 0 else (0.0, 0.0)
        departure = self._departure(elapsed_s)
        moved = step(self._model, self.motion, throttle, rudder, departure, dt)
        self.energy_j += power_w(self._site.vessel, moved) * dt
        if self.aground:
            return
        self.motion, self._drift = moved, (departure.east, departure.north)
        if self._site.chart is not None and self._site.chart.is_land(moved.x, moved.y):
            self.aground = True
            self.motion, self._drift = Motion(moved.x, moved.y, moved.yaw), (0.0, 0.0)

    def state(self, now: float) -> Odometry:
        boat = self.motion
        east, north = rotate(boat.surge, boat.sway, boat.yaw)
        yaw = math.remainder(boat.yaw, math.tau)
        return Odometry(
            now, boat.x, boat.y, yaw, east + self._drift[0], north + self._drift[1], boat.yaw_rate
        )

    def _in_force(self, now: float) -> tuple[float, float]:
        sent_by = now - self._settings.actuator_delay_s + 1e-6
        while len(self._commands) > 1 and self._commands[1].time_s <= sent_by:
            self._commands.popleft()
        if not self._commands or not 0 <= sent_by - self._commands[0].time_s <= _DRIVER_TIMEOUT_S:
            return 0.0, 0.0
        command = self._commands[0]
        return min(max(command.throttle, -1.0), 1.0), min(max(command.rudder, -1.0), 1.0)

    def _departure(self, elapsed_s: float) -> Departure:
        settings = self._settings
        thrust, drag, rudder, flow, swing = self._random.standard_normal(5).tolist()
        east, north = self._conditions.current.here(self.motion.x, self.motion.y, elapsed_s)
        east, north = rotate(float(east), float(north), swing * settings.current_direction_noise_rad)
        surge = 1.0 + flow * settings.current_speed_noise
        wind_east, wind_north = self._conditions.wind.at(elapsed_s)
        return Departure(
            thrust=settings.thrust_scale * (1.0 + thrust * settings.thrust_noise),
            drag=settings.drag_scale * max(1.0 + drag * settings.drag_noise, 0.0),
            turn=settings.turn_scale,
            rudder_angle=math.radians(rudder * settings.rudder_noise_deg),
            east=surge * east + self._site.vessel.leeway * wind_east,
            north=surge * north + self._site.vessel.leeway * wind_north,
        )
