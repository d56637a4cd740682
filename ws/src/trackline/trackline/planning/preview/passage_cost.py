"""The time and energy of sailing given legs steadily, in a known current."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.outlines import Point
from trackline.geometry.segment import Segment
from trackline.planning.pacing import CRAWL_SHARE, best_speed, cruising_speed
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.vessel.envelope import envelope_of
from trackline.vessel.power import drag_w
from trackline.vessel.power_fit import power_law_of
from trackline.world.currents.flow import Flow

_STEP_M = 200.0  # between looks at the current
# A boat with a rudder keeps station on bursts of throttle. Simulated, that costs as much as this share of
# top speed.
_CIRCLING = 0.53
_TRIED_SPEEDS = 25


@dataclass(frozen=True)
class Cost:
    distance_m: float = 0.0
    time_s: float = 0.0
    energy_j: float = 0.0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.distance_m + other.distance_m, self.time_s + other.time_s, self.energy_j + other.energy_j
        )


class Pricing:
    """Times count from casting off."""

    def __init__(self, settings: Settings, vessel: Vessel, current: Flow) -> None:
        self.envelope, self.current, self._law = envelope_of(vessel), current, power_law_of(vessel)
        self.cruise_mps = cruising_speed(settings, self.envelope)

    def can_hold(self, leg: Segment, time_s: float) -> bool:
        drift = self.current.here(*leg.point(0.5 * leg.length), time_s)
        return best_speed(self.envelope, *drift, leg.direction) > 0

    def passage(self, way: list[Point], turns_m: float, time_s: float, speed_mps: float = 0.0) -> Cost:
        """`turns_m` is what turning adds to the way, and is priced as a circle."""
        cost, speed = Cost(), speed_mps or self.cruise_mps
        for course in np.linspace(0.0, math.tau, 4, endpoint=False).tolist():
            cost += self._steady(way[0], course, max(turns_m, 0.0) / 4, speed, time_s)
        for leg in (Segment(*start, *end) for start, end in pairwise(way)):
            steps = math.ceil(leg.length / _STEP_M)
            for step in range(steps):
                middle = leg.point((step + 0.5) * leg.length / steps)
                cost += self._steady(middle, leg.direction, leg.length / steps, speed, time_s + cost.time_s)
        return cost

    def transit(self, way: list[Point], time_s: float, deadline_s: float) -> Cost:
        """At the one speed that takes the least energy and is in time, or else as fast as may be."""
        speeds: Floats = np.linspace(0.2, 1.5, _TRIED_SPEEDS) * self.envelope.top_speed_mps
        costs = [self.passage(way, 0.0, time_s, speed) for speed in speeds.tolist()]
        in_time = [cost for cost in costs if time_s + cost.time_s <= deadline_s]
        return min(in_time or costs[-1:], key=lambda cost: cost.energy_j)

    def hold(self, point: Point, duration_s: float, time_s: float) -> Cost:
        drift_mps = math.hypot(*self.current.here(*point, time_s))
        circling_mps = _CIRCLING * self.envelope.top_speed_mps if self.envelope.least_speed_mps else 0.0
        return Cost(0.0, duration_s, duration_s * self._power_w(max(drift_mps, circling_mps)))

    def _steady(self, point: Point, course: float, length_m: float, wanted_mps: float, time_s: float) -> Cost:
        east, north = self.current.here(*point, time_s)
        most = max(best_speed(self.envelope, east, north, course), CRAWL_SHARE * self.envelope.top_speed_mps)
        speed = min(wanted_mps, most)
        water_mps = math.hypot(speed * math.cos(course) - east, speed * math.sin(course) - north)
        return Cost(length_m, length_m / speed, self._power_w(water_mps) * length_m / speed)

    def _power_w(self, water_mps: float) -> float:
        return self._law.hotel_w + drag_w(self._law, min(water_mps, self._law.top_speed_mps))
