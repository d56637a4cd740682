"""Speed along a track, kept to what the boat can do through the water in the estimated current."""

import math

from trackline.compiled import kernel
from trackline.geometry.angles import rotate
from trackline.settings import Settings
from trackline.vessel.envelope import Envelope, speed_change_limits, turn_rate_limit

_TURN_RESERVE = 0.92  # share of the boat's turn rate that a planned turn may use at its worst point
_WIDEST = 3.0  # times the radius in still water
# A course counts as one the boat can hold only with something in hand, as shares of its top speed.
_LEAST_HEADWAY = 0.15
_MOST_ACROSS = 0.8
CRAWL_SHARE = 0.1  # of top speed: the headway that a cost is reckoned at, where the current forbids a course


def cruising_speed(settings: Settings, envelope: Envelope, asked_mps: float = 0.0) -> float:
    """A goal may ask for more than top speed, to ride a current; pacing holds the boat to what it can do."""
    return asked_mps or min(settings.planner.speed_mps, envelope.top_speed_mps)


@kernel
def _through_water(envelope: Envelope, drift_left: float) -> tuple[float, float]:
    """The least and most speed through the water along a track, after stemming the drift across it."""
    least = max(envelope.least_speed_mps, min(envelope.steerage_mps, 2.0 * abs(drift_left)))
    return least, math.sqrt(max(envelope.top_speed_mps**2 - drift_left**2, 0.0))


@kernel
def best_speed(envelope: Envelope, east: float, north: float, course: float) -> float:
    """The most the boat can make good on a course; zero if it cannot hold the course at all."""
    along, left = rotate(east, north, -course)
    speed = _through_water(envelope, left)[1] + along
    top = envelope.top_speed_mps
    return speed if abs(left) <= _MOST_ACROSS * top and speed > _LEAST_HEADWAY * top else 0.0


@kernel
def _radius_needed(envelope: Envelope, speed: float, drift: float) -> float:
    water = min(max(speed - drift, drift, envelope.steerage_mps), envelope.top_speed_mps)
    return (water + drift) ** 2 / (water * _TURN_RESERVE * turn_rate_limit(envelope, water, 0.0))


@kernel
def radius_in_current(envelope: Envelope, radius: float, speed: float, drift: float) -> float:
    """The heading must swing fastest when running with the current, where the boat has least way on."""
    least = max(radius, _radius_needed(envelope, speed, 0.0))
    return min(max(_radius_needed(envelope, speed, drift), least), _WIDEST * least)


@kernel
def next_speed(
    envelope: Envelope,
    drift: tuple[float, float],
    course: float,
    curvature: float,
    speed: float,
    wanted: float,
    dt: float,
) -> float:
    """The speed `dt` on, as near `wanted` as may be; -1 where the boat cannot follow the track."""
    along0, left0 = rotate(drift[0], drift[1], -course)
    turn = curvature * speed * dt
    along1, left1 = rotate(along0, left0, -turn) if turn != 0.0 else (along0, left0)
    least, most = _through_water(envelope, left1)
    if most < least or most + along1 < 0.0:
        return -1.0
    before = speed - along0
    water = math.sqrt(max(before, 0.0) ** 2 + left0 * left0)
    slowing, speeding = speed_change_limits(envelope, water)
    asked = min(max(wanted - along1, least), most)
    change = min(max((asked - before) / dt, slowing), speeding)
    if turn == 0.0:
        return max(before + change * dt + along1, 0.0)
    crab = math.atan(left0 / max(before, envelope.steerage_mps))
    for attempt in range(4):  # more throttle each time, for more wash over the rudder
        after = before + change * dt
        swing = (
            turn * (0.5 + 0.5 * (after + along1) / speed)
            + crab
            - math.atan(left1 / max(after, envelope.steerage_mps))
        )
        if abs(swing) <= dt * turn_rate_limit(envelope, water, change):
            return max(after + along1, 0.0)
        change = 0.5 * change if attempt == 0 and change < 0.0 else max(change + 0.15 * speeding, 0.0)
        change = min(change, speeding, (most - before) / dt)
    return -1.0
