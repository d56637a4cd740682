"""How far a predicted state is from its counterpart on the plan (Brown, equation 4.1).

Heading and speed are compared through the water, so the score means the same at any speed over the
ground, zero included.
"""

import math
from typing import NamedTuple

from trackline.compiled import Floats, kernel
from trackline.geometry.angles import rotate, wrap
from trackline.geometry.trajectory import point_at
from trackline.vessel.drives.drive import Motion

# Columns of a target: a point of the plan, with the drift resolved along and to the left of its course.
T_X, T_Y, T_COURSE, T_COS, T_SIN, T_SPEED, T_DRIFT_ALONG, T_DRIFT_LEFT = range(8)
TARGET_COLUMNS = 8

_EXPONENTIAL_TO_M = 3.0  # beyond this the distance term goes on in a straight line, and cannot overflow
_CLOSING_TIME_S = 2.5
_MAX_CLOSING_SLOPE = 0.7
_MAX_CATCH_UP = 0.3  # share of cruising speed


class Weights(NamedTuple):
    distance: float
    heading: float
    speed: float
    steerage_mps: float  # headings are reckoned as if the boat made at least this through the water


@kernel
def fill_targets(targets: Floats, arcs: Floats, now: float, step_s: float, east: float, north: float) -> None:
    for index in range(len(targets)):
        point = point_at(arcs, now + (index + 1) * step_s)
        along, left = rotate(east, north, -point.course)
        cos, sin = math.cos(point.course), math.sin(point.course)
        values = (point.x, point.y, point.course, cos, sin, point.speed, along, left)
        for column in range(TARGET_COLUMNS):
            targets[index, column] = values[column]


@kernel
def offsets(target: Floats, x: float, y: float) -> tuple[float, float]:
    """How far a position is ahead of the target, and to its left."""
    dx, dy = x - target[T_X], y - target[T_Y]
    return dx * target[T_COS] + dy * target[T_SIN], dy * target[T_COS] - dx * target[T_SIN]


@kernel
def _distance_term(distance: float) -> float:
    if distance <= _EXPONENTIAL_TO_M:
        return math.exp(distance)
    return math.exp(_EXPONENTIAL_TO_M) * (1.0 + distance - _EXPONENTIAL_TO_M)


@kernel
def score(boat: Motion, target: Floats, weights: Weights, closing: bool) -> float:
    """With `closing`, the heading and speed asked for are those that would close the position error.

    Against the plan's own heading and speed, any correction costs more than it gains within the
    look-ahead, and the boat settles up to a metre off the line.
    """
    ahead, left = offsets(target, boat.x, boat.y)
    along, across = target[T_SPEED] - target[T_DRIFT_ALONG], -target[T_DRIFT_LEFT]
    if closing:
        pace = max(along, weights.steerage_mps)
        along -= min(max(ahead / _CLOSING_TIME_S, -_MAX_CATCH_UP * pace), pace)
        across -= min(max(left / _CLOSING_TIME_S, -_MAX_CLOSING_SLOPE * pace), _MAX_CLOSING_SLOPE * pace)
    wanted = target[T_COURSE] + math.atan2(across, max(along, weights.steerage_mps))
    slip = boat.sway / max(boat.surge, weights.steerage_mps)
    heading_error = abs(wrap(boat.yaw + slip - wanted))
    speed_error = abs(boat.surge - math.sqrt(max(along, 0.0) ** 2 + across * across))
    distance = _distance_term(math.sqrt(ahead * ahead + left * left))
    return weights.distance * distance + weights.heading * heading_error + weights.speed * speed_error
