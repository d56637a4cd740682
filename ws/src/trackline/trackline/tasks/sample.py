"""A sample task: ask the sampler for waypoints, and sail them until the budget is spent."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Self

import numpy as np

from trackline.errors import InputError
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import (
    Goal,
    GoalKind,
    PlanResult,
    SampleRequest,
    SampleResult,
    Verdict,
)
from trackline.ros_forms import Make
from trackline.settings import Settings
from trackline.stored import FLAG, INTEGER, NUMBER, POINT, Form, optional, record, sequence, under
from trackline.tasks.mission import Circle, FileForm, Mark, Task
from trackline.tasks.waypoints import WaypointWork
from trackline.tasks.work import Outset, TaskProgress, Warn, Work
from trackline.world.sampling.information import Hotspot, Raster
from trackline.world.sampling.target import SampleTarget

_CIRCLES_ACROSS = 9
_FAINTEST = 0.05  # of the richest place
_PATIENCE_S = 20.0
_ATTEMPTS = 3
_OFFING_RADII = 3.0  # sailed toward the work, from a start that had too little room
_TOLD_SHARE = 0.1  # of the budget, lost to a detour
# Distance is summed in chords. Filtered speed reads low in turns, and shorter chords would sum the noise.
_CHORD_RADII = 0.25


@dataclass(frozen=True)
class Sample(SampleTarget, Task):
    """Gather the most information there, on a limited run."""

    KIND, HAS_WAYPOINTS = "sample", True

    @classmethod
    def file_form(cls) -> FileForm:
        from trackline.formats.world.sample import GivenSample, read_target

        return FileForm(GivenSample, lambda *given: cls(**vars(read_target(*given))))

    def ros_fields(self, make: Make) -> dict[str, Any]:
        return {"sample": [self.to_ros(make)]}

    @classmethod
    def from_ros_fields(cls, message: Any) -> Self:
        if not message.sample:
            raise InputError("sample needs its settings")
        return cls.from_ros(message.sample[0])

    @property
    def needs_current(self) -> bool:
        return self.current_variance

    def places(self) -> list[Point]:
        return [self.bounds[:2], self.bounds[2:]]

    def mark(self, settings: Settings, variance: Raster | None) -> Mark:
        west, south, east, north = self.bounds
        corners = self.area or ((west, north), (east, north), (east, south), (west, south))
        return Mark(self.title, [*corners, corners[0]], _circles(self, self.raster or variance))

    def begin(self, outset: Outset) -> Work:
        return SampleWork(self, outset.number, outset.boat, outset.settings, outset.warn)


_RASTER = record(
    Raster,
    corners=("corners", sequence(POINT)),
    columns=("columns", INTEGER),
    values=("values", sequence(NUMBER)),
)
_TARGET = record(
    Sample,
    budget_m=("budget_m", NUMBER),
    radius_m=("radius_m", NUMBER),
    hotspots=("hotspots", sequence(Form(list, lambda stored: Hotspot(*sequence(NUMBER, 4).read(stored))))),
    raster=("raster", optional(_RASTER)),
    current_variance=("current_variance", FLAG),
    area=("area", sequence(POINT)),
)
Sample.STORED = under("sample", _TARGET)


def _circles(task: Sample, raster: Raster | None) -> list[Circle]:
    """Each hotspot at one sigma, or a grid of circles whose areas follow a raster's values."""
    if raster is None:
        return [((spot.x, spot.y), spot.sigma_m) for spot in task.hotspots]
    west, south, east, north = task.bounds
    step_m = max(east - west, north - south) / _CIRCLES_ACROSS
    axes = (np.arange(low + step_m / 2, high, step_m) for low, high in ((west, east), (south, north)))
    x, y = (grid.ravel() for grid in np.meshgrid(*axes))
    values = raster.density(x, y)
    shares = values / (values.max(initial=0.0) or 1.0)
    rows = np.column_stack([x, y, 0.4 * step_m * np.sqrt(shares)])[shares > _FAINTEST]
    return [((across, up), radius_m) for across, up, radius_m in rows.tolist()]


class SampleWork(WaypointWork):
    """The boat keeps station until it has its waypoints. `number` is the task's index in the mission."""

    def __init__(self, task: Sample, number: int, boat: TrackPoint, settings: Settings, warn: Warn) -> None:
        super().__init__((), settings, warn)
        self._task, self._number = task, number
        self._station = Goal(GoalKind.STATION, x=boat.x, y=boat.y, radius_m=settings.executive.hold_radius_m)
        self._asked_s, self._attempts = -math.inf, 0
        self._is_on_station = True  # in the plan last asked for
        self._sailed_m = 0.0
        self._mark = boat.x, boat.y  # where the chord in hand began
        self._is_broken_off = False
        self._free_m = 0.0  # as far as the boat was taken during a break, for the way back
        self._is_leaving = self._has_left = False  # a berth or a bank, where no sample can be planned
        self._open_s = 0.0  # spent leaving, since the boat had room to turn
        self._refusal = ""  # of the sampler's; the first may be only for want of room
        self._spare_m: float | None = None  # when the boat first gave way
        self._has_told = False

    def request(self, verdict: Verdict) -> SampleRequest | None:
        start = verdict.start
        if not self._wants_waypoints or start is None or abs(start.time_s - self._asked_s) < _PATIENCE_S:
            return None
        if self._attempts == _ATTEMPTS:
            self._give_up("the sampler does not answer")
            return None
        if not self._attempts:
            self._station = replace(self._station, x=start.x, y=start.y)
        self._asked_s, self._attempts = start.time_s, self._attempts + 1
        drift_mps = math.hypot(verdict.drift_east_mps, verdict.drift_north_mps)
        return SampleRequest(self._number, start, self._task, drift_mps)

    def on_sample_plan(self, result: SampleResult) -> None:
        if self._wants_waypoints and abs(result.time_s - self._asked_s) <= 1e-3:
            self._points, self._refusal = result.waypoints, result.problem

    def goal(self, start: TrackPoint) -> Goal:
        self._is_on_station = not self._points
        if self._is_leaving:  # a goal with a speed of its own is made for by way of open water
            west, south, east, north = self._task.bounds
            x, y = 0.5 * (west + east), 0.5 * (south + north)
            return replace(self._station, kind=GoalKind.REACH, x=x, y=y, speed_mps=self._planner.speed_mps)
        return self._station if self._is_on_station else super().goal(start)

    def on_plan(self, result: PlanResult, boat: TrackPoint, dt: float) -> None:
        if not self._is_on_station:
            super().on_plan(result, boat, dt)
            self._watch_detour(result, boat)
        elif self._is_leaving:
            self._leave(result, dt)
        elif not (self._points or self._has_left) and (self._refusal or result.is_in_tight_water):
            self._is_leaving, self._refusal, self._open_s = True, "", 0.0
        elif self._refusal:
            self._give_up(self._refusal)

    def advance(self, boat: TrackPoint, dt: float) -> bool:
        if not self._points:
            self._mark, self._is_broken_off = (boat.x, boat.y), False
            return self._failed
        is_over, here = super().advance(boat, dt), (boat.x, boat.y)
        if 0 <= self._asked_s - boat.time_s < _PATIENCE_S:  # a plan starts a moment ahead
            self._mark = here
        run_m = math.dist(self._mark, here)
        if self._is_broken_off:
            self._mark, self._is_broken_off, self._free_m, run_m = here, False, self._free_m + run_m, 0.0
        charged_m = max(run_m - self._free_m, 0.0)
        is_spent = self._sailed_m + charged_m >= self._task.budget_m
        if run_m >= _CHORD_RADII * self._planner.turning_radius_m:
            self._mark, self._free_m = here, max(self._free_m - run_m, 0.0)
            self._sailed_m += charged_m
        return is_over or is_spent

    def progress(self) -> float:
        return min(self._sailed_m / self._task.budget_m, 1.0)

    def interrupted(self) -> None:
        super().interrupted()
        self._asked_s, self._attempts, self._is_broken_off = -math.inf, 0, True
        self._is_leaving = self._has_left = False
        self._refusal, self._spare_m = "", None

    def saved(self, is_over: bool) -> TaskProgress:
        return replace(super().saved(is_over), waypoints=self._points, sailed_m=self._sailed_m)

    def restore(self, saved: TaskProgress) -> None:
        self._points, self._sailed_m = saved.waypoints, saved.sailed_m
        super().restore(saved)

    @property
    def _wants_waypoints(self) -> bool:
        return not (self._points or self._failed or self._is_leaving)

    def _leave(self, result: PlanResult, dt: float) -> None:
        self._open_s += 0.0 if result.is_in_tight_water else dt
        if self._open_s * self._planner.speed_mps >= _OFFING_RADII * self._planner.turning_radius_m:
            self._is_leaving, self._has_left, self._asked_s, self._attempts = False, True, -math.inf, 0
        elif result.is_in_tight_water and self._stall.check(result, dt):
            self._give_up("the boat cannot get out to open water")

    def _watch_detour(self, result: PlanResult, boat: TrackPoint) -> None:
        """What is lost is the fall in the budget left, less the fall in the way still to go."""
        is_hindered = result.is_detour or result.contact_s or result.encounters
        if self._has_told or (self._spare_m is None and not is_hindered):
            return
        way = [(boat.x, boat.y), *self._points[self._passed :]]
        spare_m = self._task.budget_m - self._sailed_m - sum(math.dist(*leg) for leg in pairwise(way))
        self._spare_m = spare_m if self._spare_m is None else self._spare_m
        if (lost_m := self._spare_m - spare_m) >= _TOLD_SHARE * self._task.budget_m:
            self._has_told = True
            self._warn(
                "sample_detour",
                f"giving way has cost the sample {lost_m:.0f} m of its {self._task.budget_m:.0f} m so far; "
                "it is not planned again, so it may gather much less than was planned",
            )

    def _give_up(self, problem: str) -> None:
        self._failed = True
        self._warn("gave_up", f"gave up sampling: {problem}")
