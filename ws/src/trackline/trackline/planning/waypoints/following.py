"""Whether the judge's path through waypoints may be sailed as it is, and what to plan for if not."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trackline.geometry.outlines import Point
from trackline.geometry.polyline import lengths_along
from trackline.geometry.trajectory import TrackPoint, Trajectory
from trackline.messages import Goal, GoalKind, PlannerState, PlanRequest, PlanResult, RoutePoint
from trackline.planning.waypoints.boat import Boat
from trackline.planning.waypoints.follower import Course, Follower
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.path_check import WARIER, PathCheck
from trackline.settings import PlannerSettings
from trackline.world.chart import LandField
from trackline.world.traffic.contact import Contact

_ARRIVAL_RADII = 0.5
_STRAYING_RADII = 2.0
_LOOK_STEP_S = 0.25


class Following:
    """For one request. A wary one keeps further from everything."""

    def __init__(
        self,
        settings: PlannerSettings,
        handling: Handling,
        land: LandField,
        request: PlanRequest,
        is_wary: bool,
    ) -> None:
        start, waypoints, contacts = request.start, request.goal.waypoints, request.contacts
        self._waypoints = waypoints
        self._boat = boat = handling.boat(math.hypot(request.drift_east_mps, request.drift_north_mps))
        self._lookout = PathCheck(settings, land, contacts, boat.radius_m, is_wary)
        straying_m = (WARIER if is_wary else 1.0) * _STRAYING_RADII * boat.radius_m
        threat_s = escape_s(settings, start, waypoints, contacts, handling.speed_mps, straying_m)
        self.plan = None if threat_s else self._clear_plan(request, Follower(handling, settings.horizon_s))
        # The planner looks at the water round a station for long enough to get clear of the largest vessel.
        kind = GoalKind.STATION if threat_s > 2.0 * settings.horizon_s else GoalKind.REACH
        (x, y), radius_m = waypoints[0], _ARRIVAL_RADII * boat.radius_m
        self.detour_goal = Goal(kind, x=x, y=y, radius_m=radius_m, waypoints=waypoints)  # COLREGs look on

    def with_passes(self, detour: PlanResult) -> PlanResult:
        if detour.trajectory is None:
            return detour
        return replace(detour, passes=_passes(detour.trajectory, self._waypoints, self._boat, self._lookout))

    def _clear_plan(self, request: PlanRequest, follower: Follower) -> PlanResult | None:
        start = request.start
        for path in request.judged or follower.paths(request):
            if path.steps and (
                course := self._lookout.safe_part(Course(path.steps.arcs, path.passes), self._waypoints)
            ):
                return PlanResult(
                    request.request,
                    start.time_s,
                    course.trajectory,
                    distance_to_go_m=math.dist((start.x, start.y), self._waypoints[0]),
                    passes=course.passes,
                    state=PlannerState.FOLLOWING,
                )
        return None


def _passes(
    plan: Trajectory, waypoints: Sequence[Point], boat: Boat, lookout: PathCheck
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


_BERTH_COMFORTS = 2.0
_WATCH_HORIZONS = 1.5
_LOOKS = 400


def escape_s(
    settings: PlannerSettings,
    start: TrackPoint,
    waypoints: Sequence[Point],
    contacts: Sequence[Contact],
    speed_mps: float,
    straying_m: float,
) -> float:
    """The time it would take to get clear of the largest that does; 0 if none does.

    A larger vessel is watched further ahead. `straying_m` is how far from the legs the boat may be.
    """
    path = np.array([(start.x, start.y), *waypoints])
    along, longest_s = lengths_along(path), 0.0
    berth_m = _BERTH_COMFORTS * settings.contact_comfort_m + straying_m
    for contact in contacts:
        needed_s = (berth_m + 0.5 * max(contact.length_m, contact.width_m)) / speed_mps
        if contact.moored or needed_s <= longest_s:
            continue
        ahead_s, step_s = np.linspace(
            0.0, _WATCH_HORIZONS * settings.horizon_s + 2.0 * needed_s, _LOOKS, retstep=True
        )
        boat = np.interp(speed_mps * ahead_s, along, path[:, 0] + 1j * path[:, 1])
        seen = (boat - complex(*contact.position(start.time_s))) * np.exp(-1j * contact.course)
        near_m = berth_m + 0.5 * step_s * (speed_mps + abs(contact.speed))  # so that none slips between looks
        is_abreast = np.abs(seen.real - contact.speed * ahead_s) <= 0.5 * contact.length_m + near_m
        if (is_abreast & (np.abs(seen.imag) <= 0.5 * contact.width_m + near_m)).any():
            longest_s = needed_s
    return longest_s
