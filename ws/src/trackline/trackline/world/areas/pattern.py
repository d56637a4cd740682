"""How an operator wants an area covered."""

import math
from dataclasses import dataclass

import numpy as np

from trackline.compiled import Floats
from trackline.errors import InputError

MIN_SPACING_M = 0.1


@dataclass(frozen=True)
class Side:
    """How far a sonar sees to one side: no further than a range, nor than an angle from straight down."""

    range_m: float = math.inf
    angle: float | None = None


@dataclass(frozen=True)
class Swath:
    """Lines are sailed either way, so only what both sides see can be counted on."""

    port: Side
    starboard: Side
    overlap: float = 0.2  # the share of each side's reach that is not counted on
    nadir_m: float = 0.0  # unseen, to each side of the track

    def __post_init__(self) -> None:
        for name, side in (("port", self.port), ("starboard", self.starboard)):
            if not side.range_m > 0 or not (side.angle or (side.angle is None and side.range_m < math.inf)):
                raise InputError(
                    f"the swath needs a range or an angle to {name}: a line may be sailed either way, "
                    "so a sonar that looks to one side cannot be sure to cover anything"
                )
        if self.nadir_m and self.angle is not None:
            raise InputError("a nadir gap goes with a swath in metres, not degrees")
        if self.range_m < max(3.0 * self.nadir_m, 0.5 * MIN_SPACING_M):
            raise InputError(
                f"the narrower side, less overlap, must reach {0.5 * MIN_SPACING_M} m and 3 times nadir_m"
            )

    @property
    def range_m(self) -> float:
        return min(self.port.range_m, self.starboard.range_m) * (1.0 - self.overlap)

    @property
    def angle(self) -> float | None:
        return min((side.angle for side in (self.port, self.starboard) if side.angle), default=None)

    def reaches(self, below_sonar_m: Floats) -> Floats:
        slope = math.tan(self.angle or 0.5 * math.pi) * (1.0 - self.overlap)
        return np.minimum(np.maximum(below_sonar_m, 0.0) * slope, self.range_m)


@dataclass(frozen=True)
class Pattern:
    """Lines at `spacing_m` stop at the outline. Those for a `swath` go on until it has covered the edge."""

    spacing_m: float | None = None
    swath: Swath | None = None
    direction: float | None = None  # None takes the one with the least sailing
    run_in_m: float = 0.0
    run_out_m: float = 0.0
    cross_lines: int = 0
    margin_m: float | None = None  # from land and the fence; None leaves room to turn

    def __post_init__(self) -> None:
        if (self.spacing_m is None) == (self.swath is None):
            raise InputError("an area needs either spacing_m or swath")
        if self.spacing_m is not None and not MIN_SPACING_M <= self.spacing_m < math.inf:
            raise InputError(f"the spacing must be at least {MIN_SPACING_M} m (got {self.spacing_m:g})")

    @property
    def run_m(self) -> float:
        """Either end of a line may be its start, so both get the longer run."""
        return max(self.run_in_m, self.run_out_m)
