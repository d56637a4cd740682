"""A world to sail in, split into what the boat may know and what only the simulator does."""

from dataclasses import dataclass, field

from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Point
from trackline.planning.lattice.stopping import Trained
from trackline.planning.waypoints.judge import Policy
from trackline.sensors import ContactReport
from trackline.settings import Settings
from trackline.tasks.mission import Mission, Task
from trackline.tasks.survey import Survey
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart
from trackline.world.currents.flow import STILL, Flow
from trackline.world.currents.model import is_always_needed
from trackline.world.fence import Fence
from trackline.world.site_map import SiteMap
from trackline.world.traffic.contact import Contact
from trackline.world.traffic.script import Scripted


@dataclass(frozen=True)
class Site:
    """What a boat is given before it sails."""

    frame: LocalFrame
    chart: Chart | None  # None is open water
    vessel: Vessel
    settings: Settings
    fence: Fence | None = None
    home: Point | None = None  # None is where each mission starts
    forecast: Flow | None = None  # of the current
    remarks: tuple[str, ...] = ()  # for the operator: what its files ask that will not be done, and so on
    policy: Policy = field(default_factory=Policy)  # for judging waypoints
    stopping: tuple[Trained, ...] = ()  # for ending the search for a manoeuvre

    def new_map(self) -> SiteMap:
        """As yet without keep-outs."""
        return SiteMap(self.frame, self.chart, self.fence, self.settings.planner.fence_margin_m)


# One vessel at two or more times, in order. It moves steadily between them, and is absent outside them.
Passage = tuple[Contact, ...]


@dataclass(frozen=True)
class LoggedTraffic:
    """Real vessels' reports with the time each was heard, in that order; and where those and others were."""

    deliveries: tuple[tuple[float, ContactReport], ...] = ()
    passages: tuple[Passage, ...] = ()
    scripted: tuple[Scripted, ...] = ()  # the others, whose reports the simulator makes


@dataclass(frozen=True)
class Conditions:
    """The simulator's truth. Times count from the moment the boat casts off."""

    x: float
    y: float
    yaw: float
    speed: float = 0.0
    current: Flow = STILL
    wind: Flow = STILL
    contacts: tuple[Contact, ...] = ()  # each with a name of its own
    traffic: LoggedTraffic = LoggedTraffic()


@dataclass(frozen=True)
class Member:
    """One boat of a team."""

    name: str  # also its namespace and its run folder
    x: float
    y: float
    yaw: float
    speed: float = 0.0
    tasks: tuple[Task, ...] = ()  # its own, done after its share of the team's


@dataclass(frozen=True)
class Scenario:
    """With a team, the mission is the surveys to be shared out and then each boat's own tasks."""

    name: str
    site: Site
    mission: Mission
    conditions: Conditions
    team: tuple[Member, ...] = ()

    @property
    def boats(self) -> tuple[str, ...]:
        """The names of the team's; none without one."""
        return tuple(member.name for member in self.team)

    @property
    def shared_surveys(self) -> tuple[Survey, ...]:
        """A team's mission, less the boats' own tasks."""
        own = tuple(task for member in self.team for task in member.tasks)
        first = self.mission.tasks[: len(self.mission.tasks) - len(own)]
        surveys = tuple(task for task in first if isinstance(task, Survey))
        if (*surveys, *own) != self.mission.tasks:
            raise ValueError("a team's mission must be its shared surveys and then each boat's own tasks")
        return surveys

    @property
    def learns_current(self) -> bool:
        return is_always_needed(self.site.settings.transit, self.site.forecast) or self.mission.needs_current

    @property
    def follows(self) -> bool:
        return any(task.HAS_WAYPOINTS for task in self.mission.tasks)

    @property
    def samples(self) -> bool:
        return any(task.KIND == "sample" for task in self.mission.tasks)
