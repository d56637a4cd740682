"""Other vessels, and zones to keep out of: rectangles that move steadily."""

import math
from dataclasses import dataclass

MOORED_BELOW_MPS = 0.05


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
