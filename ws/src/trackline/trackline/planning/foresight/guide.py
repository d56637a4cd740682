"""Turns a goal into legs for the search: what can be sailed, in what order, and by which way."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import cache

from trackline.messages import GoalKind, PlanRequest
from trackline.planning.foresight.jobs import result_of
from trackline.planning.foresight.legs import LegMaker, Legs
from trackline.planning.foresight.routing import PathFinder
from trackline.planning.foresight.sailable import Sailable
from trackline.planning.foresight.tour import Parts, Run, Tour
from trackline.planning.pacing import best_speed
from trackline.planning.problem import MAX_LEGS
from trackline.planning.room import ROOM_RADIUS, Obstacles
from trackline.planning.traffic import contact_table
from trackline.settings import Settings
from trackline.vessel.envelope import Envelope
from trackline.world.chart import Chart, field_of
from trackline.world.coverage import CoverageRule
from trackline.world.pieces import Gap, GapReason, Piece

_ROOM_SLACK = 0.06  # of the turning radius, added to each margin


@dataclass(frozen=True)
class Guidance:
    legs: Legs | None = None  # None when no part of the goal can be reached
    target: Piece | None = None
    blocked: tuple[Gap, ...] = ()
    more_work: bool = False  # beyond these legs


class Guide:
    """Long jobs are done a slice at a time, and carried over to the next call when time runs out."""

    def __init__(self, settings: Settings, envelope: Envelope, chart: Chart | None) -> None:
        planner, rule = settings.planner, CoverageRule.cautious(settings.survey)
        self._settings, self._envelope = planner, envelope
        slack = _ROOM_SLACK * planner.turning_radius_m
        around = Obstacles(
            field_of(chart),
            planner.land_margin_m + slack,
            contact_table(()),
            planner.contact_margin_m + slack,
            ROOM_RADIUS * planner.turning_radius_m,
        )
        self.router = PathFinder(chart, planner.land_margin_m + 0.4 * slack, planner.land_comfort_m)
        self.sailable = Sailable(around, self.router, rule, planner.min_plan_s * planner.speed_mps)
        self.tour = Tour(self.router, rule.half_width_m)
        self.leg_maker = LegMaker(self.router, rule, settings.survey.run_in_m)
        self._unfinished: Generator[None, None, Guidance] | None = None
        self._revision: Generator[None, None, bool] | None = None
        self._revised_for: int | None = None  # the number of pieces

    def prepare(self, request: PlanRequest, radius: float, may_work: Callable[[], bool]) -> Guidance | None:
        """None if it is not ready yet."""
        if self._unfinished is not None and result_of(self._unfinished, may_work) is None:
            return None
        job = (self._survey if request.goal.kind == GoalKind.SURVEY else self._place)(request, radius)
        guidance = result_of(job, may_work)
        self._unfinished = job if guidance is None else None
        if (
            guidance is not None
            and self._revision is not None
            and may_work()
            and result_of(self._revision, may_work)
        ):
            self._revision = None
        return guidance

    def reconsider_order(self) -> None:
        self._revised_for = None

    def _place(self, request: PlanRequest, radius: float) -> Generator[None, None, Guidance]:
        goal, boat = request.goal, request.start
        place = self.router.nearest_water((goal.x, goal.y), goal.radius_m)
        basin = self.router.basin((boat.x, boat.y), radius)
        if math.dist(place, (goal.x, goal.y)) > goal.radius_m or basin not in (
            None,
            self.router.basin(place),
        ):
            return Guidance()
        return Guidance((yield from self.leg_maker.to_place(place, boat, radius)))

    def _survey(self, request: PlanRequest, radius: float) -> Generator[None, None, Guidance]:
        @cache
        def can_hold(course: float) -> bool:
            return best_speed(self._envelope, request.drift_east_mps, request.drift_north_mps, course) > 0

        self.sailable.observe(request.contacts, max(radius, ROOM_RADIUS * self._settings.turning_radius_m))
        parts, blocked = yield from self.sailable.divide(
            request.goal.pieces, request.start, self._settings.enter_dead_end
        )
        if math.hypot(request.drift_east_mps, request.drift_north_mps) > 0.8 * self._envelope.top_speed_mps:
            held = [any(can_hold(Run(piece, way).course) for way in (True, False)) for piece, _ in parts]
            blocked += [
                Gap(piece, GapReason.CURRENT) for (piece, _), ok in zip(parts, held, strict=True) if not ok
            ]
            parts = [part for part, ok in zip(parts, held, strict=True) if ok]
        if not parts:
            return Guidance(blocked=tuple(blocked))
        runs = yield from self._order(parts, request, radius, can_hold)
        legs = yield from self.leg_maker.for_runs(runs, request.start, self.sailable.around, radius)
        return Guidance(legs, runs[0].piece, tuple(blocked), len(parts) > MAX_LEGS)

    def _order(
        self, parts: Parts, request: PlanRequest, radius: float, can_hold: Callable[[float], bool]
    ) -> Generator[None, None, list[Run]]:
        """The order in hand. It is improved in the background whenever a piece is finished or split."""
        pieces = [piece for piece, _ in parts]
        runs = self.tour.arrange(pieces, MAX_LEGS)
        occasion = len(pieces)
        if runs is None or not can_hold(runs[0].course):
            self._revision, self._revised_for = None, occasion
            yield from self.tour.revise(parts, request.start, radius, can_hold)
            runs = self.tour.arrange(pieces, MAX_LEGS)
            assert runs is not None
        elif self._revision is None and occasion != self._revised_for:
            self._revision, self._revised_for = (
                self.tour.revise(parts, request.start, radius, can_hold),
                occasion,
            )
        return runs
