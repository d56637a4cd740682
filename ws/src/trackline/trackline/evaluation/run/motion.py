"""The boat and the traffic through time, in few enough samples for a page."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, Ints
from trackline.evaluation.log.run_log import SILENCE_S
from trackline.evaluation.measures.passages import beyond_hull
from trackline.evaluation.run.summary import Assessment
from trackline.world.traffic.contact import Contact

_MAX_VESSELS = 300
_MAX_ROWS = 30_000  # about one a second for eight hours
_FINEST_S = 0.2
_MAX_POSES = 50_000  # of all the vessels together
_MAX_OUTAGES = 500


class OtherVessel(NamedTuple):
    """It moves steadily between its poses, and is absent outside them."""

    contact: Contact  # where it was when the boat came nearest, with its top speed
    boat: tuple[float, float]  # then
    distance_m: float
    poses: Floats  # rows of time, x, y and unwrapped course


@dataclass(frozen=True)
class RunMotion:
    run: Assessment

    @cached_property
    def outages(self) -> Ints:
        """The first row after each; only the longest, where there are very many."""
        steps = np.diff(self.run.track.t)
        rows = np.flatnonzero(steps > SILENCE_S)
        return np.sort(rows[np.argsort(-steps[rows])[:_MAX_OUTAGES]]) + 1

    @property
    def step_s(self) -> float:
        return max(float(np.ptp(self.run.track.t)) / _MAX_ROWS, _FINEST_S)

    @cached_property
    def rows(self) -> Ints:
        """Of the track: evenly spaced, and also each nearest approach and both ends of each outage."""
        t = self.run.track.t
        even = np.searchsorted(t, np.arange(t[0], t[-1], self.step_s) - 1e-6)
        nearest = [approach.row for approach in self.run.approaches]
        return np.unique(
            np.concatenate([even, nearest, self.outages - 1, self.outages, [len(t) - 1]])
        ).astype(np.int64)

    @property
    def vessels(self) -> list[OtherVessel]:
        """The nearest first. One that was lost and heard again is here once for each spell."""
        return self._traffic[0]

    @property
    def clearances(self) -> Floats:
        """At each of `rows`, the distance to the nearest hull; NaN with none about."""
        return self._traffic[1]

    @cached_property
    def _traffic(self) -> tuple[list[OtherVessel], Floats]:
        track = self.run.track
        boat = np.column_stack([track.t, track.x, track.y])[self.rows]
        vessels, least = [], np.full(len(boat), np.nan)
        for hull, poses in self._everyone():
            span = slice(
                np.searchsorted(boat[:, 0], poses[0, 0]), np.searchsorted(boat[:, 0], poses[-1, 0], "right")
            )
            if len(boat[span]) and np.isfinite(poses).all():
                distances, vessel = _met(hull, poses, boat[span])
                least[span] = np.fmin(least[span], distances)
                vessels.append(vessel)
        nearest = sorted(vessels, key=lambda vessel: vessel.distance_m)[:_MAX_VESSELS]
        stride = max(math.ceil(sum(len(vessel.poses) for vessel in nearest) / _MAX_POSES), 1)
        return [
            one._replace(poses=np.vstack([one.poses[:-1:stride], one.poses[-1:]])) for one in nearest
        ], least

    def _everyone(self) -> Iterator[tuple[Contact, Floats]]:
        """A tracked contact is padded as its report ages, so its least size is taken."""
        ends_s = self.run.track.t[[0, -1]].tolist()
        for contact in self.run.contacts:
            yield contact, np.array([(t, *contact.position(t), contact.course) for t in ends_s])
        for passage in self.run.passages:
            poses = np.array([(pose.time_s, pose.x, pose.y, pose.course) for pose in passage])
            poses[:, 3] = np.unwrap(poses[:, 3])
            smallest = min(passage, key=lambda pose: pose.length_m)
            yield replace(smallest, speed=max(abs(pose.speed) for pose in passage)), poses


def _met(hull: Contact, poses: Floats, boat: Floats) -> tuple[Floats, OtherVessel]:
    """With the distance from its hull at each of the boat's rows of time, x and y."""
    t, boat_x, boat_y = boat.T
    x, y, course = (np.interp(t, poses[:, 0], values) for values in poses[:, 1:].T)
    distances = np.hypot(*np.maximum(beyond_hull(hull, boat_x - x, boat_y - y, course), 0.0))
    i = int(distances.argmin())
    there = replace(hull, time_s=t[i], x=x[i], y=y[i], course=course[i])
    return distances, OtherVessel(there, (boat_x[i], boat_y[i]), float(distances[i]), poses)
