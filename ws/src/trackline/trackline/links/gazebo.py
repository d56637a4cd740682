"""A twin-thruster boat in Gazebo, driven as any other. The names are those of config/gazebo_bridge.yaml."""

import math
from dataclasses import replace
from typing import NamedTuple

from trackline.errors import InputError
from trackline.links.driver.options import DriverOptions
from trackline.links.driver.watchdog import Watchdog
from trackline.messages import Odometry
from trackline.scenario import Conditions
from trackline.sensors import Battery, Fix, Heading
from trackline.timing import Every
from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.drives.twin import TwinDrive
from trackline.vessel.dynamics import model_of, power_w, step

FIX = "gazebo/fix"
ODOMETRY = "gazebo/odometry"
PORT_THRUST = "gazebo/port_thrust"
STARBOARD_THRUST = "gazebo/starboard_thrust"
CURRENT = "gazebo/current"

# The model's sensors have no noise; these keep navigation from trusting them absolutely.
_FIX_SIGMA_M = 0.05
_HEADING_SIGMA = math.radians(0.2)
_LONGEST_STEP_S = 0.25


class Thrust(NamedTuple):
    """Newtons, positive ahead."""

    port: float
    starboard: float


def twin_drive_of(vessel: Vessel) -> TwinDrive:
    if not isinstance(vessel.drive, TwinDrive):
        raise InputError(
            f"Gazebo's boat has twin thrusters, but the vessel {vessel.name} has a {vessel.drive.kind} drive"
        )
    return vessel.drive


class GazeboDriver:
    """Gazebo's thrusters have no lag, no battery and no time-out, so those are supplied here."""

    def __init__(self, options: DriverOptions, vessel: Vessel, conditions: Conditions) -> None:
        self.watchdog = Watchdog("Gazebo", options)
        self._vessel, self._drive, self._conditions = vessel, twin_drive_of(vessel), conditions
        self._model = model_of(vessel)
        self._motors = self._spun(Motion(), 0.0, 0.0, 0.0)  # which also compiles the kernel
        self._time_s = self._energy_j = 0.0
        self._reporting = Every(1.0)

    @property
    def is_at_rest(self) -> bool:
        return not (self._motors.port or self._motors.starboard)

    def problem(self, now: float) -> str:
        return self.watchdog.problem()

    def on_fix(self, fix: Fix) -> None:
        self.watchdog.publish(replace(fix, sigma_m=_FIX_SIGMA_M))

    def on_odometry(self, now: float, odometry: Odometry) -> None:
        """Its pose is in the world's frame, whereas an IMU's may count from how the boat was spawned."""
        self.watchdog.heard(now)
        self.watchdog.publish(Heading(odometry.time_s, odometry.yaw, odometry.yaw_rate, _HEADING_SIGMA))

    def thrust(self, now: float) -> Thrust:
        self.watchdog.tick(now)
        dt, self._time_s = min(max(now - self._time_s, 0.0), _LONGEST_STEP_S), now
        charge = max(1.0 - self._energy_j / (self._vessel.battery_wh * 3600.0), 0.0)
        demand = self.watchdog.demand(now) if charge else None
        self._motors = Motion() if demand is None else self._spun(self._motors, *demand, dt)
        self._energy_j += power_w(self._vessel, self._motors) * dt
        if self.watchdog.is_linked and self._reporting.is_due(now):
            self.watchdog.publish(Battery(now, charge))
        return Thrust(self._newtons(self._motors.port), self._newtons(self._motors.starboard))

    def current(self, now: float) -> tuple[float, float]:
        """East and north, with the wind's leeway in it as in the built-in simulator."""
        (east, north), wind = self._conditions.current.at(now), self._conditions.wind.at(now)
        return east + self._vessel.leeway * wind[0], north + self._vessel.leeway * wind[1]

    def _spun(self, motors: Motion, throttle: float, rudder: float, dt: float) -> Motion:
        """The vessel's own mixing and lag. The hull's motion is Gazebo's business."""
        moved = step(self._model, motors, throttle, rudder, Departure(), dt)
        return Motion(port=moved.port, starboard=moved.starboard)

    def _newtons(self, effort: float) -> float:
        return effort * self._drive.max_thrust_n * (1.0 if effort >= 0 else self._drive.astern_share)
