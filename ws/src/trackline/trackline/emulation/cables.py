"""The emulator's end of a link. Each can be pulled out, and plugged in again at the same address."""

import os
import socket
import tty
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

from trackline.errors import InputError

_CHUNK = 65_536
_LOOPBACK = "127.0.0.1"


class Cable(Protocol):
    address: str  # to give the driver

    def plug(self) -> None: ...
    def unplug(self) -> None: ...
    def read(self) -> bytes: ...
    def write(self, data: bytes) -> None: ...


class PseudoTerminal:
    """A symbolic link that comes and goes, as a USB device's name does."""

    def __init__(self, link: Path) -> None:
        self.address = str(link.absolute())
        self._link = link
        self._ends: tuple[int, ...] = ()

    def plug(self) -> None:
        if self._ends:
            return
        ours, theirs = os.openpty()
        try:
            self._link.symlink_to(os.ttyname(theirs))
        except OSError as error:
            os.close(ours)
            os.close(theirs)
            raise InputError(f"cannot make the port {self._link}: {error.strerror}") from None
        tty.setraw(theirs)  # or the terminal would echo the emulator's lines back to it
        os.set_blocking(ours, False)
        self._ends = (ours, theirs)

    def unplug(self) -> None:
        if self._ends:
            self._link.unlink(missing_ok=True)
        for end in self._ends:
            os.close(end)
        self._ends = ()

    def read(self) -> bytes:
        with suppress(BlockingIOError):
            return os.read(self._ends[0], _CHUNK) if self._ends else b""
        return b""

    def write(self, data: bytes) -> None:
        with suppress(BlockingIOError):  # nobody is reading
            if self._ends:
                os.write(self._ends[0], data)


class LoopbackUdp:
    """Answers whoever spoke last. Port 0 takes any that is free."""

    def __init__(self, port: int = 0) -> None:
        self.address = ""
        self._port = port
        self._socket: socket.socket | None = None
        self._peer: Any = None

    def plug(self) -> None:
        if self._socket is not None:
            return
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        try:
            self._socket.bind((_LOOPBACK, self._port))
        except OSError as error:
            self.unplug()
            raise InputError(f"cannot listen on UDP port {self._port}: {error.strerror}") from None
        self._port = self._socket.getsockname()[1]
        self.address = f"udpout:{_LOOPBACK}:{self._port}"

    def unplug(self) -> None:
        if self._socket is not None:
            self._socket.close()
        self._socket = self._peer = None

    def read(self) -> bytes:
        received = b""
        with suppress(BlockingIOError):
            while self._socket is not None:
                data, self._peer = self._socket.recvfrom(_CHUNK)
                received += data
        return received

    def write(self, data: bytes) -> None:
        if self._socket is not None and self._peer is not None and data:
            self._socket.sendto(data, self._peer)
