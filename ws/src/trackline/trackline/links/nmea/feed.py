"""The `nmea` node's work: lines from a port or a log, and word of when they stop."""

import re
from bisect import bisect_right
from pathlib import Path

from trackline.links.driver.ports import Port
from trackline.links.nmea.log import read_log
from trackline.links.nmea.options import NmeaOptions
from trackline.links.nmea.receiver import Receiver, Sensed, parse_supplies
from trackline.messages import Event, Severity
from trackline.settings import NmeaSettings

# Datagrams often have no line ending, so a checksum ends a line too, unless it is a tag block's.
_LINE_END = re.compile(r"[\r\n]+|(?<=\*[0-9A-Fa-f]{2})(?!\\)")
_LONGEST_LINE = 1000
_QUIET_S = 400.0  # two reports from a vessel at anchor


class _LiveLines:
    def __init__(self, address: str, baud: int) -> None:
        self._port = Port(address, baud)
        self._unfinished = ""

    @property
    def problem(self) -> str:
        return self._port.problem

    def read(self, now: float) -> list[str]:
        *lines, rest = _LINE_END.split(self._unfinished + self._port.read(now).decode("latin-1"))
        if len(rest) > _LONGEST_LINE:
            lines, rest = [*lines, rest], ""
        self._unfinished = rest
        return [line for line in lines if line.strip()]

    def close(self) -> None:
        self._port.close()


class _LoggedLines:
    """At the pace of the log's own clock, once through."""

    def __init__(self, path: Path) -> None:
        self._path, self._log = path, read_log(path)
        self._start_s: float | None = None
        self._next = 0

    @property
    def problem(self) -> str:
        return f"{self._path} has ended" if self._next == len(self._log.lines) else ""

    def read(self, now: float) -> list[str]:
        if not self._start_s:  # a simulated clock reads zero until it is first heard
            self._start_s = now
        first, self._next = self._next, max(bisect_right(self._log.times_s, now - self._start_s), self._next)
        return self._log.lines[first : self._next]

    def close(self) -> None:
        self._next = len(self._log.lines)


class Feed:
    def __init__(self, options: NmeaOptions, settings: NmeaSettings) -> None:
        self.receiver = Receiver(settings, parse_supplies(options.supply))
        self._source = options.source
        self._lines = _LoggedLines(options.log) if options.log else _LiveLines(options.source, options.baud)
        self._heard_s: float | None = None  # None until the first line, and again once the source is lost

    def poll(self, now: float) -> list[Sensed | Event]:
        lines = self._lines.read(now)
        return [*self._news(now, bool(lines)), *self.receiver.on_lines(now, lines)]

    def problem(self, now: float) -> str:
        if self._heard_s is None:
            return self._lines.problem or f"nothing from {self._source}"
        return self.receiver.problem(now)

    def close(self) -> None:
        self._lines.close()

    def _news(self, now: float, heard: bool) -> list[Event]:
        last_s = self._heard_s
        if heard:
            self._heard_s = now
            return [Event(now, Severity.INFO, "nmea_up", f"reading {self._source}")] if last_s is None else []
        if last_s is None or not (self._lines.problem or now - last_s > _QUIET_S):
            return []
        self._heard_s = None
        return [Event(now, Severity.WARNING, "nmea_lost", self.problem(now))]
