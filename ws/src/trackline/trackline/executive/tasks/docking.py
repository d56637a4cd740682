"""Reaching a pose: a go-to with a heading, or a berth to stop in."""

import math

from trackline.executive.tasks.places import GoToWork
from trackline.executive.tasks.work import Warn
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, Odometry
from trackline.settings import Settings
from trackline.world.mission import Dock, GoTo

# Shares of the tolerances that are used; the rest is left for navigation error.
_RADIUS_SHARE, _HEADING_SHARE = 0.5, 0.7
_STOPPED_MPS = 0.25  # along the berth; no hull can stop a current from carrying it sideways


class PoseWork(GoToWork):
    def __init__(self, task: GoTo, boat: TrackPoint, settings: Settings, warn: Warn) -> None:
        kind = GoalKind.DOCK if isinstance(task, Dock) else GoalKind.POSE
        pose = Goal(kind, x=task.x, y=task.y, radius_m=task.radius_m, heading=task.heading or 0.0)
        super().__init__(pose, boat, settings.executive, warn)
        self._tolerance = _HEADING_SHARE * math.radians(settings.lattice.heading_tolerance_deg)
        self._has_arrived = False

    def on_odometry(self, odometry: Odometry) -> None:
        pose = self._circle
        way = odometry.east_mps * math.cos(pose.heading) + odometry.north_mps * math.sin(pose.heading)
        self._has_arrived |= (
            math.hypot(odometry.x - pose.x, odometry.y - pose.y) <= _RADIUS_SHARE * pose.radius_m
            and abs(math.remainder(odometry.yaw - pose.heading, math.tau)) <= self._tolerance
            and (pose.kind == GoalKind.POSE or abs(way) <= _STOPPED_MPS)
        )

    def advance(self, boat: TrackPoint, dt: float) -> bool:
        super().advance(boat, dt)
        return self._has_arrived or self.fell_short()
