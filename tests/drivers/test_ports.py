"""Real pseudo-terminals and loopback sockets, and the options that name them."""

import select
import socket
import time
from pathlib import Path

import pytest

from trackline.emulation.cables import LoopbackUdp, PseudoTerminal
from trackline.errors import InputError
from trackline.links.ardupilot.options import MavlinkOptions, MavrosOptions
from trackline.links.driver.options import read_options
from trackline.links.driver.ports import Port
from trackline.links.graph.boat import beside_nmea, boat_nodes
from trackline.links.lutra.options import LutraOptions
from trackline.links.nmea.options import NmeaOptions


def soon(condition):
    end = time.monotonic() + 30
    while not (value := condition()):
        assert time.monotonic() < end
        time.sleep(0.002)
    return value


@pytest.mark.parametrize("kind", ["serial", "udpout"])
def test_a_port_comes_back_after_it_is_pulled(tmp_path, kind):
    cable = PseudoTerminal(tmp_path / "by-path:1.0") if kind == "serial" else LoopbackUdp()
    cable.plug()
    port = Port(cable.address, 115_200)
    for now in (0.0, 2.0):
        cable.plug()
        assert (port.read(now), port.problem) == (b"", "")
        port.write(b"ping\n")
        assert soon(cable.read) == b"ping\n"
        cable.write(b"pong\r\n")
        assert soon(lambda now=now: port.read(now)) == b"pong\r\n"
        cable.unplug()
        assert cable.address in soon(lambda now=now: port.write(b"lost") or port.read(now) or port.problem)


def test_a_tcp_connection_is_made_again():
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = Port(f"TCP:127.0.0.1:{server.getsockname()[1]}", 0)
        for now in (0.0, 2.0):
            port.read(now)
            with server.accept()[0] as far_end:
                far_end.sendall(b"pong")
                assert soon(lambda now=now: port.read(now)) == b"pong"
                port.write(b"ping")
                assert far_end.recv(10) == b"ping"
            assert "hung up" in soon(lambda now=now: port.read(now) or port.problem)


def test_a_listening_port_answers_everyone_who_has_spoken():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        address = probe.getsockname()
    port = Port(f"udpin:127.0.0.1:{address[1]}", 0)
    port.read(0.0)
    with socket.socket(type=socket.SOCK_DGRAM) as boat, socket.socket(type=socket.SOCK_DGRAM) as station:
        for peer in (boat, station):
            peer.sendto(b"hello", address)
            assert soon(lambda: port.read(0.0)) == b"hello"
        port.write(b"ping")
        assert soon(lambda: len(select.select([boat, station], [], [], 0)[0]) == 2)
    port.close()


def test_a_serial_port_has_one_owner_and_never_blocks(tmp_path):
    cable = PseudoTerminal(tmp_path / "port")
    cable.plug()
    first, second = Port(cable.address, 115_200), Port(cable.address, 115_200)
    first.read(0.0), second.read(0.0)
    assert "another program has it open" in second.problem
    assert "stopped reading" in soon(lambda: first.write(b"x" * 1000) or first.problem)
    cable.unplug()


def test_an_emulator_never_replaces_a_file(tmp_path):
    (notes := tmp_path / "notes").write_text("mine")
    cable = PseudoTerminal(notes)
    with pytest.raises(InputError, match="File exists"):
        cable.plug()
    cable.unplug()
    assert notes.read_text() == "mine"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "parameter connection is required"),
        *(
            ({"connection": text}, "expected a device's path")
            for text in ("", "udp:a:1", "tcp:a", "tcp:a..b:1", "tcp:a:70000")
        ),
        ({"connection": "port", "system_id": "255"}, "system_id: Input should be less than or equal to 254"),
        ({"connection": "port", "lead_s": "nan"}, "lead_s"),
        ({"connection": "port", "sytem_id": 2}, "did you mean system_id"),
    ],
)
def test_bad_options_are_named(given, message):
    with pytest.raises(InputError, match=message):
        read_options(MavlinkOptions, given)


def test_a_boat_has_no_operator_and_one_source_of_each_reading(tmp_path):
    options = read_options(LutraOptions, {"port": "board", "reverse_m1": "true", "world": "pond"})
    drivers = beside_nmea("lutra", options, NmeaOptions(source="receiver", supply="fix ais"))
    nodes = {node.name: node.parameters for node in boat_nodes("pond", tmp_path, drivers, {})}
    assert set(nodes) == {
        "lutra",
        "nmea",
        "navigation",
        "planner",
        "controller",
        "helm",
        "executive",
        "disturbance_estimator",
        "router",
        "recorder",
        "sampler",
        "monitor",
    }
    assert [nodes["lutra"][name] for name in ("reverse_m1", "use_gps", "use_compass")] == [True, False, True]


@pytest.mark.parametrize("kind", [LutraOptions, MavlinkOptions, MavrosOptions])
def test_every_option_is_documented(kind):
    page = (Path(__file__).parents[2] / "docs" / "boats.md").read_text(encoding="utf-8")
    assert [name for name in kind.model_fields if f"`{name}`" not in page] == []
