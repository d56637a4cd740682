"""From a request and its guidance to the problem that the kernels solve."""

import math

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import GoalKind, PlanRequest
from trackline.planning import problem as codes
from trackline.planning.foresight.legs import Legs, distance_to_go
from trackline.planning.pacing import cruising_speed
from trackline.planning.problem import NO_MANOEUVRE, VERTEX, AvoidingAction, Problem, Records, Rules
from trackline.planning.traffic import C_SPEED, contact_table, within_reach
from trackline.settings import Settings
from trackline.vessel.envelope import Envelope
from trackline.world.chart import LandField, clearance
from trackline.world.coverage import CoverageRule

_GOALS = {GoalKind.SURVEY: codes.SURVEY, GoalKind.REACH: codes.REACH, GoalKind.STATION: codes.STATION}
_HEURISTICS = {
    "foresight": codes.FORESIGHT,
    "sum": codes.SUM,
    "euclidean_tsp": codes.EUCLIDEAN_TSP,
    "dubins_tsp": codes.DUBINS_TSP,
}
# Plans keep to a share of each limit of coverage, and leave the rest for tracking error.
_BAND_SHARE = 0.5
_TURN_RATE_SHARE = 0.55
_SLACK_SHARE = 0.25
_CIRCLE_SHARE = 0.6
_FLOOR_SHARE = 0.6  # of the land margin; a boat that is already nearer may go no nearer still
NO_NEARER = 0.999  # of its clearance; not quite all, so that it can lie still or run along the shore
_STRAYING_SHARE = 0.025  # of the collision penalty: more than going back for a line, less than a margin
_STAY_S = 400.0  # time enough to clear a zone a kilometre wide


def pose_problem(
    settings: Settings,
    envelope: Envelope,
    land: LandField,
    request: PlanRequest,
    legs: Legs,
    *,
    radius: float,
    more_work: bool,
    detour: Floats,
    clearance_share: float = NO_NEARER,
) -> tuple[Problem, Records]:
    """The problem, with no regard to the rules of the road, and its root vertex."""
    start = request.start
    kept_m = clearance_share * clearance(land, start.x, start.y)
    floor_m = max(min(_FLOOR_SHARE * settings.planner.land_margin_m, kept_m), 0.01)
    rules = _rules(settings, envelope, request, legs, radius, floor_m, more_work)
    contacts = contact_table(request.contacts)
    near = _near(contacts, rules, start, settings.planner.horizon_s)
    moored = near[near[:, C_SPEED] == 0]
    if rules.heuristic == codes.FORESIGHT and rules.goal != codes.STATION and len(moored) == len(near):
        first = legs.legs[0]
        rules = _with_eagerness(rules, distance_to_go(legs, start), float(first["high"] - first["low"]))
    problem = Problem(rules, envelope, land, near, moored, contacts, legs.legs, legs.nodes, detour)
    return problem, _root(request, legs)


def with_rules(problem: Problem, start: TrackPoint, contacts: Floats, manoeuvre: AvoidingAction) -> Problem:
    """`contacts` is the problem's own table, with what the rules of the road ask for each vessel."""
    rules = problem.rules._replace(manoeuvre=manoeuvre)
    near = _near(contacts, rules, start, rules.horizon_s - rules.start_s)
    if manoeuvre is not NO_MANOEUVRE or len(near) > len(problem.moored):
        rules = rules._replace(eager_to_begin=0.0, eager_to_finish=0.0)
    return problem._replace(rules=rules, near=near, contacts=contacts)


def is_hard_by_land(settings: Settings, land: LandField, start: TrackPoint, clearance_share: float) -> bool:
    """Whether the boat is so near land that this share of its clearance is the floor."""
    return clearance_share * clearance(land, start.x, start.y) < _FLOOR_SHARE * settings.planner.land_margin_m


def _rules(
    settings: Settings,
    envelope: Envelope,
    request: PlanRequest,
    legs: Legs,
    radius: float,
    floor_m: float,
    more_work: bool,
) -> Rules:
    planner, start, goal = settings.planner, request.start, request.goal
    speed, first = cruising_speed(settings, envelope, goal.speed_mps), legs.legs[0]
    # Where the goal's centre is ashore, the leg stands at the nearest water and the circle shrinks to match.
    shifted = math.hypot(first["x"] - goal.x, first["y"] - goal.y)
    return Rules(
        goal=_GOALS[goal.kind],
        goal_radius=max(_CIRCLE_SHARE * (goal.radius_m - shifted), 0.1),
        heuristic=_HEURISTICS[planner.heuristic] if goal.kind == GoalKind.SURVEY else codes.FORESIGHT,
        tsp_neighbours=planner.tsp_neighbours,
        start_s=start.time_s,
        horizon_s=start.time_s + planner.horizon_s,
        foresight_s=start.time_s + planner.foresight_s,
        stay_s=_STAY_S if more_work or goal.kind == GoalKind.STATION else planner.horizon_s,
        eager_to_begin=0.0,
        eager_to_finish=0.0,
        min_plan_s=planner.min_plan_s,
        speed=speed,
        slow_speed=planner.slow_speed_mps if planner.slow_speed_mps < speed else 0.0,
        reach=speed * planner.horizon_s,
        radius=radius,
        coverage_radius=planner.coverage_radius_m,
        coverage_paths=planner.coverage_paths,
        steady_turn_rate=_TURN_RATE_SHARE * settings.survey.max_turn_rate_rps,
        band=_band(settings, request, legs),
        slack=_SLACK_SHARE * settings.survey.max_gap_m,
        drift_east=request.drift_east_mps,
        drift_north=request.drift_north_mps,
        land_floor=floor_m,
        land_margin=planner.land_margin_m,
        land_comfort=planner.land_comfort_m,
        dead_ends=planner.enter_dead_end,
        contact_margin=planner.contact_margin_m,
        contact_comfort=planner.contact_comfort_m,
        gaussian=planner.contact_model == "gaussian",
        penalty=planner.collision_penalty,
        manoeuvre=NO_MANOEUVRE,
        straying_rate=_STRAYING_SHARE * planner.collision_penalty,
    )


def _near(contacts: Floats, rules: Rules, start: TrackPoint, horizon_s: float) -> Floats:
    fastest = max(rules.speed, start.speed) + math.hypot(rules.drift_east, rules.drift_north)
    return within_reach(contacts, start.x, start.y, rules, fastest * horizon_s)


def _with_eagerness(rules: Rules, to_end: float, length: float) -> Rules:
    """An awkward turn costs more than the cost to go allows for. Unless putting it off costs something too,
    a plan that circles until the turn is beyond the horizon again always looks better than one that makes it.
    """
    circle_s = math.tau * rules.radius / rules.speed
    to_entry = to_end - length
    return rules._replace(
        eager_to_begin=circle_s
        if rules.goal == codes.SURVEY and rules.slack < to_entry < rules.reach - 2 * rules.radius
        else 0.0,
        eager_to_finish=circle_s if to_end < rules.reach - rules.radius else 0.0,
    )


def _band(settings: Settings, request: PlanRequest, legs: Legs) -> float:
    """Wider when the boat is already off the line but still covering it, or the plan would loop back."""
    start, leg = request.start, legs.legs[0]
    off = abs((start.y - leg["y"]) * leg["cos"] - (start.x - leg["x"]) * leg["sin"])
    usual, most = (
        _BAND_SHARE * settings.survey.half_width_m,
        CoverageRule.cautious(settings.survey).half_width_m,
    )
    return float(min(max(usual, off + 0.2 * usual), most)) if off < most and leg["low"] > -1.0 else usual


def _root(request: PlanRequest, legs: Legs) -> Records:
    root, count = np.zeros(1, VERTEX), len(legs.legs)
    for name, value in request.start._asdict().items():
        root[name] = value
    root["done_s"], root["parent"], root["spans"] = math.inf, -1, count
    root["leg"][0, :count] = np.arange(count)
    root["low"][0, :count], root["high"][0, :count] = legs.legs["low"], legs.legs["high"]
    return root
