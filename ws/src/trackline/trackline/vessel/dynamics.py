"""Equations of motion through the water, shared by the simulator and the controller.

Throttle runs from -1 (astern) to 1, and rudder from -1 (port) to 1 (starboard).
"""

import math
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.vessel.description import RudderDrive, Vessel


class Motion(NamedTuple):
    """Pose in the map frame, and velocity through the water in the boat's own."""

    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0
    surge: float = 0.0
    sway: float = 0.0
    yaw_rate: float = 0.0
    port: float = 0.0  # share of full engine speed, or of the port motor's effort
    starboard: float = 0.0


class Departure(NamedTuple):
    """How a boat differs from its description, and what carries it along."""

    thrust: float = 1.0
    drag: float = 1.0
    turn: float = 1.0
    rudder_angle: float = 0.0
    east: float = 0.0
    north: float = 0.0


# A model is a flat array, so that one compiled controller serves every kind of drive.
_KIND, _THRUST, _MASS = range(3)
_TOP_SPEED, _SPOOL_RATE, _WASH, _RUDDER, _TURNING = range(3, 8)
_SWAY_MASS, _INERTIA, _ARM, _ASTERN, _LAG, _SURGE_DRAG, _SWAY_DRAG, _YAW_DRAG = 3, 4, 5, 6, 7, 8, 10, 12
_RUDDER_KIND, _TWIN_KIND = 0.0, 1.0


def model_of(vessel: Vessel) -> Floats:
    drive = vessel.drive
    if isinstance(drive, RudderDrive):
        return np.array(
            [
                _RUDDER_KIND,
                drive.max_power_w / drive.top_speed_mps,
                vessel.mass_kg,
                drive.top_speed_mps,
                drive.rpm_per_s / drive.max_rpm,
                drive.max_rpm * drive.gear_ratio / drive.propeller_pitch,
                math.radians(drive.max_rudder_deg),
                drive.rudder_coefficient / drive.rudder_arm_m,
            ]
        )
    return np.array(
        [
            _TWIN_KIND,
            drive.max_thrust_n,
            vessel.mass_kg + drive.added_mass_surge_kg,
            vessel.mass_kg + drive.added_mass_sway_kg,
            drive.yaw_inertia_kgm2,
            drive.spacing_m / 2,
            drive.astern_share,
            drive.motor_lag_s,
            *drive.surge_drag,
            *drive.sway_drag,
            *drive.yaw_drag,
        ]
    )


def power_w(vessel: Vessel, motion: Motion) -> float:
    if isinstance(vessel.drive, RudderDrive):
        share = motion.port**3
    else:
        share = abs(motion.port) ** 1.5 + abs(motion.starboard) ** 1.5
    return float(vessel.hotel_power_w + vessel.drive.max_power_w * share)


@kernel
def has_rudder(model: Floats) -> bool:
    """Such a boat cannot go astern, and steers only with water flowing past."""
    return bool(model[_KIND] == _RUDDER_KIND)


@kernel
def _rudder_response(
    model: Floats, boat: Motion, throttle: float, rudder: float, off: Departure, dt: float
) -> tuple[float, float, float, float, float]:
    spool = model[_SPOOL_RATE] * dt
    engine = boat.port + min(max(max(throttle, 0.0) - boat.port, -spool), spool)
    wash = 0.5 * (boat.port + engine) * model[_WASH]
    angle = rudder * model[_RUDDER] + off.rudder_angle
    sine = math.sin(angle)
    thrust = off.thrust * (wash**2 - boat.surge**2) / (model[_WASH] ** 2 - model[_TOP_SPEED] ** 2)
    drag = off.drag * (boat.surge / model[_TOP_SPEED]) ** 3
    surge = boat.surge + dt * model[_THRUST] * (thrust * math.sqrt(1.0 - sine * sine) - drag) / model[_MASS]
    yaw_rate = -off.turn * model[_TURNING] * max(math.sqrt(wash), boat.surge) * sine
    return surge, 0.0, yaw_rate, engine, engine


@kernel
def _motor(model: Floats, effort: float, command: float, dt: float) -> tuple[float, float]:
    """A motor's effort after `dt`, and its thrust."""
    effort += (min(max(command, -1.0), 1.0) - effort) * dt / (model[_LAG] + 0.5 * dt)
    effort = min(max(effort, -1.0), 1.0)
    return effort, effort * model[_THRUST] * (1.0 if effort >= 0.0 else model[_ASTERN])


@kernel
def _dragged(model: Floats, drag: int, speed: float, push: float, scale: float, gain: float) -> float:
    """One implicit step against linear and quadratic drag, stable however long the step is."""
    return float((speed + gain * push) / (1.0 + gain * scale * (model[drag] + model[drag + 1] * abs(speed))))


@kernel
def _twin_response(
    model: Floats, boat: Motion, throttle: float, rudder: float, off: Departure, dt: float
) -> tuple[float, float, float, float, float]:
    port, port_thrust = _motor(model, boat.port, throttle + rudder, dt)
    starboard, starboard_thrust = _motor(model, boat.starboard, throttle - rudder, dt)
    ahead = off.thrust * (port_thrust + starboard_thrust) + model[_SWAY_MASS] * boat.sway * boat.yaw_rate
    sideways = -model[_MASS] * boat.surge * boat.yaw_rate
    torque = off.turn * off.thrust * (starboard_thrust - port_thrust) * model[_ARM]
    surge = _dragged(model, _SURGE_DRAG, boat.surge, ahead, off.drag, dt / model[_MASS])
    sway = _dragged(model, _SWAY_DRAG, boat.sway, sideways, off.drag, dt / model[_SWAY_MASS])
    yaw_rate = _dragged(model, _YAW_DRAG, boat.yaw_rate, torque, 1.0, dt / model[_INERTIA])
    return surge, sway, yaw_rate, port, starboard


@kernel
def step(model: Floats, boat: Motion, throttle: float, rudder: float, off: Departure, dt: float) -> Motion:
    """The motion `dt` later. Steps of up to 0.25 s are accurate enough to predict with."""
    if has_rudder(model):
        surge, sway, yaw_rate, port, starboard = _rudder_response(model, boat, throttle, rudder, off, dt)
        turn = yaw_rate * dt
    else:
        surge, sway, yaw_rate, port, starboard = _twin_response(model, boat, throttle, rudder, off, dt)
        turn = 0.5 * (boat.yaw_rate + yaw_rate) * dt
    cos, sin = math.cos(boat.yaw + 0.5 * turn), math.sin(boat.yaw + 0.5 * turn)
    ahead, left = 0.5 * (boat.surge + surge), 0.5 * (boat.sway + sway)
    x = boat.x + dt * (ahead * cos - left * sin + off.east)
    y = boat.y + dt * (ahead * sin + left * cos + off.north)
    return Motion(x, y, boat.yaw + turn, surge, sway, yaw_rate, port, starboard)
