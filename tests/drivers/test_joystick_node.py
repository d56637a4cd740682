from sensor_msgs.msg import Joy
from trackline_interfaces.msg import HelmCommand

from ros.harness import graph
from trackline.launching.nodes import NodeSpec


def test_the_sticks_count_only_while_the_dead_man_button_is_held():
    with graph([NodeSpec("joystick", {"dead_man_button": 1})]) as client:
        client.listen(HelmCommand, "helm/manual")
        pad, joy = client.publisher(Joy, "joy"), Joy(axes=[0.25, 0.5], buttons=[1, 1])  # forward and left
        pad.publish(Joy())
        client.node.create_timer(0.02, lambda: pad.publish(joy))
        held = client.next("helm/manual")
        assert (held.throttle, held.rudder) == (0.5, -0.25)
        joy.buttons = [1, 0]
        assert client.next("helm/manual", lambda command: command.throttle == 0).rudder == 0
