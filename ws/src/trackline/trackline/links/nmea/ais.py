"""VDM and VDO sentences to targets. pyais unpacks the bits; what they mean for a lookout is decided here."""

import re
from dataclasses import replace
from typing import Any

import pyais
from pyais.exceptions import AISBaseException

from trackline.links.nmea.sentences import KNOT_MPS, Sentence, SentenceError, checksum
from trackline.links.nmea.target import SECURED, UNKNOWN_SHIP, AisTarget, HullOffsets

KINDS = ("VDM", "VDO")

_CLASS_A, _CLASS_B, _AID = (1, 2, 3), (18, 19), 21
# Until a vessel says how large it is.
_CRAFT, _BUOY = HullOffsets(10.0, 10.0, 3.0, 3.0), HullOffsets(2.5, 2.5, 2.5, 2.5)
_NO_KNOTS = 102.3
# A shorter payload has lost part of a field that is used here.
_LEAST_BITS = {1: 137, 2: 137, 3: 137, 5: 270, 18: 133, 19: 301, 21: 270, 24: 160}
_HEADER_BITS = 38
_PAYLOAD = re.compile(r"[0-W`-w]{1,200}")
_FRAGMENT_WAIT_S = 5.0
_MAX_REMEMBERED = 20_000


class AisDecoder:
    def __init__(self, own_mmsi: int = 0) -> None:
        self._own_mmsi = own_mmsi
        self._unfinished: dict[tuple[str, ...], tuple[float, list[str]]] = {}
        self._latest: dict[int, AisTarget] = {}
        self.hulls: dict[int, HullOffsets] = {}
        self.messages = 0  # whole VDM messages of any type
        self.stations: dict[int, None] = {}  # their senders

    def on_sentence(self, now: float, sentence: Sentence) -> AisTarget | None:
        """Another vessel's position, or its last one again when its size is first learnt."""
        payload = self._joined(now, sentence)
        if payload is None:
            return None
        message = _decode(payload, _digit(sentence[5] or "0"))
        if sentence.kind == "VDO":
            self._own_mmsi = self._own_mmsi or message.mmsi
            return None
        self.messages += 1
        _remember(self.stations, message.mmsi, None)
        return None if 0 != message.mmsi == self._own_mmsi else self._target(now, message)

    def _joined(self, now: float, sentence: Sentence) -> str | None:
        count, number = _digit(sentence[0]), _digit(sentence[1])
        if count == number == 1:
            return sentence[4]
        self._unfinished = {k: v for k, v in self._unfinished.items() if abs(now - v[0]) <= _FRAGMENT_WAIT_S}
        key = (sentence.kind, sentence[0], sentence[2][:1], sentence[3][:1])
        _, parts = self._unfinished.pop(key, (now, []))
        parts = [sentence[4]] if number == 1 else [*parts, sentence[4]]
        if len(parts) != number or number > count:
            raise SentenceError("part of an AIS message is missing")
        if number == count:
            return "".join(parts)
        self._unfinished[key] = (now, parts)
        return None

    def _target(self, now: float, message: Any) -> AisTarget | None:
        mmsi, hull = message.mmsi, _hull(message)
        is_news = hull is not None and hull != self.hulls.get(mmsi)
        if hull is not None:
            _remember(self.hulls, mmsi, hull)
        target = _position(now, message, self.hulls.get(mmsi))
        if target is None and hull is not None and is_news and mmsi in self._latest:
            target = replace(self._latest[mmsi], hull=hull)
        if target is not None:
            _remember(self._latest, mmsi, target)
        return target


def _remember(known: dict[int, Any], mmsi: int, value: object) -> None:
    """A feed from the internet never stops naming new vessels, so the longest unheard is forgotten."""
    known.pop(mmsi, None)
    known[mmsi] = value
    if len(known) > _MAX_REMEMBERED:
        del known[next(iter(known))]


def _digit(text: str) -> int:
    if len(text) != 1 or text not in "0123456789":
        raise SentenceError(f"{text[:20]!r} is not a digit")
    return int(text)


def _decode(payload: str, fill_bits: int) -> Any:
    if not _PAYLOAD.fullmatch(payload):
        raise SentenceError("the AIS payload is empty or damaged")
    # Written afresh, since receivers differ in the fields round the payload.
    body = f"AIVDM,1,1,,A,{payload},{fill_bits}"
    try:
        message: Any = pyais.decode(f"!{body}*{checksum(body)}")
    except (AISBaseException, ValueError) as error:
        raise SentenceError(f"the AIS message cannot be decoded: {error}") from None
    least = 162 if getattr(message, "partno", 0) else _LEAST_BITS.get(message.msg_type, _HEADER_BITS)
    if 6 * len(payload) - fill_bits < least:
        raise SentenceError("the AIS message is cut short")
    return message


def _hull(message: Any) -> HullOffsets | None:
    if message.msg_type not in (5, 19, 21, 24):
        return None
    bow, stern, port, starboard = (float(getattr(message, side, 0) or 0) for side in HullOffsets._fields)
    if not bow + stern:
        return None
    if not port + starboard:
        port = starboard = stern / 4 + bow / 4
    if not bow and not port:  # the size is known, but the antenna may be anywhere
        return HullOffsets(stern, stern, starboard, starboard)
    return HullOffsets(bow, stern, port, starboard)


def _position(now: float, message: Any, hull: HullOffsets | None) -> AisTarget | None:
    """Shore stations, aircraft and virtual marks cannot be hit; long-range reports are too coarse."""
    kind = message.msg_type
    if kind not in (*_CLASS_A, *_CLASS_B, _AID) or getattr(message, "virtual_aid", False):
        return None
    if abs(message.lat) > 90 or abs(message.lon) > 180 or message.lat == message.lon == 0:
        return None
    if kind == _AID:
        return AisTarget(message.mmsi, now, message.lat, message.lon, 0.0, None, None, hull or _BUOY)
    return AisTarget(
        message.mmsi,
        now,
        message.lat,
        message.lon,
        speed_mps=message.speed * KNOT_MPS if message.speed < _NO_KNOTS - 0.05 else None,
        course_deg=message.course if message.course < 360 else None,
        heading_deg=float(message.heading) if message.heading < 360 else None,
        hull=hull or (UNKNOWN_SHIP if kind in _CLASS_A else _CRAFT),
        secured=kind in _CLASS_A and message.status in SECURED,
    )
