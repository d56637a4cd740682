"""Going somewhere by the route of least energy: the planner is set to chase a point ahead on it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

from trackline.errors import InputError
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import (
    Goal,
    GoalKind,
    PlanResult,
    RoutePoint,
    RouteRequest,
    RouteResult,
)
from trackline.ros_forms import Make
from trackline.settings import Settings
from trackline.stored import NUMBER, optional, record
from trackline.tasks.goto import STORED_CIRCLE, GoTo, GoToWork
from trackline.tasks.mission import FileForm, Task
from trackline.tasks.route_progress import RouteProgress
from trackline.tasks.work import Outset, StallWatch, Warn, Work

_LEAD_HORIZONS = 1.2  # beyond the horizon, so that no plan ends at the point
_LEAD_RADII = 4.0
_LEAST_SPEED_SHARE = 0.2  # of planner.speed_mps; creeping against a tide would look like a lost drive
_WAITING_SHARE = 0.35  # of the same, for the moment before the first route
_WARY_S = 20.0
_IN_HAND_S = 10.0  # before a deadline, for the turns and changes of speed that a route leaves out


@dataclass(frozen=True)
class Transit(GoTo):
    """Go there on the least energy, and by `deadline_s` from the start of the mission if one is given."""

    deadline_s: float | None = None

    KIND = "transit"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.heading is not None:
            raise InputError("a transit takes no heading")
        if self.deadline_s is not None and not 0 < self.deadline_s < math.inf:
            raise InputError(f"a deadline must be a positive time (got {self.deadline_s})")

    @classmethod
    def file_form(cls) -> FileForm:
        from trackline.formats.world.places import Key, Places, Position

        class Given(Position):
            radius_m: float = cls.radius_m
            deadline_s: float | None = None

        def read(places: Places, given: Given, *keys: Key) -> Task:
            return cls(*places.point(given, *keys), given.radius_m, given.deadline_s)

        return FileForm(Given, read)

    def ros_fields(self, make: Make) -> dict[str, Any]:
        return super().ros_fields(make) | {"deadline_s": float(self.deadline_s or 0.0)}

    @classmethod
    def from_ros_fields(cls, message: Any) -> Self:
        return replace(super().from_ros_fields(message), deadline_s=message.deadline_s or None)

    @property
    def needs_current(self) -> bool:
        return True

    def begin(self, outset: Outset) -> Work:
        circle, due_s = self.goal(GoalKind.REACH), self.deadline_s or math.inf
        return TransitWork(
            circle, outset.boat, outset.settings, outset.warn, lambda: outset.started_s() + due_s
        )


Transit.STORED = record(Transit.at, **STORED_CIRCLE, deadline_s=("deadline_s", optional(NUMBER)))


class TransitWork(GoToWork):
    """Without a route it takes the shortest way, at the pace of the last route that it knew, if any."""

    def __init__(
        self,
        circle: Goal,
        boat: TrackPoint,
        settings: Settings,
        warn: Warn,
        deadline_s: Callable[[], float] = lambda: math.inf,
    ) -> None:
        super().__init__(circle, boat, settings.executive, warn)
        self._planner, self._deadline_s = settings.planner, deadline_s
        self._route_stall = StallWatch(settings.executive)
        self._course: RouteProgress | None = None
        self._is_chasing = self._is_impassable = self._has_asked = False
        self._made_m = 0.0  # along every route so far
        self._pace_mps = 0.0
        self._wary_s = 0.0  # left of sailing at full speed, for traffic
        self._further_m = 0.0  # added to the lead, in case it is the point that traffic sits on
        self._told: set[str] = set()
        self._is_out = False  # in open water, by the last plan
        self._began_confined = self._asked_in_the_open = False
        self._refusal = ""  # of the router's, which may be only for want of room at the start
        self.is_overdue = True  # for a route

    @property
    def has_route(self) -> bool:
        return self._course is not None

    @property
    def wants_routes(self) -> bool:
        return not self._is_impassable and (self._course is None or self._is_chasing)

    def request(self, number: int, boat: TrackPoint) -> RouteRequest:
        self.is_overdue, self._has_asked, self._refusal = False, True, ""
        self._asked_in_the_open = self._is_out
        start, deadline_s = RoutePoint(boat.time_s, boat.x, boat.y), self._deadline_s() - _IN_HAND_S
        previous = () if self._course is None else self._course.rest(start)
        deadline = max(deadline_s, math.ulp(0.0)) if math.isfinite(deadline_s) else 0.0  # 0 means none
        return RouteRequest(number, start, self._circle.x, self._circle.y, deadline, previous)

    def on_quote(self, quote: RouteResult) -> None:
        """The battery was judged by this route, and may not last at the usual speed if no other comes."""
        if quote.points[-1][1:] == (self._circle.x, self._circle.y) and not self._pace_mps:
            self._note_pace(RouteProgress(quote.points))

    def on_route(self, result: RouteResult) -> None:
        if result.is_new and len(result.points) > 1 and not self._is_impassable:
            self._course = RouteProgress(result.points)
            self._note_pace(self._course)
        if result.problem and result.points:
            self.tell(result.problem)
        elif result.problem:
            self._refusal = f"there is no route: {result.problem}"
            self._settle_refusal()

    def _settle_refusal(self) -> None:
        """The router finds no way out of a berth, so it is asked again once the boat is out."""
        if self._refusal and self._is_out:
            if self._began_confined and not self._asked_in_the_open:
                self.is_overdue = True
            else:
                self.tell(self._refusal)
            self._refusal = ""

    def tell(self, problem: str) -> None:
        if problem not in self._told:
            self._told.add(problem)
            self._warn("route", problem if self.has_route else f"{problem}; going by the shortest way")

    def goal(self, start: TrackPoint) -> Goal:
        course, planner = self._course, self._planner
        if course is None:
            self._is_chasing = False
            if self._pace_mps:
                return replace(self._circle, speed_mps=self._speed(min(self._pace_mps, planner.speed_mps)))
            is_waiting = self._has_asked and not self._told
            return replace(self._circle, speed_mps=_WAITING_SHARE * planner.speed_mps if is_waiting else 0.0)
        before_m = course.made_m
        course.follow(start, self._lead_m(course))
        self._made_m += course.made_m - before_m
        self._is_chasing = course.left_m > self._lead_m(course)
        if not self._is_chasing:
            return replace(self._circle, speed_mps=self._speed(course.speed_mps))
        x, y = course.ahead(self._lead_m(course))
        return Goal(GoalKind.REACH, (), x, y, 0.5 * planner.turning_radius_m, self._speed(course.speed_mps))

    def on_plan(self, result: PlanResult, boat: TrackPoint, dt: float) -> None:
        self._is_out = not result.is_in_tight_water
        self._began_confined |= not self._is_out
        self._settle_refusal()
        is_hindered = result.is_detour or result.contact_s > 0
        self._wary_s = _WARY_S if is_hindered else max(self._wary_s - dt, 0.0)
        if is_hindered:
            self._further_m += 2.0 * self._planner.speed_mps * dt
        else:
            self._further_m *= math.exp(-dt / _WARY_S)
        if not self._is_chasing:
            super().on_plan(result, boat, dt)
        elif result.unreachable or self._route_stall.check(
            replace(result, distance_to_go_m=-self._made_m), dt
        ):
            self._course, self._is_impassable = None, True
            self._stall.reset()
            self.tell("the route cannot be followed")

    def advance(self, boat: TrackPoint, dt: float) -> bool:
        is_over = super().advance(boat, dt)
        if is_over and not self.fell_short() and (late_s := boat.time_s - self._deadline_s()) > 0:
            self._warn("late", f"arrived {late_s:.0f} s after the deadline")
        return is_over

    def interrupted(self) -> None:
        """The boat may be anywhere by now."""
        super().interrupted()
        self._route_stall.reset()
        self._course, self._is_impassable, self.is_overdue = None, False, True
        self._is_out = self._began_confined = False
        self._refusal = ""

    def on_site_change(self) -> None:
        self.interrupted()

    def _note_pace(self, course: RouteProgress) -> None:
        """Another way may be longer, so a boat with a deadline takes it at the usual speed."""
        if math.isinf(self._deadline_s()):
            self._pace_mps = course.pace_mps

    def _speed(self, route_mps: float) -> float:
        usual = self._planner.speed_mps
        return max(route_mps, usual if self._wary_s else _LEAST_SPEED_SHARE * usual)

    def _lead_m(self, course: RouteProgress) -> float:
        horizon_m = _LEAD_HORIZONS * self._planner.horizon_s * self._speed(course.speed_mps)
        return max(horizon_m, _LEAD_RADII * self._planner.turning_radius_m) + self._further_m
