"""Keeping time: deadlines, and intervals when the clock cannot be trusted to run forward."""

import math
import time
from collections.abc import Callable
from typing import Any

_LONGEST_TICK_S = 0.5
_SLACK_S = 1e-3  # so that ticks a period apart are each due, however they were rounded
TICK_S = 0.1  # the step of the simulator and of the autonomy
EVERY_SECOND_S = 0.95  # a second, less half a tick


class Stopwatch:
    """It starts when it is made."""

    def __init__(self, deadline_s: float, clock: Callable[[], float] = time.perf_counter) -> None:
        self._deadline_s, self._clock, self._began_s = deadline_s, clock, clock()

    def elapsed_s(self) -> float:
        return self._clock() - self._began_s

    def share_left(self) -> float:
        """Of the deadline, from 1 down to 0."""
        return 1.0 if self._deadline_s == math.inf else max(1.0 - self.elapsed_s() / self._deadline_s, 0.0)


class Every:
    """Due once a period, and at once if the clock has jumped back."""

    def __init__(self, period_s: float) -> None:
        self._period_s = period_s
        self._last_s = -math.inf

    def is_due(self, now: float, *, anyway: bool = False) -> bool:
        due = anyway or not 0 <= now - self._last_s < self._period_s - _SLACK_S
        if due:
            self._last_s = now
        return due


class SteadyClock:
    """Counts the time between ticks. A step of the clock, or a pause of the process, times nothing out."""

    def __init__(self) -> None:
        self.time_s = 0.0
        self._last: float | None = None

    def tick(self, now: float) -> None:
        if self._last is not None:
            self.time_s += min(max(now - self._last, 0.0), _LONGEST_TICK_S)
        self._last = now


class Bulletin:
    """A status is told when it changes, and otherwise once a second."""

    def __init__(self) -> None:
        self._told: dict[str, Any] = {}
        self._told_s = -math.inf

    def is_due(self, status: object) -> bool:
        content = dict(vars(status))
        now = content.pop("time_s")
        if content == self._told and abs(now - self._told_s) < EVERY_SECOND_S:
            return False
        self._told, self._told_s = content, now
        return True
