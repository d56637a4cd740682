"""A mission worked through before it is sailed: what can be reached, by which way, and at what cost.

It asks the planner's own foresight what can be sailed and in what order. Traffic is left out.
"""

import cmath
import math
from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np

from trackline.geometry.dubins import length_of, shortest, turning_loss
from trackline.geometry.outlines import Point
from trackline.geometry.polyline import path_length
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import TrackPoint
from trackline.planning.foresight.guide import Guide
from trackline.planning.foresight.jobs import finished
from trackline.planning.foresight.tour import Run
from trackline.planning.pacing import radius_in_current
from trackline.planning.preview.passage_cost import Cost, Pricing
from trackline.settings import Settings
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Mission, Task, pieces_of
from trackline.tasks.sample import Sample
from trackline.tasks.survey import Survey
from trackline.tasks.transit import Transit
from trackline.vessel.description import Vessel
from trackline.world.chart import is_clear
from trackline.world.coverage import CoverageRule
from trackline.world.currents.flow import Flow
from trackline.world.pieces import Gap, GapReason, joined
from trackline.world.site_map import SiteMap

_MOUTH_LENGTHS = (2.0, 4.0, 8.0, 16.0)  # of the hull
_MOUTH_BEARINGS = np.linspace(0.0, math.tau, 32, endpoint=False).tolist()


@dataclass(frozen=True)
class Miss:
    """A place that cannot be reached. Numbers count from zero."""

    task: int
    number: int  # among that task's places
    point: Point
    reason: GapReason


@dataclass
class Preview:
    path: list[Point]
    cost: Cost = field(default_factory=Cost)
    way_home: Cost = field(default_factory=Cost)  # from the end
    gaps: list[Gap] = field(default_factory=list)
    misses: list[Miss] = field(default_factory=list)
    late: list[tuple[int, float]] = field(default_factory=list)  # each a task, and its seconds overdue


def preview(
    mission: Mission,
    start: TrackPoint,
    settings: Settings,
    vessel: Vessel,
    site_map: SiteMap,
    home: Point | None,
    current: Flow,
) -> Preview:
    walk = _Walk(start, settings, vessel, Pricing(settings, vessel, current), site_map)
    for number, task in enumerate(mission.tasks):
        walk.take(number, task)
    return walk.finish(home or (start.x, start.y))


class _Walk:
    def __init__(
        self, start: TrackPoint, settings: Settings, vessel: Vessel, pricing: Pricing, site_map: SiteMap
    ) -> None:
        self._allowed = site_map.allowed
        guide = Guide(settings, pricing.envelope, self._allowed)
        self._router, self._sailable, self._tour = guide.router, guide.sailable, guide.tour
        self._settings, self._pricing, self._site_map = settings, pricing, site_map
        self._vessel, self._course = vessel, start.course
        self._result = Preview([(start.x, start.y)])

    def take(self, number: int, task: Task) -> None:
        result = self._result
        if isinstance(task, Survey):
            self._cover(task)
            return
        if isinstance(task, Sample):
            self._sample(number, task)
            return
        arrived = [self._visit(number, *each, task) for each in enumerate(task.places())]
        if isinstance(task, Hold) and all(arrived):
            result.cost += self._pricing.hold(self._here, task.duration_s, result.cost.time_s)
        if isinstance(task, Transit) and result.cost.time_s > 1.0 + (task.deadline_s or math.inf):
            result.late.append((number, result.cost.time_s - (task.deadline_s or 0.0)))

    def finish(self, home: Point) -> Preview:
        result = self._result
        result.way_home = self._pricing.passage(self._way(home), 0.0, result.cost.time_s)
        result.gaps = joined(result.gaps)
        return result

    @property
    def _here(self) -> Point:
        return self._result.path[-1]

    @property
    def _drift(self) -> Point:
        return self._pricing.current.here(*self._here, self._result.cost.time_s)

    @property
    def _radius(self) -> float:
        asked_m, speed = self._settings.planner.turning_radius_m, self._pricing.cruise_mps
        return radius_in_current(self._pricing.envelope, asked_m, speed, math.hypot(*self._drift))

    def _cover(self, survey: Survey) -> None:
        pieces = pieces_of(survey)
        boat, radius = TrackPoint(0.0, *self._here, self._course, 0.0), self._radius
        self._sailable.observe((), max(radius, self._sailable.around.radius))
        parts, gaps = finished(self._sailable.divide(pieces, boat, self._settings.planner.enter_dead_end))
        if parts:
            finished(self._tour.revise(parts, boat, radius, lambda course: True))
        for run in self._tour.arrange([piece for piece, _ in parts]) or ():
            ways = (
                way for way in (run, Run(run.piece, not run.forward)) if self._can_hold(way.entry, way.exit)
            )
            if (way := next(ways, None)) is None:
                gaps.append(Gap(run.piece, GapReason.CURRENT))
            else:
                self._sail(way)
        is_missed = CoverageRule.exact(self._settings.survey).is_missed
        for gap in gaps:
            if is_missed(gap.piece) or gap.piece.length == gap.piece.segment.length:
                self._result.gaps.append(Gap(gap.piece, self._blamed(gap.reason, gap.piece.middle)))

    def _sample(self, number: int, task: Sample) -> None:
        """Its way is chosen at sea, so the whole budget is counted and the boat is taken to end up there."""
        west, south, east, north = task.bounds
        middle = 0.5 * (west + east), 0.5 * (south + north)
        reach_m = 0.5 * math.hypot(east - west, north - south)
        place = self._router.nearest_water(middle, reach_m)
        if reason := self._obstacle(middle, place, reach_m):
            self._result.misses.append(Miss(number, 0, middle, self._blamed(reason, middle)))
            return
        way = self._way(place)
        if (spare_m := task.budget_m - path_length(np.array(way))) < 0:
            way = _cut_short(way, -spare_m)
        self._go(way, self._pricing.passage(way, spare_m, self._result.cost.time_s))

    def _sail(self, run: Run) -> None:
        run_in_m = self._settings.survey.run_in_m
        way = self._way(run.entry)
        lined_up = (
            run.entry[0] - run_in_m * math.cos(run.course),
            run.entry[1] - run_in_m * math.sin(run.course),
        )
        if len(way) > 2:
            turns_m = self._turn_m(self._course, way[0], way[1]) + self._turn_m(run.course, way[-2], way[-1])
        elif run.piece.is_under_way(*self._here, self._course, self._settings.survey.half_width_m):
            turns_m = 0.0
        else:
            curve = shortest((*self._here, self._course), (*lined_up, run.course), self._radius)
            turns_m = length_of(curve) + run_in_m - math.dist(*way)
        self._go([*way, run.exit], self._pricing.passage([*way, run.exit], turns_m, self._result.cost.time_s))

    def _visit(self, task_number: int, number: int, point: Point, task: Task) -> bool:
        within_m = task.radius_m if isinstance(task, GoTo) else GoTo.radius_m
        within_m = self._settings.executive.hold_radius_m if isinstance(task, Hold) else within_m
        place = self._router.nearest_water(point, within_m)
        reason = self._obstacle(point, place, within_m)
        if reason == GapReason.LAND and (mouth := self._mouth(point, task)):
            place, reason = mouth, self._obstacle(mouth, mouth, within_m)
        if reason:
            self._result.misses.append(Miss(task_number, number, point, self._blamed(reason, point)))
            return False
        way = _cut_short(self._way(place), within_m if isinstance(task, GoTo | Hold) else 0.0)
        if len(way) > 1:
            turns_m, now_s = self._turn_m(self._course, way[0], way[1]), self._result.cost.time_s
            if isinstance(task, Transit):
                self._go(way, self._pricing.transit(way, now_s, task.deadline_s or math.inf))
            else:
                self._go(way, self._pricing.passage(way, turns_m, now_s))
        return True

    def _mouth(self, point: Point, task: Task) -> Point | None:
        """Navigable water from which the lattice can take the hull straight to a place in tight water."""
        vessel = self._vessel
        is_finished_there = isinstance(task, GoTo | Hold) and not isinstance(task, Transit)
        if self._allowed is None or not (is_finished_there and vessel.drive.goes_astern):
            return None
        room_m = 0.5 * vessel.beam_m + self._settings.lattice.margin_m
        for lengths, bearing in product(_MOUTH_LENGTHS, _MOUTH_BEARINGS):
            off = cmath.rect(lengths * vessel.length_m, bearing)
            near = point[0] + off.real, point[1] + off.imag
            if self._router.basin(mouth := self._router.nearest_water(near, 0.0)) is not None and is_clear(
                self._allowed.field, float(point[0]), float(point[1]), *mouth, room_m
            ):
                return mouth
        return None

    def _obstacle(self, point: Point, place: Point, within_m: float) -> GapReason | None:
        there = self._router.basin(place)
        if there is None or math.dist(place, point) > within_m:
            return GapReason.LAND
        if self._router.basin(self._here, self._radius) not in (None, there):
            return GapReason.NO_ROUTE
        is_held = math.dist(self._here, place) <= within_m or self._can_hold(self._here, place)
        return None if is_held else GapReason.CURRENT

    def _can_hold(self, start: Point, end: Point) -> bool:
        return self._pricing.can_hold(Segment(*start, *end), self._result.cost.time_s)

    def _blamed(self, reason: GapReason, point: Point) -> GapReason:
        return self._site_map.blame(reason, point)

    def _way(self, end: Point) -> list[Point]:
        """Straight where there is no route, as from outside the fence."""
        route = finished(self._router.route(self._here, end))
        return [self._here, end] if route is None else [(x, y) for x, y in route.tolist()]

    def _turn_m(self, course: float, start: Point, end: Point) -> float:
        return turning_loss(math.cos(Segment(*start, *end).direction - course), self._radius)

    def _go(self, way: list[Point], cost: Cost) -> None:
        self._result.path += way[1:]
        self._result.cost += cost
        self._course = Segment(*way[-2], *way[-1]).direction


def _cut_short(way: list[Point], by_m: float) -> list[Point]:
    """A boat has arrived once it is within a place's radius."""
    left_m, kept = path_length(np.array(way)) - by_m, way[:1]
    for start, end in pairwise(way):
        leg = Segment(*start, *end)
        if min(left_m, leg.length) > 0:
            kept.append(leg.point(min(left_m, leg.length)))
        left_m -= leg.length
    return kept
