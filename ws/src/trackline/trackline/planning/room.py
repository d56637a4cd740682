"""Whether there is room to turn, clear of land and of moored contacts."""

import math
from typing import NamedTuple

from trackline.compiled import Floats, kernel
from trackline.geometry.dubins import Curve
from trackline.geometry.trajectory import advance
from trackline.planning.problem import Problem
from trackline.planning.traffic import HALF_LENGTH, HALF_WIDTH, Move, relative
from trackline.world.chart import LandField, clearance

Pose = tuple[float, float, float]
_TURN_STEP = math.pi / 8
_CHANNEL_RADII = 40  # how far along a narrow channel a way out is looked for


class Surroundings(NamedTuple):
    land: LandField
    land_margin: float
    moored: Floats  # a table of contacts
    contact_margin: float
    radius: float


@kernel
def room_from_moored(around: Surroundings, x: float, y: float) -> float:
    room = math.inf
    for index in range(len(around.moored)):
        contact = around.moored[index]
        seen = relative(contact, Move(x, y, 0.0, 0.0, 0.0, 0.0))
        room = min(room, max(abs(seen.x) - contact[HALF_LENGTH], abs(seen.y) - contact[HALF_WIDTH]))
    return room - around.contact_margin


@kernel
def room_at(around: Surroundings, x: float, y: float) -> float:
    """Distance to the nearest margin; negative inside one."""
    return min(clearance(around.land, x, y) - around.land_margin, room_from_moored(around, x, y))


@kernel
def free_run(around: Surroundings, pose: Pose, curvature: float, limit: float) -> float:
    """How far an arc goes before it enters a margin, up to `limit`."""
    along = free = 0.0
    while True:
        x, y, _ = advance(pose[0], pose[1], pose[2], curvature, along)
        room = room_at(around, x, y)
        if room < 0.0:
            return free
        if along + room >= limit:
            return limit
        free, along = along, min(along + max(room, 0.25 * around.land_margin), limit)


@kernel
def can_turn_round(around: Surroundings, pose: Pose) -> bool:
    half = math.pi * around.radius
    return (
        free_run(around, pose, 1.0 / around.radius, half) >= half
        or free_run(around, pose, -1.0 / around.radius, half) >= half
    )


@kernel
def turn_to_get_away(around: Surroundings, pose: Pose) -> float:
    """The least turn, positive to the left, that leads to a clear run of three radii; NaN if none does."""
    run, stride = 3.0 * around.radius, _TURN_STEP * around.radius
    if free_run(around, pose, 0.0, run) >= run:
        return 0.0
    least = math.inf
    for side in (1.0, -1.0):
        curvature = side / around.radius
        for strides in range(1, int(free_run(around, pose, curvature, 10.01 * stride) / stride) + 1):
            turned = advance(pose[0], pose[1], pose[2], curvature, strides * stride)
            if strides * _TURN_STEP < abs(least) and free_run(around, turned, 0.0, run) >= run:
                least = side * strides * _TURN_STEP
    return least if least < math.inf else math.nan


@kernel
def can_get_away(around: Surroundings, pose: Pose) -> bool:
    return not math.isnan(turn_to_get_away(around, pose))


@kernel
def is_free(around: Surroundings, pose: Pose, curve: Curve, limit: float) -> bool:
    """Whether the first `limit` metres of a curve keep out of every margin."""
    for part in range(3):
        length = min(curve.lengths[part], limit)
        if free_run(around, pose, curve.curvatures[part], length) < length:
            return False
        pose, limit = advance(pose[0], pose[1], pose[2], curve.curvatures[part], length), limit - length
    return True


@kernel
def surroundings(problem: Problem) -> Surroundings:
    rules = problem.rules
    return Surroundings(problem.land, rules.land_margin, problem.moored, rules.contact_margin, rules.radius)


@kernel
def is_dead_end(around: Surroundings, pose: Pose) -> bool:
    """Whether going on from here ends at land, with nowhere on the way to turn round or turn off."""
    limit = _CHANNEL_RADII * around.radius
    ahead = free_run(around, pose, 0.0, limit)
    along = 0.0
    while along <= ahead:
        there = advance(pose[0], pose[1], pose[2], 0.0, along)
        if can_turn_round(around, there) or (
            ahead - along < 3.0 * around.radius and can_get_away(around, there)
        ):
            return False
        along += 0.25 * around.radius
    return ahead < limit
