"""How a boat should be moving through the water, from its helm commands alone."""

import math

from trackline.compiled import Floats
from trackline.vessel.dynamics import Departure, Motion, step


class Reckoning:
    """It starts at rest. Its velocities forget the past, so errors do not build up."""

    def __init__(self, model: Floats, longest_step_s: float = 0.25) -> None:
        self._model, self._longest_step_s = model, longest_step_s
        self._controls = (0.0, 0.0)
        self.motion = Motion()

    def steer(self, throttle: float, rudder: float) -> None:
        """Controls that are not finite leave the last ones in force."""
        if math.isfinite(throttle) and math.isfinite(rudder):
            self._controls = float(throttle), float(rudder)

    def advance(self, dt: float) -> Motion:
        """The motion `dt` later, with its pose measured from the pose that the boat has now."""
        boat, steps = Motion(0.0, 0.0, 0.0, *self.motion[3:]), math.ceil(dt / self._longest_step_s)
        for _ in range(steps):
            boat = step(self._model, boat, *self._controls, Departure(), dt / steps)
        self.motion = boat
        return boat
