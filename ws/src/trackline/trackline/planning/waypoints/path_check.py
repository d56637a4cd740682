"""Whether the follower's course may be sailed, among land, the fence and moored vessels."""

import math
from collections.abc import Sequence

from trackline.compiled import Floats
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import COURSE, CURVATURE, DURATION, END_SPEED, SPEED, TIME, X, Y
from trackline.planning.room import ROOM_RADIUS, Obstacles, free_run, is_dead_end
from trackline.planning.traffic import contact_table
from trackline.planning.waypoints.follower import Course
from trackline.settings import PlannerSettings
from trackline.world.chart import LandField, is_clear
from trackline.world.traffic.contact import Contact

LAND_MARGINS = 1.5  # the follower cannot weigh one danger against another, so it keeps further off
WARIER = 1.2  # still further, to take the helm back, or it would change hands at every plan
_LEAST_PLAN_S = 8.0
_BACKING_STEPS = 4


class PathCheck:
    """For one plan."""

    def __init__(
        self,
        settings: PlannerSettings,
        land: LandField,
        contacts: Sequence[Contact],
        radius_m: float,
        wary: bool,
    ) -> None:
        self._settings = settings
        margins = (WARIER if wary else 1.0) * LAND_MARGINS
        self._around = Obstacles(
            land,
            margins * settings.land_margin_m,
            contact_table([contact for contact in contacts if contact.moored]),
            margins * settings.contact_margin_m,
            ROOM_RADIUS * radius_m,
        )

    def safe_part(self, course: Course, waypoints: Sequence[Point]) -> Course | None:
        """As much as is clear of what does not move, and leaves a way out.

        None unless that is long enough to steer by, and clear all the way to the first waypoint: a follower
        that took the helm sooner would sail back into the bay that the planner had just led it out of.
        """
        steps = min(self._clear_steps(course.arcs), self._steps_in_sight(course, waypoints))
        if (
            not course.passes
            and steps == len(course.arcs)
            and not self._is_open(course.arcs[-1], waypoints[0])
        ):
            return None
        first = course.passes[0].time_s if course.passes else course.arcs[-1, TIME]
        if steps < len(course.arcs) and course.arcs[steps, TIME] <= first:
            return None
        least_s = course.arcs[0, TIME] + min(_LEAST_PLAN_S, 0.5 * self._settings.horizon_s)
        for last in range(steps - 1, 0, -_BACKING_STEPS):
            if course.arcs[last, TIME] < least_s:
                break
            if not is_dead_end(self._around, _pose(course.arcs[last])):
                return course.until(last)
        return None

    def _clear_steps(self, arcs: Floats) -> int:
        for step, arc in enumerate(arcs):
            length = float(0.5 * (arc[SPEED] + arc[END_SPEED]) * arc[DURATION])
            if free_run(self._around, _pose(arc), float(arc[CURVATURE]), length + 1e-6) < length:
                return step
        return len(arcs)

    def _steps_in_sight(self, course: Course, waypoints: Sequence[Point]) -> int:
        """Until a waypoint would be ticked off from across land."""
        for point, waypoint in zip(course.passes, waypoints, strict=False):
            if not self.sees((point.x, point.y), waypoint):
                return min(int(course.arcs[:, TIME].searchsorted(point.time_s)), len(course.arcs) - 1)
        return len(course.arcs)

    def sees(self, boat: Point, waypoint: Point) -> bool:
        return is_clear(self._around.land, boat[0], boat[1], float(waypoint[0]), float(waypoint[1]), 0.0)

    def _is_open(self, arc: Floats, waypoint: Point) -> bool:
        x, y, _ = _pose(arc)
        length, bearing = math.dist((x, y), waypoint), math.atan2(waypoint[1] - y, waypoint[0] - x)
        return free_run(self._around, (x, y, bearing), 0.0, length) >= length


def _pose(arc: Floats) -> tuple[float, float, float]:
    return float(arc[X]), float(arc[Y]), float(arc[COURSE])
