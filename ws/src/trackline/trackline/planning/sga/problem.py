"""A team, its actions, and the sea in which it samples."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from trackline.planning.sga.ocean import Ocean
from trackline.world.sampling.information import InformationMap

# The columns of a sequence of actions. Each lasts until its END, so that changing how long one lasts does not
# move all the later ones. The last lasts to the end of the plan.
HEADING, THRUST, END, DEPTH = range(4)  # radians from the map's x axis; share of top speed; seconds; metres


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
