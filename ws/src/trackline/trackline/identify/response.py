"""How a described boat answers its helm."""

from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.identify.recording import STEP_S
from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

_SUBSTEPS = 2
_TRIAL_STEPS = 1200
_FIRST_TURN_STEPS = 20
_RISE = 0.63


class Response(NamedTuple):
    """Through the water. The turns are at half throttle and half rudder, from a straight run."""

    top_speed_mps: float
    half_throttle_mps: float
    speed_rise_s: float  # from rest to 63% of the speed at half throttle
    turn_rate_rps: float
    first_turn_rad: float  # in the first two seconds


@kernel
def _sail(model: Floats, throttle: Floats, rudder: Floats, velocities: Floats) -> None:
    boat, exact = Motion(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), Departure(1.0, 1.0, 1.0, 0.0, 0.0, 0.0)
    for row in range(len(throttle)):
        before = boat
        for _ in range(_SUBSTEPS):
            boat = step(model, boat, throttle[row], rudder[row], exact, STEP_S / _SUBSTEPS)
        velocities[0, row] = 0.5 * (before.surge + boat.surge)
        velocities[1, row] = 0.5 * (before.sway + boat.sway)
        velocities[2, row] = (boat.yaw - before.yaw) / STEP_S


def velocities_of(vessel: Vessel, throttle: Floats, rudder: Floats) -> Floats:
    """Mean surge, sway and turn rate over each step, starting from rest."""
    velocities = np.empty((3, len(throttle)))
    _sail(model_of(vessel), throttle, rudder, velocities)
    return velocities


def response_of(vessel: Vessel) -> Response:
    ones = np.ones(_TRIAL_STEPS)
    top = velocities_of(vessel, ones, 0.0 * ones)[0, -1]
    surge, _, yaw_rate = velocities_of(
        vessel, np.full(2 * _TRIAL_STEPS, 0.5), np.repeat([0.0, -0.5], _TRIAL_STEPS)
    )
    straight, turning = surge[:_TRIAL_STEPS], yaw_rate[_TRIAL_STEPS:]
    rise_s = np.interp(_RISE * straight[-1], straight, (np.arange(_TRIAL_STEPS) + 0.5) * STEP_S)
    first_turn = turning[:_FIRST_TURN_STEPS].sum() * STEP_S
    return Response(*map(float, (top, straight[-1], rise_s, turning[-1], first_turn)))
