"""Real pseudo-terminals and loopback sockets."""

import select
import socket
import time

import pytest

from trackline.emulation.cables import LoopbackUdp, PseudoTerminal
from trackline.errors import InputError
from trackline.links.driver.ports import Port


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
