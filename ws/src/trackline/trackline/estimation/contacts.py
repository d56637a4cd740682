"""Contact reports in, contacts in the map frame out.

The planner avoids rectangles, so every doubt about a contact is expressed as size.
"""

import math
from dataclasses import replace

from trackline.geometry.frame import LocalFrame
from trackline.messages import Contacts
from trackline.sensors import ContactReport, ContactReports
from trackline.settings import NavigationSettings
from trackline.world.traffic.contact import MOORED_BELOW_MPS, Contact

_SLACK_M = 2.0  # added to any side that has to move, so that it need not move again soon
_MAX_EXCESS_M = 50.0  # a berth this much longer or wider than the vessel needs has been left behind
_TRAVEL_M = 20.0
_WANDER_M = 5.0
_WANDER_SHARE = 0.3  # of the distance that the reported speed should have covered
_STEADY_TURN = math.radians(1.0)
_SCATTER_M = 1.0
_GAIN = 0.25
_FRESH_S = 2.0
_MAX_GROWTH_M = 200.0  # a side; beyond this one lost ship would close a whole survey area
_SLOW_MPS = 0.5
_UNKNOWN_SPEED_MPS = 2.5
_UNKNOWN_SIZE_M = 20.0
_BASELINE_S = 10.0  # between positions that a velocity is worked out from


def is_travelling(first: Contact, reported: Contact) -> bool:
    """Whether a slow vessel has really gone about as far, since `first`, as its speed says."""
    run_m = abs(reported.speed) * (reported.time_s - first.time_s)
    gone_m = math.hypot(reported.x - first.x, reported.y - first.y)
    return not reported.moored and gone_m > max(_TRAVEL_M, run_m / 2)


def is_lying_still(first: Contact, known: Contact, reported: Contact, scatter_m: float) -> bool:
    """Whether a slow vessel's reports, from `first` on, are too ragged to be taken one by one."""
    if known.moored and reported.moored:
        turned = abs(math.remainder(reported.course - known.course, math.tau)) > _STEADY_TURN
        return turned or math.hypot(reported.x - known.x, reported.y - known.y) > scatter_m
    if math.dist(_velocity(known), _velocity(reported)) > MOORED_BELOW_MPS or known.moored != reported.moored:
        return True
    run_m = abs(first.speed) * (reported.time_s - first.time_s)
    stray_m = math.dist(first.position(reported.time_s), (reported.x, reported.y))
    return stray_m > _WANDER_M + _WANDER_SHARE * run_m


def widened_berth(berth: Contact, reported: Contact) -> Contact | None:
    """The same rectangle if it holds the reported hull, or one that does; None if the hull has left."""
    cos, sin = math.cos(berth.course), math.sin(berth.course)
    dx, dy = reported.x - berth.x, reported.y - berth.y
    along, across = (abs(part(reported.course - berth.course)) for part in (math.cos, math.sin))
    length = reported.length_m * along + reported.width_m * across
    width = reported.length_m * across + reported.width_m * along
    ahead, length_m = _widened(berth.length_m, dx * cos + dy * sin, length)
    left, width_m = _widened(berth.width_m, dy * cos - dx * sin, width)
    if max(length_m - reported.length_m, width_m - reported.width_m) > _MAX_EXCESS_M:
        return None
    x, y = berth.x + ahead * cos - left * sin, berth.y + ahead * sin + left * cos
    return Contact(berth.name, reported.time_s, x, y, berth.course, 0.0, width_m, length_m)


def _widened(size: float, centre: float, needed: float) -> tuple[float, float]:
    """The centre and size of a span about zero, once it also holds another."""
    low, high = centre - needed / 2, centre + needed / 2
    low = low - _SLACK_M if low < -size / 2 else -size / 2
    high = high + _SLACK_M if high > size / 2 else size / 2
    return (low + high) / 2, high - low


def _velocity(contact: Contact) -> tuple[float, float]:
    return contact.speed * math.cos(contact.course), contact.speed * math.sin(contact.course)


class ContactTracker:
    def __init__(self, settings: NavigationSettings, frame: LocalFrame) -> None:
        self._settings = settings
        self._frame = frame
        self._tracks: dict[str, _Track] = {}

    def on_contact_reports(self, message: ContactReports) -> None:
        for report in message.reports:
            reported = self._in_map_frame(report)
            track = self._tracks.get(report.name)
            if reported is None:
                continue
            if track is None:
                self._tracks[report.name] = _Track(reported)
            elif report.time_s >= track.time_s:
                track.update(reported)

    def contacts(self, now: float) -> Contacts:
        for name, track in list(self._tracks.items()):
            if track.time_s > now + _FRESH_S:  # the clock has gone back, and the vessel is still there
                self._tracks[name] = _Track(replace(track.reported, time_s=now))
            elif now - track.time_s > self._settings.contact_timeout_s:
                del self._tracks[name]
        growth = self._settings.contact_growth_mps
        return Contacts(now, tuple(track.at(now, growth) for track in self._tracks.values()))

    def _in_map_frame(self, report: ContactReport) -> Contact | None:
        """Course and speed are NaN where they are not known."""
        x, y = self._frame.to_map(report.latitude_deg, report.longitude_deg)
        if not all(map(math.isfinite, (report.time_s, x, y))):
            return None
        course, speed = (v if math.isfinite(v) else math.nan for v in (report.course, report.speed))
        course += self._frame.convergence(report.latitude_deg, report.longitude_deg)
        width, length = (
            v if 0 <= v < math.inf else _UNKNOWN_SIZE_M for v in (report.width_m, report.length_m)
        )
        contact = Contact(report.name, report.time_s, x, y, course, speed, width, length)
        return _any_way_round(contact) if math.isnan(course) else contact


class _Track:
    """What is known of one vessel."""

    def __init__(self, reported: Contact) -> None:
        self.reported = self._baseline = reported
        self._made_good = (math.nan, math.nan)  # course and speed, from positions alone
        self._contact, self._spread_mps = self._completed(reported)
        self._slow_since = self._contact if self._is_slow(self._contact) else None
        self._berth: Contact | None = None

    @property
    def time_s(self) -> float:
        return self.reported.time_s

    def update(self, reported: Contact) -> None:
        resized = (reported.width_m, reported.length_m) != (self.reported.width_m, self.reported.length_m)
        self.reported = reported
        self._measure_motion()
        known = self._contact
        contact, self._spread_mps = self._completed(reported)
        self._contact = _smoothed(known, contact)
        if not self._is_slow(contact):
            self._slow_since = self._berth = None
        elif self._slow_since is None or resized:
            self._slow_since, self._berth = contact, None
        elif is_travelling(self._slow_since, contact):
            self._berth = None
        elif self._berth is not None or is_lying_still(self._slow_since, known, contact, _SCATTER_M):
            self._berth = widened_berth(self._berth or known, contact)
            if self._berth is None:
                self._slow_since = contact

    def at(self, now: float, growth_mps: float) -> Contact:
        """Moored contacts do not grow: they report seldom, and the planner would keep trimming lines."""
        if self._berth is not None:
            return self._berth
        contact, age_s = self._contact, now - self.time_s
        if contact.moored:
            return contact
        growth = min(
            growth_mps * max(age_s - _FRESH_S, 0.0) + self._spread_mps * max(age_s, 0.0), _MAX_GROWTH_M
        )
        width_m, length_m = contact.width_m + 2 * growth, contact.length_m + 2 * growth
        return replace(contact, width_m=width_m, length_m=length_m, doubt_m=growth)

    def _is_slow(self, contact: Contact) -> bool:
        return abs(contact.speed) < _SLOW_MPS and not self._spread_mps

    def _measure_motion(self) -> None:
        first, last = self._baseline, self.reported
        if (dt := last.time_s - first.time_s) >= _BASELINE_S:
            dx, dy = last.x - first.x, last.y - first.y
            self._baseline, self._made_good = last, (math.atan2(dy, dx), math.hypot(dx, dy) / dt)

    def _completed(self, reported: Contact) -> tuple[Contact, float]:
        """With a course and a speed, and how fast it may be leaving them in any direction."""
        if math.isfinite(reported.course) and math.isfinite(reported.speed):
            return reported, 0.0
        course, made_good = self._made_good
        speed = abs(reported.speed) if math.isfinite(reported.speed) else made_good
        lying = reported.course if math.isfinite(reported.course) else 0.0
        if speed < _SLOW_MPS:
            return replace(reported, course=lying, speed=0.0), 0.0
        if math.isfinite(course):
            hull = _any_way_round(reported) if math.isfinite(reported.course) else reported
            return replace(hull, course=course, speed=speed), 0.0
        # Barely moving, so that the planner gives way to it as traffic and does not give up lines under it.
        creeping = replace(reported, course=lying, speed=MOORED_BELOW_MPS)
        return creeping, MOORED_BELOW_MPS + (speed if math.isfinite(speed) else _UNKNOWN_SPEED_MPS)


def _any_way_round(contact: Contact) -> Contact:
    side = math.hypot(contact.width_m, contact.length_m)
    return replace(contact, width_m=side, length_m=side)


def _smoothed(known: Contact, reported: Contact) -> Contact:
    """Average out the scatter of reports that agree with dead reckoning; believe any that do not."""
    x, y = known.position(reported.time_s)
    dx, dy = reported.x - x, reported.y - y
    if math.hypot(dx, dy) > _SCATTER_M:
        return reported
    return replace(reported, x=x + _GAIN * dx, y=y + _GAIN * dy)
