"""An ArduPilot boat, through a MAVROS that is started separately."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from geometry_msgs.msg import TwistStamped
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.parameter import Parameter
from sensor_msgs.msg import BatteryState, Imu, NavSatFix

from trackline import ros_forms, sensors, topics
from trackline.links.ardupilot.mavros import BODY_FRAME, NO_MAVROS_MSGS, MavrosDriver, ReadFrame, SetFrame
from trackline.links.ardupilot.options import MavrosOptions
from trackline.links.ardupilot.requests import Arm, SetMode, Setpoint, SetRate
from trackline_ros.caller import Caller
from trackline_ros.driving import Driving
from trackline_ros.host import RosHost, make

_FRAME = "mav_frame"


class MavrosNode:
    def __init__(self, host: RosHost) -> None:
        options = host.parameters.options(MavrosOptions)
        has_mavros_msgs = find_spec("mavros_msgs") is not None
        self._host, self._prefix = host, options.mavros
        self._driver = driver = MavrosDriver(options, host.parameters.site().vessel, has_mavros_msgs)
        self._velocity = host.node.create_publisher(
            TwistStamped, f"{self._prefix}/setpoint_velocity/cmd_vel", 1
        )
        self._read_frame = self._caller(GetParameters, "setpoint_velocity/get_parameters", self._on_frame)
        self._set_frame = self._caller(SetParameters, "setpoint_velocity/set_parameters")
        self._driving = Driving(host, driver, self._exchange)
        self._listen(NavSatFix, "global_position/raw/fix", lambda now, _: driver.on_raw_fix(now))
        self._listen(
            NavSatFix, "global_position/global", lambda now, m: driver.on_fix(now, sensors.Fix.from_ros(m))
        )
        self._listen(Imu, "imu/data", lambda now, m: driver.on_heading(now, sensors.Heading.from_ros(m)))
        self._listen(
            BatteryState, "battery", lambda now, m: driver.on_battery(now, sensors.Battery.from_ros(m))
        )
        host.subscribe(topics.ODOMETRY, driver.rover.model.on_odometry)
        if has_mavros_msgs:
            self._supervise()
        if driver.lacks_mavros_msgs:
            host.log.error(NO_MAVROS_MSGS)

    def _supervise(self) -> None:
        from mavros_msgs import msg, srv

        driver = self._driver
        self._listen(msg.State, "state", lambda now, m: driver.on_state(now, m.connected, m.mode, m.armed))
        self._listen(
            msg.StatusText, "statustext/recv", lambda now, m: driver.rover.on_text(now, m.severity, m.text)
        )
        self._arming = self._caller(srv.CommandBool, "cmd/arming")
        self._mode = self._caller(srv.SetMode, "set_mode")
        self._interval = self._caller(srv.MessageInterval, "set_message_interval")

    def _caller(self, service: Any, name: str, on_response: Callable[[Any], None] = lambda _: None) -> Caller:
        return Caller(self._host, service, f"{self._prefix}/{name}", on_response)

    def _listen(self, kind: Any, name: str, callback: Callable[[float, Any], None]) -> None:
        self._driving.listen(kind, f"{self._prefix}/{name}", callback)

    def _on_frame(self, response: Any) -> None:
        self._driver.on_frame(self._host.now(), response.values[0].string_value if response.values else "")

    def _exchange(self, now: float) -> None:
        for request in self._driver.tick(now):
            match request:
                case Setpoint(speed, to_port):
                    velocity = TwistStamped(header=ros_forms.header(make, now, ros_forms.BOAT_FRAME))
                    velocity.twist.linear.x, velocity.twist.angular.z = float(speed), float(to_port)
                    self._velocity.publish(velocity)
                case ReadFrame():
                    self._read_frame.call(names=[_FRAME])
                case SetFrame():
                    self._set_frame.call(parameters=[Parameter(_FRAME, value=BODY_FRAME).to_parameter_msg()])
                case SetMode(mode):
                    self._mode.call(custom_mode=mode)
                case Arm(armed):
                    self._arming.call(value=armed)
                case SetRate(message_id, rate_hz):
                    self._interval.call(message_id=message_id, message_rate=rate_hz)
