"""One line of NMEA 0183 to plain values. Whatever the instrument did not know is None, never a number."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import xor

KNOT_MPS = 1852.0 / 3600.0
_SENTENCE = re.compile(r"([$!])([^$!*]*)\*([0-9A-Fa-f]{2})")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)")
_CLOCK = re.compile(r"([01]\d|2[0-3])([0-5]\d)((?:[0-5]\d|60)(?:\.\d*)?)")
_MEASURED_MODES = ("", "A", "D", "F", "P", "R")  # not estimated, manual, simulated or absent
_MEASURED_QUALITIES = range(1, 6)  # likewise


class SentenceError(ValueError):
    """The line is not an intact sentence."""


@dataclass(frozen=True)
class Sentence:
    talker: str
    kind: str
    fields: tuple[str, ...]

    def __getitem__(self, index: int) -> str:
        """Older instruments leave off the later fields."""
        return self.fields[index].strip() if index < len(self.fields) else ""


@dataclass(frozen=True)
class PositionSentence:
    """From RMC or GGA; both coordinates are None without a fix. Course is left unread: it is not heading."""

    latitude_deg: float | None
    longitude_deg: float | None
    time_of_day_s: float | None  # UTC
    variation_deg: float | None = None  # east is positive
    quality: int | None = None  # 1 plain, 2 differential, 4 RTK fixed, 5 RTK float
    hdop: float | None = None


@dataclass(frozen=True)
class TrueHeading:
    heading_deg: float


@dataclass(frozen=True)
class MagneticHeading:
    """Corrected for the compass's deviation. Adding the variation makes it true."""

    heading_deg: float
    variation_deg: float | None


@dataclass(frozen=True)
class TurnRate:
    starboard_deg_per_s: float


@dataclass(frozen=True)
class Depth:
    below_transducer_m: float


@dataclass(frozen=True)
class WaterSpeed:
    speed_mps: float


Reading = PositionSentence | TrueHeading | MagneticHeading | TurnRate | Depth | WaterSpeed


def checksum(body: str) -> str:
    """Of the text between the opening $ or ! and the *."""
    return f"{reduce(xor, map(ord, body), 0):02X}"


def split(line: str) -> Sentence:
    """The last sentence of a line, so that a logger's time stamp, a tag block or noise may come first."""
    found = _SENTENCE.findall(line)
    if not found:
        raise SentenceError("not a sentence with a checksum")
    _, body, given = found[-1]
    if not body.isascii() or checksum(body) != given.upper():
        raise SentenceError("wrong checksum")
    address, *fields = body.split(",")
    talker_length = 1 if address[:1] in "Pp" else 2  # a maker's own sentence, such as PGRMC
    return Sentence(address[:talker_length].upper(), address[talker_length:].upper(), tuple(fields))


def read(sentence: Sentence) -> Reading | None:
    """None for other kinds of sentence, and for a heading, turn rate or depth that is not available."""
    reader = _READERS.get(sentence.kind)
    return None if reader is None else reader(sentence)


def parse(line: str) -> Reading | None:
    """Raises SentenceError for a damaged line."""
    return read(split(line))


def _number(text: str, low: float, high: float) -> float | None:
    """Out of range is how some instruments say "not available"."""
    if not text:
        return None
    if not _NUMBER.fullmatch(text):
        raise SentenceError(f"{text[:20]!r} is not a number")
    return float(text) if low <= float(text) <= high else None


def _signed(size: float | None, side: str, sides: str) -> float | None:
    sign = {sides[0]: 1.0, sides[1]: -1.0}.get(side.upper())
    return None if size is None or sign is None else sign * size


def _coordinate(text: str, side: str, sides: str, limit_deg: float) -> float | None:
    packed = _number(text, 0.0, 100.0 * limit_deg)
    if packed is None or packed % 100.0 >= 60.0:
        return None
    return _signed(packed // 100.0 + packed % 100.0 / 60.0, side, sides)


def _place(sentence: Sentence, first: int, measured: bool) -> tuple[float | None, float | None]:
    latitude = _coordinate(sentence[first], sentence[first + 1], "NS", 90.0)
    longitude = _coordinate(sentence[first + 2], sentence[first + 3], "EW", 180.0)
    if not measured or latitude is None or longitude is None or latitude == longitude == 0.0:
        return None, None
    return latitude, longitude


def _time_of_day(text: str) -> float | None:
    clock = _CLOCK.fullmatch(text)
    return None if clock is None else 3600.0 * int(clock[1]) + 60.0 * int(clock[2]) + float(clock[3])


def _east_positive(sentence: Sentence, first: int) -> float | None:
    return _signed(_number(sentence[first], 0.0, 180.0), sentence[first + 1], "EW")


def _rmc(sentence: Sentence) -> PositionSentence:
    if sentence[1].upper() != "A" or sentence[11].upper() not in _MEASURED_MODES:
        return PositionSentence(None, None, _time_of_day(sentence[0]))
    return PositionSentence(
        *_place(sentence, 2, measured=True),
        time_of_day_s=_time_of_day(sentence[0]),
        variation_deg=_east_positive(sentence, 9),
    )


def _gga(sentence: Sentence) -> PositionSentence:
    quality = int(_number(sentence[5], 0.0, 9.0) or 0)
    return PositionSentence(
        *_place(sentence, 1, measured=quality in _MEASURED_QUALITIES),
        time_of_day_s=_time_of_day(sentence[0]),
        quality=quality,
        hdop=_number(sentence[7], 0.01, 99.0),
    )


def _true_heading(sentence: Sentence) -> TrueHeading | None:
    heading = _number(sentence[0], 0.0, 360.0)
    measured = sentence[1].upper() in (("A",) if sentence.kind == "THS" else ("T", ""))
    return TrueHeading(heading) if measured and heading is not None else None


def _magnetic_heading(sentence: Sentence) -> MagneticHeading | None:
    heading = _number(sentence[0], 0.0, 360.0)
    if heading is None:
        return None
    if sentence.kind == "HDM":
        return MagneticHeading(heading, None)
    return MagneticHeading(
        (heading + (_east_positive(sentence, 1) or 0.0)) % 360.0, _east_positive(sentence, 3)
    )


def _rot(sentence: Sentence) -> TurnRate | None:
    per_minute = _number(sentence[0], -9999.0, 9999.0)
    return TurnRate(per_minute / 60.0) if per_minute is not None and sentence[1].upper() == "A" else None


def _depth(sentence: Sentence) -> Depth | None:
    """A sounder that has lost the bottom says zero or nothing."""
    units = {0: 1.0} if sentence.kind == "DPT" else {2: 1.0, 0: 0.3048, 4: 1.8288}
    for index, metres in units.items():
        if depth := _number(sentence[index], 0.0, math.inf):
            return Depth(depth * metres)
    return None


def _vhw(sentence: Sentence) -> WaterSpeed | None:
    for index, metres_an_hour in {4: 1852.0, 6: 1000.0}.items():
        if (speed := _number(sentence[index], -100.0, 100.0)) is not None:
            return WaterSpeed(speed * metres_an_hour / 3600.0)
    return None


_READERS: dict[str, Callable[[Sentence], Reading | None]] = {
    "RMC": _rmc,
    "GGA": _gga,
    "HDT": _true_heading,
    "THS": _true_heading,
    "HDG": _magnetic_heading,
    "HDM": _magnetic_heading,
    "ROT": _rot,
    "VHW": _vhw,
    "DBT": _depth,
    "DPT": _depth,
}
