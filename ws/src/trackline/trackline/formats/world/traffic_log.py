"""An NMEA log's AIS as the traffic of a simulated world."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from trackline.errors import InputError
from trackline.geometry.frame import MAX_RANGE_M, LocalFrame
from trackline.links.nmea import ais, sentences
from trackline.links.nmea.log import NmeaLog, read_log
from trackline.links.nmea.target import AisTarget, hull_of, report_of
from trackline.scenario import LoggedTraffic, Passage
from trackline.sensors import ContactReport
from trackline.world.traffic.contact import Contact

_LOST_S = 600.0  # after a longer silence nobody knows where a vessel was
_LINGER_S = 60.0  # a vessel holds its course for this long after it is last heard


def read_traffic(path: Path, from_s: float, frame: LocalFrame, own_mmsi: int) -> LoggedTraffic:
    """`from_s` is how far into the log the boat casts off."""
    log, decoder = read_log(path), ais.AisDecoder(own_mmsi)
    if not log.timed:
        raise InputError(f"{path} has no RMC or GGA sentences to tell the time by")
    if from_s >= log.times_s[-1]:
        raise InputError(f"from_s is {from_s:g}, but {path} lasts only {log.times_s[-1]:.0f} s")
    heard = list(_targets(log, decoder, from_s))
    if not heard:
        raise InputError(f"{path} has no AIS positions")
    near = [(time_s, t) for time_s, t in heard if _is_near(frame, t)]
    if not near:
        _, first = heard[0]
        raise InputError(
            f"no vessel in {path} is within {MAX_RANGE_M / 1000:.0f} km of the origin; "
            f"the first is at lat {first.latitude_deg:.4f}, lon {first.longitude_deg:.4f}"
        )
    near = [(time_s, target) for time_s, target in near if target.time_s >= -_LOST_S]
    # With hindsight each vessel's size is known from the start, though the boat must wait to hear it.
    sized = [replace(t, hull=decoder.hulls.get(t.mmsi, t.hull)) for _, t in near]
    return LoggedTraffic(_deliveries(near), tuple(_passages(sized, frame)))


def _targets(log: NmeaLog, decoder: ais.AisDecoder, from_s: float) -> Iterator[tuple[float, AisTarget]]:
    for time_s, line in zip(log.times_s, log.lines, strict=True):
        with suppress(sentences.SentenceError):
            sentence = sentences.split(line)
            if sentence.kind in ais.KINDS and (target := decoder.on_sentence(time_s - from_s, sentence)):
                yield time_s - from_s, target


def _is_near(frame: LocalFrame, target: AisTarget) -> bool:
    return math.hypot(*frame.to_map(target.latitude_deg, target.longitude_deg)) <= MAX_RANGE_M


def _deliveries(heard: list[tuple[float, AisTarget]]) -> tuple[tuple[float, ContactReport], ...]:
    """Of what was heard before casting off, only each vessel's last report still matters."""
    before = {target.mmsi: (time_s, target) for time_s, target in heard if time_s <= 0}
    kept = [*sorted(before.values(), key=lambda entry: entry[0]), *(e for e in heard if e[0] > 0)]
    return tuple((time_s, report_of(target)) for time_s, target in kept)


def _passages(targets: list[AisTarget], frame: LocalFrame) -> Iterator[Passage]:
    by_vessel: dict[int, dict[float, AisTarget]] = defaultdict(dict)
    for target in targets:
        by_vessel[target.mmsi][target.time_s] = target
    for by_time in by_vessel.values():
        stretch: list[AisTarget] = []
        for target in by_time.values():
            if stretch and target.time_s - stretch[-1].time_s > _LOST_S:
                yield _passage(stretch, frame)
                stretch = []
            stretch.append(target)
        yield _passage(stretch, frame)


def _passage(targets: list[AisTarget], frame: LocalFrame) -> Passage:
    poses, heading_deg = [], 0.0
    for target in targets:
        if target.heading_deg is not None:
            heading_deg = target.heading_deg
        elif target.course_deg is not None and not target.at_rest:
            heading_deg = target.course_deg
        hull = hull_of(target, heading_deg)
        x, y = frame.to_map(hull.latitude_deg, hull.longitude_deg)
        yaw = hull.course + frame.convergence(hull.latitude_deg, hull.longitude_deg)
        speed = hull.speed if math.isfinite(hull.speed) else 0.0
        poses.append(Contact(hull.name, hull.time_s, x, y, yaw, speed, hull.width_m, hull.length_m))
    end_s = poses[-1].time_s + _LINGER_S
    x, y = poses[-1].position(end_s)
    return (*poses, replace(poses[-1], time_s=end_s, x=x, y=y))
