"""Fixes and headings in, odometry out."""

import math

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.frame import LocalFrame
from trackline.messages import Fault, NavigationStatus, Odometry
from trackline.sensors import Fix, Heading
from trackline.settings import NavigationSettings

_SURGE_NOISE = 0.25  # m/s per root second: how freely speed along the bow changes
_DRIFT_NOISE = 0.04  # the same for everything else that moves the boat
_POSITION_NOISE = 0.03  # m per root second
_YAW_NOISE = 0.01  # rad per root second
_GATE = 50.0  # squared standard deviations; a fix further off than this is a jump
_UNDER_WAY_MPS = 0.5  # below this a receiver may fairly repeat one position


class _PositionFilter:
    """A Kalman filter on x, y, speed along the bow, and drift east and north.

    Tying most of the velocity to the measured heading lets it follow a turn without lag.
    """

    def __init__(self, time_s: float, x: float, y: float, sigma: float) -> None:
        self.time_s = time_s
        self.state: Floats = np.array([x, y, 0.0, 0.0, 0.0])
        self.covariance: Floats = np.diag([sigma**2, sigma**2, 4.0, 1.0, 1.0])

    def advance(self, time_s: float, yaw: float) -> None:
        dt = time_s - self.time_s
        move = np.eye(5)
        move[0, 2], move[1, 2], move[0, 3], move[1, 4] = dt * math.cos(yaw), dt * math.sin(yaw), dt, dt
        noise = np.array([_POSITION_NOISE, _POSITION_NOISE, _SURGE_NOISE, _DRIFT_NOISE, _DRIFT_NOISE])
        self.time_s, self.state = time_s, move @ self.state
        self.covariance = move @ self.covariance @ move.T + np.diag(noise**2 * dt)

    def correct(self, x: float, y: float, sigma: float) -> bool:
        """False, with nothing changed, when the fix is too far off to believe."""
        surprise = np.array([x, y]) - self.state[:2]
        weight = np.linalg.inv(self.covariance[:2, :2] + sigma**2 * np.eye(2))
        if surprise @ weight @ surprise > _GATE:
            return False
        gain = self.covariance[:, :2] @ weight
        self.state = self.state + gain @ surprise
        covariance = self.covariance - gain @ self.covariance[:2]
        self.covariance = 0.5 * (covariance + covariance.T)
        return True


class Navigation:
    def __init__(self, settings: NavigationSettings, frame: LocalFrame) -> None:
        self._settings = settings
        self._frame = frame
        self._position: _PositionFilter | None = None
        self._fix_s = -math.inf
        self._heading: Heading | None = None  # filtered, from true east
        self._convergence = 0.0
        self._last_fix: Fix | None = None  # believed or not
        self._doubt: Fault | None = None  # what was wrong with that one
        self._jumped_s = -math.inf
        self.rejected = 0  # reports that were not finite, out of range, out of order or jumps

    def on_heading(self, heading: Heading) -> None:
        last = self._heading
        if not _finite(heading.time_s, heading.yaw, heading.yaw_rate, heading.sigma):
            self.rejected += 1
        elif last is None or abs(heading.time_s - last.time_s) > self._settings.sensor_timeout_s:
            self._heading = heading
        elif heading.time_s <= last.time_s:
            self.rejected += 1
        else:
            dt = heading.time_s - last.time_s
            expected = last.yaw + 0.5 * (last.yaw_rate + heading.yaw_rate) * dt
            variance = last.sigma**2 + _YAW_NOISE**2 * dt
            gain = variance / (variance + heading.sigma**2)
            yaw = expected + gain * math.remainder(heading.yaw - expected, math.tau)
            self._heading = Heading(heading.time_s, yaw, heading.yaw_rate, math.sqrt(variance * (1 - gain)))

    def on_fix(self, fix: Fix) -> None:
        x, y = self._frame.to_map(fix.latitude_deg, fix.longitude_deg)
        if not _finite(fix.time_s, x, y, fix.sigma_m) or fix.sigma_m > self._settings.max_sigma_m:
            self.rejected += 1
            self._doubt = None
            return
        if self._is_frozen(fix):
            self._doubt = Fault.FIX_FROZEN
            return
        sigma, last, self._last_fix = max(fix.sigma_m, 0.01), self._last_fix, fix
        if self._position is None or abs(fix.time_s - self._fix_s) > self._settings.sensor_timeout_s:
            if last is not None and self._has_jumped(x, y, fix.time_s - last.time_s):
                self._jumped_s = fix.time_s
            self._position = _PositionFilter(fix.time_s, x, y, sigma)
        elif fix.time_s <= self._position.time_s:
            self.rejected += 1
            return
        else:
            self._position.advance(fix.time_s, self._yaw_at(0.5 * (self._position.time_s + fix.time_s)))
            if not self._position.correct(x, y, sigma):
                self.rejected += 1
                self._doubt = Fault.FIX_JUMPED
                return
        if math.floor(fix.time_s / 10) != self._fix_s // 10:  # it changes by 0.01 degrees a kilometre
            self._convergence = self._frame.convergence(fix.latitude_deg, fix.longitude_deg)
        self._fix_s, self._doubt = fix.time_s, None

    def status(self, now: float) -> NavigationStatus:
        return NavigationStatus(now, self.fault(now))

    def fault(self, now: float) -> Fault | None:
        """Why there is no odometry. After a jump there is none until the new position has lasted."""
        timeout = self._settings.sensor_timeout_s
        if abs(now - self._fix_s) > timeout:
            return Fault.FIX_FROZEN if self._doubt == Fault.FIX_FROZEN else Fault.FIX_LOST
        if abs(now - self._jumped_s) < timeout:
            return Fault.FIX_JUMPED
        if self._heading is None or abs(now - self._heading.time_s) > timeout:
            return Fault.HEADING_LOST
        return None

    def odometry(self, now: float) -> Odometry | None:
        if self._position is None or self._heading is None or self.fault(now):
            return None
        x, y, surge, drift_east, drift_north = self._position.state.tolist()
        yaw, dt = self._yaw_at(now), now - self._position.time_s
        east, north = surge * math.cos(yaw) + drift_east, surge * math.sin(yaw) + drift_north
        sigma = math.sqrt(max(self._position.covariance[0, 0], self._position.covariance[1, 1]))
        yaw = math.remainder(yaw, math.tau)
        return Odometry(now, x + east * dt, y + north * dt, yaw, east, north, self._heading.yaw_rate, sigma)

    def _is_frozen(self, fix: Fix) -> bool:
        """A position repeated to the last digit is no news, if the boat was moving when it was new."""
        last = self._last_fix
        if last is None or self._position is None:
            return False
        if (fix.latitude_deg, fix.longitude_deg) != (last.latitude_deg, last.longitude_deg):
            return False
        if self._doubt == Fault.FIX_FROZEN:
            return True
        _, _, surge, east, north = self._position.state.tolist()
        yaw = self._yaw_at(self._position.time_s)
        return math.hypot(surge * math.cos(yaw) + east, surge * math.sin(yaw) + north) > _UNDER_WAY_MPS

    def _has_jumped(self, x: float, y: float, since_last_s: float) -> bool:
        """Whether fixes have kept coming, and kept far from where the boat was believed to be."""
        return (
            self._position is not None
            and self._doubt == Fault.FIX_JUMPED
            and abs(since_last_s) <= self._settings.sensor_timeout_s
            and math.dist((x, y), self._position.state[:2]) > self._settings.jump_m
        )

    def _yaw_at(self, time_s: float) -> float:
        if self._heading is None:
            return 0.0
        age = min(time_s - self._heading.time_s, self._settings.sensor_timeout_s)
        return self._heading.yaw + self._heading.yaw_rate * age + self._convergence


def _finite(*values: float) -> bool:
    return all(map(math.isfinite, values))
