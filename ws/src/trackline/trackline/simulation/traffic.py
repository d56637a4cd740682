"""Reports of the vessels that are not plain rectangles: those of an AIS log, and those with a script."""

import math
from bisect import bisect_right
from dataclasses import replace

import numpy as np

from trackline.geometry.frame import LocalFrame
from trackline.scenario import LoggedTraffic
from trackline.sensors import ContactReport
from trackline.world.traffic.contact import Contact
from trackline.world.traffic.script import Scripted


def report_of(contact: Contact, frame: LocalFrame) -> ContactReport:
    latitude, longitude = frame.to_geographic(contact.x, contact.y)
    course = contact.course - frame.convergence(latitude, longitude)
    return ContactReport(
        contact.name,
        contact.time_s,
        latitude,
        longitude,
        course,
        contact.speed,
        contact.width_m,
        contact.length_m,
    )


class TrafficReplay:
    def __init__(self, traffic: LoggedTraffic, frame: LocalFrame, random: np.random.Generator) -> None:
        self._deliveries = traffic.deliveries
        self._next = 0
        self._transponders = [_Transponder(vessel, frame, random) for vessel in traffic.scripted]

    def due(self, now: float, elapsed_s: float) -> list[ContactReport]:
        """Until the boat casts off, what was heard beforehand is repeated, for nodes that start late."""
        end = bisect_right(self._deliveries, elapsed_s, key=lambda delivery: delivery[0])
        due = [report for _, report in self._deliveries[self._next : end]]
        if elapsed_s > 0:
            self._next = end
        due += filter(None, (transponder.due(elapsed_s) for transponder in self._transponders))
        return [replace(report, time_s=report.time_s + now - elapsed_s) for report in due]


class _Transponder:
    """Its clock is not the boat's, so its last report before the boat casts off is of any age."""

    def __init__(self, vessel: Scripted, frame: LocalFrame, random: np.random.Generator) -> None:
        self._vessel, self._frame, self._random = vessel, frame, random
        self._last = self._report(-random.uniform(0.0, vessel.reporting.period_s))

    def due(self, elapsed_s: float) -> ContactReport | None:
        period_s = self._vessel.reporting.period_s
        periods = math.floor((elapsed_s - self._last.time_s) / period_s)
        if periods > 0:
            self._last = self._report(self._last.time_s + periods * period_s)
        return self._last if periods > 0 or elapsed_s == 0 else None

    def _report(self, time_s: float) -> ContactReport:
        true, (_, position_m, course, speed_mps) = self._vessel.at(time_s), self._vessel.reporting
        east, north, turn, more = self._random.normal(
            0.0, (position_m, position_m, course, speed_mps)
        ).tolist()
        heard = replace(
            true,
            x=true.x + east,
            y=true.y + north,
            course=true.course + turn,
            speed=max(true.speed + more, 0.0),
        )
        return report_of(heard, self._frame)
