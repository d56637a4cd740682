"""NMEA 0183 instruments and AIS, from a serial port, the network or a log."""

from trackline.links.nmea.feed import Feed
from trackline.links.nmea.options import NmeaOptions
from trackline.links.ros.channels import CHANNELS
from trackline.messages import Event
from trackline.topics import Topic
from trackline_ros.host import Host

_POLL_S = 0.02  # readings are stamped on arrival, so this is their error
_OUTPUTS = (Topic.FIX, Topic.HEADING, Topic.WATER, Topic.CONTACT_REPORTS)


class NmeaNode:
    def __init__(self, host: Host) -> None:
        options, site = host.parameters.options(NmeaOptions), host.parameters.site("nmea")
        self._host, self._feed = host, Feed(options, site.settings.nmea)
        self._publishers = {CHANNELS[topic].kind: host.publisher(topic) for topic in _OUTPUTS}
        self._report = host.reporter()
        host.subscribe(Topic.HEADING, self._feed.receiver.on_heading)
        host.closing.callback(self._feed.close)
        host.wall_timer(_POLL_S, self._poll)
        host.problem = lambda: self._feed.problem(host.now())

    def _poll(self) -> None:
        for output in self._feed.poll(self._host.now()):
            if isinstance(output, Event):
                self._report(output)
            else:
                self._publishers[type(output)](output)
