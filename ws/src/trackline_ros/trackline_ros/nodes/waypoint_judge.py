"""Tells an autopilot's waypoint follower which waypoint to steer for."""

from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry as OdometryMessage
from nav_msgs.msg import Path

from trackline import topics
from trackline.links.ros import channels
from trackline.links.ros.conversion import from_ros
from trackline.messages import Odometry
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.live import LiveJudge
from trackline.ros_forms import MAP_FRAME, header, point
from trackline_ros.host import Host, make


class WaypointJudgeNode:
    def __init__(self, host: Host) -> None:
        site = host.parameters.site("waypoints")
        self._host, self._frame = host, MAP_FRAME
        self._judge = LiveJudge(Handling(site.settings, site.vessel, site.policy), host.reporter())
        self._goals = host.node.create_publisher(PoseStamped, channels.CURRENT_GOAL, 10)
        host.listen(Path, channels.WAYPOINTS, self._on_path, 10)
        host.listen(OdometryMessage, topics.ODOMETRY, self._on_odometry)  # it may be an autopilot's

    def _on_path(self, path: Any) -> None:
        points = [(stamped.pose.position.x, stamped.pose.position.y) for stamped in path.poses]
        self._judge.on_waypoints(self._host.now(), points)
        self._frame = path.header.frame_id or MAP_FRAME

    def _on_odometry(self, message: Any) -> None:
        odometry = from_ros(Odometry, message)
        if (place := self._judge.on_odometry(odometry)) is not None:
            goal = PoseStamped(header=header(make, odometry.time_s, self._frame))
            goal.pose.position = point(make, *place)
            self._goals.publish(goal)
