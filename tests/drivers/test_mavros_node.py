"""The mavros node against a peer that offers MAVROS's names, types and QoS."""

import math
from contextlib import contextmanager
from importlib.util import find_spec

import pytest
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import TwistStamped
from rclpy.qos import qos_profile_sensor_data as SENSOR
from sensor_msgs.msg import BatteryState, Imu, NavSatFix
from trackline_interfaces.msg import Event, HelmCommand, HelmStatus
from trackline_interfaces.srv import SetPilotingMode

from ros.harness import LATCHED, NAMESPACE, graph
from trackline.launching.nodes import NodeSpec

HAS_MAVROS_MSGS = find_spec("mavros_msgs") is not None
CMD_VEL = "mavros/setpoint_velocity/cmd_vel"
# Generous, so that a busy machine is not taken for a fault.
PATIENT = {"command_timeout_s": 2.0, "link_timeout_s": 10.0}


class Peer:
    """MAVROS on one side of the node, and the helm on the other."""

    def __init__(self, client):
        self.client, node = client, client.node
        self.yaw, self.mode, self.armed, self.helm_mode, self.demand = (
            0.0,
            "MANUAL",
            False,
            "standby",
            (0.0, 0.0),
        )
        self.calls = []
        self.plugin = rclpy.create_node(
            "setpoint_velocity", namespace=f"{NAMESPACE}/mavros", context=node.context
        )
        self.plugin.declare_parameter("mav_frame", "LOCAL_NED")
        client.executor.add_node(self.plugin)
        self._imu = node.create_publisher(Imu, "mavros/imu/data", SENSOR)
        self._battery = node.create_publisher(BatteryState, "mavros/battery", SENSOR)
        self._fixes = [
            node.create_publisher(NavSatFix, f"mavros/global_position/{n}", SENSOR)
            for n in ("raw/fix", "global")
        ]
        self._status = node.create_publisher(HelmStatus, "helm/status", LATCHED)
        self._command = node.create_publisher(HelmCommand, "helm/command", 10)
        node.create_service(SetPilotingMode, "helm/set_mode", self._set_helm_mode)
        node.create_timer(0.05, self._publish)
        client.listen(TwistStamped, CMD_VEL, SENSOR)
        client.listen(Event, "events", LATCHED)
        for kind, topic in (
            (Imu, "heading"),
            (NavSatFix, "fix"),
            (BatteryState, "battery"),
            (DiagnosticArray, "diagnostics"),
        ):
            client.listen(kind, topic)
        if HAS_MAVROS_MSGS:
            self._offer_mavros_msgs(node)

    def _offer_mavros_msgs(self, node):
        from mavros_msgs import msg, srv

        state = node.create_publisher(msg.State, "mavros/state", LATCHED)
        node.create_timer(
            0.2, lambda: state.publish(msg.State(connected=True, armed=self.armed, mode=self.mode))
        )
        node.create_service(srv.SetMode, "mavros/set_mode", self._setter("mode", "custom_mode"))
        node.create_service(srv.CommandBool, "mavros/cmd/arming", self._setter("armed", "value"))
        node.create_service(
            srv.MessageInterval, "mavros/set_message_interval", self._setter("stream", "message_id")
        )

    def _setter(self, name, field):
        def serve(request, response):
            setattr(self, name, getattr(request, field))
            self.calls.append((name, getattr(request, field)))
            return response

        return serve

    def _set_helm_mode(self, request, response):
        self.helm_mode = request.mode
        return response

    def _publish(self):
        imu, fix = Imu(), NavSatFix(latitude=43.07, longitude=-70.71)
        imu.orientation.z, imu.orientation.w = math.sin(self.yaw / 2), math.cos(self.yaw / 2)
        imu.orientation_covariance[8], imu.angular_velocity.z, fix.status.status = 1.0, 0.125, 0
        self._imu.publish(imu)
        self._battery.publish(BatteryState(voltage=15.5, percentage=-0.01))
        for publisher in self._fixes:
            publisher.publish(fix)
        command = HelmCommand(throttle=self.demand[0], rudder=self.demand[1])
        command.header.stamp = self.client.node.get_clock().now().to_msg()
        self._command.publish(command)
        self._status.publish(HelmStatus(mode=self.helm_mode))

    def diagnosed(self, text):
        return self.client.next("diagnostics", lambda array: text in array.status[0].message)

    def event(self, code):
        return self.client.until(
            lambda: next((e for e in self.client.heard["events"] if e.code == code), None)
        )

    def orders(self):
        orders = [value for name, value in self.calls if name != "stream"]
        return [value for index, value in enumerate(orders) if not index or value != orders[index - 1]]


@contextmanager
def peer_of(world, **options):
    with graph([NodeSpec("mavros", {"world": world, **PATIENT, **options})]) as client:
        peer = Peer(client)
        client.until(lambda: peer.plugin.get_parameter("mav_frame").value == "BODY_NED")
        yield peer
        peer.plugin.destroy_node()


@pytest.fixture(scope="module")
def by_hand(still_water):
    with peer_of(still_water, arm_by_hand=True) as peer:
        peer.diagnosed("ready")
        yield peer


@pytest.mark.parametrize("compass_deg", [0, 200, 315])
def test_signs_hold_at_any_heading(by_hand, compass_deg):
    client, yaw = by_hand.client, math.radians(90 - compass_deg)
    by_hand.yaw, by_hand.helm_mode = yaw, "manual"

    def points_that_way(imu):
        return (
            abs(math.remainder(2 * math.atan2(imu.orientation.z, imu.orientation.w) - yaw, math.tau)) < 1e-6
        )

    heading = client.next("heading", points_that_way)
    assert heading.angular_velocity.z == 0.125 and heading.orientation_covariance[8] < 1e-3
    for rudder in (0.3, -0.3):  # to starboard is negative about z, which is up
        by_hand.demand = (0.6, rudder)
        twist = client.next(
            CMD_VEL, lambda message, rudder=rudder: message.twist.angular.z * rudder < -0.1
        ).twist
        assert twist.linear.x > 0.3 and twist.linear.y == 0
        assert client.next(CMD_VEL).twist.angular.z * rudder < 0


def test_best_effort_sensors_are_passed_on_with_our_own_stamps(by_hand):
    fix = by_hand.client.next("fix", lambda fix: fix.status.status == 0)
    battery = by_hand.client.next("battery")
    assert (fix.latitude, fix.longitude) == (43.07, -70.71) and fix.header.stamp.sec > 0
    assert battery.voltage == 15.5 and math.isnan(battery.percentage)


def test_a_frame_that_reverts_stops_the_boat_and_is_put_right(by_hand):
    by_hand.helm_mode, by_hand.demand = "manual", (0.6, 0.0)
    by_hand.client.next(CMD_VEL, lambda message: message.twist.linear.x > 0)
    by_hand.plugin.set_parameters([rclpy.Parameter("mav_frame", value="LOCAL_NED")])
    by_hand.client.next(CMD_VEL, lambda message: message.twist.linear.x == 0)
    assert "mav_frame" in by_hand.event("arming_failed").text
    by_hand.diagnosed("ready")
    assert (by_hand.helm_mode, by_hand.plugin.get_parameter("mav_frame").value) == ("standby", "BODY_NED")


@pytest.mark.skipif(HAS_MAVROS_MSGS, reason="mavros_msgs is installed")
def test_without_mavros_msgs_it_says_so_and_will_not_drive(still_water):
    with peer_of(still_water) as peer:
        peer.diagnosed("mavros_msgs is not installed")
        peer.helm_mode, peer.demand = "manual", (0.6, 0.0)
        peer.client.until(lambda: peer.helm_mode == "standby")
        assert not peer.client.heard[CMD_VEL]
        assert "install ros-jazzy-mavros-msgs" in peer.client.processes.output("mavros")


@pytest.mark.skipif(not HAS_MAVROS_MSGS, reason="mavros_msgs is not installed, and has no wheel")
def test_it_arms_drives_stops_and_yields_to_a_takeover(still_water):
    with peer_of(still_water) as peer:
        client = peer.client
        peer.diagnosed("ready")
        client.until(lambda: {("stream", 30), ("stream", 33), ("stream", 24)} <= set(peer.calls))
        assert peer.orders() == []
        peer.helm_mode, peer.demand = "manual", (0.6, 0.0)
        client.next(CMD_VEL, lambda message: message.twist.linear.x > 0 and peer.mode == "GUIDED")
        peer.helm_mode = "standby"
        client.until(lambda: not peer.armed)
        assert peer.orders() == ["HOLD", True, "GUIDED", "HOLD", False]
        peer.diagnosed("ready")
        peer.helm_mode = "manual"
        client.until(lambda: peer.mode == "GUIDED")
        peer.diagnosed("ready")
        peer.mode = "MANUAL"
        assert "MANUAL" in peer.event("takeover").text
        client.until(lambda: peer.helm_mode == "standby")
        peer.diagnosed("ready")
        assert (peer.mode, peer.armed) == ("MANUAL", True)
