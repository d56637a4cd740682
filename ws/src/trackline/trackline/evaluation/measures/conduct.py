"""The verdict on one encounter: rules 8 and 13 to 17, as tests on two tracks."""

import cmath
import math
from dataclasses import asdict, dataclass
from enum import StrEnum
from itertools import pairwise
from typing import Any, NamedTuple

from trackline.geometry.trajectory import TrackPoint
from trackline.settings import Settings
from trackline.world.traffic.contact import Conduct, Contact, Situation
from trackline.world.traffic.sighting import (
    LEAST_WAY,
    VISIBLE,
    WIDE,
    Limits,
    Sighting,
    classify,
    has_altered,
    sight,
    velocity_change,
)

_HELD = 0.25  # the change of velocity, as a share of it, that still counts as holding course and speed
_LEAST_TIME_S = 10.0  # that the boat is given to act in
_CLEARLY_NEEDED = 0.8  # of the safe distance; uneven steering alone can make up the rest
_DOUBT = math.radians(6.0)


class Breach(StrEnum):
    TOO_CLOSE = "too_close"  # rule 8(d)
    LATE = "late"  # rules 8(a) and 16
    TOO_SMALL = "too_small"  # rule 8(b)
    WRONG_SIDE = "wrong_side"  # rule 14
    CROSSED_AHEAD = "crossed_ahead"  # rule 15
    DID_NOT_STAND_ON = "did_not_stand_on"  # rule 17(a)
    TURNED_TO_PORT = "turned_to_port"  # rules 14 and 17(c)


class Moment(NamedTuple):
    boat: TrackPoint  # with its course unwrapped
    hull: Contact
    limits: Limits
    sighting: Sighting

    def is_risk(self, notices: float = 1.0) -> bool:
        return self.sighting.is_risk(self.limits.passing_m, notices * self.limits.notice_s)


@dataclass(frozen=True)
class Judged:
    contact: str
    situation: Situation
    action: Conduct  # the first that was large enough to see
    start_s: float
    free_from_s: float  # the boat need not stand on after this
    altered_s: float | None  # when it first left its course or speed
    closest_s: float
    end_s: float
    closest_m: float
    passing_m: float
    side: str  # of the boat that the vessel was on when closest: port or starboard
    crossed: str | None  # the vessel's track: ahead or astern of it
    breaches: tuple[Breach, ...]
    rules_conflict: bool = False  # it left its course for another vessel while it was to stand on

    def as_json(self) -> dict[str, Any]:
        fields = {k: round(v, 1) if isinstance(v, float) else v for k, v in asdict(self).items()}
        return fields | {"breaches": list(self.breaches)}


def judge(moments: list[Moment], settings: Settings) -> Judged:
    """Near a sector's edge the rules tell a vessel in doubt to give way, so either reading will do."""
    meeting, first = _Meeting(moments, settings), moments[0]
    verdicts = (meeting.verdict(classify(first.boat, first.hull, doubt)) for doubt in (0.0, _DOUBT))
    return min(verdicts, key=lambda verdict: len(verdict.breaches))


class _Meeting:
    def __init__(self, moments: list[Moment], settings: Settings) -> None:
        self._moments, self._settings, self._first = moments, settings, moments[0]
        self._closest = min(moments, key=lambda moment: moment.sighting.gap_m)
        self._altered, self._shown = self._first_changed_by(_HELD), self._first_changed_by(VISIBLE)
        # Half way to the safe distance, the give-way vessel should have acted and the other may.
        in_hand_s, limits = self._first.sighting.within_s, self._first.limits
        self._must_act_s = self._first.boat.time_s + in_hand_s - limits.act_s
        self._half_way_s = self._first.boat.time_s + in_hand_s - min(in_hand_s, limits.notice_s) / 2

    def verdict(self, situation: Situation) -> Judged:
        first, closest = self._first, self._closest
        has_way = first.boat.speed >= LEAST_WAY * self._settings.planner.speed_mps
        stands_on = situation.stands_on and has_way and not self._settings.colregs.give_way_to_all
        free_from_s = min(self._half_way_s, self._must_act_s) if stands_on else first.boat.time_s
        is_given_way = situation.stands_on and any(has_altered(first.hull, m.hull) for m in self._moments)
        goes_astern = situation.is_crossing and not (stands_on or is_given_way)
        found = {
            Breach.TOO_CLOSE: any(m.sighting.gap_m < m.limits.passing_m for m in self._moments),
            Breach.LATE: not stands_on and self._is_late(),
            Breach.TOO_SMALL: not stands_on and self._shown is None and self._needed_action(),
            Breach.WRONG_SIDE: situation == Situation.HEAD_ON and self._passed_its_starboard_side(),
            Breach.CROSSED_AHEAD: goes_astern and self._crossed() == "ahead",
            Breach.DID_NOT_STAND_ON: stands_on and self._left_its_course_before(free_from_s),
            Breach.TURNED_TO_PORT: situation in (Situation.HEAD_ON, Situation.CROSSING_STAND_ON)
            and has_way
            and self._turned_to_port(),
        }
        bearing = math.atan2(closest.hull.y - closest.boat.y, closest.hull.x - closest.boat.x)
        return Judged(
            contact=first.hull.name,
            situation=situation,
            action=self._action(stands_on),
            start_s=first.boat.time_s,
            free_from_s=max(free_from_s, first.boat.time_s),
            altered_s=self._altered and self._altered.boat.time_s,
            closest_s=closest.boat.time_s,
            end_s=self._moments[-1].boat.time_s,
            closest_m=closest.sighting.gap_m,
            passing_m=closest.limits.passing_m,
            side="port" if math.sin(bearing - closest.boat.course) > 0 else "starboard",
            crossed=self._crossed(),
            breaches=tuple(breach for breach, is_found in found.items() if is_found),
        )

    def _first_changed_by(self, share: float) -> Moment | None:
        """Action that opens the range at once comes after the closest approach, and still counts."""
        until_s = max(self._closest.boat.time_s, self._first.boat.time_s + self._first.sighting.within_s)
        for moment in self._until(until_s):
            if velocity_change(self._first.boat, moment.boat, self._settings.planner.speed_mps) >= share:
                return moment
        return None

    def _until(self, time_s: float) -> list[Moment]:
        return [moment for moment in self._moments if moment.boat.time_s <= time_s]

    def _action(self, stands_on: bool) -> Conduct:
        if self._shown is None:
            return Conduct.STAND_ON if stands_on else Conduct.KEEP_CLEAR
        before, after = self._first.boat, self._shown.boat
        change = cmath.rect(after.speed, after.course - before.course) - before.speed
        if -change.real > abs(change.imag):
            return Conduct.SLOW_DOWN
        return Conduct.TURN_TO_PORT if change.imag > 0 else Conduct.TURN_TO_STARBOARD

    def _is_late(self) -> bool:
        due_s = max(self._half_way_s, self._first.boat.time_s + _LEAST_TIME_S)
        return self._shown is not None and self._shown.boat.time_s > due_s and self._needed_action()

    def _needed_action(self) -> bool:
        """Whether holding its first course and speed would have taken the boat well inside the distance."""
        start, usual_mps = self._first.boat, self._settings.planner.speed_mps
        for boat, hull, limits, _ in self._moments:
            run = cmath.rect(start.speed * (boat.time_s - start.time_s), start.course)
            held = start._replace(time_s=boat.time_s, x=start.x + run.real, y=start.y + run.imag)
            if sight(held, hull, limits.passing_m, usual_mps).gap_m < _CLEARLY_NEEDED * limits.passing_m:
                return True
        return False

    def _left_its_course_before(self, free_from_s: float) -> bool:
        """A vessel that has given way leaves the boat free."""
        if self._altered is None or not self._first.boat.time_s < self._altered.boat.time_s < free_from_s:
            return False
        start, (boat, hull, limits, _) = self._first.boat, self._altered
        held = boat._replace(course=start.course, speed=start.speed)
        seen = sight(held, hull, limits.passing_m, self._settings.planner.speed_mps)
        return seen.is_risk(limits.passing_m, limits.notice_s)

    def _turned_to_port(self) -> bool:
        start = self._first.boat
        turns = (
            (m.boat.speed, min(m.boat.course - start.course, math.pi / 2))
            for m in self._until(self._closest.boat.time_s)
        )
        to_port_mps = max(speed * math.sin(max(turn, 0.0)) for speed, turn in turns)
        return _is_near(self._closest) and to_port_mps > _HELD * start.speed

    def _passed_its_starboard_side(self) -> bool:
        return any(
            a.sighting.ahead_m > 0 >= b.sighting.ahead_m and b.sighting.to_port_m < 0 and _is_near(b)
            for a, b in pairwise(self._moments)
        )

    def _crossed(self) -> str | None:
        ahead = [
            b.sighting.ahead_m > 0
            for a, b in pairwise(self._moments)
            if (a.sighting.to_port_m > 0) != (b.sighting.to_port_m > 0) and _is_near(b)
        ]
        return None if not ahead else "ahead" if any(ahead) else "astern"


def _is_near(moment: Moment) -> bool:
    return moment.sighting.gap_m < WIDE * moment.limits.passing_m
