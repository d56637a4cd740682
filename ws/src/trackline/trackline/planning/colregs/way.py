"""The way that the work would take if there were no traffic, as points for a trial to follow."""

import math

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.polyline import lengths_to_go
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind
from trackline.planning.colregs.trial import CORNER, ENTRY, PLACE, W_TO_GO, Trial
from trackline.planning.foresight.aiming import abeam_on_route
from trackline.planning.problem import LEAVE_S, VIA_X, VIA_Y, Problem
from trackline.planning.room import Obstacles, room_from_moored
from trackline.planning.traffic import C_SPEED
from trackline.vessel.envelope import speed_change_limits
from trackline.world.chart import clearance

_ARRIVAL_RADII = 0.5
_LINGER_S = 15.0  # where the work ends, before the boat can be under way with the next
_ROOM_SHARE = 0.8  # a boat that is already inside a margin need keep only this much of the room it has
_LEAST_RATE = 0.02  # m/s²
_MAX_WAYPOINTS = 20

Row = tuple[float, float, int, float, float, float]


def trial_of(problem: Problem, boat: TrackPoint, goal: Goal, look_s: float) -> Trial:
    rules, is_station = problem.rules, goal.kind == GoalKind.STATION
    slowing, speeding = speed_change_limits(problem.envelope, 0.6 * problem.envelope.top_speed_mps)
    return Trial(
        boat=boat,
        around=_surroundings(problem, boat),
        way=_way(problem, boat, goal, look_s),
        speed=rules.speed,
        acceleration=max(speeding, _LEAST_RATE),
        braking=max(-slowing, _LEAST_RATE),
        arrival_m=rules.goal_radius if is_station else _ARRIVAL_RADII * rules.radius,
        stay_s=math.inf if is_station else _LINGER_S,
        look_s=look_s,
    )


def _surroundings(problem: Problem, boat: TrackPoint) -> Obstacles:
    rules, moored = problem.rules, problem.contacts[problem.contacts[:, C_SPEED] == 0]
    land_m = min(rules.land_comfort, _ROOM_SHARE * clearance(problem.land, boat.x, boat.y))
    around = Obstacles(problem.land, max(land_m, rules.land_floor), moored, 0.0, rules.radius)
    moored_m = min(rules.contact_comfort, _ROOM_SHARE * room_from_moored(around, boat.x, boat.y))
    return around._replace(contact_margin=moored_m)


def _way(problem: Problem, boat: TrackPoint, goal: Goal, look_s: float) -> Floats:
    rows: list[Row] = []
    if not math.isnan(problem.detour[VIA_X]):
        rows.append(
            _row(problem.detour[VIA_X], problem.detour[VIA_Y], PLACE, leave_s=problem.detour[LEAVE_S])
        )
    nodes, legs = problem.nodes, problem.legs[["x", "y", "course", "low", "high", "first_node", "last_node"]]
    for x, y, course, low, high, first, last in legs.tolist():
        ahead = abeam_on_route(nodes, first, last, boat.x, boat.y).node if first == 0 else first + 1
        rows += [_row(node_x, node_y, CORNER) for node_x, node_y, _ in nodes[ahead:last].tolist()]
        if goal.kind == GoalKind.SURVEY:
            cos, sin = math.cos(course), math.sin(course)
            rows.append(_row(x + low * cos, y + low * sin, ENTRY, course))
            x, y = x + high * cos, y + high * sin
        rows.append(_row(x, y, PLACE))
    rows += [_row(x, y, PLACE) for x, y in goal.waypoints[1:_MAX_WAYPOINTS]]
    if goal.kind == GoalKind.REACH and goal.speed_mps:
        rows[-1] = _beyond(rows[-2][:2] if len(rows) > 1 else (boat.x, boat.y), rows[-1], problem, look_s)
    way = np.array(rows, float)
    way[:, W_TO_GO] = lengths_to_go(way)
    return way


def _beyond(start: tuple[float, float], point: Row, problem: Problem, look_s: float) -> Row:
    """A transit's goal is a point that keeps ahead of the boat, so the way goes on through it."""
    course, run_m = math.atan2(point[1] - start[1], point[0] - start[0]), problem.rules.speed * look_s
    return _row(point[0] + run_m * math.cos(course), point[1] + run_m * math.sin(course), PLACE)


def _row(x: float, y: float, kind: int, course: float = 0.0, leave_s: float = -math.inf) -> Row:
    return x, y, kind, course, 0.0, leave_s
