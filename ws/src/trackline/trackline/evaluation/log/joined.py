"""Several recordings as one run, such as those from before and after a change of battery."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.evaluation.log.run_log import SILENCE_S, RunLog
from trackline.evaluation.log.track import Track
from trackline.messages import Event
from trackline.scenario import Passage
from trackline.world.coverage import LONGEST_STEP_S

_SEAM_S = 2.0 * LONGEST_STEP_S  # too long to cover anything, and too short to count as a hole
_SAME_START_S = 0.5


class _Part(NamedTuple):
    log: RunLog
    rows: Floats  # the columns of its track, by its own time
    delay_s: float = 0.0  # from that time to the whole run's

    def moved(self, clock_s: float) -> float:
        return clock_s - self.log.start_s + self.delay_s


class JoinedLog(RunLog):
    """The parts lie end to end on a clock that starts at zero. Time spent switched off is left out."""

    def __init__(self, logs: Sequence[RunLog]) -> None:
        super().__init__(logs[0].scenario)
        _check_alike(logs)
        parts = [_Part(log, _recorded_rows(log)) for log in logs]
        endings = sum(log.end_s < math.inf for log in logs)
        self.by_track_alone = endings > 1 or any(log.by_track_alone for log in logs)
        if not self.by_track_alone:  # one mission, whose own time says which part comes first
            parts.sort(key=lambda part: (part.log.end_s < math.inf, part.rows[0, 0]))
        self._parts = parts[:1]
        for part in parts[1:]:
            self._append(part)
        last = self._parts[-1]
        self.is_cut_short = last.log.is_cut_short
        if (status := last.log.status) is not None:
            self.status = replace(status, time_s=last.moved(status.time_s))
        for part in self._parts:
            for number, plan in part.log.sample_plans.items():
                self.sample_plans[number] = replace(plan, time_s=part.moved(plan.time_s))
        self.event_count = len(self.events()) + sum(log.event_count - len(log.events()) for log in logs)

    def _append(self, part: _Part) -> None:
        before = self._parts[-1]
        unseen_s = part.rows[0, 0] - before.rows[-1, 0]
        self.has_holes |= bool(unseen_s > SILENCE_S)
        sailed_on = unseen_s > 0 and abs(part.log.start_s - before.log.start_s) < _SAME_START_S
        if not (sailed_on or part.log.is_from_odometry):
            raise InputError("they are from separate simulations, whose traffic cannot be put on one clock")
        more_s = 0.0 if sailed_on else max(_SEAM_S - unseen_s, 0.0)
        self._parts.append(part._replace(delay_s=before.delay_s + more_s))

    @property
    def is_from_odometry(self) -> bool:
        return self._parts[0].log.is_from_odometry

    @property
    def start_s(self) -> float:
        return 0.0

    def track(self) -> Track:
        later = np.eye(len(fields(Track)))[0]
        rows = np.vstack([part.rows + part.delay_s * later for part in self._parts])
        return Track(*np.ascontiguousarray(rows.T))

    def events(self) -> list[Event]:
        """A recorder that restarts is told the latest events again."""
        first: dict[Event, Event] = {}
        for part in self._parts:
            for event in part.log.events():
                first.setdefault(event, replace(event, time_s=part.moved(event.time_s)))
        return sorted(first.values(), key=lambda event: event.time_s)

    def task_starts(self) -> list[float]:
        starts = np.min([np.add(part.log.task_starts(), part.delay_s) for part in self._parts], axis=0)
        return [float(start) for start in starts]

    def planner_calls(self) -> Floats:
        return np.vstack([part.log.planner_calls() for part in self._parts])

    def planner_times(self) -> Floats:
        return np.vstack([np.add(part.log.planner_times(), (part.delay_s, 0.0)) for part in self._parts])

    def controller_steps(self) -> Floats:
        return np.vstack([part.log.controller_steps() for part in self._parts])

    def followed_plan(self, duration_s: float) -> Floats:
        return np.vstack([part.log.followed_plan(part.rows[-1, 0]) for part in self._parts])

    def team(self) -> list[Passage]:
        return [passage for part in self._parts for passage in part.log.team()]

    def tracked_traffic(self) -> list[Passage]:
        return [
            tuple(replace(contact, time_s=contact.time_s + part.delay_s) for contact in passage)
            for part in self._parts
            for passage in part.log.tracked_traffic()
        ]


def _check_alike(logs: Sequence[RunLog]) -> None:
    frames = [log.scenario.site.frame for log in logs]
    if len({(frame.latitude_deg, frame.longitude_deg) for frame in frames}) > 1:
        raise InputError("they are from worlds with different origins")
    if any(log.scenario.mission != logs[0].scenario.mission for log in logs):
        raise InputError("they are of different missions; --mission judges them all against one")
    if len({log.is_from_odometry for log in logs}) > 1:
        raise InputError("some are simulated and some are not")


def _recorded_rows(log: RunLog) -> Floats:
    """Without the start that stands in where a recorder missed it."""
    track = log.track()
    rows = np.column_stack([getattr(track, column.name) for column in fields(Track)])
    is_stand_in = not log.is_from_odometry and len(rows) > 1 and rows[1, 0] > LONGEST_STEP_S
    return rows[1:] if is_stand_in else rows
