"""Logs, sockets and serial ports."""

import itertools
import os
import select
import socket
import time

import pytest

from sensors.wire import LAT, ais, line, rmc
from trackline.errors import InputError
from trackline.links.driver.options import read_options
from trackline.links.nmea.feed import Feed
from trackline.links.nmea.log import MAX_LOG_BYTES, read_log
from trackline.links.nmea.options import NmeaOptions
from trackline.links.nmea.receiver import Receiver
from trackline.messages import Event
from trackline.sensors import ContactReports, Fix, Heading
from trackline.settings import NmeaSettings

LINES = [rmc(86_398), *ais(), rmc(86_399), line("HEHDT,5,T"), rmc(86_402)]


@pytest.mark.parametrize(
    ("name", "lines", "messages", "stations", "fixes", "headings"),
    [
        ("avnav_20130801.nmea", 38_980, 25_032, 114, 13_292, 0),
        ("merrimac_gofree.log", 6324, 1459, 171, 142, 1375),
        ("pyais_sample.txt", 898, 778, 167, 0, 0),
    ],
)
def test_real_logs_replay_with_the_right_counts(real_logs, name, lines, messages, stations, fixes, headings):
    log, receiver = read_log(real_logs / name), Receiver(NmeaSettings())
    timed = zip(log.times_s, log.lines, strict=True)
    outputs = [output for time_s, text in timed for output in receiver.on_lines(time_s, [text])]
    assert (len(log.lines), receiver.ais.messages, len(receiver.ais.stations)) == (lines, messages, stations)
    assert sum(isinstance(output, Fix) and output.latitude_deg > 50 for output in outputs) == fixes
    assert sum(isinstance(output, Heading) for output in outputs) == headings


@pytest.mark.parametrize(
    "data",
    [
        "\n".join(LINES).encode(),
        "\r".join(LINES).encode("utf-8-sig"),
        "\r\n\r\n".join(LINES).encode("utf-16"),
        "\n".join(LINES).encode("utf-32"),
        b"\n".join(b"\xb5b\x01\x00\xff" + text.encode() for text in LINES),
        "\n".join(f"2025-06-01 12:00:00;{text} " for text in LINES).encode(),
        "\n".join(f"\\s:shore*5A\\{text}" for text in LINES).encode(),
    ],
)
def test_a_log_reads_the_same_however_it_was_saved_and_runs_through_midnight(tmp_path, data):
    (tmp_path / "a.log").write_bytes(data)
    log = read_log(tmp_path / "a.log")
    assert log.times_s == [0, 0, 1, 1, 4]
    assert Receiver(NmeaSettings()).on_lines(0, log.lines) == Receiver(NmeaSettings()).on_lines(0, LINES)


def test_a_logs_time_never_goes_back(tmp_path):
    (tmp_path / "a.log").write_text("\n".join(map(rmc, [100, 102, 101, 103, 10, 11])))
    assert read_log(tmp_path / "a.log").times_s == [0, 2, 2, 3, 3, 4]


def test_what_is_not_a_log_is_refused(tmp_path):
    path = tmp_path / "a.log"
    with pytest.raises(InputError, match=r"a\.log does not exist"):
        read_log(path)
    path.write_text("time,lat,lon\n")
    with pytest.raises(InputError, match="no NMEA sentence"):
        read_log(path)
    os.truncate(path, MAX_LOG_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50 MB"):
        read_log(path)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "source is required"),
        ({"source": "udp:10110"}, "udpin:HOST:PORT.*log:FILE"),
        ({"source": __file__}, "put log: in front"),
        (
            {"source": "log:a", "supply": "radar"},
            "supply: expected one or more of fix, heading, depth, speed, ais",
        ),
    ],
)
def test_bad_options_are_named(given, cause):
    with pytest.raises(InputError, match=cause):
        read_options(NmeaOptions, given)


def test_a_log_is_replayed_at_its_own_pace(tmp_path):
    (tmp_path / "a.log").write_text("\n".join(LINES))
    feed = Feed(NmeaOptions(source=f"log:{tmp_path / 'a.log'}"), NmeaSettings())
    kinds = [[type(output) for output in feed.poll(50.0 + second)] for second in range(6)]
    assert kinds == [[Event, Fix, ContactReports], [Fix, Heading], [], [], [Fix], [Event]]
    assert feed.problem(56.0).endswith("a.log has ended")


class Listener:
    """Polls a feed on a clock that runs fast, so that its waits cost nothing."""

    def __init__(self, source):
        self.feed = Feed(NmeaOptions(source=source), NmeaSettings())
        self.clock, self.codes = itertools.count(1.0, 0.05), []

    def poll(self):
        outputs = self.feed.poll(next(self.clock))
        self.codes += [output.code for output in outputs if isinstance(output, Event)]
        return outputs

    def until(self, condition):
        end = time.monotonic() + 60
        while not condition(self.poll()):
            assert time.monotonic() < end
            time.sleep(0.005)

    def until_a_fix(self):
        self.until(lambda outputs: any(getattr(o, "latitude_deg", 0) == pytest.approx(LAT) for o in outputs))

    def until_lost(self):
        self.until(lambda _: self.codes[-1] == "nmea_lost")


def test_tcp_is_called_again_after_it_hangs_up():
    with socket.create_server(("127.0.0.1", 0)) as server:
        listener = Listener(f"tcp:127.0.0.1:{server.getsockname()[1]}")
        for second in range(2):
            listener.until(lambda _: is_readable(server))
            with server.accept()[0] as connection:
                connection.sendall(rmc(second)[:20].encode())
                listener.poll()
                connection.sendall(f"{rmc(second)[20:]}\r\n".encode())
                listener.until_a_fix()
            listener.until_lost()
    listener.feed.close()
    assert listener.codes == ["nmea_up", "nmea_lost"] * 2


def is_readable(server):
    return bool(select.select([server], [], [], 0)[0])


def test_udp_datagrams_need_no_line_ending():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        address = probe.getsockname()
    listener = Listener(f"udpin:127.0.0.1:{address[1]}")
    listener.poll()
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for text in (rmc(), line("HEHDT,5,T")):
            sender.sendto(text.encode(), address)
    listener.until_a_fix()
    listener.feed.close()
    assert listener.feed.receiver.damaged == 0


def test_a_serial_port_is_opened_again_when_it_is_plugged_back_in(tmp_path):
    device = tmp_path / "gps"
    listener = Listener(str(device))
    listener.poll()
    assert listener.feed.problem(0).endswith("No such file or directory")
    for second in range(2):
        far_end, near_end = os.openpty()
        device.symlink_to(os.ttyname(near_end))
        listener.until(lambda _: not listener.feed.problem(0).startswith(f"{device}:"))
        os.write(far_end, b"\xfe\x00" * 600 + f"\r\n{rmc(second)}\r\n".encode())
        listener.until_a_fix()
        device.unlink()
        os.close(far_end)
        os.close(near_end)
        listener.until_lost()
    assert listener.codes == ["nmea_up", "nmea_lost"] * 2
