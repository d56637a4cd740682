"""A world to sail in, split into what the boat may know and what only the simulator does."""

import math
from dataclasses import dataclass

from trackline.geometry.frame import LocalFrame
from trackline.messages import ContactReport
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart
from trackline.world.contact import Contact
from trackline.world.mission import Mission
from trackline.world.waters import Fence, Point, Waters


@dataclass(frozen=True)
class Site:
    """What a boat is given before it sails."""

    frame: LocalFrame
    chart: Chart | None  # None is open water
    vessel: Vessel
    settings: Settings
    fence: Fence | None = None
    home: Point | None = None  # None is where each mission starts

    @property
    def waters(self) -> Waters:
        return Waters(self.frame, self.chart, self.fence, self.home)


@dataclass(frozen=True)
class Flow:
    """Water or air, the same everywhere: a steady part plus one that reverses like a tide."""

    east_mps: float = 0.0
    north_mps: float = 0.0
    peak_east_mps: float = 0.0
    peak_north_mps: float = 0.0
    period_s: float = 44_712.0  # the principal lunar tide
    peak_at_s: float = 0.0

    def at(self, elapsed_s: float) -> tuple[float, float]:
        swing = math.cos(math.tau * (elapsed_s - self.peak_at_s) / self.period_s)
        return self.east_mps + swing * self.peak_east_mps, self.north_mps + swing * self.peak_north_mps


# One vessel at two or more times, in order. It moves steadily between them, and is absent outside them.
Passage = tuple[Contact, ...]


@dataclass(frozen=True)
class LoggedTraffic:
    """Real vessels: each report with the time it was heard, in that order, and where they were."""

    deliveries: tuple[tuple[float, ContactReport], ...] = ()
    passages: tuple[Passage, ...] = ()


@dataclass(frozen=True)
class Conditions:
    """The simulator's truth. Times count from the moment the boat casts off."""

    x: float
    y: float
    yaw: float
    speed: float = 0.0
    current: Flow = Flow()
    wind: Flow = Flow()
    contacts: tuple[Contact, ...] = ()  # each with a name of its own
    traffic: LoggedTraffic = LoggedTraffic()


@dataclass(frozen=True)
class Scenario:
    name: str
    site: Site
    mission: Mission
    conditions: Conditions
