"""Whether a request can be planned for at all."""

import math

import numpy as np

from trackline.messages import GoalKind, PlanRequest

_GOAL_SPEEDS_MPS = (0.01, 50.0)
LAPSE_S = 5.0  # after this long without a request, the boat may have been taken anywhere


def is_finite(request: PlanRequest) -> bool:
    goal = request.goal
    numbers = [*request.start, *(request.hull or ()), request.drift_east_mps, request.drift_north_mps]
    numbers += goal.x, goal.y, goal.radius_m, goal.heading, *map(sum, goal.waypoints)
    for contact in request.contacts:
        numbers += contact.time_s, contact.x, contact.y, contact.course, contact.speed
        numbers += contact.width_m, contact.length_m
    return all(map(math.isfinite, numbers))


def is_sound(request: PlanRequest) -> bool:
    goal = request.goal
    return (
        is_finite(request)
        and all(math.isfinite(contact.doubt_m) for contact in request.contacts)
        and request.start.speed >= 0
        and (goal.speed_mps == 0 or _GOAL_SPEEDS_MPS[0] <= goal.speed_mps <= _GOAL_SPEEDS_MPS[1])
        and (goal.kind == GoalKind.SURVEY or goal.radius_m > 0)
        and all(
            0 <= piece.start_m < piece.end_m <= piece.segment.length + 1e-6 < math.inf
            for piece in goal.pieces
        )
        and (request.previous is None or bool(np.isfinite(request.previous.arcs).all()))
    )
