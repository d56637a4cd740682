"""Shortest paths for a boat that only goes ahead and has a least turning radius."""

import math
from typing import NamedTuple

from trackline.compiled import kernel

# A turn this close to a full circle is rounding error on no turn at all. Without the allowance, a curve
# worked out again from a point on itself can gain a loop (Brown, 3.3.3).
_ROUNDING = 1e-6


class Curve(NamedTuple):
    """Three arcs end to end. A curvature is positive to the left, and zero for a straight."""

    curvatures: tuple[float, float, float]
    lengths: tuple[float, float, float]


@kernel
def length_of(curve: Curve) -> float:
    return curve.lengths[0] + curve.lengths[1] + curve.lengths[2]


@kernel
def no_curve() -> Curve:
    return Curve((0.0, 0.0, 0.0), (math.inf, 0.0, 0.0))


@kernel
def turn_then_straight(angle: float, radius: float, straight: float) -> Curve:
    return Curve((math.copysign(1.0 / radius, angle), 0.0, 0.0), (abs(angle) * radius, straight, 0.0))


@kernel
def _sweep(side: float, start: float, end: float) -> float:
    """The angle turned from one course to another, going left (side 1) or right (side -1)."""
    angle = side * (end - start) + _ROUNDING
    return max(angle - math.tau * math.floor(angle / math.tau) - _ROUNDING, 0.0)


@kernel
def _by_tangent(
    dx: float, dy: float, start: float, end: float, first: float, last: float, radius: float
) -> Curve:
    """Turn, straight, turn. (dx, dy) runs from the first turn's centre to the last's."""
    offset = (first - last) * radius
    squared = dx * dx + dy * dy - offset * offset
    if squared < -_ROUNDING:
        return no_curve()
    straight = math.sqrt(max(squared, 0.0))
    course = math.atan2(dy * straight + dx * offset, dx * straight - dy * offset)
    # Where the circles touch or coincide, rounding error decides the course between them.
    if straight < 1e-3 * radius and (first == last or abs(math.sin(0.5 * (course - start))) < 1e-3):
        course = start
    lengths = (radius * _sweep(first, start, course), straight, radius * _sweep(last, course, end))
    return Curve((first / radius, 0.0, last / radius), lengths)


@kernel
def _by_third_circle(dx: float, dy: float, start: float, end: float, side: float, radius: float) -> Curve:
    apart = math.sqrt(dx * dx + dy * dy)
    if apart >= 4.0 * radius or apart < _ROUNDING:
        return no_curve()
    spread = math.acos(apart / (4.0 * radius))
    course = math.atan2(dy, dx) + side * (spread + 0.5 * math.pi)
    middle = math.pi + 2.0 * spread
    lengths = (
        radius * _sweep(side, start, course),
        radius * middle,
        radius * _sweep(side, course - side * middle, end),
    )
    return Curve((side / radius, -side / radius, side / radius), lengths)


@kernel
def shortest_within(
    start: tuple[float, float, float],
    end: tuple[float, float, float],
    radius: float,
    room: tuple[float, float],
) -> Curve:
    """The shortest curve between poses whose last turn sweeps at most room[0] left or room[1] right."""
    start_sin, start_cos = radius * math.sin(start[2]), radius * math.cos(start[2])
    end_sin, end_cos = radius * math.sin(end[2]), radius * math.cos(end[2])
    best = no_curve()
    for word in range(6):
        first = 1.0 if word % 2 == 0 else -1.0
        last = -first if word // 2 == 1 else first
        dx = end[0] - last * end_sin - start[0] + first * start_sin
        dy = end[1] + last * end_cos - start[1] - first * start_cos
        if word < 4:
            curve = _by_tangent(dx, dy, start[2], end[2], first, last, radius)
        else:
            curve = _by_third_circle(dx, dy, start[2], end[2], first, radius)
        if length_of(curve) < length_of(best) and curve.lengths[2] <= radius * room[0 if last > 0.0 else 1]:
            best = curve
    return best


@kernel
def shortest(start: tuple[float, float, float], end: tuple[float, float, float], radius: float) -> Curve:
    """The shortest curve from one x, y and course to another."""
    return shortest_within(start, end, radius, (math.tau, math.tau))


@kernel
def shortest_preferring(
    start: tuple[float, float, float],
    end: tuple[float, float, float],
    radius: float,
    room: tuple[float, float],
) -> Curve:
    """The shortest whose last turn keeps within `room`, or if there is none, the shortest of all."""
    curve = shortest_within(start, end, radius, room)
    return curve if length_of(curve) < math.inf else shortest(start, end, radius)


@kernel
def to_point(start: tuple[float, float, float], x: float, y: float, radius: float) -> Curve:
    """The shortest turn and straight that ends at a point."""
    best = no_curve()
    for side in (1.0, -1.0):
        dx = x - start[0] + side * radius * math.sin(start[2])
        dy = y - start[1] - side * radius * math.cos(start[2])
        squared = dx * dx + dy * dy - radius * radius
        if squared >= 0.0:
            straight = math.sqrt(squared)
            course = math.atan2(dy, dx) + side * math.atan2(radius, straight)
            curve = turn_then_straight(side * _sweep(side, start[2], course), radius, straight)
            if length_of(curve) < length_of(best):
                best = curve
    return best


@kernel
def onto_line(left: float, angle: float, radius: float) -> Curve:
    """A coverage path (Brown, 3.3.6): two opposite turns that end on a line and along it.

    The boat starts `left` of the line, with its course `angle` to the left of the line's.
    """
    best = no_curve()
    for side in (1.0, -1.0):
        cosine = 0.5 * (math.cos(angle) + 1.0 + side * left / radius)
        if 0.0 <= cosine <= 1.0 + 1e-12:
            steepest = math.acos(min(cosine, 1.0))
            first = steepest - side * angle
            if first >= -_ROUNDING and radius * (first + steepest) < length_of(best):
                lengths = (radius * max(first, 0.0), radius * steepest, 0.0)
                best = Curve((side / radius, -side / radius, 0.0), lengths)
    return best


@kernel
def turning_loss(cosine: float, radius: float) -> float:
    """About how much further it is to a distant point for starting at an angle to it, given its cosine."""
    angle = math.acos(min(max(cosine, -1.0), 1.0))
    return radius * (angle - math.sin(angle))
