"""Other vessels and zones, as rectangles that move steadily; and meetings with them."""

import math
from dataclasses import dataclass
from enum import StrEnum

MOORED_BELOW_MPS = 0.05


class Situation(StrEnum):
    """From the boat's point of view."""

    HEAD_ON = "head_on"
    CROSSING_GIVE_WAY = "crossing_give_way"
    CROSSING_STAND_ON = "crossing_stand_on"
    OVERTAKING = "overtaking"
    OVERTAKEN = "overtaken"

    @property
    def stands_on(self) -> bool:
        return self in (Situation.CROSSING_STAND_ON, Situation.OVERTAKEN)

    @property
    def is_crossing(self) -> bool:
        return self in (Situation.CROSSING_GIVE_WAY, Situation.CROSSING_STAND_ON)


class Conduct(StrEnum):
    STAND_ON = "stand_on"
    TURN_TO_STARBOARD = "turn_to_starboard"
    TURN_TO_PORT = "turn_to_port"
    SLOW_DOWN = "slow_down"
    KEEP_CLEAR = "keep_clear"  # getting on with the work, by a way that does so


@dataclass(frozen=True)
class Encounter:
    contact: str  # its name
    situation: Situation
    action: Conduct
    passing_m: float  # the safe distance from its hull
    closest_m: float  # to its hull, if both held their course and speed
    closest_in_s: float


@dataclass(frozen=True)
class Contact:
    """In the map frame. The position is the centre at `time_s`; the length lies along the course."""

    name: str
    time_s: float
    x: float
    y: float
    course: float
    speed: float
    width_m: float
    length_m: float
    doubt_m: float = 0.0  # added to each side of the hull for the age of its report, and included above

    @property
    def moored(self) -> bool:
        return abs(self.speed) < MOORED_BELOW_MPS

    def position(self, time_s: float) -> tuple[float, float]:
        run = self.speed * (time_s - self.time_s)
        return self.x + run * math.cos(self.course), self.y + run * math.sin(self.course)
