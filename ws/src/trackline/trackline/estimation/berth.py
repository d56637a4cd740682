"""A vessel at anchor or alongside, whose reports wander, as one rectangle that seldom changes."""

import math

from trackline.world.traffic.contact import MOORED_BELOW_MPS, Contact

_SLACK_M = 2.0  # added to any side that has to move, so that it need not move again soon
_MAX_EXCESS_M = 50.0  # a berth this much longer or wider than the vessel needs has been left behind
_TRAVEL_M = 20.0
_WANDER_M = 5.0
_WANDER_SHARE = 0.3  # of the distance that the reported speed should have covered
_STEADY_TURN = math.radians(1.0)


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
