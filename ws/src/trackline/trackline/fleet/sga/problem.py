"""A team, its actions, and the sea in which it samples: currents at every depth, and the floor."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Floats, kernel
from trackline.world.sampling.information import InformationMap

DRY = -1.0  # the floor where no depth is allowed
# The columns of a sequence of actions. Each lasts until its END, so that changing how long one lasts does not
# move all the later ones. The last lasts to the end of the plan.
HEADING, THRUST, END, DEPTH = range(4)  # radians from the map's x axis; share of top speed; seconds; metres


class Ocean(NamedTuple):
    """Two square grids that share a south-west corner. Row 0 is in the south."""

    velocity: NDArray[np.float32]  # by time, row, column, level and axis, at the nodes; 2 by 2 at least
    times: Floats  # rising, from the departure; two at least. The last currents hold for ever
    depths: Floats  # of the levels, rising
    cell_m: float
    floor: NDArray[np.float32]  # the greatest depth allowed anywhere in each cell; all is dry beyond
    floor_cell_m: float
    west: float
    south: float


@kernel
def bracket(axis: Floats, value: float, hint: int) -> tuple[int, float]:
    """The entry at or before a value, sought from `hint`, and the share of the way to the next."""
    if len(axis) == 1:
        return 0, 0.0
    while hint > 0 and value < axis[hint]:
        hint -= 1
    while hint < len(axis) - 2 and value > axis[hint + 1]:
        hint += 1
    return hint, min(max((value - axis[hint]) / (axis[hint + 1] - axis[hint]), 0.0), 1.0)


@kernel
def current(
    ocean: Ocean, x: float, y: float, time: tuple[int, float], depth: tuple[int, float]
) -> tuple[float, float]:
    """Linear in all four. The time and the depth come from `bracket`."""
    velocity, (step, later), (level, deeper) = ocean.velocity, time, depth
    across = min(max((x - ocean.west) * (1.0 / ocean.cell_m), 0.0), velocity.shape[2] - 1.000001)
    up = min(max((y - ocean.south) * (1.0 / ocean.cell_m), 0.0), velocity.shape[1] - 1.000001)
    # Unsigned, so that Numba does not test every index for counting from the end.
    row, column, one = np.uint64(up), np.uint64(across), np.uint64(1)
    across, up = across - column, up - row
    east = north = 0.0
    for k in range(2):
        for d in range(2 if deeper > 0.0 else 1):
            share = (later if k else 1.0 - later) * (deeper if d else 1.0 - deeper)
            t, z = np.uint64(step + k), np.uint64(level + d)
            for r, part in ((row, share * (1.0 - up)), (row + one, share * up)):
                left, right = part * (1.0 - across), part * across
                east += left * velocity[t, r, column, z, 0] + right * velocity[t, r, column + one, z, 0]
                north += left * velocity[t, r, column, z, 1] + right * velocity[t, r, column + one, z, 1]
    return east, north


@kernel
def least_floor(ocean: Ocean, x0: float, y0: float, x1: float, y1: float) -> float:
    """The greatest depth that is allowed throughout the box round a straight run."""
    floor, per_m = ocean.floor, 1.0 / ocean.floor_cell_m
    left, right = (min(x0, x1) - ocean.west) * per_m, (max(x0, x1) - ocean.west) * per_m
    low, high = (min(y0, y1) - ocean.south) * per_m, (max(y0, y1) - ocean.south) * per_m
    if not (left >= 0.0 and low >= 0.0 and right < floor.shape[1] and high < floor.shape[0]):
        return DRY
    least = floor[int(low), int(left)]
    for row in range(int(low), int(high) + 1):
        for column in range(int(left), int(right) + 1):
            least = min(least, floor[row, column])
    return float(least)


class Vehicle(NamedTuple):
    """It draws hotel_w + drive_w * thrust^3, and starts at its least depth."""

    x: float
    y: float
    speed_mps: float
    min_depth_m: float = 0.0
    max_depth_m: float = 0.0
    climb_mps: float = 0.1
    battery_j: float = math.inf
    hotel_w: float = 0.0
    drive_w: float = 0.0
    dive_j_per_m: float = 0.0  # down and up again

    def endurance_s(self, duration_s: float) -> float:
        """As much of a plan as its battery lasts, adrift."""
        return min(duration_s, self.battery_j / self.hotel_w) if self.hotel_w else duration_s

    def steady_thrust(self, duration_s: float) -> float:
        """The most that its battery can keep up throughout."""
        spare_w = max(self.battery_j / duration_s - self.hotel_w, 0.0)
        return min(1.0, math.cbrt(spare_w / self.drive_w)) if self.drive_w else 1.0


@dataclass(frozen=True)
class Deployment:
    ocean: Ocean
    worth: InformationMap  # its cell size sets how far from itself a sample tells anything
    vehicles: tuple[Vehicle, ...]
    duration_s: float
    step_s: float  # the longest step of a rollout
