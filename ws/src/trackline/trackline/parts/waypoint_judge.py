"""Says when each waypoint is reached: in the planning cycle, or over another autopilot's follower."""

from dataclasses import replace
from typing import Any

from trackline import topics
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import CurrentWaypoint, Goal, GoalKind, Odometry, PlanRequest, WaypointPath
from trackline.parts import Given
from trackline.planning.waypoints.follower import Follower
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.live import LiveJudge
from trackline.wiring import Host, Topic

_ODOMETRY = Topic(topics.ODOMETRY, Odometry, depth=5, best_effort=True)  # it may be an autopilot's


class WaypointJudgePart:
    def __init__(self, host: Host, given: Given) -> None:
        site = given.site
        handling = Handling(site.settings, site.vessel, site.policy)
        self._host, self._frame = host, ""
        self._follower = Follower(handling, site.settings.planner.horizon_s)
        self._live = LiveJudge(handling, host.publisher(topics.EVENTS))
        self._publish_target = host.publisher(topics.CURRENT_WAYPOINT)
        host.serve(topics.JUDGE, self._judge, _refuse)
        host.subscribe(topics.WAYPOINTS, self._on_path)
        host.subscribe(_ODOMETRY, self._on_odometry)

    def _judge(self, request: PlanRequest) -> PlanRequest:
        return replace(request, judged=self._follower.paths(request))

    def _on_path(self, path: WaypointPath) -> None:
        self._live.on_waypoints(self._host.now(), path.points)
        self._frame = path.frame

    def _on_odometry(self, odometry: Odometry) -> None:
        if (place := self._live.on_odometry(odometry)) is not None:
            self._publish_target(CurrentWaypoint(odometry.time_s, self._frame, place))


def _refuse(asked: Any, _: Exception) -> PlanRequest:
    """One that the planner will refuse in its turn."""
    return PlanRequest(asked.request, TrackPoint(0.0, 0.0, 0.0, 0.0, 0.0), Goal(GoalKind.FOLLOW))
