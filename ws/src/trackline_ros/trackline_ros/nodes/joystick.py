"""`joy` in, `helm/manual` out. The helm obeys it only in manual."""

from typing import Any

from sensor_msgs.msg import Joy

from trackline import topics
from trackline.links.joystick import JoystickOptions, command_of
from trackline_ros.host import RosHost

_JOY = "joy"


class JoystickNode:
    def __init__(self, host: RosHost) -> None:
        self._host, self._options = host, host.parameters.options(JoystickOptions)
        self._publish = host.publisher(topics.MANUAL_HELM)
        host.listen(Joy, _JOY, self._on_joy)

    def _on_joy(self, joy: Any) -> None:
        self._publish(command_of(self._host.now(), self._options, joy.axes, joy.buttons))
