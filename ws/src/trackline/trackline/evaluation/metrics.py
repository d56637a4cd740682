"""Measures of a true track: coverage, cross-track error and clearance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Floats
from trackline.evaluation.track import Track
from trackline.geometry.angles import rotate
from trackline.geometry.segment import Segment
from trackline.scenario import Passage
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart
from trackline.world.contact import Contact
from trackline.world.coverage import TURN_WINDOW_S, Coverage, CoverageRule
from trackline.world.pieces import Piece

_PASS_HALF_WIDTHS = 5.0  # further off than this, or than the next angle, the boat has left the line
_PASS_ANGLE = math.radians(45.0)
_SETTLED_ANGLE = math.radians(10.0)
_WAKE_POINTS = 100


@dataclass(frozen=True)
class Approach:
    """The boat's nearest to one contact."""

    contact: Contact  # as it was then
    row: int
    distance_m: float
    inside_s: float
    wake: Floats  # where it went during the run, as rows of x and y


def uncovered(track: Track, lines: Sequence[Segment], rule: CoverageRule) -> list[Piece]:
    coverage = Coverage(lines, rule)
    for pose in zip(track.t.tolist(), track.x.tolist(), track.y.tolist(), track.yaw.tolist(), strict=True):
        coverage.add(*pose)
    coverage.flush()
    return coverage.remaining()


def cross_track(track: Track, lines: Sequence[Segment], rule: CoverageRule) -> Floats:
    """Metres to starboard of the line being run, for each row; NaN between passes.

    A pass lasts from the first to the last moment that the boat is settled on the line. Whatever it
    does in between counts, so the error is not capped at the line's half-width.
    """
    numbers, offsets, alignments = _nearest_lines(track, lines, _PASS_HALF_WIDTHS * rule.half_width_m)
    yaw, half = np.unwrap(track.yaw), TURN_WINDOW_S / 2
    turn = np.interp(track.t + half, track.t, yaw) - np.interp(track.t - half, track.t, yaw)
    settled = (np.abs(offsets) <= rule.half_width_m) & (alignments >= math.cos(_SETTLED_ANGLE))
    settled &= np.abs(turn) / TURN_WINDOW_S <= rule.max_turn_rate
    errors = np.full(len(track.t), np.nan)
    for rows in np.split(np.arange(len(numbers)), np.flatnonzero(np.diff(numbers)) + 1):
        if len(held := rows[settled[rows]]):
            errors[held[0] : held[-1] + 1] = offsets[held[0] : held[-1] + 1]
    return errors


def _nearest_lines(track: Track, lines: Sequence[Segment], reach_m: float) -> tuple[Floats, Floats, Floats]:
    """For each row, the line that the boat is running beside, its offset, and the cosine between them."""
    numbers, offsets, alignments = (np.full(len(track.t), value) for value in (-1.0, np.inf, 0.0))
    course = track.course
    for number, line in enumerate(lines):
        along, left = _offsets(track.x - line.x0, track.y - line.y0, line.direction)
        rows = np.flatnonzero((np.abs(left) <= reach_m) & (along >= 0) & (along <= line.length))
        cosines = np.cos(course[rows] - line.direction)
        better = (np.abs(cosines) >= math.cos(_PASS_ANGLE)) & (np.abs(left[rows]) < np.abs(offsets[rows]))
        rows, cosines = rows[better], cosines[better]
        numbers[rows], offsets[rows], alignments[rows] = number, -left[rows] * np.sign(cosines), abs(cosines)
    return numbers, offsets, alignments


def _offsets(east: Floats, north: Floats, direction: float | Floats) -> tuple[Floats, Floats]:
    cos, sin = np.cos(direction), np.sin(direction)
    return east * cos + north * sin, north * cos - east * sin


def land_clearance(track: Track, chart: Chart) -> float:
    return min(map(chart.clearance, track.x.tolist(), track.y.tolist()))


def hull_ashore_s(track: Track, chart: Chart, vessel: Vessel) -> float:
    """Time with part of the hull's rectangle over land. The simulator grounds only the boat's centre."""
    ashore = np.zeros(len(track.t), np.bool_)
    reach_m = 0.5 * math.hypot(vessel.length_m, vessel.beam_m)
    outline = [(a * vessel.length_m, b * vessel.beam_m) for a in (-0.5, 0.0, 0.5) for b in (-0.5, 0.5)]
    for row, (x, y) in enumerate(zip(track.x.tolist(), track.y.tolist(), strict=True)):
        if chart.clearance(x, y) < reach_m:
            points = (rotate(ahead, left, float(track.yaw[row])) for ahead, left in outline)
            ashore[row] = any(chart.is_land(x + east, y + north) for east, north in points)
    return track.time_where(ashore)


def approaches(
    track: Track, contacts: Sequence[Contact], passages: Sequence[Passage] = ()
) -> tuple[list[Approach], float]:
    """The nearest approach to each vessel that is there during the run, and the time spent inside any."""
    found: dict[str, Approach] = {}
    inside_any = np.zeros(len(track.t), np.bool_)
    steady = ((contact, _steady_poses(track, contact)) for contact in contacts)
    logged = ((passage[0], _logged_poses(track, passage)) for passage in passages)
    for contact, poses in chain(steady, logged):
        if np.isnan(poses[0]).all():
            continue
        approach, inside = _approach(track, contact, poses)
        inside_any |= inside
        if earlier := found.get(contact.name):  # it was lost, and heard again
            nearer = min(earlier, approach, key=lambda one: one.distance_m)
            approach = replace(nearer, inside_s=earlier.inside_s + approach.inside_s)
        found[contact.name] = approach
    return list(found.values()), track.time_where(inside_any)


def _steady_poses(track: Track, contact: Contact) -> Floats:
    """Rows of x, y, course and speed."""
    run = contact.speed * (track.t - contact.time_s)
    x, y = contact.x + run * math.cos(contact.course), contact.y + run * math.sin(contact.course)
    return np.array([x, y, np.full_like(x, contact.course), np.full_like(x, contact.speed)])


def _logged_poses(track: Track, passage: Passage) -> Floats:
    """The same, and NaN while the vessel is absent."""
    times, x, y, course, speed = np.array([(c.time_s, c.x, c.y, c.course, c.speed) for c in passage]).T
    return np.array([np.interp(track.t, times, v, np.nan, np.nan) for v in (x, y, np.unwrap(course), speed)])


def _approach(track: Track, contact: Contact, poses: Floats) -> tuple[Approach, NDArray[np.bool_]]:
    ahead, abeam = _offsets(track.x - poses[0], track.y - poses[1], poses[2])
    past_end, past_side = np.abs(ahead) - contact.length_m / 2, np.abs(abeam) - contact.width_m / 2
    distances = np.hypot(np.maximum(past_end, 0.0), np.maximum(past_side, 0.0))
    inside, row = (past_end < 0) & (past_side < 0), int(np.nanargmin(distances))
    x, y, course, speed = poses[:, row].tolist()
    there = replace(contact, time_s=float(track.t[row]), x=x, y=y, course=course, speed=speed)
    present = np.flatnonzero(np.isfinite(poses[0]))
    wake = poses[:2, np.linspace(present[0], present[-1], _WAKE_POINTS).round().astype(int)].T
    return Approach(there, row, float(distances[row]), track.time_where(inside), wake), inside
