"""Fixes and headings in, odometry out."""

import math

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.frame import LocalFrame
from trackline.messages import Fix, Heading, Odometry
from trackline.settings import NavigationSettings

_SURGE_NOISE = 0.25  # m/s per root second: how freely speed along the bow changes
_DRIFT_NOISE = 0.04  # the same for everything else that moves the boat
_POSITION_NOISE = 0.03  # m per root second
_YAW_NOISE = 0.01  # rad per root second
_GATE = 50.0  # squared standard deviations; a fix further off than this is a jump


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
        if not _finite(fix.time_s, x, y, fix.sigma_m):
            self.rejected += 1
            return
        sigma = max(fix.sigma_m, 0.01)
        if self._position is None or abs(fix.time_s - self._fix_s) > self._settings.sensor_timeout_s:
            self._position = _PositionFilter(fix.time_s, x, y, sigma)
        elif fix.time_s <= self._position.time_s:
            self.rejected += 1
            return
        else:
            self._position.advance(fix.time_s, self._yaw_at(0.5 * (self._position.time_s + fix.time_s)))
            if not self._position.correct(x, y, sigma):
                self.rejected += 1
                return
        if math.floor(fix.time_s / 10) != self._fix_s // 10:  # it changes by 0.01 degrees a kilometre
            self._convergence = self._frame.convergence(fix.latitude_deg, fix.longitude_deg)
        self._fix_s = fix.time_s

    def problem(self, now: float) -> str:
        """Why there is no odometry, or nothing."""
        timeout = self._settings.sensor_timeout_s
        if abs(now - self._fix_s) > timeout:
            return "no fix"
        if self._heading is None or abs(now - self._heading.time_s) > timeout:
            return "no heading"
        return ""

    def odometry(self, now: float) -> Odometry | None:
        if self._position is None or self._heading is None or self.problem(now):
            return None
        x, y, surge, drift_east, drift_north = self._position.state.tolist()
        yaw, dt = self._yaw_at(now), now - self._position.time_s
        east, north = surge * math.cos(yaw) + drift_east, surge * math.sin(yaw) + drift_north
        sigma = math.sqrt(max(self._position.covariance[0, 0], self._position.covariance[1, 1]))
        yaw = math.remainder(yaw, math.tau)
        return Odometry(now, x + east * dt, y + north * dt, yaw, east, north, self._heading.yaw_rate, sigma)

    def _yaw_at(self, time_s: float) -> float:
        if self._heading is None:
            return 0.0
        age = min(time_s - self._heading.time_s, self._settings.sensor_timeout_s)
        return self._heading.yaw + self._heading.yaw_rate * age + self._convergence


def _finite(*values: float) -> bool:
    return all(map(math.isfinite, values))
