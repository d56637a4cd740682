"""Plans as the controller takes them."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from trackline.compiled import Complexes, Floats, Ints
from trackline.geometry.trajectory import Trajectory
from trackline.planning.lattice.moves import STEPS
from trackline.planning.lattice.primitives import Primitives
from trackline.planning.lattice.window import Window

_ARCS_PER_MOVE = 4


class Path(NamedTuple):
    """Poses in the map frame, at times from the start. Headings are not wrapped."""

    times: Floats
    points: Complexes
    headings: Floats

    def then(self, duration_s: float, point: complex, heading: float) -> "Path":
        """On to one more pose, turning the shorter way."""
        heading = self.headings[-1] + math.remainder(heading - self.headings[-1], math.tau)
        pose = self.times[-1] + duration_s, point, heading
        return Path(*(np.append(old, new) for old, new in zip(self, pose, strict=True)))


def path_from(point: complex, heading: float) -> Path:
    return Path(np.zeros(1), np.array([point], np.complex128), np.array([heading], np.float64))


def path_of(primitives: Primitives, edges: Ints, window: Window, start: complex, heading: float) -> Path:
    """The primitives end to end, from a pose of the lattice."""
    kept = slice(None, None, STEPS // _ARCS_PER_MOVE)
    runs, turns = (np.diff(part[edges, kept]).ravel() for part in (primitives.track, primitives.heading))
    durations = np.repeat(primitives.duration[edges] / _ARCS_PER_MOVE, _ARCS_PER_MOVE)
    times, offsets, turned = (np.concatenate([[0], steps.cumsum()]) for steps in (durations, runs, turns))
    return Path(times, window.in_map(start + offsets / window.node_m), heading + turned)


def as_manoeuvre(path: Path, start_s: float) -> Trajectory:
    headings = np.column_stack([path.headings[:-1], path.headings[1:]])
    return Trajectory(_arcs(path, start_s, np.zeros(len(headings))), headings)


def as_track(path: Path, start_s: float) -> Trajectory:
    """For a boat that keeps way on, whose bow follows the track."""
    return Trajectory(_arcs(path, start_s, np.diff(path.headings)))


def _arcs(path: Path, start_s: float, bends: Floats) -> Floats:
    chords, durations, begins = np.diff(path.points), np.diff(path.times), path.points[:-1]
    lengths = np.abs(chords) / np.sinc(bends / math.tau)
    courses = np.where(lengths > 0, np.angle(chords) - 0.5 * bends, path.headings[:-1])
    curvatures, speeds = bends / np.maximum(lengths, 1e-9), lengths / durations
    times = start_s + path.times[:-1]
    return np.column_stack([times, begins.real, begins.imag, courses, curvatures, speeds, speeds, durations])


def circling(path: Path, course: float, speed: float, run_m: float, curvature: float) -> Path:
    """On along a course for a while, and then once round a circle."""
    point, heading, step = complex(path.points[-1]), float(path.headings[-1]), math.copysign(0.4, curvature)
    if run_m:
        point += cmath.rect(run_m, course)
        path = path.then(run_m / speed, point, heading)
    middle = point + 1j * cmath.rect(1.0 / curvature, course)
    for turned in (step * np.arange(1, math.ceil(math.tau / abs(step)) + 1)).tolist():
        there = middle + (point - middle) * cmath.rect(1.0, turned)
        path = path.then(step / curvature / speed, there, heading + turned)
    return path
