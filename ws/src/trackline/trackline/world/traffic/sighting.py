"""The geometry of two vessels meeting. It has no memory, so the planner and the report can share it."""

import cmath
import math
from dataclasses import replace
from typing import NamedTuple

from trackline.geometry.trajectory import TrackPoint
from trackline.settings import Settings
from trackline.world.traffic.contact import Contact, Situation

WIDE = 4.0  # safe distances; vessels that pass further apart than this may do so on any side
LEAST_WAY = 0.3  # of its usual speed; a slower boat has no course to keep
VISIBLE = 0.5  # a change of velocity, as a share of it: a turn of 29 degrees, or half the speed
STEADY = 0.1  # likewise; a boat that changes by less in a few seconds is holding its course and speed
_UNDER_WAY_MPS = 0.25
_GREATEST_BEAM_M = 80.0  # anything wider is a zone
_NOTICE_CLEARINGS = 4.0
_ACT_CLEARINGS = 1.5
_REACTION_S = 8.0
_CREEPING_SHARE = 0.08  # of the boat's speed; closing more slowly than this is only uneven steering
_ABAFT = math.radians(112.5)  # rule 13(b)
_RECIPROCAL = math.radians(15.0)
_AHEAD = math.radians(45.0)


class Limits(NamedTuple):
    """What one vessel is owed. The times count back from when its safe distance would be reached."""

    passing_m: float  # from the boat's centre to its hull
    notice_s: float  # the encounter begins
    act_s: float  # a boat that stands on can wait no longer


class Sighting(NamedTuple):
    """A vessel's hull from the boat's centre, now and if both hold their course and speed."""

    gap_m: float
    closing_share: float  # how fast that shrinks, as a share of the boat's usual speed
    closest_m: float
    closest_in_s: float
    within_s: float  # until the safe distance, or the closest approach if that is wider
    ahead_m: float  # where the boat is: ahead of the vessel's centre
    to_port_m: float  # and to port of it

    def is_risk(self, distance_m: float, notice_s: float) -> bool:
        if self.gap_m < distance_m and self.closing_share >= 0.0:
            return True
        is_closing = self.closing_share > _CREEPING_SHARE
        return is_closing and self.closest_m < distance_m and self.within_s < notice_s


def hull_of(contact: Contact) -> Contact:
    if not contact.doubt_m:
        return contact
    width_m, length_m = (max(size - 2 * contact.doubt_m, 0.0) for size in (contact.width_m, contact.length_m))
    return replace(contact, width_m=width_m, length_m=length_m, doubt_m=0.0)


def is_under_way(hull: Contact) -> bool:
    return hull.speed >= _UNDER_WAY_MPS and hull.width_m <= _GREATEST_BEAM_M


def limits_of(hull: Contact, settings: Settings) -> Limits:
    rules, planner = settings.colregs, settings.planner
    passing_m = (
        planner.contact_margin_m + rules.passing_lengths * hull.length_m + rules.passing_s * abs(hull.speed)
    )
    clearing_s = (passing_m + hull.width_m / 2) / planner.speed_mps  # to get out from dead ahead of it
    notice_s = rules.notice_s + _NOTICE_CLEARINGS * clearing_s
    return Limits(passing_m, notice_s, _REACTION_S + _ACT_CLEARINGS * clearing_s)


def sight(boat: TrackPoint, hull: Contact, passing_m: float, usual_mps: float) -> Sighting:
    x, y = hull.position(boat.time_s)
    turn = cmath.rect(1.0, -hull.course)
    place = complex(boat.x - x, boat.y - y) * turn
    motion = cmath.rect(boat.speed, boat.course) * turn - hull.speed
    half_length, half_width = hull.length_m / 2, hull.width_m / 2
    off = complex(_beyond(place.real, half_length), _beyond(place.imag, half_width))
    gap_m = abs(off)
    closing = -(off.conjugate() * motion).real / gap_m if gap_m else 0.0
    if closing <= 0.0:
        within_s = 0.0 if gap_m < passing_m else math.inf
        return Sighting(gap_m, closing / usual_mps, gap_m, 0.0, within_s, place.real, place.imag)
    speed = abs(motion)
    way = motion / speed
    seen = place / way
    closest_m = max(abs(seen.imag) - half_length * abs(way.imag) - half_width * abs(way.real), 0.0)
    depth_m = half_length * abs(way.real) + half_width * abs(way.imag)
    to_go_m = -seen.real - depth_m - math.sqrt(max(passing_m**2 - closest_m**2, 0.0))
    within_s = max(to_go_m / speed, (gap_m - max(passing_m, closest_m)) / closing, 0.0)
    closest_in_s = max(-seen.real / speed, within_s)
    return Sighting(gap_m, closing / usual_mps, closest_m, closest_in_s, within_s, place.real, place.imag)


def classify(boat: TrackPoint, hull: Contact, doubt: float = 0.0) -> Situation:
    """Within `doubt` radians of a sector's edge, the boat takes the duty on itself (rules 13(c), 14(c))."""
    x, y = hull.position(boat.time_s)
    bearing = math.atan2(y - boat.y, x - boat.x)
    off_our_bow = math.remainder(bearing - boat.course, math.tau)
    off_its_bow = math.remainder(bearing + math.pi - hull.course, math.tau)
    if abs(off_our_bow) > _ABAFT + doubt:
        return Situation.OVERTAKEN
    if abs(off_its_bow) > _ABAFT - doubt:
        return Situation.OVERTAKING
    off_reciprocal = math.remainder(hull.course + math.pi - boat.course, math.tau)
    if abs(off_reciprocal) < _RECIPROCAL + doubt and abs(off_our_bow) < _AHEAD:
        return Situation.HEAD_ON
    # Both bearings count, so that two vessels that each have the other fine on one bow still agree.
    gives_way = math.sin(off_its_bow) > math.sin(off_our_bow)
    return Situation.CROSSING_GIVE_WAY if gives_way else Situation.CROSSING_STAND_ON


def is_past_and_clear(now: Sighting, resumed: Sighting, passing_m: float, first_gap_m: float) -> bool:
    """`resumed` is with the course and speed that the boat had at first: turning away passes nothing."""
    is_far = now.gap_m > max(WIDE * passing_m, 2.0 * first_gap_m)
    return now.closing_share <= 0.0 and now.gap_m > passing_m and (resumed.closing_share <= 0.0 or is_far)


def velocity_change(before: TrackPoint, after: TrackPoint, usual_mps: float) -> float:
    """As a share of the first."""
    change = cmath.rect(after.speed, after.course) - cmath.rect(before.speed, before.course)
    return abs(change) / max(before.speed, LEAST_WAY * usual_mps)


def has_altered(before: Contact, after: Contact) -> bool:
    """Whether a vessel has changed its course or speed enough to be seen."""
    change = cmath.rect(after.speed, after.course) - cmath.rect(before.speed, before.course)
    return abs(change) >= VISIBLE * before.speed


def _beyond(place: float, half_size: float) -> float:
    return math.copysign(max(abs(place) - half_size, 0.0), place)
