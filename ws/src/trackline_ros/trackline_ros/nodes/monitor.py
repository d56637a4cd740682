"""Pictures for RViz, and its goal tool."""

import time
from functools import partial
from importlib.util import find_spec
from typing import Any

from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid
from rclpy.action import ActionClient
from trackline_interfaces.action import RunMission
from visualization_msgs.msg import MarkerArray

from trackline import topics
from trackline.links.rviz import layers
from trackline.links.rviz.goal_tool import GoalTool, Recall
from trackline.links.rviz.markers import write_chart, write_markers, write_transform
from trackline.links.rviz.scene import Scene
from trackline.tasks.mission import Mission
from trackline_ros.caller import MALFORMED
from trackline_ros.host import LATCHED, RosHost, make


class MonitorNode:
    def __init__(self, host: RosHost) -> None:
        site, node = host.parameters.site("monitor"), host.node
        self._host = host
        self._has_been_watched = False
        self._scene = Scene(site, node.get_namespace().strip("/"))
        self._tool = GoalTool(self._scene)
        self._goals: list[Any] = []  # handles of the trips that have not ended
        self._client = ActionClient(node, RunMission, topics.RUN_MISSION)
        host.closing.callback(self._client.destroy)
        self._layers = [
            (one, node.create_publisher(MarkerArray, one.topic, LATCHED)) for one in layers.layers()
        ]
        if site.chart is not None:
            node.create_publisher(OccupancyGrid, layers.CHART, LATCHED).publish(write_chart(make, site.chart))
        for topic in (*layers.HEARD, topics.REMAINING):
            host.subscribe(topic, self._hear)
        if find_spec("tf2_msgs") is not None:
            self._broadcast_pose()
        node.create_subscription(PoseStamped, layers.GOAL, self._on_click, 1)
        host.wall_timer(layers.TICK_S, self._draw)

    def _hear(self, message: object) -> None:
        self._scene.hear(time.monotonic(), message)

    def _broadcast_pose(self) -> None:
        from tf2_msgs.msg import TFMessage

        publisher = self._host.node.create_publisher(TFMessage, layers.TF, 100)
        self._host.subscribe(topics.ODOMETRY, lambda pose: publisher.publish(write_transform(make, pose)))

    def _draw(self) -> None:
        for layer, publisher in self._layers:
            is_watched = publisher.get_subscription_count() > 0
            if is_watched and not self._has_been_watched:
                self._has_been_watched = True
                self._host.subscribe(layers.HEARD_FOR_A_VIEWER, self._hear)
            try:
                if (shapes := layer.news(self._scene, time.monotonic(), is_watched=is_watched)) is not None:
                    publisher.publish(write_markers(make, shapes, self._scene.pen_m))
            except MALFORMED as error:
                self._host.note_malformed(layer.topic, error)

    def _on_click(self, click: Any) -> None:
        place, is_served = (click.pose.position.x, click.pose.position.y), self._client.server_is_ready()
        self._obey(self._tool.on_click(time.monotonic(), click.header.frame_id, place, is_served=is_served))

    def _obey(self, order: Mission | Recall | None) -> None:
        if isinstance(order, Mission):
            answer = self._client.send_goal_async(RunMission.Goal(**order.goal_fields(make)))
            answer.add_done_callback(partial(self._on_answer, order))
        elif isinstance(order, Recall):
            for goal in self._goals:
                goal.cancel_goal_async()

    def _on_answer(self, trip: Mission, answer: Any) -> None:
        self._goals.append(goal := answer.result())
        goal.get_result_async().add_done_callback(partial(self._on_result, trip, goal))

    def _on_result(self, trip: Mission, goal: Any, future: Any) -> None:
        self._goals.remove(goal)
        ending, now = future.result(), time.monotonic()
        was_recalled = ending.status == GoalStatus.STATUS_CANCELED
        self._obey(self._tool.on_ended(now, trip, ending.result.rejection, was_recalled=was_recalled))
