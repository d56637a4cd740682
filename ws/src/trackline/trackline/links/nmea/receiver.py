"""Lines of NMEA in; fixes, headings, depths and contact reports out."""

import math
from collections.abc import Iterable
from enum import StrEnum

from trackline.errors import InputError
from trackline.links.nmea import ais, sentences
from trackline.links.nmea.own_ship import Compass, Positioner
from trackline.links.nmea.sentences import (
    Depth,
    MagneticHeading,
    Position,
    Sentence,
    SentenceError,
    TrueHeading,
    TurnRate,
)
from trackline.links.nmea.target import report_of
from trackline.sensors import ContactReport, ContactReports, Fix, Heading, WaterQuantity, WaterSample
from trackline.settings import NmeaSettings

Sensed = Fix | Heading | WaterSample | ContactReports

_SILENCE_S = 3.0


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
            case Position():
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
