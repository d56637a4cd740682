"""The helm alone, on the wall clock, as on a boat."""

import math

import pytest
from rcl_interfaces.srv import DescribeParameters, GetParameters, SetParameters
from rclpy.parameter import Parameter
from trackline_interfaces.msg import HelmCommand, HelmStatus
from trackline_interfaces.srv import SetPilotingMode

from ros.harness import LATCHED, graph
from trackline.launching.nodes import NodeSpec
from trackline.ros_forms import seconds

TIMEOUT_S = 2.0


@pytest.fixture(scope="module")
def boat(world):
    with graph([NodeSpec("helm", {"world": world, "helm.command_timeout_s": int(TIMEOUT_S)})]) as client:
        client.listen(HelmCommand, "helm/command")
        client.listen(HelmStatus, "helm/status", LATCHED)
        client.sources = {
            name: client.publisher(HelmCommand, f"helm/{name}") for name in ("manual", "autonomous")
        }
        client.next("helm/command")
        yield client


def set_mode(boat, mode):
    return boat.call(SetPilotingMode, "helm/set_mode", mode=mode)


def send(boat, source, throttle):
    command = HelmCommand(throttle=throttle, rudder=0.25)
    command.header.stamp = boat.node.get_clock().now().to_msg()
    boat.sources[source].publish(command)
    return seconds(command.header.stamp)


@pytest.mark.parametrize(("mode", "passed"), [("standby", 0.0), ("manual", 0.3), ("autonomous", 0.7)])
def test_only_whoever_has_the_boat_is_heard(boat, mode, passed):
    assert set_mode(boat, mode).success
    began_s = boat.node.get_clock().now().nanoseconds / 1e9
    throttles = []
    while throttles.count(passed) < 5 and len(throttles) < 1000:
        send(boat, "manual", 0.3)
        send(boat, "autonomous", 0.7)
        command = boat.next("helm/command", lambda command: seconds(command.header.stamp) > began_s)
        throttles.append(command.throttle)
    assert set(throttles) | {0.0} == {0.0, passed}


def test_a_stale_command_gives_zero_thrust(boat):
    set_mode(boat, "manual")
    sent_s = []  # until one gets through: the topic is best effort
    boat.next("helm/command", lambda c: c.throttle == 0.5 or sent_s.append(send(boat, "manual", 0.5)))
    late = boat.next("helm/command", lambda command: seconds(command.header.stamp) > sent_s[-1] + TIMEOUT_S)
    assert (late.throttle, late.rudder) == (0.0, 0.0)
    assert boat.next("helm/status", lambda status: "stale" in status.problem).mode == "manual"


def test_a_command_that_is_not_a_number_gives_zero_thrust(boat):
    set_mode(boat, "manual")
    boat.next(
        "helm/status", lambda status: send(boat, "manual", math.nan) and "not a number" in status.problem
    )
    assert boat.next("helm/command").throttle == 0.0


def test_an_unknown_mode_is_refused(boat):
    response = set_mode(boat, "auto")
    assert not response.success
    assert response.message == "the mode 'auto' is not one of standby, manual, autonomous"


def test_settings_are_declared_parameters(boat):
    names = ["helm.command_timeout_s"]
    (described,) = boat.call(DescribeParameters, "helm/describe_parameters", names=names).descriptors
    (limits,) = described.floating_point_range
    assert described.description == "Older commands give zero thrust [s]"
    assert (limits.from_value, limits.to_value) == (0.1, 5.0)
    assert boat.call(GetParameters, "helm/get_parameters", names=names).values[0].double_value == TIMEOUT_S
    change = [Parameter(names[0], value=1.0).to_parameter_msg()]
    assert not boat.call(SetParameters, "helm/set_parameters", parameters=change).results[0].successful


def test_ctrl_c_leaves_the_actuators_at_zero(world):
    with graph([NodeSpec("helm", {"world": world, "helm.command_timeout_s": 5.0})]) as boat:
        boat.listen(HelmCommand, "helm/command")
        boat.sources = {"manual": boat.publisher(HelmCommand, "helm/manual")}
        set_mode(boat, "manual")
        boat.next("helm/command", lambda command: send(boat, "manual", 0.5) and command.throttle == 0.5)
        heard = boat.heard["helm/command"]
        boat.interrupt("helm", lambda: heard and heard[-1].throttle == 0.0)
        assert heard[-1].throttle == 0.0
