"""A file of NMEA, with a time for each line from the clock in its own position sentences."""

import re
from dataclasses import dataclass
from pathlib import Path

from trackline.errors import InputError
from trackline.files import read_bytes
from trackline.links.nmea import sentences
from trackline.links.nmea.sentences import PositionSentence, SentenceError

MAX_LOG_BYTES = 50_000_000
_DAY_S = 86_400.0
_LATE_S = 10.0  # a clock this little behind is a late sentence; further, another recording has been appended
_UNTIMED_LINE_S = 0.1
_ANY_SENTENCE = re.compile(r"[$!][A-Za-z]{5},[^$!*\n]*\*[0-9A-Fa-f]{2}")


@dataclass(frozen=True)
class NmeaLog:
    lines: list[str]
    times_s: list[float]  # from the start, never decreasing
    timed: bool  # False where there is no clock, and the lines are merely spaced out


def read_log(path: Path) -> NmeaLog:
    lines = [line for line in re.split(r"[\r\n]+", _text(path)) if line.strip()]
    instants = list(map(_instant, lines))
    if all(instant is None for instant in instants):
        return NmeaLog(lines, [_UNTIMED_LINE_S * row for row in range(len(lines))], timed=False)
    times_s, elapsed_s, last = [], 0.0, None
    for instant in instants:
        if instant is not None:
            step_s = 0.0 if last is None else (instant - last + _DAY_S / 2) % _DAY_S - _DAY_S / 2
            if not -_LATE_S <= step_s < 0:
                elapsed_s, last = elapsed_s + max(step_s, 0.0), instant
        times_s.append(elapsed_s)
    return NmeaLog(lines, times_s, timed=True)


def _text(path: Path) -> str:
    data = read_bytes(path, MAX_LOG_BYTES)
    # Sentences are ASCII, so this reads every encoding, and passes over line noise and binary packets.
    text = data.replace(b"\0", b"").decode("ascii", errors="ignore")
    if not _ANY_SENTENCE.search(text):
        raise InputError(f"{path} holds no NMEA sentence with a checksum")
    return text


def _instant(line: str) -> float | None:
    """A receiver with no fix may not know the time either."""
    if "RMC" not in line and "GGA" not in line:
        return None
    try:
        reading = sentences.parse(line)
    except SentenceError:
        return None
    return (
        reading.time_of_day_s
        if isinstance(reading, PositionSentence) and reading.latitude_deg is not None
        else None
    )
