"""The `nmea` node, from a socket to the topics."""

import itertools
import math
import socket

import pytest
from sensor_msgs.msg import Imu, NavSatFix
from trackline_interfaces.msg import ContactReports, Event

from ros.harness import LATCHED, graph
from sensors.wire import LAT, LON, ais, line, rmc
from trackline.geometry.frame import LocalFrame
from trackline.launching.nodes import NodeSpec


def test_sentences_over_tcp_come_out_on_the_topics():
    with socket.create_server(("127.0.0.1", 0)) as server:
        source = f"tcp:127.0.0.1:{server.getsockname()[1]}"
        parameters = {"world": "open_water", "source": source, "nmea.antenna_forward_m": 3.0}
        server.settimeout(120)
        with graph([NodeSpec("nmea", parameters)]) as client, server.accept()[0] as instruments:
            topics = {"fix": NavSatFix, "heading": Imu, "contact_reports": ContactReports}
            for topic, kind in topics.items():
                client.listen(kind, topic)
            client.listen(Event, "events", LATCHED)
            seconds = itertools.count()

            def all_are_heard():
                lines = [line("HEHDT,0.0,T"), rmc(next(seconds)), *ais(speed=102.3, course=360), ""]
                instruments.sendall("\r\n".join(lines).encode())
                return all(client.heard[topic] for topic in (*topics, "events"))

            client.until(all_are_heard)
    fix, attitude = client.heard["fix"][0], client.heard["heading"][0].orientation
    (report, *_) = client.heard["contact_reports"][0].reports
    assert LocalFrame(LAT, LON).to_map(fix.latitude, fix.longitude) == pytest.approx((0, -3), abs=1e-3)
    assert 2 * math.atan2(attitude.z, attitude.w) == pytest.approx(math.pi / 2)
    assert report.name == "MMSI 211000001" and math.isnan(report.speed)
    assert client.heard["events"][0].code == "nmea_up"
