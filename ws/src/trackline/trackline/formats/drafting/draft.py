"""What any kind of world file has said, before the command line has its word."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from trackline.formats.drafting.extras import only_settings
from trackline.formats.drafting.launch_point import launched
from trackline.formats.drafting.layers import Change, changes_from_overrides, resolve
from trackline.formats.missions.contents import Counts
from trackline.formats.records.policy_file import policy_for
from trackline.formats.records.stopping_file import stopping_for
from trackline.formats.syntax.text import Place
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Point
from trackline.scenario import Conditions, LoggedTraffic, Member, Scenario, Site
from trackline.settings import Settings
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Mission, Task
from trackline.tasks.sample import Sample
from trackline.tasks.survey import Survey
from trackline.vessel.description import Vessel
from trackline.world.areas.filling import Area
from trackline.world.chart import Chart
from trackline.world.currents.flow import Flow
from trackline.world.fence import Fence

DEFAULT_ORIGIN = (43.0, -70.5)  # open sea in the Gulf of Maine, for worlds given only in metres
MAX_CONTACTS = 1000
MAX_CONTACT_SIZE_M = 100_000.0  # contacts also stand for zones to keep out of
MAX_CONTACT_SPEED_MPS = 100.0
MAX_START_SPEED_MPS = 15.0
MAX_CURRENT_MPS = 10.0


def counted(tasks: Sequence[Task | Area], fences: int) -> Counts:
    counts = Counts(fences=fences)
    for task in tasks:
        if isinstance(task, Survey):
            counts.lines += len(task.lines)
        elif isinstance(task, Area | Sample):
            counts.areas += 1
        else:
            counts.waypoints += len(task.places())
    return counts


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
    team: tuple[Member, ...] = ()
    drawn: Counts | None = None  # where they differ from the mission's own
    skipped: tuple[str, ...] = ()  # what the files ask for that will not be done
    notes: tuple[str, ...] = ()  # how they were understood
    start_is_free: bool = False  # the position in `conditions` is yet to be chosen
    launch_near: Point | None = None
    vessel_file: Path | None = None  # its policies lie beside it

    @property
    def counts(self) -> Counts:
        return self.drawn or counted(self.mission.tasks if self.mission else (), int(self.fence is not None))

    @property
    def remarks(self) -> tuple[str, ...]:
        return *(f"Not carried out: {what}" for what in self.skipped), *self.notes

    @property
    def nothing_to_do(self) -> str:
        hint = "; --spacing surveys the water inside a mission file's fence" if self.fence else ""
        return f"nothing to do: no survey line or other task is given{hint}"

    def with_any_start(self) -> "Draft":
        if self.conditions is not None:
            return self
        return replace(self, conditions=Conditions(0.0, 0.0, 0.0), start_is_free=True)

    def site(self, overrides: Mapping[str, object]) -> Site:
        settings = resolve([*self.changes, *changes_from_overrides(only_settings(overrides))])
        return Site(
            self.frame,
            self.chart,
            self.vessel,
            settings,
            self.fence,
            self.home,
            self.forecast,
            self.remarks,
            policy=policy_for(self.vessel, self.vessel_file),
            stopping=stopping_for(self.vessel_file),
        )

    def required_mission(self) -> Mission:
        if self.mission is None:
            whole_file = Place(self.start_place.source)
            raise whole_file.error(f"there is {self.nothing_to_do}")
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
        site = self.site(overrides)
        if self.start_is_free:
            with whole_file.blamed():
                start = launched(start, self.launch_near, site, mission)
        if self.chart is not None and self.chart.is_land(start.x, start.y):
            west, south, east, north = self.chart.bounds
            charted = west <= start.x < east and south <= start.y < north
            where = "on land" if charted else "outside the chart, which counts as land"
            raise self.start_place.error(f"the start ({start.x:.1f} m, {start.y:.1f} m) is {where}")
        if self.traffic is not None:
            start = replace(start, traffic=self.traffic(site.settings))
        return Scenario(self.name, site, mission, start, self.team)
