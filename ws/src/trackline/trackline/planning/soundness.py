"""Whether a request can be planned for at all."""

import math

from trackline.messages import PlanRequest


def is_finite(request: PlanRequest) -> bool:
    goal = request.goal
    numbers = [*request.start, *(request.hull or ()), request.drift_east_mps, request.drift_north_mps]
    numbers += goal.x, goal.y, goal.radius_m, goal.heading, *map(sum, goal.waypoints)
    for contact in request.contacts:
        numbers += contact.time_s, contact.x, contact.y, contact.course, contact.speed
        numbers += contact.width_m, contact.length_m
    return all(map(math.isfinite, numbers))
