"""Decides what the rules of the road call for, and writes it into the search's costs."""

import math
from collections.abc import Sequence

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import GoalKind, PlanRequest
from trackline.planning.colregs.costs import HEEDED_NOTICES, Priced, Pricer
from trackline.planning.colregs.lookout import Lookout, Watched
from trackline.planning.colregs.way import trial_of
from trackline.planning.pacing import best_speed, cruising_speed
from trackline.planning.posing import with_rules
from trackline.planning.problem import NO_MANOEUVRE, SURVEY, AvoidingAction, Problem
from trackline.planning.traffic import HALF_LENGTH, HALF_WIDTH, HEED_S, PASSING, PASSING_RATE
from trackline.settings import Settings
from trackline.world.traffic.contact import Conduct, Encounter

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
_LOOK_NOTICES = 6.0  # long enough that putting a meeting off does not look like ending it
_FIRM_RATE = 12.0  # the search's cost for a second deep inside a safe distance that can be kept
_GENTLE_RATE = 0.6  # where it cannot: less than a second, so that the boat keeps off but goes on
_STRIDE_S = 4.0  # the search heeds a contact for the whole of any arc that starts in time
_LEAST_PASSING_M = 0.1
_ENDING_S = 0.5
_TURNED = math.radians(20.0)
_LINED_UP = math.radians(10.0)
_SLOWED = 0.75
_TIE_BREAK = 1.0  # rad; any direction will do that lines are seldom square to
_WORK, _IN_HAND = range(2)


# The manoeuvres to choose from. Rule 8 is kept by offering none that is small, or that starts later.
def offered(
    problem: Problem, boat: TrackPoint, in_hand: AvoidingAction, full_mps: float, notice_s: float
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


class RulesOfTheRoad:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._lookout = settings, Lookout(settings)
        self._manoeuvre = NO_MANOEUVRE
        self._begun_s = -math.inf
        self._answering: set[str] = set()  # the vessels that the manoeuvre keeps clear of
        self._answered_s: dict[str, float] = {}  # when the boat last manoeuvred for each
        self._sees_it_through = False
        self.encounters: tuple[Encounter, ...] = ()

    @property
    def is_manoeuvring(self) -> bool:
        return self._manoeuvre is not NO_MANOEUVRE

    def settle(self, problem: Problem, request: PlanRequest) -> Problem:
        if not self._settings.colregs.enabled:
            return problem
        boat, goal = request.start, request.goal
        is_there = (
            goal.kind == GoalKind.STATION and math.hypot(boat.x - goal.x, boat.y - goal.y) < goal.radius_m
        )
        vessels = self._lookout.observe(
            boat, request.contacts, is_there and not self.is_manoeuvring, _track_course(problem, boat)
        )
        near = [vessel for vessel in vessels if self._can_matter(vessel, problem)]
        if not near or not self._begun_s <= boat.time_s < self._manoeuvre.until_s - _ENDING_S:
            self._manoeuvre = NO_MANOEUVRE
        gaps_m = self._decide(problem, request, near, vessels) if near else {}
        self._answering &= {vessel.hull.name for vessel in near if self.is_manoeuvring}
        self._answered_s = {
            name: boat.time_s if name in self._answering else self._answered_s.get(name, -math.inf)
            for name in (vessel.hull.name for vessel in near)
        }
        self.encounters = tuple(self._encounter(vessel) for vessel in vessels if vessel.meeting is not None)
        if not vessels:
            return problem
        contacts = problem.contacts.copy()
        for vessel in vessels:
            self._enter(contacts[vessel.row], vessel, gaps_m.get(vessel.row, math.inf), problem)
        return with_rules(problem, boat, contacts, self._manoeuvre)

    def _can_matter(self, vessel: Watched, problem: Problem) -> bool:
        run_m = (vessel.hull.speed + problem.rules.speed) * HEEDED_NOTICES * vessel.limits.notice_s
        return vessel.meeting is not None or vessel.sighting.gap_m < vessel.wary_m + run_m

    def _decide(
        self, problem: Problem, request: PlanRequest, near: Sequence[Watched], vessels: Sequence[Watched]
    ) -> dict[int, float]:
        """Bring the manoeuvre up to date. Returns how near it comes to each vessel, by row."""
        boat, rows = request.start, {vessel.row for vessel in vessels}
        zones = [c for row, c in enumerate(request.contacts) if row not in rows and not c.moored]
        notice_s = max(vessel.limits.notice_s for vessel in near)
        trial = trial_of(problem, boat, request.goal, _LOOK_NOTICES * notice_s)
        pricer = Pricer(trial, near, zones, self._answering, problem.rules.contact_margin)
        work = (math.nan, problem.rules.speed, -math.inf)
        priced = pricer.price(np.array([work, self._manoeuvre] if self.is_manoeuvring else [work]))
        row = len(priced.cost) - 1
        self._answer(near, priced, row)
        if row == _IN_HAND and priced.is_ample[_WORK].all() and self._may_resume(boat):
            self._manoeuvre, row = NO_MANOEUVRE, _WORK
        elif priced.breaks[row].any() or math.isinf(priced.cost[row]):
            manoeuvres, costs = self._choices(problem, boat, near, priced.breaks[row])
            priced = pricer.price(np.vstack([work, manoeuvres]))
            row = int(np.argmin(priced.cost + np.append(0.0, costs)))
            if _is_squeezed(near, priced, row, problem.rules.contact_comfort):
                row = _WORK
            if not self.is_manoeuvring:
                self._sees_it_through = any(self._is_to_yield(vessel, boat) for vessel in near)
            self._begin(NO_MANOEUVRE if row == _WORK else AvoidingAction(*manoeuvres[row - 1].tolist()), boat)
        return {vessel.row: gap_m for vessel, gap_m in zip(near, priced.gap_m[row].tolist(), strict=True)}

    def _answer(self, near: Sequence[Watched], priced: Priced, row: int) -> None:
        """Rule 17(a)(ii): once a vessel that should give way has left it this late, the boat acts."""
        for vessel, is_pressing in zip(near, priced.is_pressing[row], strict=True):
            if is_pressing:
                self._answering.add(vessel.hull.name)
                if vessel.meeting is not None:
                    vessel.meeting.must_act = True

    def _may_resume(self, boat: TrackPoint) -> bool:
        has_been_seen = boat.time_s - self._begun_s >= SHORTEST_S
        return not self._answering or (has_been_seen and not self._sees_it_through)

    def _is_to_yield(self, vessel: Watched, boat: TrackPoint) -> bool:
        """Two boats that want the same water would each go back as soon as the other turned away, for ever.

        So when the same vessel is met again, one of the two stays away: they agree which by where they are.
        """
        name, (x, y) = vessel.hull.name, vessel.hull.position(boat.time_s)
        since_s = boat.time_s - self._answered_s.get(name, -math.inf)
        is_again = name in self._answering and since_s < vessel.limits.notice_s
        return is_again and math.cos(math.atan2(y - boat.y, x - boat.x) - _TIE_BREAK) > 0.0

    def _choices(
        self, problem: Problem, boat: TrackPoint, near: Sequence[Watched], is_broken: Sequence[bool]
    ) -> tuple[Floats, Floats]:
        full_mps = max(cruising_speed(self._settings, problem.envelope), problem.rules.speed)
        notices = [v.limits.notice_s for v, broken in zip(near, is_broken, strict=True) if broken]
        notice_s = max(notices, default=self._settings.colregs.notice_s)
        manoeuvres, costs = offered(problem, boat, self._manoeuvre, full_mps, notice_s)
        for vessel in near:
            if vessel.meeting is not None and not vessel.meeting.must_act:
                held, left_s = vessel.meeting.boat, min(vessel.sighting.within_s, vessel.limits.notice_s)
                standing_on = (held.course, held.speed, boat.time_s + max(left_s - vessel.limits.act_s, 2.0))
                manoeuvres, costs = np.vstack([manoeuvres, standing_on]), np.append(costs, 0.0)
        return manoeuvres, costs

    def _begin(self, manoeuvre: AvoidingAction, boat: TrackPoint) -> None:
        if not np.array_equal(manoeuvre[:2], self._manoeuvre[:2], equal_nan=True):
            self._begun_s = boat.time_s
        self._manoeuvre = manoeuvre

    def _enter(self, row: Floats, vessel: Watched, gap_m: float, problem: Problem) -> None:
        """Fill in the vessel's row of the search's table. `gap_m` is what the boat can keep."""
        rules, meeting, (passing_m, _, act_s) = problem.rules, vessel.meeting, vessel.limits
        row[PASSING_RATE], row[HEED_S] = _FIRM_RATE, rules.horizon_s
        if meeting is not None and not meeting.must_act:
            # Dodging its doubt, or dodging early, would not be standing on.
            row[HALF_LENGTH], row[HALF_WIDTH] = vessel.hull.length_m / 2, vessel.hull.width_m / 2
            row[HEED_S] = rules.start_s + act_s - _STRIDE_S
        elif gap_m < passing_m and (meeting is not None or vessel.hull.name in self._answering):
            row[PASSING_RATE], row[HEED_S] = _GENTLE_RATE, math.inf
        doubt_m = row[HALF_WIDTH] - vessel.hull.width_m / 2
        row[PASSING] = max(passing_m - doubt_m, _LEAST_PASSING_M)

    def _encounter(self, vessel: Watched) -> Encounter:
        meeting, seen = vessel.meeting, vessel.sighting
        assert meeting is not None
        action = Conduct.KEEP_CLEAR if meeting.must_act else Conduct.STAND_ON
        if self.is_manoeuvring:
            turn = math.remainder(self._manoeuvre.course - meeting.boat.course, math.tau)
            if abs(turn) > _TURNED:
                action = Conduct.TURN_TO_PORT if turn > 0 else Conduct.TURN_TO_STARBOARD
            elif self._manoeuvre.speed < _SLOWED * meeting.boat.speed:
                action = Conduct.SLOW_DOWN
        passing_m = vessel.limits.passing_m
        return Encounter(
            vessel.hull.name, meeting.situation, action, passing_m, seen.closest_m, seen.closest_in_s
        )


def _is_squeezed(near: Sequence[Watched], priced: Priced, row: int, comfort_m: float) -> bool:
    """Whether some manoeuvres have no room, and the best of the rest soon comes closer than the search would.

    One straight leg is then a hindrance: the search can find the gap between a vessel and the shore.
    """
    return bool(np.isinf(priced.cost).any()) and any(
        gap_m < min(vessel.limits.passing_m, comfort_m)
        and vessel.sighting.within_s < vessel.limits.act_s + _STRIDE_S
        for vessel, gap_m in zip(near, priced.gap_m[row].tolist(), strict=True)
    )


def _track_course(problem: Problem, boat: TrackPoint) -> float:
    """A boat that is edging onto a line will soon be on the line's course."""
    course = float(problem.legs[0]["course"])
    is_on_line = (
        problem.rules.goal == SURVEY and abs(math.remainder(course - boat.course, math.tau)) < _LINED_UP
    )
    return course if is_on_line else boat.course
