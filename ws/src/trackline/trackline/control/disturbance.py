"""The windowed disturbance estimate: what moved the boat, beyond what its controls explain."""

import math
from collections import deque

import numpy as np

from trackline.compiled import Floats
from trackline.messages import CurrentEstimate, HelmCommand, Odometry
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import Reckoning

_STRIDE_S = 1.0  # the window is kept as strides this long, each well above the noise of a fix
_LONGEST_SILENCE_S = 2.0
_TELLING_SPREAD = 0.05  # share of the modelled runs' variance; less is the controller answering noise
_TELLING_TURN = 0.05  # rad in a stride
_SHORT_WINDOW = 5  # strides; until then a prior counts too
_RUN_SIGMA_M = 0.3
_PRIOR_LIFE_S = 5.0
_GAIN_MEMORY = 0.995  # of the evidence so far, at each stride that adds to it


class _Gain:
    """The ratio of real to modelled, by least squares from a prior of 1."""

    def __init__(self, prior: float, low: float, high: float) -> None:
        self._squares = self._products = prior
        self._low, self._high = low, high
        self.value = 1.0

    def add(self, square: float, product: float) -> None:
        self._squares = _GAIN_MEMORY * self._squares + square
        self._products = _GAIN_MEMORY * self._products + product
        self.value = min(max(self._products / self._squares, self._low), self._high)


class DriftFilter:
    """Replays the applied controls along the measured heading, and fits the rest by least squares.

    Over the window, ground run = speed_gain * modelled run + drift * time. Without the gain, a hull
    slower than its model would read as a current that swings round with every turn.
    """

    def __init__(self, model: Floats, window_s: float, enabled: bool) -> None:
        self._reckoning = Reckoning(model)
        self._enabled = enabled
        self._strides: deque[Floats] = deque(maxlen=math.ceil(window_s / _STRIDE_S))
        self._stride = np.zeros(7)  # time, modelled run (2), real run (2), modelled turn, real turn
        self._last: Odometry | None = None
        self._speed_gain, self._turn_gain = _Gain(4.0, 0.7, 1.4), _Gain(0.1, 0.5, 2.0)
        self.drift = (0.0, 0.0)
        self.prior: CurrentEstimate | None = None

    @property
    def departure(self) -> Departure:
        # Steady speed goes about as the cube root of thrust over drag.
        return Departure(1.0, self._speed_gain.value**-3, self._turn_gain.value, 0.0, *self.drift)

    @property
    def motion(self) -> Motion:
        """The measured pose and turn rate, with the modelled speed through the water."""
        if self._last is None:
            return self._reckoning.motion
        last, boat, gain = self._last, self._reckoning.motion, self._speed_gain.value
        return Motion(
            last.x,
            last.y,
            last.yaw,
            gain * boat.surge,
            gain * boat.sway,
            last.yaw_rate,
            boat.port,
            boat.starboard,
        )

    def on_helm_command(self, command: HelmCommand) -> None:
        self._reckoning.steer(command.throttle, command.rudder)

    def restart(self) -> None:
        """Forget the window: until now the boat may have been tied up or towed."""
        self._strides.clear()
        self._stride[:] = 0.0
        self._lean_on_prior()

    def add(self, odometry: Odometry) -> None:
        last, self._last = self._last, odometry
        if last is None or not 0 < odometry.time_s - last.time_s <= _LONGEST_SILENCE_S:
            self._adopt_speed(odometry)
            return
        dt = odometry.time_s - last.time_s
        turned = math.remainder(odometry.yaw - last.yaw, math.tau)
        boat = self._reckoning.advance(dt)
        # Only the length and slip of the modelled run are used, so heading error is never read as current.
        direction = last.yaw + 0.5 * (turned - boat.yaw)
        cos, sin = math.cos(direction), math.sin(direction)
        run = (boat.x * cos - boat.y * sin, boat.x * sin + boat.y * cos)
        self._stride += (dt, *run, odometry.x - last.x, odometry.y - last.y, boat.yaw, turned)
        if self._stride[0] >= _STRIDE_S - 1e-6:
            self._strides.append(self._stride.copy())
            self._stride[:] = 0.0
            if self._enabled:
                self._fit()

    def _adopt_speed(self, odometry: Odometry) -> None:
        east, north = odometry.east_mps - self.drift[0], odometry.north_mps - self.drift[1]
        surge = east * math.cos(odometry.yaw) + north * math.sin(odometry.yaw)
        self._reckoning.motion = self._reckoning.motion._replace(
            surge=max(surge, 0.0) / self._speed_gain.value
        )

    def _fit(self) -> None:
        strides = np.array(self._strides)
        dt, modelled, real = strides[:, 0], strides[:, 1:3], strides[:, 3:5]
        # The gain shows only where speed or heading changed. It is the hull's, so it outlives the window.
        spread = modelled - np.outer(dt, modelled.sum(axis=0) / dt.sum())
        if (spread**2).sum() > _TELLING_SPREAD * (modelled**2).sum():
            self._speed_gain.add(float((spread**2).sum()) / len(dt), float((spread * real).sum()) / len(dt))
        asked, turned = strides[-1, 5:].tolist()
        if abs(asked) > _TELLING_TURN:
            self._turn_gain.add(asked * asked, asked * turned)
        east, north = (real - self._speed_gain.value * modelled).sum(axis=0) / dt.sum()
        self.drift = (float(east), float(north))
        self._lean_on_prior()

    def _lean_on_prior(self) -> None:
        prior, last, strides = self.prior, self._last, len(self._strides)
        if prior is None or last is None or not self._enabled or strides >= _SHORT_WINDOW:
            return
        if abs(last.time_s - prior.time_s) <= _PRIOR_LIFE_S:
            own = 1.0 - 1.0 / (1.0 + prior.variance * (strides * _STRIDE_S / _RUN_SIGMA_M) ** 2)
            east, north = prior.east_mps, prior.north_mps
            self.drift = (east + own * (self.drift[0] - east), north + own * (self.drift[1] - north))
