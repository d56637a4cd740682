"""The waypoint follower: the model boat's own track, without disturbances, as a plan for the controller."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.trajectory import CURVATURE, TrackPoint, Trajectory, advance
from trackline.messages import FollowedPath, PlanRequest, RoutePoint
from trackline.planning.pacing import next_speed
from trackline.planning.requests import is_finite
from trackline.planning.waypoints.boat import STEP_RADII, Boat, Pose, off_the_bow, steer
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.judge import judged

_EASINGS = (1.0, 0.7, 0.4, 0.0)  # shares of a turn, for a boat that has too little way on to make it all
_STRAIGHT = 1e-3  # of the tightest turn
_MOST_TURN = 2.1 * math.pi  # for one waypoint
_LONGEST_STEP_S = 1.0


class Course(NamedTuple):
    arcs: Floats  # one for each step
    passes: tuple[RoutePoint, ...]  # where each waypoint is ticked off

    def until(self, steps: int) -> "Course":
        """Its first steps."""
        end_s = Trajectory(self.arcs[:steps]).end_s
        return Course(self.arcs[:steps], tuple(point for point in self.passes if point.time_s <= end_s))

    @property
    def trajectory(self) -> Trajectory:
        """Steps that are alike are made one arc, to keep messages short."""
        is_new = np.r_[True, (np.abs(np.diff(self.arcs[:, CURVATURE:-1], axis=0)) > 1e-9).any(axis=1)]
        is_new |= np.abs(self.arcs[:, -2] - self.arcs[:, -3]) > 1e-9
        arcs = self.arcs[is_new]
        arcs[:, -1] = np.add.reduceat(self.arcs[:, -1], np.flatnonzero(is_new))
        return Trajectory(arcs)


class Follower:
    def __init__(self, handling: Handling, horizon_s: float) -> None:
        self._handling, self._horizon_s = handling, horizon_s

    def paths(self, request: PlanRequest) -> tuple[FollowedPath, ...]:
        if not can_follow(request):
            return ()
        boat = self._handling.boat(math.hypot(request.drift_east_mps, request.drift_north_mps))
        return tuple(FollowedPath(Trajectory(arcs), passes) for arcs, passes in self._courses(request, boat))

    def _courses(self, request: PlanRequest, boat: Boat) -> Iterator[Course]:
        """One course; or, if it passes the last waypoint, one for each way of going on from there."""
        for run_out in (0.0, 0.5 * math.pi, -0.5 * math.pi):
            course = self._course(request, boat, run_out)
            if course is not None:
                yield course
            if course is None or len(course.passes) < len(request.goal.waypoints):
                return

    def _course(self, request: PlanRequest, boat: Boat, run_out: float) -> Course | None:
        """None where the current is too much for it."""
        judge, points = self._handling.judge(boat), np.array(request.goal.waypoints, float)
        dt = min(STEP_RADII * boat.radius_m / self._handling.speed_mps, _LONGEST_STEP_S)
        now, curvature = TrackPoint(*map(float, request.start)), _curvature_at_start(request)
        arcs, passes, last_course = [], list[RoutePoint](), now.course
        for _ in range(math.ceil(self._horizon_s / dt)):
            pose = Pose(now.x, now.y, now.course, curvature)
            while len(passes) < len(points) and judged(judge, pose, points, len(passes))[0]:
                passes.append(RoutePoint(*now[:3]))
                last_course = now.course
            is_over = len(passes) == len(points)
            error = run_out if is_over else off_the_bow(pose, *points[len(passes)].tolist())
            wanted = steer(boat, curvature, error, max(now.speed, 0.5 * self._handling.speed_mps) * dt)
            paced = self._paced(request, now, wanted * (abs(wanted) * boat.radius_m > _STRAIGHT), dt)
            if paced is None or (not is_over and abs(now.course - last_course) > _MOST_TURN):
                return None
            curvature, speed = paced
            arcs.append((*now[:4], curvature, now.speed, speed, dt))
            place = advance(now.x, now.y, now.course, curvature, 0.5 * (now.speed + speed) * dt)
            now = TrackPoint(now.time_s + dt, *place, speed)
        return Course(np.array(arcs), tuple(passes))

    def _paced(
        self, request: PlanRequest, now: TrackPoint, curvature: float, dt: float
    ) -> tuple[float, float] | None:
        """As much of the turn as the boat can make, and its speed at the end."""
        drift = float(request.drift_east_mps), float(request.drift_north_mps)
        envelope, wanted = self._handling.envelope, float(self._handling.speed_mps)
        for share in _EASINGS:
            speed = next_speed(envelope, drift, now.course, share * curvature, now.speed, wanted, dt)
            if speed >= 0:
                return share * curvature, speed
        return None


def can_follow(request: PlanRequest) -> bool:
    return bool(request.goal.waypoints) and is_finite(request) and request.start.speed >= 0


def _curvature_at_start(request: PlanRequest) -> float:
    rest = request.previous and request.previous.after(request.start.time_s - 1e-3)
    return float(rest.arcs[0, CURVATURE]) if rest else 0.0
