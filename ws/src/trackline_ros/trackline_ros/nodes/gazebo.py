"""A boat in Gazebo, through ros_gz_bridge."""

from geometry_msgs.msg import Vector3
from nav_msgs.msg import Odometry
from rclpy.duration import Duration
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Float64

from trackline import messages, sensors
from trackline.links import gazebo
from trackline.links.driver.options import DriverOptions
from trackline_ros.driving import Driving
from trackline_ros.host import RosHost

_PARTING_LIMIT = Duration(seconds=1)


class GazeboNode:
    def __init__(self, host: RosHost) -> None:
        options, scenario = host.parameters.options(DriverOptions), host.parameters.scenario()
        self._host = host
        self._driver = driver = gazebo.GazeboDriver(options, scenario.site.vessel, scenario.conditions)
        # Reliable, as rclpy's publishers are by default: the bridge does not hear a best-effort one.
        names = (gazebo.PORT_THRUST, gazebo.STARBOARD_THRUST)
        self._thrusters = [host.node.create_publisher(Float64, name, 1) for name in names]
        self._current = host.node.create_publisher(Vector3, gazebo.CURRENT, 1)
        host.every_tick(self._send_current)
        for thruster in self._thrusters:  # Gazebo keeps the last thrust for ever, so the zero must arrive
            host.closing.callback(thruster.wait_for_all_acked, _PARTING_LIMIT)
        listen = Driving(host, driver, self._send_thrust).listen
        listen(NavSatFix, gazebo.FIX, lambda _, m: driver.on_fix(sensors.Fix.from_ros(m)))
        listen(
            Odometry, gazebo.ODOMETRY, lambda now, m: driver.on_odometry(now, messages.Odometry.from_ros(m))
        )

    def _send_thrust(self, now: float) -> None:
        for thruster, newtons in zip(self._thrusters, self._driver.thrust(now), strict=True):
            thruster.publish(Float64(data=float(newtons)))

    def _send_current(self) -> None:
        east, north = self._driver.current(self._host.now())
        self._current.publish(Vector3(x=float(east), y=float(north)))
