"""Watches each vessel under way, and keeps the class of an encounter until it is past and clear."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from trackline.geometry.trajectory import TrackPoint
from trackline.planning.requests import LAPSE_S
from trackline.settings import Settings
from trackline.world.traffic.contact import Contact, Situation
from trackline.world.traffic.sighting import (
    LEAST_WAY,
    STEADY,
    Limits,
    Sighting,
    classify,
    has_altered,
    hull_of,
    is_past_and_clear,
    is_under_way,
    limits_of,
    sight,
    velocity_change,
)

_WARY = 1.1  # safe distances; the rest is for errors of steering and reporting
_LASTING_S = 3.0  # a risk must last this long on a steady course: a turning boat points at everything
_NEIGHBOUR_S = 12.0  # or this long, from a vessel on the next line: it need only yaw to point at the boat
_DOUBT = math.radians(3.0)
_DOUBT_MEMORY_S = 65.0  # so that the distance kept does not shrink with each report and then grow again
_LOST_M = 60.0  # with more doubt than this a vessel is only a zone to keep out of


@dataclass
class Meeting:
    situation: Situation
    boat: TrackPoint  # as it was when the meeting began
    hull: Contact  # likewise
    gap_m: float  # likewise
    gives_way: bool  # by the rules or the settings, or for having no course to keep
    must_act: bool  # it gives way, or it has stood on for as long as it can
    would_be_risk: bool = True  # if the boat went back to that course and speed


@dataclass
class Watched:
    row: int  # among the request's contacts
    hull: Contact
    limits: Limits
    sighting: Sighting
    doubt_m: float = 0.0  # the most of late
    doubt_s: float = -math.inf
    risk_since_s: float = math.inf
    meeting: Meeting | None = None

    @property
    def wary_m(self) -> float:
        """A closer approach than this is a risk of collision."""
        return _WARY * self.limits.passing_m + self.doubt_m

    @property
    def is_risk(self) -> bool:
        return self.sighting.is_risk(self.wary_m, self.limits.notice_s)


class Lookout:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._watched: dict[str, Watched] = {}
        self._wake: deque[TrackPoint] = deque()
        self._track_course = 0.0

    def observe(
        self, boat: TrackPoint, contacts: Sequence[Contact], is_on_station: bool, track_course: float
    ) -> list[Watched]:
        """The vessels under way. A boat on station is taken as still, however it circles to stay there."""
        boat = boat._replace(speed=0.0) if is_on_station else boat
        self._note(boat)
        self._track_course = track_course
        known, self._watched = self._watched, {}
        for row, contact in enumerate(contacts):
            before, hull = known.get(contact.name), hull_of(contact)
            is_still_met = before is not None and before.meeting is not None and not hull.moored
            if (is_under_way(hull) or is_still_met) and contact.doubt_m <= _LOST_M:
                # Two contacts of one name cannot be told apart, and the second is left a plain rectangle.
                self._watched.setdefault(contact.name, self._updated(before, row, contact, boat))
        return list(self._watched.values())

    def _note(self, boat: TrackPoint) -> None:
        if self._wake and not 0.0 <= boat.time_s - self._wake[-1].time_s <= LAPSE_S:
            self._wake.clear()
            self._watched = {}
        self._wake.append(boat)
        while len(self._wake) > 1 and boat.time_s - self._wake[1].time_s >= _LASTING_S - 1e-3:
            self._wake.popleft()

    def _updated(self, before: Watched | None, row: int, contact: Contact, boat: TrackPoint) -> Watched:
        hull, usual_mps = hull_of(contact), self._settings.planner.speed_mps
        limits = limits_of(hull, self._settings)
        vessel = Watched(row, hull, limits, sight(boat, hull, limits.passing_m, usual_mps))
        vessel.doubt_m, vessel.doubt_s = contact.doubt_m, boat.time_s
        if before is not None:
            vessel.meeting, vessel.risk_since_s = before.meeting, before.risk_since_s
            if before.doubt_m > contact.doubt_m and boat.time_s - before.doubt_s < _DOUBT_MEMORY_S:
                vessel.doubt_m, vessel.doubt_s = before.doubt_m, before.doubt_s
        extra_s = vessel.doubt_m / usual_mps
        vessel.limits = Limits(limits.passing_m, limits.notice_s + extra_s, limits.act_s + 0.5 * extra_s)
        is_near_risk = vessel.sighting.is_risk(vessel.wary_m, vessel.limits.notice_s + _LASTING_S)
        vessel.risk_since_s = min(vessel.risk_since_s, boat.time_s) if is_near_risk else math.inf
        meeting = vessel.meeting
        vessel.meeting = self._begun(vessel, boat) if meeting is None else self._kept(vessel, meeting, boat)
        return vessel

    def _begun(self, vessel: Watched, boat: TrackPoint) -> Meeting | None:
        is_seldom_heard = vessel.doubt_m > 0.0  # so waiting would tell nothing
        since_s = self._wake[0].time_s if is_seldom_heard else vessel.risk_since_s
        has_lasted = boat.time_s - since_s >= _LASTING_S - 1e-3
        usual_mps = self._settings.planner.speed_mps
        is_steady = has_lasted and velocity_change(self._wake[0], boat, usual_mps) < STEADY
        if not vessel.is_risk or not (is_steady or vessel.sighting.gap_m < vessel.limits.passing_m):
            return None
        situation, has_way = classify(boat, vessel.hull, _DOUBT), boat.speed >= LEAST_WAY * usual_mps
        if situation == Situation.HEAD_ON and self._may_be_only_yawing(vessel, boat):
            return None
        gives_way = not situation.stands_on or not has_way or self._settings.colregs.give_way_to_all
        return Meeting(situation, boat, vessel.hull, vessel.sighting.gap_m, gives_way, gives_way)

    def _may_be_only_yawing(self, vessel: Watched, boat: TrackPoint) -> bool:
        """It lies clear of the boat's track, and there are time and fresh reports to watch it longer."""
        x, y = vessel.hull.position(boat.time_s)
        aside_m = (y - boat.y) * math.cos(self._track_course) - (x - boat.x) * math.sin(self._track_course)
        return (
            abs(aside_m) - vessel.hull.width_m / 2 > vessel.wary_m
            and vessel.doubt_m == 0.0
            and boat.time_s - vessel.risk_since_s < _NEIGHBOUR_S
            and vessel.sighting.within_s > vessel.limits.act_s + _LASTING_S
        )

    def _kept(self, vessel: Watched, meeting: Meeting, boat: TrackPoint) -> Meeting | None:
        resumed = boat._replace(course=meeting.boat.course, speed=meeting.boat.speed)
        passing_m = vessel.limits.passing_m
        otherwise = sight(resumed, vessel.hull, passing_m, self._settings.planner.speed_mps)
        meeting.would_be_risk = otherwise.is_risk(vessel.wary_m, math.inf)
        if meeting.situation.stands_on and has_altered(meeting.hull, vessel.hull):
            meeting.gives_way = False  # or each would go on trying to pass astern of the other
        return None if is_past_and_clear(vessel.sighting, otherwise, passing_m, meeting.gap_m) else meeting
