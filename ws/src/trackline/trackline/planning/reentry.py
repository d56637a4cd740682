"""The way back into allowed water, from outside the fence, from a keep-out, or from the margin of either."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanFailure, PlanRequest, PlanResult
from trackline.planning.foresight.routing import PathFinder
from trackline.planning.open_water import OpenWaterPlanner
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart
from trackline.world.pieces import Gap, GapReason
from trackline.world.site_map import SiteMap

NO_WAY = (PlanFailure.START_ON_LAND, PlanFailure.NO_SAFE_PATH)
_MAX_ENTRIES = 5000
_WELL_INSIDE = 0.6  # share of the room that the way in makes for
_LEAST_ROOM_M = 0.1


class Reentry:
    """Its planners know only real land and the exclusion zones. It is for one revision of the map."""

    def __init__(
        self, settings: Settings, vessel: Vessel, site_map: SiteMap, random: np.random.Generator
    ) -> None:
        planner, chart, approach = settings.planner, site_map.chart, site_map.approach
        assert site_map.allowed is not None
        self._allowed = site_map.allowed
        self._outside = OpenWaterPlanner(settings, vessel, chart, random)
        self._round_zones = None if approach is None else OpenWaterPlanner(settings, vessel, approach, random)
        self._router = PathFinder(approach or chart, planner.land_margin_m, planner.land_comfort_m)
        self._radius_m = planner.turning_radius_m
        self._entries, self._room_m = _roomy_points(self._allowed, 2 * self._radius_m + planner.land_margin_m)
        self._basins = np.array([self._basin(point) for point in self._entries.tolist()])
        self._entry: Point | None = None  # being made for

    def is_unfinished(self, start: TrackPoint) -> bool:
        return (
            self._entry is not None
            and self._allowed.clearance(start.x, start.y) < _WELL_INSIDE * self._room_m
        )

    def finish(self) -> None:
        self._entry = None

    def plan(self, request: PlanRequest, time_left: Callable[[], float]) -> PlanResult:
        start = request.start
        entry = self._entry = self._nearest_entry(start)
        if entry is None:  # no water joins the boat's to the fence's: an empty survey keeps station
            result = self._plan_outside(replace(request, goal=Goal(GoalKind.SURVEY)), time_left)
            blocked = tuple(Gap(piece, GapReason.NO_ROUTE) for piece in request.goal.pieces)
            return replace(result, blocked=blocked, unreachable=request.goal.kind != GoalKind.SURVEY)
        goal = Goal(GoalKind.STATION, x=entry[0], y=entry[1], radius_m=0.5 * self._room_m)
        return replace(self._plan_outside(replace(request, goal=goal), time_left), unreachable=False)

    def _plan_outside(self, request: PlanRequest, time_left: Callable[[], float]) -> PlanResult:
        """Round the exclusion zones, unless the boat is in one already or cannot help entering."""
        if self._round_zones is not None:
            result = self._round_zones.plan(request, time_left)
            if result.failure not in NO_WAY:
                return result
        return self._outside.plan(request, time_left)

    def _nearest_entry(self, start: TrackPoint) -> Point | None:
        """The one in hand is kept unless the boat has been taken somewhere else."""
        boat = start.x, start.y
        if not all(map(math.isfinite, boat)):
            return None
        basin = self._basin(boat)
        entries = self._entries if basin < 0 else self._entries[self._basins == basin]
        if not len(entries):
            return None
        x, y = entries[np.hypot(*(entries - boat).T).argmin()].tolist()
        kept = self._entry
        if kept is not None and math.dist(kept, boat) < 2 * (math.dist((x, y), boat) + self._room_m):
            return kept
        return x, y

    def _basin(self, point: Point) -> int:
        basin = self._router.basin((float(point[0]), float(point[1])), self._radius_m)
        return -1 if basin is None else basin


def _roomy_points(chart: Chart, wanted_m: float) -> tuple[Floats, float]:
    """Points with that much room, or with most of what there is; and the room they have."""
    room = chart.field.corner_distance * chart.cell_m
    room_m = max(min(wanted_m, 0.7 * float(room.max())), _LEAST_ROOM_M)
    rows, columns = np.nonzero(room >= room_m)
    points = np.column_stack([chart.west + columns * chart.cell_m, chart.south + rows * chart.cell_m])
    rim = room[rows, columns] < room_m + 1.5 * chart.cell_m  # the nearest from outside is always among these
    points = points[rim] if rim.any() else points
    return points[:: len(points) // _MAX_ENTRIES + 1], room_m
