"""An autopilot's speed and turn-rate loops: feed-forward plus PI, tuned for the hull as an owner would."""

import math

from trackline.emulation.hull import Hull
from trackline.timing import TICK_S
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

_ACCELERATION_MPS2 = 1.0  # ATC_ACCEL_MAX
_LOITER_RADIUS_M = 2.0  # LOIT_RADIUS
_LOITER_GAIN = 0.5  # m/s for each metre outside it
_CRUISE_THROTTLE, _TRIAL_STEERING = 0.5, 0.3


class _Loop:
    """The gains are multiples of the feed-forward."""

    def __init__(self, feed_forward: float, proportional: float, integral: float) -> None:
        self._feed_forward, self._proportional, self._integral = feed_forward, proportional, integral
        self.sum = 0.0

    def output(self, target: float, measured: float) -> float:
        error = target - measured
        output = self._feed_forward * (target + self._proportional * error + self._integral * self.sum)
        if abs(output) < 1.0 or output * error < 0:
            self.sum += error * TICK_S
        return min(max(output, -1.0), 1.0)


class RoverLoops:
    """Turn rates are clockwise. Speed is over the ground and along the bow."""

    def __init__(self, hull: Hull) -> None:
        self._hull = hull
        self.top_speed_mps = self._trial(1.0, 0.0).surge
        self._speed = _Loop(_CRUISE_THROTTLE / self._trial(_CRUISE_THROTTLE, 0.0).surge, 1.0, 0.5)
        self._turn = _Loop(
            _TRIAL_STEERING / -self._trial(_CRUISE_THROTTLE, _TRIAL_STEERING).yaw_rate, 0.4, 0.8
        )
        self._target_mps = 0.0

    def relax(self) -> tuple[float, float]:
        self._speed.sum = self._turn.sum = 0.0
        self._target_mps = self._ahead_mps()
        return 0.0, 0.0

    def follow(self, speed_mps: float, clockwise: float) -> tuple[float, float]:
        """Throttle, and steering to starboard."""
        most = _ACCELERATION_MPS2 * TICK_S
        self._target_mps += min(max(speed_mps - self._target_mps, -most), most)
        turning = -self._hull.readings.heading.yaw_rate
        return self._speed.output(self._target_mps, self._ahead_mps()), self._turn.output(clockwise, turning)

    def loiter(self, x: float, y: float) -> tuple[float, float]:
        state = self._hull.readings.truth.state
        outside_m = math.hypot(x - state.x, y - state.y) - _LOITER_RADIUS_M
        if outside_m <= 0:
            return self.follow(0.0, 0.0)
        to_starboard = math.remainder(state.yaw - math.atan2(y - state.y, x - state.x), math.tau)
        return self.follow(min(_LOITER_GAIN * outside_m, self.top_speed_mps), 0.5 * to_starboard)

    def _ahead_mps(self) -> float:
        state = self._hull.readings.truth.state
        return state.east_mps * math.cos(state.yaw) + state.north_mps * math.sin(state.yaw)

    def _trial(self, throttle: float, steering: float) -> Motion:
        model, boat = model_of(self._hull.scenario.site.vessel), Motion()
        for _ in range(1000):
            boat = step(model, boat, throttle, steering, Departure(), TICK_S)
        return boat
