"""Whether a waypoint counts as reached: two guards, then the policy's table, then the safe rule."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Floats, kernel
from trackline.planning.waypoints.boat import STEP_RADII, Pose, off_the_bow

Table = NDArray[np.uint8]
KEEP, TICK, UNSEEN = range(3)

# Distances are in turning radii. Policy files hold tables of this layout, so it is part of their format.
REACH_RADII = 2.5
SHAPE = (20, 17, 13, 16, 3)
CELLS = math.prod(SHAPE)
_ANGLE_BIN = 0.2
_NEXT_BIN_RADII = 0.75
_TURNING = 1.0 / 3.0  # of the tightest turn


class Judge(NamedTuple):
    table: Table
    radius_m: float  # of the boat's tightest turn
    fixed_m: float = 0.0  # an acceptance radius to use instead of the table; 0 for none
    guarded: bool = True  # False only to measure a plain acceptance radius, which can circle for ever


def untrained() -> Table:
    return np.full(CELLS, UNSEEN, np.uint8)


@dataclass(frozen=True, eq=False)
class Policy:
    """A trained table, or the reason that there is none."""

    table: Table = field(default_factory=untrained)
    lack: str = "no waypoint policy was given"  # empty for one that is trained

    @property
    def warning(self) -> str:
        return self.lack and f"{self.lack}, so waypoints are ticked off by the safe rule"


@kernel
def _cell(radius_m: float, pose: Pose, distance: float, bearing: float, x: float, y: float) -> int:
    """Where the state lies in the table, mirrored if need be so that the next goal is to port."""
    next_bearing = off_the_bow(pose, x, y)
    side = -1.0 if next_bearing < 0.0 else 1.0
    turning = side * pose.curvature * radius_m
    bins = (
        int(distance / radius_m / STEP_RADII),
        int(side * bearing / _ANGLE_BIN + 0.5 * SHAPE[1]),
        int(math.hypot(x - pose.x, y - pose.y) / radius_m / _NEXT_BIN_RADII),
        int(side * next_bearing / _ANGLE_BIN),
        0 if turning < -_TURNING else 2 if turning > _TURNING else 1,
    )
    cell = 0
    for axis in range(len(SHAPE)):
        cell = cell * SHAPE[axis] + min(bins[axis], SHAPE[axis] - 1)
    return cell


@kernel
def judged(judge: Judge, pose: Pose, points: Floats, index: int) -> tuple[bool, int]:
    """Whether to tick off that one of `points`, and the cell that was consulted, or -1."""
    radius = judge.radius_m
    distance = math.hypot(points[index, 0] - pose.x, points[index, 1] - pose.y)
    if distance > max(REACH_RADII * radius, judge.fixed_m):
        return False, -1
    bearing = off_the_bow(pose, points[index, 0], points[index, 1])
    ahead, abeam = distance * math.cos(bearing), abs(distance * math.sin(bearing))
    # No point inside the turning circle is more than a radius from it, so this ends every orbit.
    is_passed = judge.guarded and distance <= radius and ahead <= 0.5 * STEP_RADII * radius
    if index == len(points) - 1 and judge.guarded:  # with no turn to make, there is no cause to stop short
        return is_passed, -1
    if judge.fixed_m > 0.0:  # measured from the whole step, which could jump a small circle
        nearest = math.hypot(max(abs(ahead) - 0.5 * STEP_RADII * radius, 0.0), abeam)
        return is_passed or nearest <= judge.fixed_m, -1
    if is_passed or ahead <= 0.0 or abeam > radius:
        return is_passed, -1
    cell = _cell(radius, pose, distance, bearing, points[index + 1, 0], points[index + 1, 1])
    action = judge.table[cell]
    return bool(distance <= radius if action == UNSEEN else action == TICK), cell
