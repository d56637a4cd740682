"""NMEA 0183 instruments and AIS, from a serial port, the network or a log."""

from trackline import sensors
from trackline.links.nmea.feed import Feed
from trackline.links.nmea.options import NmeaOptions
from trackline_ros.driving import POLL_S, outlet
from trackline_ros.host import RosHost


class NmeaNode:
    def __init__(self, host: RosHost) -> None:
        options, site = host.parameters.options(NmeaOptions), host.parameters.site("nmea")
        self._host, self._feed = host, Feed(options, site.settings.nmea)
        self._publish = outlet(host, *(topic for topic in sensors.SENSORS if topic != sensors.BATTERY))
        host.subscribe(sensors.HEADING, self._feed.receiver.on_heading)
        host.closing.callback(self._feed.close)
        host.wall_timer(POLL_S, self._poll)
        host.problem = lambda: self._feed.problem(host.now())

    def _poll(self) -> None:
        for output in self._feed.poll(self._host.now()):
            self._publish(output)
