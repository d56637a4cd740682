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
    # A manoeuvre also says where the bow points at the start and end of each arc: it may go astern, or
    # turn on the spot. Without these the bow follows the track.
    headings: Floats | None = None

    @property
    def start_s(self) -> float:
        return float(self.arcs[0, TIME])

    @property
    def end_s(self) -> float:
        return float(self.arcs[-1, TIME] + self.arcs[-1, DURATION])

    def at(self, time_s: float) -> TrackPoint:
        return point_at(self.arcs, float(time_s))

    def heading_at(self, time_s: float) -> float:
        """The course, unless this is a manoeuvre."""
        index = max(int(np.searchsorted(self.arcs[:, TIME], time_s, "right")) - 1, 0)
        if self.headings is None:
            return self.at(time_s).course
        first, last = self.headings[index]
        share = (time_s - self.arcs[index, TIME]) / self.arcs[index, DURATION]
        return float(first + (last - first) * min(max(share, 0.0), 1.0))

    def points(self, step_s: float) -> list[TrackPoint]:
        return [self.at(t) for t in [*np.arange(self.start_s, self.end_s, step_s), self.end_s]]

    def after(self, time_s: float) -> "Trajectory | None":
        """The part from a time onward, or None when nothing is left."""
        kept = self.arcs[:, TIME] + self.arcs[:, DURATION] > time_s + 1e-6
        arcs, headings = self.arcs[kept], None if self.headings is None else self.headings[kept]
        if not len(arcs):
            return None
        if arcs[0, TIME] < time_s:
            point = point_on_arc(arcs[0], float(time_s))
            arcs[0, DURATION] -= time_s - arcs[0, TIME]
            arcs[0, [TIME, X, Y, COURSE, SPEED]] = point
            if headings is not None:
                headings[0, 0] = self.heading_at(time_s)
        return Trajectory(arcs, headings)

    def then(self, later: "Trajectory") -> "Trajectory":
        """This track until `later` starts, and `later` from there. It is a manoeuvre if `later` is."""
        kept = self.arcs[:, TIME] < later.start_s
        arcs = np.vstack([self.arcs[kept], later.arcs])
        if later.headings is None:
            return Trajectory(arcs)
        return Trajectory(arcs, np.vstack([self._headings()[kept], later.headings]))

    def _headings(self) -> Floats:
        if self.headings is not None:
            return self.headings
        arcs = self.arcs
        turn = 0.5 * (arcs[:, SPEED] + arcs[:, END_SPEED]) * arcs[:, DURATION] * arcs[:, CURVATURE]
        return np.column_stack([arcs[:, COURSE], arcs[:, COURSE] + turn])
