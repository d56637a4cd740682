"""A timed track over the ground: arcs end to end, each sailed at a steadily changing speed."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, kernel

# Columns of a table of arcs. Curvature is positive to the left.
TIME, X, Y, COURSE, CURVATURE, SPEED, END_SPEED, DURATION = range(8)
ARC_COLUMNS = 8


class TrackPoint(NamedTuple):
    """Where the boat is at a time, with its course and speed over the ground."""

    time_s: float
    x: float
    y: float
    course: float
    speed: float


@kernel
def advance(x: float, y: float, course: float, curvature: float, length: float) -> tuple[float, float, float]:
    """The pose `length` further along an arc."""
    half_turn = 0.5 * curvature * length
    chord = length if abs(half_turn) < 1e-9 else length * math.sin(half_turn) / half_turn
    direction = course + half_turn
    return x + chord * math.cos(direction), y + chord * math.sin(direction), course + 2.0 * half_turn


@kernel
def point_on_arc(arc: Floats, time_s: float) -> TrackPoint:
    elapsed = min(max(time_s - arc[TIME], 0.0), arc[DURATION])
    speed = arc[SPEED] + (arc[END_SPEED] - arc[SPEED]) * elapsed / arc[DURATION]
    x, y, course = advance(arc[X], arc[Y], arc[COURSE], arc[CURVATURE], 0.5 * (arc[SPEED] + speed) * elapsed)
    return TrackPoint(time_s, x, y, course, speed)


@kernel
def point_at(arcs: Floats, time_s: float) -> TrackPoint:
    """The point at a time; before the start or after the end, the pose at that end."""
    index = 0
    while index + 1 < len(arcs) and arcs[index + 1, TIME] <= time_s:
        index += 1
    return point_on_arc(arcs[index], time_s)


@dataclass(frozen=True, eq=False)
class Trajectory:
    arcs: Floats  # one row for each arc, in order of time; never empty

    @property
    def start_s(self) -> float:
        return float(self.arcs[0, TIME])

    @property
    def end_s(self) -> float:
        return float(self.arcs[-1, TIME] + self.arcs[-1, DURATION])

    def at(self, time_s: float) -> TrackPoint:
        return point_at(self.arcs, float(time_s))

    def points(self, step_s: float) -> list[TrackPoint]:
        return [self.at(t) for t in [*np.arange(self.start_s, self.end_s, step_s), self.end_s]]

    def after(self, time_s: float) -> "Trajectory | None":
        """The part from a time onward, or None when nothing is left."""
        arcs = self.arcs[self.arcs[:, TIME] + self.arcs[:, DURATION] > time_s + 1e-6].copy()
        if not len(arcs):
            return None
        if arcs[0, TIME] < time_s:
            point = point_on_arc(arcs[0], float(time_s))
            arcs[0, DURATION] -= time_s - arcs[0, TIME]
            arcs[0, [TIME, X, Y, COURSE, SPEED]] = point
        return Trajectory(arcs)

    def then(self, later: "Trajectory") -> "Trajectory":
        """This track until `later` starts, and `later` from there."""
        return Trajectory(np.vstack([self.arcs[self.arcs[:, TIME] < later.start_s], later.arcs]))
