"""The manoeuvres to choose from. Rule 8 is kept by offering none that is small, or that starts later."""

import math

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.trajectory import TrackPoint
from trackline.planning.pacing import best_speed
from trackline.planning.problem import NO_MANOEUVRE, SURVEY, Manoeuvre, Problem

_TURNS = np.radians([0, -35, -50, -70, -90, -120, -150, 35, 50, 70, 90, 120, 150])
_SLOW_SHARE = 0.4
SHORTEST_S = 10.0
_DURATIONS = 7
_LONGEST_NOTICES = 2.0
# Seconds. They only settle near ties.
_CHANGE_COST = 25.0  # for leaving the manoeuvre in hand, so that one does not follow another
_PORT_COST = 10.0
_TURN_COST = 10.0  # times its square, and more when slow: a skipper turns or slows, and seldom both
_OFF_THE_LINE_COST = 12.0  # a survey is better for lines sailed in one piece
_CRAWLING_COST = 8.0
_RUN_RATE = 0.1  # for each second at full speed away from the work


def offered(
    problem: Problem, boat: TrackPoint, in_hand: Manoeuvre, full_mps: float, notice_s: float
) -> tuple[Floats, Floats]:
    """Rows of course, speed and end, and what each costs for being what it is."""
    is_steered = in_hand is not NO_MANOEUVRE and not math.isnan(in_hand.course)
    course = in_hand.course if is_steered else boat.course
    slow_mps = _SLOW_SHARE * min(full_mps, max(boat.speed, problem.rules.speed))
    helms = [] if in_hand is NO_MANOEUVRE else [(in_hand.course, in_hand.speed, -_CHANGE_COST)]
    for turn in _TURNS.tolist():
        least, most = _speeds_on(problem, course + turn)
        for speed in {min(max(wanted, least), most) for wanted in (full_mps, slow_mps)} if most else ():
            helms.append(
                (course + turn, speed, _PORT_COST * (turn > 0) + _TURN_COST * turn**2 * full_mps / speed)
            )
    least = _speeds_on(problem, boat.course)[0]
    # With no line or route to keep to, a slow boat that was given no course would wander.
    if problem.rules.goal == SURVEY or len(problem.nodes) > 2:
        helms += [(math.nan, max(slow_mps, least), 0.0), (math.nan, least, _CRAWLING_COST)]
    helms.append((course, least, _CRAWLING_COST))
    durations = np.geomspace(SHORTEST_S, _LONGEST_NOTICES * notice_s, _DURATIONS)
    courses, speeds, costs = np.repeat(helms, _DURATIONS, axis=0).T
    lasts_s = np.tile(durations, len(helms))
    leaving = _OFF_THE_LINE_COST * (problem.rules.goal == SURVEY) + _RUN_RATE * lasts_s * speeds / full_mps
    costs = costs + leaving * np.isfinite(courses)
    return np.column_stack([courses, speeds, boat.time_s + lasts_s]), costs


def _speeds_on(problem: Problem, course: float) -> tuple[float, float]:
    """The least and most over the ground. Steerage way is kept, so two boats never wait for each other."""
    rules, envelope = problem.rules, problem.envelope
    along = rules.drift_east * math.cos(course) + rules.drift_north * math.sin(course)
    most = best_speed(envelope, rules.drift_east, rules.drift_north, course)
    return max(envelope.steerage_mps + along, 0.5 * envelope.steerage_mps), most
