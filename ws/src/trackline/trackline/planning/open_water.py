"""Plans in water with room to turn: along survey lines, or to a place, round land and traffic."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanFailure, PlanRequest, PlanResult
from trackline.planning.colregs.rules import RulesOfTheRoad
from trackline.planning.foresight.giving_way import GivingWay
from trackline.planning.foresight.guide import Guidance, Guide
from trackline.planning.foresight.legs import Legs, distance_to_go, straight_to
from trackline.planning.pacing import cruising_speed, radius_in_current
from trackline.planning.posing import NO_NEARER, is_hard_by_land, pose_problem
from trackline.planning.rbpc.search import Found, Search
from trackline.planning.requests import LAPSE_S, is_sound
from trackline.settings import PlannerSettings, Settings
from trackline.vessel.description import Vessel
from trackline.vessel.envelope import envelope_of
from trackline.world.chart import Chart, field_of
from trackline.world.pieces import Piece
from trackline.world.traffic.contact import Contact

# Shares of the wall-clock budget that must be left for each stage to go on.
_GUIDE_UNTIL, _DETOUR_UNTIL, _SEARCH_UNTIL = 0.55, 0.4, 0.08
_SLICES = 200  # the work limit of each stage before the search
_LAST_RESORT_RADIUS = 0.6  # share of the usual radius, tried when there is no other way clear of land
_LAST_RESORT_CLEARANCE = 0.85  # share of it kept by a boat that is hard by land and must close it to turn


class OpenWaterPlanner:
    """Making one compiles its kernels and prepares the chart, so that the first plan is on time."""

    _is_warm = False

    def __init__(
        self, settings: Settings, vessel: Vessel, chart: Chart | None, random: np.random.Generator
    ) -> None:
        self._settings, self._envelope, self._random = settings, envelope_of(vessel), random
        self.set_chart(chart)
        self._search = Search(settings.planner, random)
        self._watch = RulesOfTheRoad(settings)
        self._waiting_at: Goal | None = None
        self._planned_s = -math.inf
        if not OpenWaterPlanner._is_warm:
            OpenWaterPlanner._is_warm = True
            _warm_up(vessel)

    def set_chart(self, chart: Chart | None) -> None:
        """Routes and the order of the lines are found again. What is known of traffic is kept."""
        self._chart, self._land = chart, field_of(chart)
        self._guide = Guide(self._settings, self._envelope, chart)
        self._giving_way = GivingWay(self._guide, self._random)
        self.router = self._guide.router

    def plan(self, request: PlanRequest, time_left: Callable[[], float] = lambda: 1.0) -> PlanResult:
        """`time_left` gives the share of the wall-clock budget still unspent, from 1 down to 0."""
        start, settings = request.start, self._settings.planner
        result = PlanResult(request.request, start.time_s, None)
        if not is_sound(request):
            return replace(result, failure=PlanFailure.BAD_REQUEST)
        if self._chart is not None and self._chart.is_land(start.x, start.y):
            return replace(result, failure=PlanFailure.START_ON_LAND)
        request = replace(
            request, start=TrackPoint(*map(float, start)), contacts=request.contacts * settings.avoid_contacts
        )
        speed = cruising_speed(self._settings, self._envelope, request.goal.speed_mps)
        if settings.method == "potential_field":
            from trackline.baselines.potential_field import follow_field

            return replace(result, trajectory=follow_field(request, self._chart, speed))
        drift = math.hypot(request.drift_east_mps, request.drift_north_mps)
        radius = radius_in_current(self._envelope, settings.turning_radius_m, speed, drift)
        guidance = self._guide.prepare(request, radius, _allowance(time_left, _GUIDE_UNTIL))
        lasts_s = request.previous.end_s - start.time_s if request.previous else 0.0
        if guidance is None and self._waiting_at is None and lasts_s > settings.horizon_s / 2:
            return replace(result, failure=PlanFailure.OUT_OF_TIME)
        return self._solve(request, guidance, radius, time_left)

    def _solve(
        self, request: PlanRequest, guidance: Guidance | None, radius: float, time_left: Callable[[], float]
    ) -> PlanResult:
        start, is_place = request.start, request.goal.kind != GoalKind.SURVEY
        unreachable = is_place and guidance is not None and guidance.legs is None
        guidance = guidance or Guidance()
        request, legs = self._or_station(request, guidance.legs)
        for limits in self._tries(start, radius):
            found = self._find(request, legs, limits, guidance.more_work, time_left)
            if found.trajectory is not None or found.cut_short:
                break
        failure = PlanFailure.OUT_OF_TIME if found.cut_short else PlanFailure.NO_SAFE_PATH
        return PlanResult(
            request=request.request,
            time_s=start.time_s,
            trajectory=found.trajectory,
            failure=None if found.trajectory else failure,
            blocked=guidance.blocked,
            unreachable=unreachable,
            target=guidance.target,
            distance_to_go_m=distance_to_go(legs, start),
            giving_way=self._giving_way.is_excused or self._watch.is_manoeuvring,
            contact_s=found.contact_s,
            expansions=found.expansions,
            encounters=self._watch.encounters,
        )

    def _or_station(self, request: PlanRequest, legs: Legs | None) -> tuple[PlanRequest, Legs]:
        """With nothing to do, or not yet knowing what, the boat keeps station."""
        start, hold_m = request.start, self._settings.executive.hold_radius_m
        if legs is not None or abs(start.time_s - self._planned_s) > LAPSE_S:
            self._waiting_at = None
        self._planned_s = start.time_s
        if legs is not None:
            return request, legs
        here = Goal(GoalKind.STATION, x=start.x, y=start.y, radius_m=hold_m)
        goal = self._waiting_at = self._waiting_at or here
        return replace(request, goal=goal), straight_to((goal.x, goal.y), start)

    def _tries(self, start: TrackPoint, radius: float) -> Iterator[tuple[float, float]]:
        """The radius and the share of its clearance that a plan must keep to, at each try."""
        yield radius, NO_NEARER
        yield _LAST_RESORT_RADIUS * radius, NO_NEARER
        if is_hard_by_land(self._settings, self._land, start, _LAST_RESORT_CLEARANCE):
            yield _LAST_RESORT_RADIUS * radius, _LAST_RESORT_CLEARANCE

    def _find(
        self,
        request: PlanRequest,
        legs: Legs,
        limits: tuple[float, float],
        more_work: bool,
        time_left: Callable[[], float],
    ) -> Found:
        problem, root = pose_problem(
            self._settings,
            self._envelope,
            self._land,
            request,
            legs,
            radius=limits[0],
            more_work=more_work,
            detour=self._giving_way.detour,
            clearance_share=limits[1],
        )
        problem = self._watch.settle(problem, request)
        problem = self._giving_way.settle(problem, root, request.start, _allowance(time_left, _DETOUR_UNTIL))
        previous = request.previous and request.previous.after(request.start.time_s)
        return self._search.run(problem, root, previous, lambda: time_left() <= _SEARCH_UNTIL)


def _allowance(time_left: Callable[[], float], until: float) -> Callable[[], bool]:
    """Says whether a stage may do another slice of work."""
    slices = count()
    return lambda: next(slices) < _SLICES and time_left() > until


def _warm_up(vessel: Vessel) -> None:
    """Plan round a wall, a moored boat, a zone and a launch, which calls every kernel."""
    land = np.zeros((40, 40), np.bool_)
    land[20, :30] = True
    settings = Settings(planner=PlannerSettings(max_expansions=10))
    planner = OpenWaterPlanner(settings, vessel, Chart(land, 5.0), np.random.default_rng(0))
    lines = (Segment(50.0, 130.0, 50.0, 190.0), Segment(90.0, 130.0, 90.0, 190.0))
    goal = Goal(GoalKind.SURVEY, tuple(Piece(number, line, 0.0, 60.0) for number, line in enumerate(lines)))
    contacts = (
        Contact("a", 0.0, 80.0, 38.0, 0.0, 0.0, 4.0, 8.0),
        Contact("b", 0.0, 50.0, 160.0, math.pi, 0.2, 70.0, 70.0),
        Contact("c", 0.0, 120.0, 50.0, math.pi, 2.0, 2.0, 6.0),
    )
    request = PlanRequest(0, TrackPoint(0.0, 50.0, 40.0, 0.0, 1.0), goal, contacts, None, 0.0, 0.1)
    plan = planner.plan(request).trajectory
    if plan is not None:
        planner.plan(replace(request, start=plan.at(0.5), previous=plan))
