"""Planning inside a geofence, and back into it."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanFailure, PlanRequest, PlanResult
from trackline.planning.fence_chart import approach_chart, blamed, fence_chart
from trackline.planning.foresight.routing import Router
from trackline.planning.planner import Planner
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart
from trackline.world.pieces import Gap, GapReason
from trackline.world.waters import Fence, Point

_NO_WAY_INSIDE = (PlanFailure.START_ON_LAND, PlanFailure.NO_SAFE_PATH)
_MAX_ENTRIES = 5000
_WELL_INSIDE = 0.6  # share of the room that the way in makes for


class FencedPlanner:
    """One planner takes the fence for land. Where it has no plan, one that knows only real land leads in."""

    def __init__(
        self,
        settings: Settings,
        vessel: Vessel,
        chart: Chart | None,
        fence: Fence,
        random: np.random.Generator,
    ) -> None:
        planner = settings.planner
        self._chart, self._fence, self._margin_m = chart, fence, planner.fence_margin_m
        self._fenced = fence_chart(chart, fence, planner.fence_margin_m)
        self._inside = Planner(settings, vessel, self._fenced, random)
        self._outside = Planner(settings, vessel, chart, random)
        approach = approach_chart(chart, fence)
        self._round_zones = None if approach is None else Planner(settings, vessel, approach, random)
        self._router = Router(approach or chart, planner.land_margin_m, planner.land_comfort_m)
        self._radius_m = planner.turning_radius_m
        self._entries, self._room_m = _roomy_points(self._fenced, 2 * self._radius_m + planner.land_margin_m)
        self._basins = np.array([self._basin(point) for point in self._entries.tolist()])
        self._entry: Point | None = None  # being made for

    def plan(self, request: PlanRequest, time_left: Callable[[], float] = lambda: 1.0) -> PlanResult:
        start = request.start
        if self._entry is None or self._fenced.clearance(start.x, start.y) >= _WELL_INSIDE * self._room_m:
            result = self._inside.plan(self._own(request, self._entry is None), time_left)
            if result.failure not in _NO_WAY_INSIDE:
                self._entry = None
                return replace(result, blocked=tuple(map(self._blame, result.blocked)))
        return self._lead_in(self._own(request, self._entry is not None), time_left)

    def _lead_in(self, request: PlanRequest, time_left: Callable[[], float]) -> PlanResult:
        start = request.start
        entry = self._entry = self._nearest_entry(start)
        if entry is None:  # no water joins the boat's to the fence's: an empty survey keeps station
            result = self._plan_outside(replace(request, goal=Goal(GoalKind.SURVEY)), time_left)
            blocked = tuple(Gap(piece, GapReason.NO_ROUTE) for piece in request.goal.pieces)
            return replace(result, blocked=blocked, unreachable=request.goal.kind != GoalKind.SURVEY)
        goal = Goal(GoalKind.STATION, x=entry[0], y=entry[1], radius_m=0.5 * self._room_m)
        result = self._plan_outside(replace(request, goal=goal), time_left)
        # The distance to go is not to the request's goal, so the executive must take this as a detour.
        return replace(result, unreachable=False, giving_way=True)

    def _plan_outside(self, request: PlanRequest, time_left: Callable[[], float]) -> PlanResult:
        """Round the exclusion zones, unless the boat is in one already or cannot help entering."""
        if self._round_zones is not None:
            result = self._round_zones.plan(request, time_left)
            if result.failure not in _NO_WAY_INSIDE:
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

    def _blame(self, gap: Gap) -> Gap:
        return Gap(gap.piece, blamed(gap.reason, gap.piece.middle, self._chart, self._fence, self._margin_m))

    @staticmethod
    def _own(request: PlanRequest, same_planner: bool) -> PlanRequest:
        """A plan is not carried over from one planner to the other."""
        return request if same_planner else replace(request, previous=None)


def _roomy_points(chart: Chart, wanted_m: float) -> tuple[Floats, float]:
    """Points with that much room, or with most of what there is; and the room they have."""
    room = chart.field.corner_distance * chart.cell_m
    room_m = min(wanted_m, 0.7 * float(room.max()))
    rows, columns = np.nonzero(room >= room_m)
    points = np.column_stack([chart.west + columns * chart.cell_m, chart.south + rows * chart.cell_m])
    rim = room[rows, columns] < room_m + 1.5 * chart.cell_m  # the nearest from outside is always among these
    points = points[rim] if rim.any() else points
    return points[:: len(points) // _MAX_ENTRIES + 1], room_m
