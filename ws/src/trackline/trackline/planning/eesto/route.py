"""A passage to be made, and a timed route with what it costs."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from trackline.compiled import Floats
from trackline.geometry.polyline import leg_lengths, path_length
from trackline.planning.eesto.costing import Costs, leg, pace
from trackline.vessel.power import PowerLaw, drag_w
from trackline.world.chart import OPEN_WATER, LandField, is_clear
from trackline.world.currents.field import CurrentField

_SAMPLES = 64  # to a leg, at least, and four to a cell of the field
_STRAIGHT_LEGS = 200
_STRAIGHT_SPEEDS = np.linspace(0.02, 0.99, 98)  # shares of top speed


@dataclass(frozen=True)
class Passage:
    """Places are in the map frame, and times on the clock of the current field."""

    start: tuple[float, float]
    goal: tuple[float, float]
    currents: CurrentField
    power: PowerLaw
    land: LandField = OPEN_WATER
    depart_s: float = 0.0
    deadline_s: float = math.inf
    margin_m: float = 0.0

    @property
    def distance_m(self) -> float:
        return math.dist(self.start, self.goal)


@dataclass(frozen=True, eq=False)
class Route:
    """The boat moves uniformly over the ground between waypoints."""

    waypoints: Floats  # rows of x, y and time
    energy_j: float
    water_speeds: Floats  # the greatest on each leg
    crosses_land: bool
    too_fast: bool

    @property
    def sailable(self) -> bool:
        return not (self.crosses_land or self.too_fast)

    @property
    def duration_s(self) -> float:
        return float(self.waypoints[-1, 2] - self.waypoints[0, 2])

    @property
    def length_m(self) -> float:
        return path_length(self.waypoints)

    def position(self, t: float) -> tuple[float, float]:
        x, y, times = self.waypoints.T
        return float(np.interp(t, times, x)), float(np.interp(t, times, y))

    def rest(self, t: float) -> Floats:
        """The waypoints from where the boat should be at that time."""
        return np.vstack([(*self.position(t), t), self.waypoints[self.waypoints[:, 2] > t]])


def appraise(
    waypoints: ArrayLike, currents: CurrentField, power: PowerLaw, land: LandField = OPEN_WATER
) -> Route:
    """Cost any timed path in any field, far more finely than the search does."""
    path = np.array(waypoints, np.float64, order="C")
    if (
        path.ndim != 2
        or path.shape[1] != 3
        or not np.isfinite(path).all()
        or (np.diff(path[:, 2]) <= 0).any()
    ):
        raise ValueError("waypoints must be finite rows of x, y and time, with the times rising")
    samples = max(_SAMPLES, math.ceil(4 * leg_lengths(path).max(initial=0.0) / currents.cell_m))
    costs = Costs(currents, power, power.top_speed_mps, samples, math.inf, 0.0)
    legs = range(len(path) - 1)
    drag, _, speeds = np.reshape([leg(costs, path, i, i + 1) for i in legs], (-1, 3)).T
    points = path[:, :2].tolist()
    clear = all(is_clear(land, *points[i], *points[i + 1], 0.0) for i in legs)  # type: ignore[call-arg]
    energy = float(drag.sum() + power.hotel_w * (path[-1, 2] - path[0, 2]))
    return Route(path, energy, speeds, not clear, bool((speeds > power.top_speed_mps).any()))


def straight_line(passage: Passage) -> Route | None:
    """At the best steady speed through the water that arrives in time, if any does. It may cross land."""
    path = np.linspace(
        (*passage.start, passage.depart_s), (*passage.goal, passage.depart_s), _STRAIGHT_LEGS + 1
    )
    power, paced = passage.power, []
    for speed in (power.top_speed_mps * _STRAIGHT_SPEEDS).tolist():
        pace(passage.currents, path, speed)
        if path[-1, 2] <= passage.deadline_s:
            paced.append((path.copy(), (drag_w(power, speed) + power.hotel_w) * (path[-1, 2] - path[0, 2])))
    for timed, _ in sorted(paced, key=lambda each: each[1]):
        route = appraise(timed, passage.currents, power, passage.land)
        if not route.too_fast:
            return route
    return None
