"""A Platypus Lutra, over its serial port."""

from trackline.links.driver.ports import Port
from trackline.links.lutra.driver import LutraDriver
from trackline.links.lutra.options import BAUD, LutraOptions
from trackline_ros.driving import drive_through
from trackline_ros.host import RosHost


class LutraNode:
    def __init__(self, host: RosHost) -> None:
        options = host.parameters.options(LutraOptions)
        drive_through(host, LutraDriver(options), Port(options.port, BAUD))
