"""The latest word on everything that is drawn. `now` is a steady clock of the monitor's own."""

import math
from typing import NamedTuple

import numpy as np

from trackline.geometry.outlines import Point, thinned
from trackline.geometry.trajectory import TrackPoint, Trajectory
from trackline.messages import (
    Contacts,
    ControllerStatus,
    Event,
    HelmStatus,
    KeepOuts,
    MissionState,
    MissionStatus,
    Odometry,
    PlanResult,
    Remaining,
    RoutePoint,
    RouteResult,
    SampleResult,
    Severity,
)
from trackline.scenario import Site
from trackline.sensors import Battery
from trackline.tasks.goto import GoTo
from trackline.tasks.mission import Mission, Orders
from trackline.world.currents.model import CurrentModel
from trackline.world.pieces import Gap, Piece
from trackline.world.traffic.contact import Contact

MAX_OLD, MAX_FRESH = 4000, 60  # points
_PENS_TO_A_HULL = 8
_FINEST_PEN_M = 0.2
_SAME_ORIGIN_DEG = 1e-7
_FARTHEST_M = 1e8
_ODOMETRY_LAG_S = 2.0  # a plan bears the time of the pose that it starts from


class Trail:
    """In two parts that meet, so that the long one is seldom sent. With time it loses detail, not length."""

    def __init__(self, step_m: float) -> None:
        self.old: tuple[Point, ...] = ()
        self.fresh: list[Point] = []
        self._step_m = step_m

    def add(self, place: Point) -> None:
        if self.fresh and math.dist(self.fresh[-1], place) < self._step_m:
            return
        self.fresh.append(place)
        if len(self.fresh) == MAX_FRESH:
            self.old, self.fresh = self.old[:-1] + self._thinned(self.fresh, MAX_FRESH), [place]
        if len(self.old) > MAX_OLD:
            self.old = self._thinned(list(self.old), MAX_OLD * 3 // 4)

    def _thinned(self, points: list[Point], limit: int) -> tuple[Point, ...]:
        return tuple((x, y) for x, y in thinned(np.array(points), self._step_m / 4, limit).tolist())


class Refusal(NamedTuple):
    """Of a click with the goal tool."""

    now: float
    place: Point
    reason: str


class SurveyState(NamedTuple):
    mission: Mission | None
    left: tuple[Piece, ...] | None  # None until the executive says
    gaps: tuple[Gap, ...]


class Scene:
    """Messages may come in any order, as latched ones do."""

    def __init__(self, site: Site, name: str = "") -> None:
        self.site, self.map, self.name = site, site.new_map(), name
        hull_pen_m = max(site.vessel.length_m / _PENS_TO_A_HULL, _FINEST_PEN_M)
        self.pen_m = site.settings.monitor.scale * hull_pen_m
        self.trail = Trail(2 * hull_pen_m)
        self.boat: Odometry | None = None
        self.status: MissionStatus | None = None
        self.helm: HelmStatus | None = None
        self.battery: Battery | None = None
        self.controller: ControllerStatus | None = None
        self.prediction: tuple[TrackPoint, ...] = ()
        self.planned: PlanResult | None = None  # the last that had a trajectory
        self.route: tuple[RoutePoint, ...] = ()
        self.model: CurrentModel | None = None
        self.contacts: tuple[Contact, ...] = ()
        self.mission: Mission | None = None
        self.home = site.home
        self.alarm: Event | None = None
        self.refusal: Refusal | None = None
        self._surveyed: Mission | None = None
        self._remaining: Remaining | None = None
        self._final_gaps: tuple[Gap, ...] | None = None
        self._sampling: SampleResult | None = None
        self._ordered_s = -math.inf
        self._heard_s: dict[type, float] = {}

    def hear(self, now: float, message: object) -> None:
        match message:
            case Odometry():
                if not abs(message.x) + abs(message.y) + abs(message.yaw) < _FARTHEST_M:
                    return
                self.boat = message
                self.trail.add((message.x, message.y))
            case ControllerStatus():
                self.controller = message
                self.prediction = (message.prediction or self.prediction) if message.tracking else ()
            case PlanResult(trajectory=Trajectory()):
                self.planned = message
            case RouteResult():
                self.route = message.points or self.route
            case SampleResult():
                self._sampling = message
            case CurrentModel():
                self.model = message
            case Contacts():
                self.contacts = message.contacts
            case MissionStatus():
                self._on_status(message)
            case Orders():
                self._on_orders(message)
            case Remaining():
                self.home = message.home_x, message.home_y
                self._remaining = message if message.line_count else self._remaining
            case KeepOuts():
                self.map.set_keep_outs(message.keep_outs)
            case HelmStatus():
                self.helm = message
            case Battery():
                self.battery = message
            case Event(severity=Severity.WARNING | Severity.ALARM):
                if self.alarm is None or message.time_s >= self.alarm.time_s:
                    self.alarm = message
        self._heard_s[type(message)] = now

    def silence_s(self, now: float, kind: type) -> float:
        return now - self._heard_s.get(kind, -math.inf)

    @property
    def has_mission_in_hand(self) -> bool:
        return self.status is not None and self.status.state not in (MissionState.IDLE, MissionState.FINISHED)

    @property
    def is_in_another_world(self) -> bool:
        """Then the chart is drawn in the wrong place."""
        if self.status is None:
            return False
        ours = self.site.frame.latitude_deg, self.site.frame.longitude_deg
        return (
            math.dist(ours, (self.status.origin_latitude_deg, self.status.origin_longitude_deg))
            > _SAME_ORIGIN_DEG
        )

    @property
    def sampling(self) -> SampleResult | None:
        """The latest plan of a sample, unless it was for an earlier mission."""
        plan = self._sampling
        return plan if plan is not None and plan.time_s > self._ordered_s - _ODOMETRY_LAG_S else None

    @property
    def survey(self) -> SurveyState:
        mission, remaining = self._surveyed, self._remaining
        if mission is None or remaining is None or remaining.line_count != len(mission.pieces):
            return SurveyState(mission, None, ())
        if self._final_gaps is not None:
            return SurveyState(mission, remaining.left, self._final_gaps)
        blocked = () if self.planned is None else self.planned.blocked
        return SurveyState(mission, remaining.left, (*remaining.given_up, *blocked))

    def _on_orders(self, orders: Orders) -> None:
        """A lone trip to a place, as a click gives, leaves the survey before it on show."""
        self.mission, self._ordered_s = orders.mission, orders.time_s
        if [type(task) for task in orders.mission.tasks] != [GoTo]:
            self._surveyed = orders.mission

    def _on_status(self, status: MissionStatus) -> None:
        before, self.status = self.status, status
        if before is not None and (before.state, before.task) != (status.state, status.task):
            self.route = ()
        if status.total_m:
            self._final_gaps = None if status.outcome is None else status.gaps
