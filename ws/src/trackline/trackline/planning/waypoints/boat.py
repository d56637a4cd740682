"""The boat of the rollouts: it steers straight for its goal, at a steady speed and a limited rate of turn.

Time is measured in distance sailed, so one model serves every speed.
"""

import math
from typing import NamedTuple

from trackline.compiled import kernel
from trackline.geometry.angles import wrap
from trackline.geometry.trajectory import advance

STEP_RADII = 0.125
_DAMPING = 2.5  # lags; with less the boat would swing past its goal's bearing


class Boat(NamedTuple):
    radius_m: float  # of the tightest turn
    lag_m: float = 0.0  # sailed while a turn builds up
    drift: float = 0.1  # standard deviation of the push on each axis, as a share of the speed
    veer: float = 0.05  # and of the rate of turn, as a share of the greatest


class Pose(NamedTuple):
    x: float
    y: float
    course: float
    curvature: float


@kernel
def off_the_bow(pose: Pose, x: float, y: float) -> float:
    return wrap(math.atan2(y - pose.y, x - pose.x) - pose.course)


@kernel
def steer(boat: Boat, curvature: float, error: float, step_m: float) -> float:
    """The curvature of the next step, with the goal `error` to port."""
    most = 1.0 / boat.radius_m
    wanted = min(max(error / (STEP_RADII * boat.radius_m + _DAMPING * boat.lag_m), -most), most)
    return curvature + (wanted - curvature) * min(step_m / (boat.lag_m + 0.5 * step_m + 1e-9), 1.0)


@kernel
def sail_step(boat: Boat, pose: Pose, error: float, east: float, north: float, veer: float) -> Pose:
    """The last three are standard normal disturbances."""
    step_m = STEP_RADII * boat.radius_m
    curvature = steer(boat, pose.curvature, error, step_m)
    x, y, course = advance(pose.x, pose.y, pose.course, curvature + boat.veer * veer / boat.radius_m, step_m)
    return Pose(x + boat.drift * east * step_m, y + boat.drift * north * step_m, course, curvature)
