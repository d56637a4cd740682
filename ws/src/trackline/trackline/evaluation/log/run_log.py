"""What is kept of a run's messages, to judge it by afterwards."""

import math
from collections import defaultdict, deque
from dataclasses import replace
from typing import Any

import numpy as np

from trackline import topics
from trackline.compiled import Floats
from trackline.evaluation.log.stores import Thinned, TimeSeries
from trackline.evaluation.log.track import Track
from trackline.geometry.trajectory import Trajectory
from trackline.messages import (
    Contacts,
    ControllerStatus,
    Event,
    KeepOuts,
    MissionState,
    MissionStatus,
    Odometry,
    PlanResult,
    SampleResult,
    Truth,
)
from trackline.scenario import Passage, Scenario
from trackline.tasks.mission import Orders
from trackline.wiring import Topic
from trackline.world.site_map import KeepOut
from trackline.world.traffic.contact import Contact

# All that `record` makes use of: always, and where there is no truth.
TOPICS = (
    topics.TRUTH,
    topics.ORDERS,
    topics.KEEP_OUTS,
    topics.CONTROLLER_STATUS,
    topics.PLAN,
    topics.SAMPLE_PLAN,
    topics.MISSION_STATUS,
    topics.EVENTS,
)
TOPICS_WITHOUT_TRUTH = (topics.ODOMETRY, topics.CONTACTS)

SILENCE_S = 3.0  # any longer is a hole in the track

_PLAN_STEP_S = 0.5
_MAX_SIGHTINGS = 100_000
_MAX_EVENTS = 5000  # from the start of the run, and as many again from its end
_STATUS_PERIOD_S = 1.0
_LONGEST_OUTAGE_S = 3600.0  # of the executive; more is the clock being set


class RunLog:
    """Topics may come in any order, and messages may go on coming after the mission has ended."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.status: MissionStatus | None = None  # the mission's ending, or else the latest; None before it
        self.warnings: list[str] = []  # about the recording itself
        self.is_cut_short = False  # the recording is, so the run may have gone on
        self.has_holes = False  # between the recordings that it is made of
        self.by_track_alone = False  # the boat gave no account of this mission
        self.event_count = 0
        self.keep_outs: dict[KeepOut, None] = {}  # all that were ever in force, in order
        self.sample_plans: dict[int, SampleResult] = {}  # the latest for each task
        self._truth, self._calls, self._steps, self._followed = (
            TimeSeries(9),
            TimeSeries(4),
            TimeSeries(3),
            TimeSeries(3),
        )
        self._last_plan: Trajectory | None = None
        self._first_events: list[Event] = []
        self._last_events: deque[Event] = deque(maxlen=_MAX_EVENTS)
        self._team: dict[str, list[Contact]] = defaultdict(list)
        self._cast_off_s: float | None = None
        self._odometry = TimeSeries(6)  # kept only while there is no truth, as are the sightings
        self._sightings: Thinned[Contacts] = Thinned(_MAX_SIGHTINGS)
        self._has_truth = False
        self._ordered_s = -math.inf
        self._task_seen_s: dict[int, float] = {}  # first, on the run's clock
        self._began_s = math.inf  # the earliest that any status puts the start of the mission

    def record(self, topic: Topic[Any], message: object) -> None:
        if isinstance(message, Truth):
            self._on_truth(message)
        elif isinstance(message, ControllerStatus):
            if message.tracking:
                self._steps.add(message.time_s, message.compute_s, message.depth)
        elif isinstance(message, Odometry):
            if not self._has_truth and all(map(math.isfinite, row := (message.time_s, *_pose(message)))):
                self._odometry.add(*row)
        elif isinstance(message, Contacts):
            if not self._has_truth:
                self._sightings.add(message, 1 + len(message.contacts))
        elif isinstance(message, Orders):
            self._on_orders(message)
        elif isinstance(message, PlanResult):
            self._on_plan(message)
        elif isinstance(message, SampleResult):
            if message.waypoints:
                self.sample_plans[message.number] = message
        elif isinstance(message, MissionStatus):
            self._on_status(message)
        elif isinstance(message, KeepOuts):
            self.keep_outs |= dict.fromkeys(message.keep_outs)
        elif isinstance(message, Event):
            self.event_count += 1
            (self._first_events if self.event_count <= _MAX_EVENTS else self._last_events).append(message)

    def is_followed_by(self, orders: Orders) -> bool:
        """Whether these are for another mission, rather than this one's or a repeat of them."""
        return self._ordered_s > -math.inf and (
            orders.mission != self.scenario.mission or self.end_s - 2e-6 < orders.time_s
        )

    @property
    def is_from_odometry(self) -> bool:
        """On a real boat nobody knows the truth."""
        return not self._has_truth and len(self._odometry.between(self.start_s, self.end_s)) > 0

    @property
    def start_s(self) -> float:
        """The time on the run's clock that reports count from."""
        if self._cast_off_s is not None:
            return self._cast_off_s
        if self.status is None:
            return 0.0
        # The mission's own time stands still while its executive is down, so its last word starts too late.
        said_s = self.status.time_s - self.status.elapsed_s
        return self._began_s if _STATUS_PERIOD_S < said_s - self._began_s <= _LONGEST_OUTAGE_S else said_s

    @property
    def end_s(self) -> float:
        """The mission's end on the run's clock; infinite if it has had none."""
        return math.inf if self.status is None or self.status.outcome is None else self.status.time_s + 1e-6

    def track(self) -> Track:
        if self.is_from_odometry:
            rows = self._odometry.between(self.start_s, self.end_s)
            rows = rows[np.unique(rows[:, 0], return_index=True)[1]]
            rows[:, 0] -= rows[0, 0] if self.status is None else self.start_s
            return Track(*np.ascontiguousarray(np.pad(rows, ((0, 0), (0, 2))).T))
        rows = self._truth.between(-math.inf, self.end_s)[:, 1:]
        # The start stands in only where the recorder missed the boat before it cast off.
        start = self.scenario.conditions
        velocity = start.speed * math.cos(start.yaw), start.speed * math.sin(start.yaw)
        rows = np.vstack([rows, (0.0, start.x, start.y, start.yaw, *velocity, 0.0, 0.0)])
        _, firsts = np.unique(rows[:, 0].round(3), return_index=True)
        return Track(*np.ascontiguousarray(rows[firsts].T))

    def events(self) -> list[Event]:
        """At most 10,000: the first and the last."""
        return sorted((*self._first_events, *self._last_events), key=lambda event: event.time_s)

    def task_starts(self) -> list[float]:
        """When each task began, by the track's time and at most a second early; infinite if it never did."""
        starts = [math.inf] * len(self.scenario.mission.tasks)
        for task, seen_s in self._task_seen_s.items():
            if 0 <= task < len(starts):
                starts[task] = seen_s - self.start_s - _STATUS_PERIOD_S
        return [-math.inf, *np.minimum.accumulate(starts[:0:-1])[::-1].tolist()]

    def planner_calls(self) -> Floats:
        """A row for each: seconds of computing, expansions, and 1 if it failed."""
        return self._calls.between(-math.inf, self.end_s)[:, 1:]

    def planner_times(self) -> Floats:
        """A row for each call: the track's time, and seconds of computing."""
        return self._calls.between(-math.inf, self.end_s)[:, :2] - (self.start_s, 0.0)

    def controller_steps(self) -> Floats:
        """A row for each step that had a plan to follow: seconds of computing, and depth."""
        return self._steps.between(-math.inf, self.end_s)[:, 1:]

    def followed_plan(self, duration_s: float) -> Floats:
        """Rows of x and y: each plan from its start until the next took over."""
        end_s = self.start_s + duration_s
        last = [] if self._last_plan is None else _points(self._last_plan, end_s)
        return np.vstack([self._followed.between(-math.inf, end_s - 1e-6), *last])[:, 1:]

    def team(self) -> list[Passage]:
        """Where the other boats of a simulated team truly were."""
        return [tuple(boat) for boat in self._team.values() if len(boat) > 1]

    def tracked_traffic(self) -> list[Passage]:
        """Where a real boat believed other vessels to be, by the track's time. A long run is thinned."""
        passages: list[list[Contact]] = []
        in_view: dict[str, list[Contact]] = {}
        start_s, end_s = self.start_s, self.end_s
        for seen in (seen for seen in self._sightings.items if start_s <= seen.time_s <= end_s):
            before, in_view = in_view, {}
            for contact in seen.contacts:
                in_view[contact.name] = passage = before.get(contact.name, [])
                if not passage:
                    passages.append(passage)
                x, y = contact.position(seen.time_s)
                passage.append(replace(contact, time_s=seen.time_s - start_s, x=x, y=y))
        return [tuple(passage) for passage in passages if len(passage) > 1]

    def _on_plan(self, result: PlanResult) -> None:
        self._calls.add(result.time_s, result.compute_s, result.expansions, result.trajectory is None)
        if (plan := result.trajectory) is not None:
            for point in [] if self._last_plan is None else _points(self._last_plan, plan.start_s):
                self._followed.add(*point)
            self._last_plan = plan

    def _on_truth(self, truth: Truth) -> None:
        state = truth.state
        if truth.elapsed_s > 0:
            self._cast_off_s = state.time_s - truth.elapsed_s
        self._has_truth = True
        self._truth.add(state.time_s, truth.elapsed_s, *_pose(state), truth.energy_j, truth.aground)
        for boat in truth.team:
            passage = self._team[boat.name]
            if not passage or boat.time_s > passage[-1].time_s:
                passage.append(boat)

    def _on_orders(self, orders: Orders) -> None:
        self.scenario, self._ordered_s = replace(self.scenario, mission=orders.mission), orders.time_s

    def _on_status(self, status: MissionStatus) -> None:
        if status.state == MissionState.IDLE and status.outcome is None:
            return
        if status.outcome is not None and self.status is None and status.time_s < self._ordered_s:
            return  # the last word of the mission before
        seen_s = self._task_seen_s.get(status.task, math.inf)
        self._task_seen_s[status.task] = min(seen_s, status.time_s)
        if status.outcome is None and status.time_s >= self._ordered_s:  # an ending is told again and again
            self._began_s = min(self._began_s, status.time_s - status.elapsed_s)
        if self.status is None or _rank(status) > _rank(self.status):
            self.status = status


def _points(plan: Trajectory, until_s: float) -> list[tuple[float, ...]]:
    times = np.arange(plan.start_s, min(until_s, plan.end_s), _PLAN_STEP_S)
    return [plan.at(time_s)[:3] for time_s in times.tolist()]


def _pose(state: Odometry) -> tuple[float, ...]:
    return state.x, state.y, state.yaw, state.east_mps, state.north_mps


def _rank(status: MissionStatus) -> tuple[bool, float]:
    """An ending is repeated until the next mission, and its first telling has the time of the end."""
    return (False, status.time_s) if status.outcome is None else (True, -status.time_s)
