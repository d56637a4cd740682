"""What a boat can do at each speed through the water, measured from its equations of motion."""

from functools import cache
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

_ROWS = 33
_THROTTLES = np.linspace(0.0, 1.0, 41)
_SPEED_UP, _SLOW_DOWN, _TURN_SLOWING, _TURN_STEADY, _TURN_SPEEDING = range(5)
# Plans leave the controller something in hand to correct with.
_SPEED_SHARE = 0.94
_ACCELERATION_SHARE = 0.6
_BRAKING_SHARE = 0.7
_MAX_CHANGE = 0.2  # of top speed each second; engines take time to spool up
_STEERAGE_SHARE = 0.15


class Envelope(NamedTuple):
    top_speed_mps: float  # the most that a plan asks for
    steerage_mps: float  # below this the heading is held rather than steered
    least_speed_mps: float  # zero for a boat that can turn without way on
    row_step_mps: float
    table: Floats


@kernel
def _settle(model: Floats, throttle: float, rudder: float, held_speed: float) -> tuple[float, float, float]:
    """Speed, acceleration and turn rate after long enough on fixed controls; a held speed of -1 is free."""
    boat = moved = Motion(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for _ in range(60 if held_speed >= 0.0 else 2000):
        speed = held_speed if held_speed >= 0.0 else moved.surge
        boat = Motion(0.0, 0.0, 0.0, speed, moved.sway, moved.yaw_rate, moved.port, moved.starboard)
        moved = step(model, boat, throttle, rudder, Departure(1.0, 1.0, 1.0, 0.0, 0.0, 0.0), 0.1)
    return moved.surge, (moved.surge - boat.surge) / 0.1, abs(moved.yaw_rate)


@cache
def envelope_of(vessel: Vessel) -> Envelope:
    model = model_of(vessel)
    top = _settle(model, 1.0, 0.0, -1.0)[0]
    helm = vessel.drive.PLANNED_HELM
    speeds = np.linspace(0.0, top, _ROWS)
    table = np.zeros((_ROWS, 5))
    for row, speed in zip(table, speeds.tolist(), strict=True):
        row[_SPEED_UP] = min(_ACCELERATION_SHARE * _settle(model, 1.0, 0.0, speed)[1], _MAX_CHANGE * top)
        row[_SLOW_DOWN] = min(-_BRAKING_SHARE * _settle(model, -0.5, 0.0, speed)[1], _MAX_CHANGE * top)
        _, change, turn = np.array([_settle(model, throttle, helm, speed) for throttle in _THROTTLES]).T
        row[_TURN_SLOWING:] = np.interp([-row[_SLOW_DOWN], 0.0, row[_SPEED_UP]], change, turn)
    steerage = _STEERAGE_SHARE * top
    least = 0.0 if vessel.drive.steers_without_way else steerage
    return Envelope(_SPEED_SHARE * top, steerage, least, float(speeds[1]), table.clip(0.0))


@kernel
def _look_up(envelope: Envelope, column: int, speed: float) -> float:
    place = min(speed / envelope.row_step_mps, _ROWS - 1.001)
    row = int(place)
    return float(
        envelope.table[row, column] * (row + 1 - place) + envelope.table[row + 1, column] * (place - row)
    )


@kernel
def acceleration_from_rest(envelope: Envelope) -> float:
    return float(envelope.table[0, _SPEED_UP])


@kernel
def speed_change_limits(envelope: Envelope, speed: float) -> tuple[float, float]:
    """The hardest slowing (negative) and speeding up, in m/s²."""
    return -_look_up(envelope, _SLOW_DOWN, speed), _look_up(envelope, _SPEED_UP, speed)


@kernel
def turn_rate_limit(envelope: Envelope, speed: float, acceleration: float) -> float:
    """A rudder needs the propeller's wash, so a boat that is slowing turns worse."""
    steady = _look_up(envelope, _TURN_STEADY, speed)
    slowing, speeding = speed_change_limits(envelope, speed)
    if acceleration < 0.0:
        share, extreme = acceleration / min(slowing, -1e-9), _look_up(envelope, _TURN_SLOWING, speed)
    else:
        share, extreme = acceleration / max(speeding, 1e-9), _look_up(envelope, _TURN_SPEEDING, speed)
    return steady + min(share, 1.0) * (extreme - steady)
