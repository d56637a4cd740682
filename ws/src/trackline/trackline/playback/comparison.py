"""Where replayed commands and events differ from the recorded ones. docs/evaluation.md lists the fields."""

import math
from collections import defaultdict, deque
from collections.abc import Mapping
from typing import Any

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.log.stores import TimeSeries
from trackline.links.bags.setup import Setup
from trackline.messages import Event, HelmCommand

COLUMNS = (
    "t_s",
    "x_m",
    "y_m",
    "recorded_throttle",
    "recorded_rudder",
    "replayed_throttle",
    "replayed_rudder",
)
_VERSION = 1
_TOGETHER_S = 2.0  # differences this near in time are one stretch, and like events are one event

Result = dict[str, Any]


class Comparison:
    def __init__(self, setup: Setup, changes: Mapping[str, object]) -> None:
        self.setup, self._changes = setup, dict(changes)
        self.count = 0
        self.start_s = math.inf  # of the mission, on the boat's clock
        self.recorded_events: list[Event] = []
        self.replayed_events: list[Event] = []
        self.refusals: list[tuple[float, str]] = []
        self.warnings: list[str] = []
        self._commands = TimeSeries(len(COLUMNS))
        self._first_s = math.inf

    def add(self, recorded: HelmCommand, replayed: HelmCommand, x: float, y: float) -> None:
        self.count, self._first_s = self.count + 1, min(self._first_s, recorded.time_s)
        self._commands.add(
            recorded.time_s, x, y, recorded.throttle, recorded.rudder, replayed.throttle, replayed.rudder
        )

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def rows(self) -> Floats:
        """Of COLUMNS. Time counts from the start of the mission, and the place is NaN until there is one."""
        rows = self._commands.between(-math.inf, math.inf)
        rows[:, 0] -= self._zero_s
        return rows

    def result(self, tolerance: float) -> Result:
        rows = self.rows()
        change = rows[:, 5:7] - rows[:, 3:5]
        differing = np.flatnonzero(~(np.abs(change).max(axis=1) <= tolerance))
        under_way = change[rows[:, 0] >= min(rows[:, 0].max(), 0.0)]  # a wait in standby would dilute the RMS
        breaks = np.flatnonzero(np.abs(np.diff(rows[differing, 0])) > _TOGETHER_S) + 1
        return {
            "version": _VERSION,
            "name": self.setup.scenario.name,
            "mode": self.setup.mode,
            "changes": self._changes,
            "tolerance": tolerance,
            "commands": len(rows),
            "differing": len(differing),
            "throttle": _size(under_way[:, 0]),
            "rudder": _size(under_way[:, 1]),
            "stretches": [
                self._stretch(rows[at], change[at]) for at in np.split(differing, breaks) if len(at)
            ],
            "events": self._events(),
            "refusals": [{"t_s": self._time(time_s), "text": text} for time_s, text in self.refusals],
            "warnings": self.warnings,
        }

    @property
    def _zero_s(self) -> float:
        return self.start_s if self.start_s < math.inf else self._first_s

    def _time(self, time_s: float) -> float:
        return round(time_s - self._zero_s, 3)

    def _stretch(self, rows: Floats, change: Floats) -> Result:
        start_s, x, y = rows[0, :3].tolist()
        latitude, longitude = self.setup.scenario.site.frame.to_geographic(x, y)
        place = {"x": round(x, 3), "y": round(y, 3), "lat": round(latitude, 8), "lon": round(longitude, 8)}
        return {
            "start_s": round(start_s, 3),
            "end_s": round(float(rows[-1, 0]), 3),
            "from": place if math.isfinite(x) else None,
            "commands": len(rows),
            "throttle": _size(change[:, 0]),
            "rudder": _size(change[:, 1]),
        }

    def _events(self) -> list[Result]:
        """Those that only one side has. A bag can open with latched events from before its time."""
        recorded = [event for event in self.recorded_events if event.time_s >= self._first_s - _TOGETHER_S]
        sides = {
            "recording": _unmatched(recorded, self.replayed_events),
            "replay": _unmatched(self.replayed_events, recorded),
        }
        found = [
            {"t_s": self._time(event.time_s), "only_in": side, "code": event.code, "text": event.text}
            for side, events in sides.items()
            for event in events
        ]
        return sorted(found, key=lambda event: event["t_s"])


def _unmatched(events: list[Event], others: list[Event]) -> list[Event]:
    times: dict[tuple[str, str], deque[float]] = defaultdict(deque)
    for other in sorted(others, key=lambda event: event.time_s):
        times[other.code, other.text].append(other.time_s)
    alone = []
    for event in sorted(events, key=lambda event: event.time_s):
        alike = times[event.code, event.text]
        while alike and alike[0] < event.time_s - _TOGETHER_S:
            alike.popleft()
        if alike and alike[0] <= event.time_s + _TOGETHER_S:
            alike.popleft()
        else:
            alone.append(event)
    return alone


def _size(change: Floats) -> Result:
    change = np.abs(np.nan_to_num(change))
    return {"rms": round(float(np.sqrt(np.mean(change**2))), 4), "max": round(float(change.max()), 4)}
