"""What is kept of a run's messages, to judge it by afterwards."""

import math
from array import array
from dataclasses import replace

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.track import Track
from trackline.geometry.trajectory import Trajectory
from trackline.messages import (
    ControllerStatus,
    Event,
    MissionState,
    MissionStatus,
    Odometry,
    Orders,
    PlanResult,
    Truth,
)
from trackline.scenario import Scenario
from trackline.topics import Topic

_PLAN_STEP_S = 0.5


class _Table:
    """Rows of numbers whose first is a time."""

    def __init__(self, width: int) -> None:
        self._width, self._values = width, array("d")

    def add(self, *row: float) -> None:
        self._values.extend(row)

    def between(self, start_s: float, end_s: float) -> Floats:
        rows = np.array(self._values).reshape(-1, self._width)
        return np.asarray(rows[(start_s <= rows[:, 0]) & (rows[:, 0] <= end_s)])


class RunLog:
    """Messages may come in any order, and may go on coming after the mission has ended."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.status: MissionStatus | None = None  # the mission's ending, or else the latest; None before it
        self._truth, self._plans, self._steps = _Table(9), _Table(4), _Table(3)
        self._trajectories: list[Trajectory] = []
        self._events: list[Event] = []
        self._cast_off_s: float | None = None
        self._odometry = _Table(6)  # kept only while there is no truth
        self._has_truth = False
        self._ordered_s = -math.inf

    def record(self, topic: Topic, message: object) -> None:
        if topic == Topic.TRUTH and isinstance(message, Truth):
            self._on_truth(message)
        elif isinstance(message, Odometry):
            if not self._has_truth and all(map(math.isfinite, row := (message.time_s, *_pose(message)))):
                self._odometry.add(*row)
        elif isinstance(message, Orders):
            self._on_orders(message)
        elif isinstance(message, ControllerStatus):
            if message.tracking:
                self._steps.add(message.time_s, message.compute_s, message.depth)
        elif isinstance(message, PlanResult):
            self._plans.add(message.time_s, message.compute_s, message.expansions, message.trajectory is None)
            if message.trajectory is not None:
                self._trajectories.append(message.trajectory)
        elif isinstance(message, MissionStatus):
            self._on_status(message)
        elif isinstance(message, Event):
            self._events.append(message)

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
        return 0.0 if self.status is None else self.status.time_s - self.status.elapsed_s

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
        return sorted(self._events, key=lambda event: event.time_s)

    def planner_calls(self) -> Floats:
        """A row for each: seconds of computing, expansions, and 1 if it failed."""
        return self._plans.between(-math.inf, self.end_s)[:, 1:]

    def controller_steps(self) -> Floats:
        """A row for each step that had a plan to follow: seconds of computing, and depth."""
        return self._steps.between(-math.inf, self.end_s)[:, 1:]

    def followed_plan(self, duration_s: float) -> Floats:
        """Rows of x and y: each plan from its start until the next took over."""
        plans = sorted(self._trajectories, key=lambda plan: plan.start_s)
        ends = [*(plan.start_s for plan in plans[1:]), math.inf]
        points = [
            plan.at(time_s)[1:3]
            for plan, end_s in zip(plans, ends, strict=False)
            for time_s in np.arange(
                plan.start_s, min(end_s, plan.end_s, self.start_s + duration_s), _PLAN_STEP_S
            )
        ]
        return np.array(points).reshape(-1, 2)

    def _on_truth(self, truth: Truth) -> None:
        state = truth.state
        if truth.elapsed_s > 0:
            self._cast_off_s = state.time_s - truth.elapsed_s
        self._has_truth = True
        self._truth.add(state.time_s, truth.elapsed_s, *_pose(state), truth.energy_j, truth.aground)

    def _on_orders(self, orders: Orders) -> None:
        self.scenario, self._ordered_s = replace(self.scenario, mission=orders.mission), orders.time_s

    def _on_status(self, status: MissionStatus) -> None:
        if status.state == MissionState.IDLE and status.outcome is None:
            return
        if status.outcome is not None and self.status is None and status.time_s < self._ordered_s:
            return  # the last word of the mission before
        if self.status is None or _rank(status) > _rank(self.status):
            self.status = status


def _pose(state: Odometry) -> tuple[float, ...]:
    return state.x, state.y, state.yaw, state.east_mps, state.north_mps


def _rank(status: MissionStatus) -> tuple[bool, float]:
    """An ending is repeated until the next mission, and its first telling has the time of the end."""
    return (False, status.time_s) if status.outcome is None else (True, -status.time_s)
