"""What any kind of world file has said, before the command line has its word."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from trackline.formats.layers import Change, changes_from_overrides, resolve
from trackline.formats.text import Place
from trackline.geometry.frame import LocalFrame
from trackline.scenario import Conditions, LoggedTraffic, Scenario, Site
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart
from trackline.world.flow import Flow
from trackline.world.mission import Hold, Mission
from trackline.world.waters import Fence, Point

DEFAULT_ORIGIN = (43.0, -70.5)  # open sea in the Gulf of Maine, for worlds given only in metres
MAX_CONTACTS = 1000
MAX_CONTACT_SIZE_M = 100_000.0  # contacts also stand for zones to keep out of
MAX_CONTACT_SPEED_MPS = 100.0
MAX_START_SPEED_MPS = 15.0
MAX_CURRENT_MPS = 10.0


@dataclass(frozen=True)
class Draft:
    """A site needs neither a start nor a mission, so either may be absent."""

    name: str
    frame: LocalFrame
    chart: Chart | None
    vessel: Vessel
    changes: list[Change]
    mission: Mission | None
    conditions: Conditions | None
    start_place: Place
    traffic: Callable[[Settings], LoggedTraffic] | None = None  # a long read, which a site does without
    fence: Fence | None = None
    home: Point | None = None
    forecast: Flow | None = None

    def site(self, overrides: Mapping[str, object]) -> Site:
        settings = resolve([*self.changes, *changes_from_overrides(overrides)])
        return Site(self.frame, self.chart, self.vessel, settings, self.fence, self.home, self.forecast)

    def required_mission(self) -> Mission:
        if self.mission is None:
            whole_file = Place(self.start_place.source)
            raise whole_file.error("there is nothing to do: no survey line or other task is given")
        return self.mission

    def recorded(self, overrides: Mapping[str, object]) -> Scenario:
        """For a recorder. A real boat's world may lack tasks or a start; its recording supplies both."""
        if self.mission is not None and self.conditions is not None:
            return self.scenario(overrides)
        return Scenario(self.name, self.site(overrides), Mission((Hold(1.0),)), Conditions(0.0, 0.0, 0.0))

    def scenario(self, overrides: Mapping[str, object]) -> Scenario:
        start, whole_file = self.conditions, Place(self.start_place.source)
        mission = self.required_mission()
        if start is None:
            raise whole_file.error("start is missing")
        if self.chart is not None and self.chart.is_land(start.x, start.y):
            west, south, east, north = self.chart.bounds
            charted = west <= start.x < east and south <= start.y < north
            where = "on land" if charted else "outside the chart, which counts as land"
            raise self.start_place.error(f"the start ({start.x:.1f} m, {start.y:.1f} m) is {where}")
        site = self.site(overrides)
        if self.traffic is not None:
            start = replace(start, traffic=self.traffic(site.settings))
        return Scenario(self.name, site, mission, start)
