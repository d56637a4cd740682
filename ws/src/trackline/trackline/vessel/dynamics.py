"""Equations of motion through the water, shared by the simulator and the controller.

Throttle runs from -1 (astern) to 1, and rudder from -1 (port) to 1 (starboard).
"""

import math

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import KIND, Departure, Motion
from trackline.vessel.drives.rudder import RUDDER, rudder_response
from trackline.vessel.drives.steerable import steerable_response
from trackline.vessel.drives.twin import TWIN, twin_response


def model_of(vessel: Vessel) -> Floats:
    return np.array(vessel.drive.model(vessel.mass_kg), np.float64)


def power_w(vessel: Vessel, motion: Motion) -> float:
    return float(vessel.hotel_power_w + vessel.drive.power_w(motion))


@kernel
def step(model: Floats, boat: Motion, throttle: float, rudder: float, off: Departure, dt: float) -> Motion:
    """The motion `dt` later. Steps of up to 0.25 s are accurate enough to predict with."""
    if model[KIND] == RUDDER:
        surge, sway, yaw_rate, port, starboard = rudder_response(model, boat, throttle, rudder, off, dt)
    elif model[KIND] == TWIN:
        surge, sway, yaw_rate, port, starboard = twin_response(model, boat, throttle, rudder, off, dt)
    else:
        surge, sway, yaw_rate, port, starboard = steerable_response(model, boat, throttle, rudder, off, dt)
    turn = (yaw_rate if model[KIND] == RUDDER else 0.5 * (boat.yaw_rate + yaw_rate)) * dt  # it has no inertia
    cos, sin = math.cos(boat.yaw + 0.5 * turn), math.sin(boat.yaw + 0.5 * turn)
    ahead, left = 0.5 * (boat.surge + surge), 0.5 * (boat.sway + sway)
    x = boat.x + dt * (ahead * cos - left * sin + off.east)
    y = boat.y + dt * (ahead * sin + left * cos + off.north)
    return Motion(x, y, boat.yaw + turn, surge, sway, yaw_rate, port, starboard)


class Reckoning:
    """It starts at rest. Its velocities forget the past, so errors do not build up."""

    def __init__(self, model: Floats, longest_step_s: float = 0.25) -> None:
        self._model, self._longest_step_s = model, longest_step_s
        self._controls = (0.0, 0.0)
        self.motion = Motion()

    def steer(self, throttle: float, rudder: float) -> None:
        """Controls that are not finite leave the last ones in force."""
        if math.isfinite(throttle) and math.isfinite(rudder):
            self._controls = float(throttle), float(rudder)

    def advance(self, dt: float) -> Motion:
        """The motion `dt` later, with its pose measured from the pose that the boat has now."""
        boat, steps = Motion(0.0, 0.0, 0.0, *self.motion[3:]), math.ceil(dt / self._longest_step_s)
        for _ in range(steps):
            boat = step(self._model, boat, *self._controls, Departure(), dt / steps)
        self.motion = boat
        return boat
