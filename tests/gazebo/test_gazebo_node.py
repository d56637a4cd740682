"""The Gazebo adapter, against a peer that stands where the bridge and the helm would."""

import math
from importlib import import_module

import pytest
from rclpy.qos import ReliabilityPolicy
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState, Imu, NavSatFix
from trackline_interfaces.msg import Event, HelmCommand, HelmStatus
from trackline_interfaces.srv import SetPilotingMode

from gazebo.files import BRIDGE, FOLDER
from ros.harness import LATCHED, graph
from trackline.geometry.angles import from_compass
from trackline.launching.nodes import NodeSpec
from trackline.links import gazebo
from trackline.ros_forms import stamp
from trackline_ros.host import make

THRUSTS = (gazebo.PORT_THRUST, gazebo.STARBOARD_THRUST)


class Peer:
    """Its Gazebo side is made from the bridge's configuration, and is reliable as the bridge is."""

    def __init__(self, client):
        self.client, self.time_s, self.yaw, self.modes = client, 1.0, 0.0, []
        self.kinds, self.publishers = {}, {}
        for name, entry in BRIDGE.items():
            package, _, kind = entry["ros_type_name"].split("/")
            self.kinds[name] = getattr(import_module(f"{package}.msg"), kind)
            if entry["direction"] == "ROS_TO_GZ":
                client.listen(self.kinds[name], name)
            else:
                self.publishers[name] = client.publisher(self.kinds[name], name)
        for kind, topic in ((NavSatFix, "fix"), (Imu, "heading"), (BatteryState, "battery")):
            client.listen(kind, topic)
        client.listen(Event, "events", LATCHED)
        client.node.create_service(SetPilotingMode, "helm/set_mode", self._on_set_mode)
        self.command = client.publisher(HelmCommand, "helm/command")
        self.status = client.publisher(HelmStatus, "helm/status", LATCHED)

    def _on_set_mode(self, request, response):
        self.modes.append(request.mode)
        return response

    def tick(self, helm=None, sensors=True):
        """A tenth of a second of Gazebo's time. Returns the thrusts last heard."""
        self.time_s += 0.101  # a little more than the node's period, so that it answers every tick
        now = stamp(make, self.time_s)
        if sensors:
            odometry, fix = (
                self.kinds[gazebo.ODOMETRY](),
                self.kinds[gazebo.FIX](latitude=46.31, longitude=-87.21),
            )
            odometry.header.stamp = fix.header.stamp = now
            fix.status.status = 0
            attitude = odometry.pose.pose.orientation
            attitude.z, attitude.w = math.sin(self.yaw / 2), math.cos(self.yaw / 2)
            odometry.twist.twist.angular.z = -0.25
            self.publishers[gazebo.ODOMETRY].publish(odometry)
            self.publishers[gazebo.FIX].publish(fix)
        if helm:
            command = HelmCommand(throttle=helm[0], rudder=helm[1])
            command.header.stamp = now
            self.command.publish(command)
        answers = self.client.heard[gazebo.CURRENT]
        answered = len(answers)
        self.publishers["/clock"].publish(Clock(clock=now))
        # Once the node is heard, time waits for it, so that a busy machine trips none of its time-outs.
        self.client.until(lambda: not answered or len(answers) > answered)
        for _ in range(5):
            self.client.executor.spin_once(0.001)
        return tuple(self.client.heard[name][-1].data for name in THRUSTS if self.client.heard[name])

    def until(self, condition, **ticking):
        self.client.until(lambda: condition(self.tick(**ticking)))

    def engage(self):
        self.until(lambda _: self.codes().count("boat_link_up") > self.codes().count("boat_link_lost"))
        self.status.publish(HelmStatus(mode="standby"))
        self.until(lambda thrusts: thrusts == (0, 0), helm=(1.0, 0.0))
        self.status.publish(HelmStatus(mode="manual"))
        self.until(lambda thrusts: min(thrusts) > 5, helm=(1.0, 0.0))

    def codes(self):
        return [event.code for event in self.client.heard["events"]]


@pytest.fixture(scope="module")
def peer():
    with graph([NodeSpec("gazebo", {"world": str(FOLDER / "lake.yaml"), "use_sim_time": True})]) as client:
        yield Peer(client)


@pytest.mark.parametrize("compass_deg", [0, 135, 250])
def test_the_sensors_come_out_as_a_drivers_would(peer, compass_deg):
    peer.yaw, heard = from_compass(compass_deg), peer.client.heard

    def has_turned(_):
        attitudes = [message.orientation for message in heard["heading"][-1:]]
        return any(2 * math.atan2(q.z, q.w) == pytest.approx(peer.yaw) for q in attitudes)

    peer.until(lambda thrusts: has_turned(thrusts) and heard["fix"] and heard["battery"])
    fix = heard["fix"][-1]
    assert heard["heading"][-1].angular_velocity.z == -0.25
    assert (fix.latitude, fix.longitude, fix.position_covariance[0]) == pytest.approx((46.31, -87.21, 0.0025))
    assert 0.9 < heard["battery"][-1].percentage <= 1


def test_the_bridge_can_hear_the_thrust_and_the_current(peer):
    peer.until(lambda thrusts: len(thrusts) == 2 and peer.client.heard[gazebo.CURRENT])
    current = peer.client.heard[gazebo.CURRENT][-1]
    assert (current.x, current.y, current.z) == pytest.approx((0.188, -0.068, 0), abs=1e-3)
    for name in (*THRUSTS, gazebo.CURRENT):
        (offer,) = peer.client.node.get_publishers_info_by_topic(f"/boat/{name}")
        assert offer.qos_profile.reliability == ReliabilityPolicy.RELIABLE


@pytest.mark.parametrize(
    ("helm", "newtons"),
    [((0.5, 0.25), (10.5, 3.5)), ((0.0, -0.5), (-4.2, 7.0)), ((math.nan, 0.0), (0.0, 0.0))],
)
def test_starboard_rudder_is_more_thrust_to_port_whatever_the_heading(peer, helm, newtons):
    peer.yaw = from_compass(200)
    peer.engage()
    peer.until(lambda thrusts: thrusts == pytest.approx(newtons, abs=0.05), helm=helm)


def test_thrust_is_zero_when_the_helm_falls_silent(peer):
    peer.engage()
    peer.client.heard["events"][:] = [e for e in peer.client.heard["events"] if e.code != "helm_silent"]
    for _ in range(6):
        peer.tick()
    # The clock now stands still, 0.6 s after the last command.
    peer.client.until(lambda: [peer.client.heard[name][-1].data for name in THRUSTS] == [0, 0])
    peer.client.until(lambda: "helm_silent" in peer.codes())


def test_silent_sensors_put_the_helm_in_standby(peer):
    peer.engage()
    peer.modes.clear()
    peer.until(lambda thrusts: thrusts == (0, 0) and peer.modes, helm=(1.0, 0.0), sensors=False)
    assert set(peer.modes) == {"standby"}
    peer.client.until(lambda: "boat_link_lost" in peer.codes())


def test_its_last_word_is_zero(peer):
    peer.engage()

    def is_zero():
        return [peer.client.heard[name][-1].data for name in THRUSTS] == [0, 0]

    peer.client.interrupt("gazebo", is_zero)
    assert is_zero()
