"""Whether there is room to turn, clear of land and of moored contacts."""

import math
from typing import NamedTuple

from trackline.compiled import Floats, kernel
from trackline.geometry.dubins import Curve, length_of, no_curve
from trackline.geometry.trajectory import advance
from trackline.planning.problem import Problem
from trackline.planning.traffic import HALF_LENGTH, HALF_WIDTH, Move, relative
from trackline.world.chart import LandField, clearance

Pose = tuple[float, float, float]
ROOM_RADIUS = 1.15  # room is judged for a turn this much wider than asked, as a current may call for
_HAIR_M = 0.01  # so that rounding never puts the end of a free run inside the margin
_TURN_STEP = math.pi / 8
_SWINGS = (0.0, 0.5, 0.9)  # rad
# A narrow channel that goes on for this many radii is taken to lead somewhere.
_CHANNEL_RADII = 40.0
_SIDE_CHANNEL_RADII = 6.0


class Obstacles(NamedTuple):
    land: LandField
    land_margin: float
    moored: Floats  # a table of contacts
    contact_margin: float
    radius: float


@kernel
def room_from_moored(around: Obstacles, x: float, y: float) -> float:
    room = math.inf
    for index in range(len(around.moored)):
        contact = around.moored[index]
        seen = relative(contact, Move(x, y, 0.0, 0.0, 0.0, 0.0))
        room = min(room, max(abs(seen.x) - contact[HALF_LENGTH], abs(seen.y) - contact[HALF_WIDTH]))
    return room - around.contact_margin


@kernel
def room_at(around: Obstacles, x: float, y: float) -> float:
    """Distance to the nearest margin; negative inside one."""
    return min(clearance(around.land, x, y) - around.land_margin, room_from_moored(around, x, y))


@kernel
def free_run(around: Obstacles, pose: Pose, curvature: float, limit: float) -> float:
    """How far an arc goes before it enters a margin, up to `limit`."""
    along = free = 0.0
    while True:
        x, y, _ = advance(pose[0], pose[1], pose[2], curvature, along)
        room = room_at(around, x, y)
        if room < 0.0:
            return free
        if along + room >= limit:
            return limit
        free, along = (
            along + max(room - _HAIR_M, 0.0),
            min(along + max(room, 0.25 * around.land_margin), limit),
        )


@kernel
def way_round(around: Obstacles, pose: Pose) -> Curve:
    """A turn onto the opposite course, swinging out the other way first if need be; or no curve."""
    for swing in _SWINGS:
        for side in (1.0, -1.0):
            bend = side / around.radius
            curve = Curve((-bend, bend, 0.0), (swing * around.radius, (math.pi + swing) * around.radius, 0.0))
            if is_free(around, pose, curve, math.inf):
                return curve
    return no_curve()


@kernel
def _leads_out(around: Obstacles, pose: Pose, far: float) -> bool:
    """Whether a straight run comes to room to turn round, or goes on for `far` radii."""
    ahead, along = free_run(around, pose, 0.0, far * around.radius), 0.0
    if ahead >= far * around.radius:
        return True
    while along <= ahead:
        if length_of(way_round(around, advance(pose[0], pose[1], pose[2], 0.0, along))) < math.inf:
            return True
        along += 0.5 * around.radius
    return False


@kernel
def turn_to_get_away(around: Obstacles, pose: Pose) -> float:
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
def is_free(around: Obstacles, pose: Pose, curve: Curve, limit: float) -> bool:
    """Whether the first `limit` metres of a curve keep out of every margin."""
    for part in range(3):
        length = min(curve.lengths[part], limit)
        if free_run(around, pose, curve.curvatures[part], length) < length:
            return False
        pose, limit = advance(pose[0], pose[1], pose[2], curve.curvatures[part], length), limit - length
    return True


@kernel
def surroundings(problem: Problem) -> Obstacles:
    rules = problem.rules
    return Obstacles(problem.land, rules.land_margin, problem.moored, rules.contact_margin, rules.radius)


@kernel
def _can_turn_off(around: Obstacles, pose: Pose) -> bool:
    stride = _TURN_STEP * around.radius
    for side in (1.0, -1.0):
        curvature = side / around.radius
        for strides in range(1, int(free_run(around, pose, curvature, 7.01 * stride) / stride) + 1):
            if _leads_out(
                around, advance(pose[0], pose[1], pose[2], curvature, strides * stride), _SIDE_CHANNEL_RADII
            ):
                return True
    return False


@kernel
def can_turn_ahead(around: Obstacles, pose: Pose) -> bool:
    """Whether there is room to turn round here or straight on. No bend is trusted to lead anywhere."""
    return room_at(around, pose[0], pose[1]) > 2.0 * around.radius or _leads_out(around, pose, _CHANNEL_RADII)


@kernel
def is_dead_end(around: Obstacles, pose: Pose) -> bool:
    """Whether going on from here ends at land, with nowhere on the way to turn round or turn off."""
    if can_turn_ahead(around, pose):
        return False
    along = free_run(around, pose, 0.0, _CHANNEL_RADII * around.radius)
    for _ in range(12):  # a bend is taken within three radii of the land ahead
        along = max(along - 0.25 * around.radius, 0.0)
        if _can_turn_off(around, advance(pose[0], pose[1], pose[2], 0.0, along)):
            return False
        if along == 0.0:
            break
    return True
