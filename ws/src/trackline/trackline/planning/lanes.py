"""A span of a leg with a direction, and the ways onto it."""

import math
from typing import NamedTuple

from trackline.compiled import kernel
from trackline.geometry.angles import wrap
from trackline.geometry.dubins import Curve, length_of, shortest_preferring
from trackline.planning.problem import Problem, Record, Rules
from trackline.planning.room import Pose


class Lane(NamedTuple):
    x: float  # of the entry
    y: float
    cos: float
    sin: float
    course: float
    length: float
    room: tuple[float, float]


@kernel
def lane_of(leg: Record, low: float, high: float, forward: bool) -> Lane:
    free = (math.tau, math.tau)
    if forward:
        room = (leg.room_left, leg.room_right) if low < leg.low + 1.0 else free
        return Lane(
            leg.x + low * leg.cos, leg.y + low * leg.sin, leg.cos, leg.sin, leg.course, high - low, room
        )
    x, y = leg.x + high * leg.cos, leg.y + high * leg.sin
    return Lane(x, y, -leg.cos, -leg.sin, leg.course + math.pi, high - low, free)


@kernel
def exit_of(lane: Lane) -> Pose:
    return lane.x + lane.length * lane.cos, lane.y + lane.length * lane.sin, lane.course


@kernel
def place_on(lane: Lane, pose: Pose) -> tuple[float, float, float]:
    """How far a pose is past the entry, to the left of the lane, and turned to the left of it."""
    dx, dy = pose[0] - lane.x, pose[1] - lane.y
    return dx * lane.cos + dy * lane.sin, dy * lane.cos - dx * lane.sin, wrap(pose[2] - lane.course)


@kernel
def steady_radius(rules: Rules) -> float:
    """The tightest turn that still covers."""
    return max(rules.speed / rules.steady_turn_rate * 1.05, rules.radius)


@kernel
def is_lined_up(rules: Rules, lane: Lane, pose: Pose) -> bool:
    """Whether steady turns will take the boat down the whole lane without leaving the band."""
    past, left, angle = place_on(lane, pose)
    if past > rules.slack or abs(left) > rules.band or abs(angle) > 0.5:
        return False
    return abs(left + 0.5 * steady_radius(rules) * angle * abs(angle)) <= rules.band


@kernel
def way_onto(rules: Rules, lane: Lane, pose: Pose) -> Curve:
    return shortest_preferring(pose, (lane.x, lane.y, lane.course), rules.radius, lane.room)


@kernel
def distance_onto(rules: Rules, lane: Lane, pose: Pose) -> float:
    if is_lined_up(rules, lane, pose):
        return -place_on(lane, pose)[0]
    return length_of(way_onto(rules, lane, pose))


@kernel
def upstream_of(rules: Rules) -> float:
    return math.atan2(-rules.drift_north, -rules.drift_east)


@kernel
def stems_current(problem: Problem) -> bool:
    """Whether the current is strong enough to lie still in with steerage way."""
    return math.hypot(problem.rules.drift_east, problem.rules.drift_north) > problem.envelope.steerage_mps
