"""The cables between a driver and an emulator, and an emulator on the end of one."""

import os
import socket
import tty
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Protocol, Self

from trackline.emulation.ardupilot import MODES, ArduPilotEmulator
from trackline.emulation.hull import Emulator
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


class Bench:
    def __init__(self, emulator: Emulator, cable: Cable) -> None:
        self.emulator, self.cable = emulator, cable
        self.mishaps: dict[str, Callable[[], object]] = {
            "unplug": cable.unplug,
            "plug": cable.plug,
            "reboot": emulator.reboot,
        }
        if isinstance(emulator, ArduPilotEmulator):
            self.mishaps |= {mode.lower(): partial(emulator.switch, mode) for mode in MODES}

    def __enter__(self) -> Self:
        self.cable.plug()
        return self

    def __exit__(self, *_: object) -> None:
        self.cable.unplug()

    def tick(self) -> None:
        self.cable.write(self.emulator.tick(self.cable.read()))

    def cause(self, mishap: str) -> None:
        if mishap.lower() not in self.mishaps:
            raise InputError(f"{mishap[:40]!r} is not one of {', '.join(self.mishaps)}")
        self.mishaps[mishap.lower()]()

    def describe(self) -> str:
        hull = self.emulator.hull
        truth = hull.readings.truth
        return (
            f"{hull.time_s:6.0f} s  {self.emulator.describe():17}"
            f"throttle {hull.throttle:+z.2f}  rudder {hull.rudder:+z.2f}  "
            f"x {truth.state.x:z.1f}  y {truth.state.y:z.1f}  heading {hull.compass_deg:03.0f}"
        ) + ("  AGROUND" if truth.aground else "")
