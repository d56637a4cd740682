"""An ArduPilot boat, directly over serial, UDP or TCP."""

from trackline import topics
from trackline.links.ardupilot.mavlink import MavlinkDriver
from trackline.links.ardupilot.options import MavlinkOptions
from trackline.links.driver.ports import Port
from trackline_ros.driving import drive_through
from trackline_ros.host import RosHost


class MavlinkNode:
    def __init__(self, host: RosHost) -> None:
        options = host.parameters.options(MavlinkOptions)
        driver = MavlinkDriver(options, host.parameters.site())
        host.subscribe(topics.ODOMETRY, driver.rover.model.on_odometry)
        drive_through(host, driver, Port(options.connection, options.baud))
