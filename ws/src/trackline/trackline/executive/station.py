"""Where the boat keeps when it is not working: where it was, or home."""

from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanResult
from trackline.settings import Settings
from trackline.tasks.transit import TransitWork
from trackline.tasks.work import Warn
from trackline.world.site_map import SiteMap


class Station:
    def __init__(self, settings: Settings, site_map: SiteMap, home: Point | None, warn: Warn) -> None:
        self._settings, self._site_map, self._warn = settings, site_map, warn
        self._inside_m = settings.planner.fence_margin_m + settings.planner.land_margin_m
        self._place: Point | None = None  # None until the boat knows where it is
        self.passage: TransitWork | None = None
        self._home_is_settled = True
        self.home = self._given_home = home

    @property
    def is_homeward(self) -> bool:
        return self.passage is not None

    def next_home(self, boat: TrackPoint) -> Point:
        return self._given_home or (boat.x, boat.y)

    def restore_home(self, home: Point) -> None:
        self.home = self._given_home or home

    def begin_mission(self, boat: TrackPoint) -> None:
        self._home_is_settled = self._given_home is not None
        self.on_work(boat)

    def on_position(self, boat: TrackPoint) -> None:
        self._place = self._place or (boat.x, boat.y)

    def on_work(self, boat: TrackPoint) -> None:
        """Home is where the mission starts, or, from outside the fence, where it first is well inside."""
        if not self._home_is_settled:
            fence, self.home = self._site_map.fence, (boat.x, boat.y)
            self._home_is_settled = fence is None or fence.depth(*self.home) >= self._inside_m

    def keep(self, place: Point | None) -> None:
        self._place, self.passage = place, None

    def go_home(self, home: Point, boat: TrackPoint) -> None:
        self._place = home
        self.passage = TransitWork(self._circle(GoalKind.REACH, home), boat, self._settings, self._warn)

    def goal(self, start: TrackPoint) -> Goal:
        kind = GoalKind.REACH if self.is_homeward else GoalKind.STATION
        return self._circle(kind, self._place or (start.x, start.y))

    def on_plan(self, result: PlanResult, boat: TrackPoint, dt: float) -> None:
        if self.passage is not None:
            self.passage.on_plan(result, boat, dt)

    def on_site_change(self) -> None:
        if self.passage is not None:
            self.passage.on_site_change()

    def arrival(self, boat: TrackPoint) -> bool | None:
        """True once home, False once the way there is given up, and otherwise None."""
        if self.passage is None or not self.passage.advance(boat, 0.0):
            return None
        return not self.passage.fell_short()

    def _circle(self, kind: GoalKind, place: Point) -> Goal:
        return Goal(kind, x=place[0], y=place[1], radius_m=self._settings.executive.hold_radius_m)
