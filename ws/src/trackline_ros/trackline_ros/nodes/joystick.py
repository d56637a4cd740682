"""`joy` in, `helm/manual` out. The helm obeys it only in manual."""

from typing import Any

from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import Joy

from trackline.links.joystick import JoystickOptions, command_of
from trackline.topics import Topic
from trackline_ros.host import MALFORMED, Host

_JOY = "joy"


class JoystickNode:
    def __init__(self, host: Host) -> None:
        self._host, self._options = host, host.parameters.options(JoystickOptions)
        self._publish = host.publisher(Topic.MANUAL_HELM)
        host.node.create_subscription(Joy, _JOY, self._on_joy, qos_profile_sensor_data)

    def _on_joy(self, joy: Any) -> None:
        try:
            self._publish(command_of(self._host.now(), self._options, joy.axes, joy.buttons))
        except MALFORMED as error:
            self._host.note_malformed(_JOY, error)
