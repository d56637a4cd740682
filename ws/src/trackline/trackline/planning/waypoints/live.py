"""The judge over a follower that is not ours: waypoints and odometry in, the current goal out."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from trackline.geometry.outlines import Point
from trackline.messages import Event, Odometry, Severity
from trackline.planning.waypoints.boat import Pose
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.judge import REACH_RADII, judged
from trackline.tasks.waypoints import Waypoints

_STEERAGE_SHARE = 0.25  # of the cruising speed; any slower, and the course over the ground is mostly noise
_ORBIT = 1.5 * math.pi
_ORBIT_REACHES = 4.0


class LiveJudge:
    def __init__(self, handling: Handling, report: Callable[[Event], None]) -> None:
        self._handling, self._report = handling, report
        self._judge = handling.judge(handling.boat())
        self._points, self._index = np.zeros((0, 2)), 0
        self._bearing, self._orbited = math.nan, 0.0

    def on_waypoints(self, now: float, points: Sequence[Point]) -> None:
        """None cancel those in hand, and a repeat changes nothing. Raises InputError."""
        given = np.array(Waypoints(tuple(points)).points if points else (), float).reshape(-1, 2)
        if not np.array_equal(given, self._points):
            self._points = given
            self._make_for(0)
            if len(given) and self._handling.warning:
                self._report(Event(now, Severity.WARNING, "no_policy", self._handling.warning))

    def on_odometry(self, odometry: Odometry) -> Point | None:
        """The goal to steer for. The last waypoint stays the goal once it is passed."""
        if not len(self._points) or not odometry.is_finite:
            return None
        pose = self._pose(odometry)
        while self._index < len(self._points):
            name = f"waypoint {self._index + 1} of {len(self._points)}"
            if judged(self._judge, pose, self._points, self._index)[0]:
                self._report(Event(odometry.time_s, Severity.INFO, "waypoint_passed", f"passed {name}"))
            elif self._is_orbiting(pose):
                text = f"gave up {name}: the boat circles it, so it turns wider than planner.turning_radius_m"
                self._report(Event(odometry.time_s, Severity.WARNING, "gave_up", text))
            else:
                break
            self._make_for(self._index + 1)
        x, y = self._points[min(self._index, len(self._points) - 1)].tolist()
        return x, y

    def _make_for(self, index: int) -> None:
        self._index, self._bearing, self._orbited = index, math.nan, 0.0

    def _pose(self, odometry: Odometry) -> Pose:
        _, x, y, course, speed = odometry.track_point
        least = _STEERAGE_SHARE * self._handling.speed_mps
        course = course if speed >= least else odometry.yaw
        return Pose(float(x), float(y), float(course), odometry.yaw_rate / max(speed, least))

    def _is_orbiting(self, pose: Pose) -> bool:
        east, north = self._points[self._index] - pose[:2]
        before, self._bearing = self._bearing, math.atan2(north, east)
        if (
            math.isnan(before)
            or math.hypot(east, north) > _ORBIT_REACHES * REACH_RADII * self._judge.radius_m
        ):
            self._orbited = 0.0
        else:
            self._orbited += math.remainder(self._bearing - before, math.tau)
        return abs(self._orbited) > _ORBIT
