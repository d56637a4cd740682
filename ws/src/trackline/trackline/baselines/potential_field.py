"""The potential field that Brown compares against. A baseline, with no turning limit or look-ahead."""

import math

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.trajectory import Trajectory
from trackline.messages import GoalKind, PlanRequest
from trackline.world.chart import Chart
from trackline.world.pieces import Piece

# The strengths are those that Brown's experiments were run with.
_FADE_M = 10.0
_STEPS = 10
_LEAD_IN_M = 10.0
_LAND_RANGE_M = 7.5


def follow_field(request: PlanRequest, chart: Chart | None, speed: float) -> Trajectory:
    """Ten straight steps of a second, each along the summed force."""
    position, course, arcs = np.array([request.start.x, request.start.y]), request.start.course, []
    for step in range(_STEPS):
        time_s = request.start.time_s + step
        force = (
            _attraction(request, position)
            + _from_land(chart, position)
            + _from_contacts(request, position, time_s)
        )
        pace = speed if force.any() else 0.0
        course = math.atan2(force[1], force[0]) if pace else course
        arcs.append((time_s, *position, course, 0.0, pace, pace, 1.0))
        position = position + pace * np.array([math.cos(course), math.sin(course)])
    return Trajectory(np.array(arcs))


def _pull(offset: Floats, strength: float) -> Floats:
    distance = math.hypot(*offset)
    return offset * (strength / distance) if distance else offset


def _attraction(request: PlanRequest, position: Floats) -> Floats:
    goal = request.goal
    if goal.kind != GoalKind.SURVEY:
        return _pull(np.array([goal.x, goal.y]) - position, 1.0)
    return sum((_toward_piece(piece, position) for piece in goal.pieces), np.zeros(2))


def _toward_piece(piece: Piece, position: Floats) -> Floats:
    ends = [np.array(piece.segment.point(along)) for along in (piece.start_m, piece.end_m)]
    near, far = sorted(ends, key=lambda end: math.dist(end, position))
    lead = _pull(near - far, _LEAD_IN_M)

    def is_close(end: Floats, lead_in: Floats) -> bool:
        return math.dist(lead_in, position) < 8.0 or math.dist(end, position) < 3.0

    target = near + lead
    if is_close(near, target):
        target = far if is_close(far, far - lead) else far - lead
    return _pull(target - position, 10.0 / max(math.dist(near, position), 0.5))


def _from_land(chart: Chart | None, position: Floats) -> Floats:
    force = np.zeros(2)
    if chart is not None and chart.clearance(*position) <= _LAND_RANGE_M:
        offsets = np.arange(-_LAND_RANGE_M, _LAND_RANGE_M + 1e-9, min(chart.cell_m, 2 * _LAND_RANGE_M))
        for east in offsets:
            for north in offsets:
                if chart.is_land(position[0] + east, position[1] + north):
                    force -= _pull(np.array([east, north]), math.exp(-math.hypot(east, north) / _FADE_M))
    return force


def _from_contacts(request: PlanRequest, position: Floats, time_s: float) -> Floats:
    force = np.zeros(2)
    for contact in request.contacts:
        away = position - contact.position(time_s)
        area = (contact.width_m + 5.0) * (contact.length_m + 10.0)
        force += _pull(away, math.exp(-math.hypot(*away) / _FADE_M) * area / 100.0)
    return force
