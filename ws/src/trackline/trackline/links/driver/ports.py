"""Bytes to and from a serial port or a socket. Nothing here blocks, and a broken port is opened again."""

import errno
import math
import os
import select
import socket
import termios
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Protocol

import serial

from trackline.errors import InputError

_REOPEN_AFTER_S = 1.0
_QUIET_LIMIT_S = 10.0  # a hung USB adapter or a half-open TCP connection shows in no other way
_PEER_MEMORY_S = 5.0
_CHUNK = 65_536
_MOST_DATAGRAMS = 256  # at one reading, so that a flood cannot starve the watchdogs


class _Stream(Protocol):
    """Each method raises OSError when the stream is broken."""

    def read(self) -> bytes: ...
    def write(self, data: bytes) -> None: ...
    def close(self) -> None: ...


class _Serial:
    def __init__(self, device: str, baud: int) -> None:
        try:
            self._port = serial.Serial(device, baud, timeout=0, write_timeout=0, exclusive=True)
        except (termios.error, ValueError) as error:
            raise OSError(str(error)) from None

    def read(self) -> bytes:
        return self._port.read(_CHUNK)

    def write(self, data: bytes) -> None:
        # Commands must never queue up, to be obeyed late.
        if not select.select([], [self._port], [], 0)[1] or self._port.write(data) != len(data):
            raise OSError("the far end has stopped reading")

    def close(self) -> None:
        self._port.close()


class _Udp:
    """One that listens answers everyone it has heard lately; one that calls has a single peer."""

    def __init__(self, host: str, port: int, listens: bool) -> None:
        self._address, self._listens = (socket.gethostbyname(host), port), listens
        self._peers: dict[Any, float] = {}
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        try:
            (self._socket.bind if listens else self._socket.connect)(self._address)
        except OSError:
            self.close()
            raise

    def read(self) -> bytes:
        datagrams = []
        with suppress(BlockingIOError):
            for _ in range(_MOST_DATAGRAMS):
                data, peer = self._socket.recvfrom(_CHUNK)
                datagrams.append(data)
                self._peers[peer] = time.monotonic()
        return b"".join(datagrams)

    def write(self, data: bytes) -> None:
        since_s = time.monotonic() - _PEER_MEMORY_S
        self._peers = {peer: heard_s for peer, heard_s in self._peers.items() if heard_s > since_s}
        for peer in self._peers if self._listens else [self._address]:
            self._socket.sendto(data, peer)

    def close(self) -> None:
        self._socket.close()


class _Tcp:
    def __init__(self, host: str, port: int) -> None:
        address = (socket.gethostbyname(host), port)
        self._socket = socket.socket()
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if (code := self._socket.connect_ex(address)) not in (0, errno.EINPROGRESS):
            self.close()
            raise OSError(code, os.strerror(code))

    def read(self) -> bytes:
        if not select.select([self._socket], [], [], 0)[0]:
            return b""
        if not (data := self._socket.recv(_CHUNK)):
            raise OSError("the far end hung up")
        return data

    def write(self, data: bytes) -> None:
        if select.select([], [self._socket], [], 0)[1]:  # otherwise it is still connecting
            self._socket.sendall(data)

    def close(self) -> None:
        self._socket.close()


_NETWORKS: dict[str, Callable[[str, int], _Stream]] = {
    "udpin": partial(_Udp, listens=True),
    "udpout": partial(_Udp, listens=False),
    "tcp": _Tcp,
}


def check_address(address: str) -> str:
    """A device's path, udpin:HOST:PORT, udpout:HOST:PORT or tcp:HOST:PORT."""
    _opener(address, 0)
    return address


def _opener(address: str, baud: int) -> Callable[[], _Stream]:
    scheme, colon, place = address.partition(":")
    if address.strip() and (not colon or "/" in scheme):
        return partial(_Serial, address, baud)
    host, _, port = place.partition(":")
    named = all(0 < len(label) < 64 for label in host.split(".")) and host.isascii() and "/" not in host
    if scheme.lower() not in _NETWORKS or not named or not port.isdecimal() or not 0 < int(port) < 2**16:
        raise InputError("expected a device's path, udpin:HOST:PORT, udpout:HOST:PORT or tcp:HOST:PORT")
    return partial(_NETWORKS[scheme.lower()], host, int(port))


class Port:
    """What is written while it is broken is dropped."""

    def __init__(self, address: str, baud: int) -> None:
        self.problem = ""  # why it is not open
        self._address, self._open = address, _opener(address, baud)
        self._stream: _Stream | None = None
        self._active_s = -math.inf  # when it last gave bytes, or an opening was tried

    def read(self, now: float) -> bytes:
        try:
            if abs(now - self._active_s) >= (_QUIET_LIMIT_S if self._stream else _REOPEN_AFTER_S):
                self.close()
                self._active_s = now
                self._stream, self.problem = self._open(), ""
            data = self._stream.read() if self._stream else b""
        except OSError as error:
            self._fail(error)
            return b""
        if data:
            self._active_s = now
        return data

    def write(self, data: bytes) -> None:
        try:
            if self._stream and data:
                self._stream.write(data)
        except OSError as error:
            self._fail(error)

    def close(self) -> None:
        stream, self._stream = self._stream, None
        if stream:
            with suppress(OSError):
                stream.close()

    def _fail(self, error: OSError) -> None:
        code = error.errno or 0
        busy = "another program has it open" if code == errno.EAGAIN else ""
        self.problem = f"{self._address}: {busy or (os.strerror(code) if code > 0 else error)}"
        self.close()
