"""Moving water or air, as a world describes it: for the simulator's truth, and for a forecast."""

import hashlib
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from trackline.compiled import Floats, kernel
from trackline.world.currents.field import CurrentField, current_at

_DATED_S = 1e9  # a clock that reads more than this tells the date


class Eddy(NamedTuple):
    """Still at its centre, fastest at `radius_m`, and gone by four times that."""

    x: float
    y: float
    radius_m: float
    speed_mps: float  # counter-clockwise


@dataclass(frozen=True, eq=False, repr=False)
class Gridded:
    """Currents from a file."""

    field: CurrentField
    outline: shapely.Geometry  # of what the file covers; beyond it the nearest value holds
    last_s: float
    dated_s: float | None = None  # the Unix time of its time zero, unless it is being replayed

    def __repr__(self) -> str:
        velocity, times, *layout = self.field
        return f"Gridded({hashlib.sha256(velocity.tobytes() + times.tobytes()).hexdigest()}, {layout})"


@dataclass(frozen=True)
class Flow:
    """A steady part and one that reverses like a tide, both the same everywhere; and parts that are not."""

    east_mps: float = 0.0
    north_mps: float = 0.0
    peak_east_mps: float = 0.0
    peak_north_mps: float = 0.0
    period_s: float = 44_712.0  # the principal lunar tide
    peak_at_s: float = 0.0
    eddies: tuple[Eddy, ...] = ()
    grid: Gridded | None = None

    def at(self, elapsed_s: float) -> tuple[float, float]:
        """Only the parts that are the same everywhere."""
        swing = math.cos(math.tau * (elapsed_s - self.peak_at_s) / self.period_s)
        return self.east_mps + swing * self.peak_east_mps, self.north_mps + swing * self.peak_north_mps

    def here(self, x: float, y: float, elapsed_s: float) -> tuple[float, float]:
        if not self.eddies and self.grid is None:
            return self.at(elapsed_s)
        east, north = self.along(np.array([[x, y, elapsed_s]]))[0].tolist()
        return east, north

    def along(self, points: Floats) -> Floats:
        """The velocity at each row of x, y and time."""
        times, index = np.unique(points[:, 2], return_inverse=True)
        velocity = np.array([self.at(t) for t in times.tolist()], np.float64)[index]
        for x, y, radius_m, speed_mps in self.eddies:
            east, north = (points[:, 0] - x) / radius_m, (points[:, 1] - y) / radius_m
            rate = speed_mps * np.exp(0.5 * (1.0 - east**2 - north**2))
            velocity[:, 0] -= rate * north
            velocity[:, 1] += rate * east
        if self.grid is not None:
            add_field(self.grid.field, np.ascontiguousarray(points, np.float64), velocity)
        return velocity

    def epoch_s(self, cast_off_s: float) -> float:
        """What the boat's clock reads at this flow's time zero."""
        dated_s = None if self.grid is None else self.grid.dated_s
        return dated_s if dated_s is not None and cast_off_s > _DATED_S else cast_off_s


STILL = Flow()


@kernel
def add_field(field: CurrentField, points: Floats, velocity: Floats) -> None:
    for i in range(len(points)):
        east, north = current_at(field, points[i, 0], points[i, 1], points[i, 2])
        velocity[i, 0] += east
        velocity[i, 1] += north
