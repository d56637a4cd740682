"""The way back into allowed water, from outside the fence, from a keep-out, or from the margin of either."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from trackline.compiled import Floats, Ints
from trackline.geometry.outlines import Bounds, Point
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
_APPROACH_M = 300.0  # further off than this, a plan cannot reach a zone
_KEPT_WAYS = 3
_MAX_ENTRIES = 5000
_WELL_INSIDE = 0.6  # share of the room that the way in makes for
_LEAST_ROOM_M = 0.1


class _Way(NamedTuple):
    """Through water in which some zones are let be."""

    planner: OpenWaterPlanner
    entries: Floats  # places in allowed water with room to turn
    basins: Ints  # of each, in this water
    room_m: float


class Reentry:
    """It enters no zone that it can keep out of. What it prepares lasts until the map changes."""

    def __init__(
        self, settings: Settings, vessel: Vessel, site_map: SiteMap, random: np.random.Generator
    ) -> None:
        self._settings, self._vessel, self._map, self._random = settings, vessel, site_map, random
        self._radius_m = settings.planner.turning_radius_m
        self._ways: dict[tuple[Bounds | None, frozenset[int]], _Way] = {}
        self._entry: Point | None = None  # being made for
        self._room_m = 0.0  # round it
        self._around: shapely.Geometry | None = None  # the water of this re-entry
        if fence := site_map.drawn_fence:  # so that the first plan of all is on time
            self._around = self._surroundings(fence.outline.centroid.coords[0])
            for omitted in (frozenset(), frozenset(range(len(site_map.exclusions)))):
                self._way(omitted)

    def on_map_change(self) -> None:
        self._ways, self._entry, self._around = {}, None, None

    def is_unfinished(self, start: TrackPoint) -> bool:
        if self._entry is None or self._map.allowed is None:
            return False
        return self._map.allowed.clearance(start.x, start.y) < _WELL_INSIDE * self._room_m

    def finish(self) -> None:
        self._entry = self._around = None

    def plan(self, request: PlanRequest, time_left: Callable[[], float]) -> PlanResult:
        """First round every zone but those that the boat is in; then through those that it cannot miss."""
        boat = float(request.start.x), float(request.start.y)
        if self._around is None or not shapely.contains_xy(self._around, *boat):
            self._around = self._surroundings(boat)
        away_m = shapely.distance(self._map.exclusions, shapely.Point(boat))
        reaches_m = (self._settings.planner.land_margin_m, 2.0 * self._radius_m, math.inf)
        choices = list(dict.fromkeys(frozenset(np.flatnonzero(away_m <= m).tolist()) for m in reaches_m))
        way = self._way(choices[0])
        self._entry, self._room_m = self._nearest_entry(boat, way), way.room_m
        goal = Goal(GoalKind.SURVEY)  # with no water that joins the boat's, an empty survey keeps station
        if self._entry is not None:
            goal = Goal(GoalKind.STATION, x=self._entry[0], y=self._entry[1], radius_m=0.5 * way.room_m)
        for omitted in choices:
            result = self._way(omitted).planner.plan(replace(request, goal=goal), time_left)
            if result.failure not in NO_WAY:
                break
        if self._entry is not None:
            return replace(result, unreachable=False)
        blocked = tuple(Gap(piece, GapReason.NO_ROUTE) for piece in request.goal.pieces)
        return replace(result, blocked=blocked, unreachable=request.goal.kind != GoalKind.SURVEY)

    def _surroundings(self, boat: Point) -> shapely.Geometry:
        """Round the fence and its zones; or with no fence, round the boat and the keep-outs that it is at."""
        here, fence = shapely.Point(boat), self._map.drawn_fence
        near = [zone for zone in self._map.exclusions if zone.distance(here) <= 2.0 * self._radius_m]
        shapes = [here, *near] if fence is None else [fence.outline, fence.exclusions]
        return shapely.GeometryCollection(shapes).envelope.buffer(_APPROACH_M).envelope

    def _way(self, omitted: frozenset[int]) -> _Way:
        """A boat may start far outside its fence, so there the last resort is the whole chart."""
        site_map, around, planner = self._map, self._around, self._settings.planner
        assert around is not None and site_map.allowed is not None
        is_whole = site_map.drawn_fence is not None and len(omitted) == len(site_map.exclusions)
        if (key := (None if is_whole else around.bounds, omitted)) not in self._ways:
            chart = site_map.chart if is_whole else site_map.approach(around, omitted)
            leader = OpenWaterPlanner(self._settings, self._vessel, chart, self._random)
            entries, room_m = _roomy_points(
                site_map.allowed, around, 2 * self._radius_m + planner.land_margin_m
            )
            basins = np.array([self._basin(leader.router, point) for point in entries.tolist()], np.int64)
            self._ways = dict(list(self._ways.items())[-_KEPT_WAYS:]) | {
                key: _Way(leader, entries, basins, room_m)
            }
        return self._ways[key]

    def _nearest_entry(self, boat: Point, way: _Way) -> Point | None:
        """The one in hand is kept unless the boat has been taken somewhere else."""
        basin = self._basin(way.planner.router, boat)
        entries = way.entries if basin < 0 else way.entries[way.basins == basin]
        if not len(entries):
            return None
        x, y = entries[np.hypot(*(entries - boat).T).argmin()].tolist()
        kept = self._entry
        if kept is not None and math.dist(kept, boat) < 2 * (math.dist((x, y), boat) + way.room_m):
            return kept
        return x, y

    def _basin(self, water: PathFinder, point: Point) -> int:
        basin = water.basin((float(point[0]), float(point[1])), self._radius_m)
        return -1 if basin is None else basin


def _roomy_points(chart: Chart, around: shapely.Geometry, wanted_m: float) -> tuple[Floats, float]:
    """Points with that much room, or with most of what there is; and the room they have."""
    tall, wide = chart.cells_near(around, 0)
    room = chart.field.corner_distance[tall.start : tall.stop + 1, wide.start : wide.stop + 1] * chart.cell_m
    room_m = max(min(wanted_m, 0.7 * float(room.max())), _LEAST_ROOM_M)
    rows, columns = np.nonzero(room >= room_m)
    corners = np.column_stack([wide.start + columns, tall.start + rows])
    points = (chart.west, chart.south) + corners * chart.cell_m
    rim = room[rows, columns] < room_m + 1.5 * chart.cell_m  # the nearest from outside is always among these
    points = points[rim] if rim.any() else points
    return points[:: len(points) // _MAX_ENTRIES + 1], room_m
