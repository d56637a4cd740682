"""Lines of NMEA in; fixes, headings, depths and contact reports out."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from enum import StrEnum

from trackline.errors import InputError
from trackline.geometry.angles import from_compass, to_compass
from trackline.links.nmea import ais, sentences
from trackline.links.nmea.sentences import (
    Depth,
    MagneticHeading,
    PositionSentence,
    Sentence,
    SentenceError,
    TrueHeading,
    TurnRate,
)
from trackline.links.nmea.target import moved, report_of
from trackline.sensors import ContactReport, ContactReports, Fix, Heading, WaterQuantity, WaterSample
from trackline.settings import NmeaSettings

_FRESH_S = 2.0
_PLAIN_SIGMA_M = 2.5
_SIGMAS_M = {2: 1.0, 4: 0.03, 5: 0.4}  # by GGA quality, at an HDOP of 1
_TRUE_SIGMA, _MAGNETIC_SIGMA = math.radians(0.5), math.radians(2.0)
_RATE_BASELINE_S = 0.4
Sensed = Fix | Heading | WaterSample | ContactReports

_SILENCE_S = 3.0


class Compass:
    """Keeps to one instrument while that is heard, and a true one displaces a magnetic one."""

    def __init__(self, settings: NmeaSettings) -> None:
        self._settings = settings
        self._instrument = ("", False)  # its talker, and whether it is true
        self._recent: deque[Heading] = deque(maxlen=100)
        self._rate = (-math.inf, 0.0)  # time, and radians a second to port
        self._variation_deg: float | None = None
        self.lacks_variation = False

    def on_variation(self, variation_deg: float | None) -> None:
        if variation_deg is not None:
            self._variation_deg = variation_deg

    def on_turn_rate(self, now: float, rate: TurnRate) -> None:
        self._rate = (now, -math.radians(rate.starboard_deg_per_s))

    def on_heading(self, now: float, talker: str, reading: TrueHeading | MagneticHeading) -> Heading | None:
        is_true, true_deg = isinstance(reading, TrueHeading), self._true_deg(reading)
        if true_deg is None:
            return None
        if (talker, is_true) != self._instrument:
            if (
                self._recent
                and abs(now - self._recent[-1].time_s) <= _FRESH_S
                and is_true <= self._instrument[1]
            ):
                return None
            self._instrument = (talker, is_true)
            self._recent.clear()
        yaw = from_compass(true_deg + self._settings.heading_offset_deg)
        heading = Heading(now, yaw, self._yaw_rate(now, yaw), _TRUE_SIGMA if is_true else _MAGNETIC_SIGMA)
        self._recent.append(heading)
        return heading

    def _true_deg(self, reading: TrueHeading | MagneticHeading) -> float | None:
        if isinstance(reading, TrueHeading):
            return reading.heading_deg
        self.on_variation(reading.variation_deg)
        own = self._variation_deg if reading.variation_deg is None else reading.variation_deg
        variation = self._settings.variation_deg or own
        self.lacks_variation = variation is None
        return None if variation is None else reading.heading_deg + variation

    def _yaw_rate(self, now: float, yaw: float) -> float:
        if abs(now - self._rate[0]) <= _FRESH_S:
            return self._rate[1]
        for earlier in reversed(self._recent):
            if _RATE_BASELINE_S <= (dt := now - earlier.time_s) <= _FRESH_S:
                return math.remainder(yaw - earlier.yaw, math.tau) / dt
        return 0.0


class Positioner:
    """One fix for each instant that the receiver names, however many sentences tell of it."""

    def __init__(self, settings: NmeaSettings) -> None:
        self._settings = settings
        self._talker = (-math.inf, "")  # the receiver being followed, and when it last had a fix
        self._instant: float | None = None
        self._sigma = (-math.inf, _PLAIN_SIGMA_M)
        self._heading: Heading | None = None

    def on_heading(self, heading: Heading) -> None:
        if math.isfinite(heading.yaw):
            self._heading = heading

    def on_position(self, now: float, talker: str, position: PositionSentence) -> Fix | None:
        if talker != self._talker[1] and abs(now - self._talker[0]) <= _FRESH_S:
            return None
        latitude, longitude, instant = position.latitude_deg, position.longitude_deg, position.time_of_day_s
        if position.quality is not None:
            sigma = _SIGMAS_M.get(position.quality, _PLAIN_SIGMA_M) * max(position.hdop or 1.0, 1.0)
            self._sigma = (now, math.nan if latitude is None else sigma)
        sigma = self._sigma[1] if abs(now - self._sigma[0]) <= _FRESH_S else _PLAIN_SIGMA_M
        if latitude is None or longitude is None or math.isnan(sigma):  # an old RMC calls a guess valid
            return Fix(now, math.nan, math.nan, math.nan)
        if instant is not None and instant == self._instant:
            return None
        self._instant, self._talker = instant, (now, talker)
        return self._at_centre(Fix(now, latitude, longitude, sigma))

    def _at_centre(self, fix: Fix) -> Fix:
        forward, port = self._settings.antenna_forward_m, self._settings.antenna_port_m
        if self._heading is None or abs(fix.time_s - self._heading.time_s) > _FRESH_S:
            return replace(fix, sigma_m=math.hypot(fix.sigma_m, forward, port))
        centre = moved(fix.latitude_deg, fix.longitude_deg, to_compass(self._heading.yaw), -forward, -port)
        return Fix(fix.time_s, *centre, fix.sigma_m)


class Supply(StrEnum):
    FIX = "fix"
    HEADING = "heading"
    DEPTH = "depth"
    SPEED = "speed"
    AIS = "ais"


EVERYTHING = " ".join(Supply)


def parse_supplies(text: str) -> frozenset[Supply]:
    words = text.lower().replace(",", " ").split()
    if not words or not set(words) <= set(Supply):
        raise InputError(f"expected one or more of {', '.join(Supply)}")
    return frozenset(map(Supply, words))


class Receiver:
    """Everything is stamped with its time of arrival, so the boat's clock need not be right."""

    def __init__(self, settings: NmeaSettings, supplies: frozenset[Supply] = frozenset(Supply)) -> None:
        self._supplies = supplies
        self._compass, self._positioner = Compass(settings), Positioner(settings)
        self._fix_s = self._heading_s = -math.inf
        self._intact = 0
        self.ais = ais.AisDecoder(settings.own_mmsi)
        self.damaged = 0

    def on_heading(self, heading: Heading) -> None:
        """Another driver's, which says where the antenna is."""
        self._positioner.on_heading(heading)

    def on_lines(self, now: float, lines: Iterable[str]) -> list[Sensed]:
        found = [message for line in lines if (message := self._on_line(now, line)) is not None]
        own: list[Sensed] = [m for m in found if not isinstance(m, ContactReport)]
        reports = tuple(message for message in found if isinstance(message, ContactReport))
        return [*own, ContactReports(now, reports)] if reports else own

    def problem(self, now: float) -> str:
        """What is lacking. No AIS is no problem, since there may be no traffic."""
        if self.damaged and not self._intact:
            return "nothing but noise; check the baud rate"
        if Supply.FIX in self._supplies and abs(now - self._fix_s) > _SILENCE_S:
            return "no fix in RMC or GGA"
        if Supply.HEADING not in self._supplies or abs(now - self._heading_s) <= _SILENCE_S:
            return ""
        if self._compass.lacks_variation:
            return "the heading is magnetic and no sentence gives the variation; set nmea.variation_deg"
        return "no heading in HDT, THS, HDG or HDM"

    def _on_line(self, now: float, line: str) -> Sensed | ContactReport | None:
        try:
            sentence = sentences.split(line)
            self._intact += 1
            if sentence.kind not in ais.KINDS:
                return self._on_instrument(now, sentence)
            target = self.ais.on_sentence(now, sentence) if Supply.AIS in self._supplies else None
        except SentenceError:
            self.damaged += 1
            return None
        return None if target is None else report_of(target)

    def _on_instrument(self, now: float, sentence: Sentence) -> Sensed | None:
        match reading := sentences.read(sentence):
            case PositionSentence():
                self._compass.on_variation(reading.variation_deg)
                if Supply.FIX in self._supplies:
                    fix = self._positioner.on_position(now, sentence.talker, reading)
                    if fix is not None and math.isfinite(fix.latitude_deg):
                        self._fix_s = now
                    return fix
            case TrueHeading() | MagneticHeading() if Supply.HEADING in self._supplies:
                if heading := self._compass.on_heading(now, sentence.talker, reading):
                    self._heading_s = now
                    self.on_heading(heading)
                return heading
            case Depth(metres) if Supply.DEPTH in self._supplies:
                return WaterSample(now, f"nmea {sentence.talker}{sentence.kind}", WaterQuantity.DEPTH, metres)
            case sentences.WaterSpeed(speed) if Supply.SPEED in self._supplies:
                return WaterSample(now, f"nmea {sentence.talker}{sentence.kind}", WaterQuantity.SPEED, speed)
            case TurnRate():
                self._compass.on_turn_rate(now, reading)
        return None
