"""A meeting with a vessel under way, as the rules of the road name it, and what the boat does about it."""

from dataclasses import dataclass
from enum import StrEnum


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
