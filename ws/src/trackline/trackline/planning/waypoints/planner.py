"""Plans through waypoints: the follower's course where that is clear, and the planner's where it is not."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from trackline.geometry.trajectory import Trajectory
from trackline.messages import Goal, GoalKind, PlanFailure, PlanRequest, PlanResult, RoutePoint
from trackline.planning.fence_chart import allowed_chart
from trackline.planning.interface import Planning, is_finite
from trackline.planning.waypoints.boat import Boat
from trackline.planning.waypoints.follower import Course, Follower
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.lookout import WARIER, Lookout
from trackline.planning.waypoints.policy import Policy
from trackline.planning.waypoints.watch import escape_s
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.chart import LandField, field_of
from trackline.world.waters import Point, Waters

_ARRIVAL_RADII = 0.5
_STRAYING_RADII = 2.0
_HANDOVER_S = 5.0  # the planner keeps the helm this long after it was last needed
_LOOK_STEP_S = 0.25


class WaypointPlanner:
    """Every other kind of goal goes straight to the planner, and costs nothing here."""

    def __init__(
        self, planner: Planning, settings: Settings, vessel: Vessel, waters: Waters, policy: Policy
    ) -> None:
        self._planner, self._settings, self._waters = planner, settings.planner, waters
        self._handling = Handling(settings, vessel, policy)
        self._follower = Follower(self._handling, settings.planner.horizon_s)
        self._is_following = False
        self._needed_s = -math.inf

    def plan(self, request: PlanRequest, time_left: Callable[[], float] = lambda: 1.0) -> PlanResult:
        if request.goal.kind != GoalKind.FOLLOW:
            return self._adopt(self._ask(request, time_left))
        if not (request.goal.waypoints and is_finite(request) and request.start.speed >= 0):
            return PlanResult(request.request, request.start.time_s, None, PlanFailure.BAD_REQUEST)
        request = replace(request, contacts=request.contacts * self._settings.avoid_contacts)
        return replace(self._through(request, time_left), warning=self._handling.warning)

    def _through(self, request: PlanRequest, time_left: Callable[[], float]) -> PlanResult:
        start, waypoints, settings = request.start, request.goal.waypoints, self._settings
        boat = self._handling.boat(math.hypot(request.drift_east_mps, request.drift_north_mps))
        is_wary = abs(start.time_s - self._needed_s) <= _HANDOVER_S
        lookout = Lookout(settings, self._land, request.contacts, boat.radius_m, is_wary)
        straying_m = (WARIER if is_wary else 1.0) * _STRAYING_RADII * boat.radius_m
        threat_s = escape_s(
            settings, start, waypoints, request.contacts, self._handling.speed_mps, straying_m
        )
        course = None if threat_s else self._clear_course(request, boat, lookout)
        if course is not None and not is_wary and all(contact.moored for contact in request.contacts):
            return self._followed(request, course)
        # The planner looks at the water round a station for long enough to get clear of the largest vessel.
        kind = GoalKind.STATION if threat_s > 2.0 * settings.horizon_s else GoalKind.REACH
        (x, y), radius_m = waypoints[0], _ARRIVAL_RADII * boat.radius_m
        circle = Goal(kind, x=x, y=y, radius_m=radius_m, waypoints=waypoints)  # the rules of the road look on
        led = self._ask(replace(request, goal=circle), time_left)
        if course is None or led.giving_way or led.contact_s or led.encounters:
            self._needed_s = start.time_s
        elif not is_wary or led.trajectory is None:
            return self._followed(request, course)
        passes = () if led.trajectory is None else _passes(led.trajectory, waypoints, boat, lookout)
        return self._adopt(replace(led, passes=passes))

    @cached_property
    def _land(self) -> LandField:
        return field_of(allowed_chart(self._waters, self._settings))

    def _clear_course(self, request: PlanRequest, boat: Boat, lookout: Lookout) -> Course | None:
        paths = request.judged or self._follower.paths(request)
        courses = (Course(path.steps.arcs, path.passes) for path in paths if path.steps)
        return next(
            filter(None, (lookout.safe_part(course, request.goal.waypoints) for course in courses)), None
        )

    def _followed(self, request: PlanRequest, course: Course) -> PlanResult:
        self._is_following, start = True, request.start
        to_go_m = math.dist((start.x, start.y), request.goal.waypoints[0])
        return PlanResult(
            request.request, start.time_s, course.trajectory, distance_to_go_m=to_go_m, passes=course.passes
        )

    def _ask(self, request: PlanRequest, time_left: Callable[[], float]) -> PlanResult:
        """The planner builds only on plans of its own."""
        return self._planner.plan(
            replace(request, previous=None) if self._is_following else request, time_left
        )

    def _adopt(self, result: PlanResult) -> PlanResult:
        self._is_following &= result.trajectory is None
        return result


def _passes(
    plan: Trajectory, waypoints: Sequence[Point], boat: Boat, lookout: Lookout
) -> tuple[RoutePoint, ...]:
    """The planner does not turn as the policy expects, so it must take the boat to each waypoint, or past."""
    passes: list[RoutePoint] = []
    for time_s, x, y, course, _ in plan.points(_LOOK_STEP_S):
        for waypoint in waypoints[len(passes) :]:
            is_astern = (waypoint[0] - x) * math.cos(course) + (waypoint[1] - y) * math.sin(course) <= 0
            is_near = math.dist((x, y), waypoint) <= (1.0 if is_astern else _ARRIVAL_RADII) * boat.radius_m
            if not (is_near and (lookout.sees((x, y), waypoint) or not is_astern)):
                break
            passes.append(RoutePoint(float(time_s), x, y))
    return tuple(passes)
