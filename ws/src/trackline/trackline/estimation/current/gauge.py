"""Measures the current as the run over the ground less the run through the water."""

import cmath
import math

from trackline.messages import HelmCommand, Odometry
from trackline.sensors import WaterQuantity, WaterSample
from trackline.vessel.description import Vessel
from trackline.vessel.dynamics import Reckoning, model_of
from trackline.world.currents.model import CurrentSample

_STRIDE_S = 10.0
_LONGEST_SILENCE_S = 2.5
_FASTEST_MPS = 6.0  # anything more is a jump of the fix
_MODEL_DOUBT, _SENSOR_DOUBT = 0.02, 0.01  # shares of the run through the water
_LEAST_SIGMA_M = 0.02


class Gauge:
    """The run through the water is a speed sensor's while there is one, and otherwise the vessel model's."""

    def __init__(self, vessel: Vessel) -> None:
        self._reckoning = Reckoning(model_of(vessel))
        self._speed: WaterSample | None = None
        self.restart()

    def restart(self) -> None:
        """The next stride is dropped, since the model needs that long to catch up with the boat."""
        self._last: Odometry | None = None
        self._is_settled = False

    def on_helm_command(self, command: HelmCommand) -> None:
        self._reckoning.steer(command.throttle, command.rudder)

    def on_water(self, sample: WaterSample) -> None:
        if sample.quantity == WaterQuantity.SPEED and math.isfinite(sample.value):
            self._speed = sample

    def add(self, odometry: Odometry) -> CurrentSample | None:
        """The mean current of each stride, when it ends."""
        last, self._last = self._last, odometry
        if last is None or not 0 <= odometry.time_s - last.time_s <= _LONGEST_SILENCE_S:
            self._is_settled = False
            self._begin(odometry)
        elif odometry.time_s > last.time_s:
            self._extend(last, odometry)
        if odometry.time_s - self._first.time_s < _STRIDE_S - 1e-6:
            return None
        sample = self._measure(self._first, odometry) if self._is_settled else None
        self._is_settled = True
        self._begin(odometry)
        return sample

    def _begin(self, odometry: Odometry) -> None:
        self._first, self._run, self._doubt_m = odometry, 0j, 0.0

    def _extend(self, last: Odometry, odometry: Odometry) -> None:
        dt = odometry.time_s - last.time_s
        boat = self._reckoning.advance(dt)
        run, doubt = complex(boat.x, boat.y) * cmath.rect(1.0, -0.5 * boat.yaw), _MODEL_DOUBT
        if self._speed is not None and abs(odometry.time_s - self._speed.time_s) <= _LONGEST_SILENCE_S:
            run, doubt = complex(self._speed.value * dt, run.imag), _SENSOR_DOUBT
        self._run += run * cmath.rect(1.0, last.yaw + 0.5 * math.remainder(odometry.yaw - last.yaw, math.tau))
        self._doubt_m += doubt * abs(run)

    def _measure(self, first: Odometry, last: Odometry) -> CurrentSample | None:
        dt = last.time_s - first.time_s
        current = (complex(last.x - first.x, last.y - first.y) - self._run) / dt
        if abs(current) > _FASTEST_MPS:
            return None
        # Each fix ends one stride and begins the next, so its error is counted once.
        doubt_m = math.hypot(last.position_sigma_m, self._doubt_m, _LEAST_SIGMA_M)
        middle = first.time_s + dt / 2, (first.x + last.x) / 2, (first.y + last.y) / 2
        return CurrentSample(*middle, current.real, current.imag, (doubt_m / dt) ** 2)
