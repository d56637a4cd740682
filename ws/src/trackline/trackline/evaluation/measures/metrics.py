"""Measures of a true track: cross-track error and clearance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Floats
from trackline.evaluation.log.track import Track, offsets
from trackline.evaluation.measures.covering import turn_rates
from trackline.evaluation.measures.passages import beyond_hull, poses_at, steady_passages
from trackline.geometry.angles import rotate
from trackline.geometry.segment import Segment
from trackline.scenario import Passage
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart
from trackline.world.coverage import CoverageRule
from trackline.world.traffic.contact import Contact

_PASS_HALF_WIDTHS = 5.0  # further off than this, or than the next angle, the boat has left the line
_PASS_ANGLE = math.radians(45.0)
_SETTLED_ANGLE = math.radians(10.0)


@dataclass(frozen=True)
class Approach:
    """The boat's nearest to one contact."""

    contact: Contact  # as it was then
    row: int
    distance_m: float
    inside_s: float


def cross_track(track: Track, lines: Sequence[Segment], rule: CoverageRule) -> Floats:
    """Metres to starboard of the line being run, for each row; NaN between passes.

    A pass lasts from the first to the last moment that the boat is settled on the line. Whatever it
    does in between counts, so the error is not capped at the line's half-width.
    """
    numbers, aside, alignments = _nearest_lines(track, lines, _PASS_HALF_WIDTHS * rule.half_width_m)
    settled = (np.abs(aside) <= rule.half_width_m) & (alignments >= math.cos(_SETTLED_ANGLE))
    settled &= turn_rates(track) <= rule.max_turn_rate
    errors = np.full(len(track.t), np.nan)
    for rows in np.split(np.arange(len(numbers)), np.flatnonzero(np.diff(numbers)) + 1):
        if len(held := rows[settled[rows]]):
            errors[held[0] : held[-1] + 1] = aside[held[0] : held[-1] + 1]
    return errors


def _nearest_lines(track: Track, lines: Sequence[Segment], reach_m: float) -> tuple[Floats, Floats, Floats]:
    """For each row, the line that the boat is running beside, its offset, and the cosine between them."""
    numbers, errors, alignments = (np.full(len(track.t), value) for value in (-1.0, np.inf, 0.0))
    course = track.course
    for number, line in enumerate(lines):
        rows = track.rows_near(line, reach_m)
        along, left = offsets(track.x[rows] - line.x0, track.y[rows] - line.y0, line.direction)
        cosines = np.cos(course[rows] - line.direction)
        better = (np.abs(left) <= reach_m) & (along >= 0) & (along <= line.length)
        better &= (np.abs(cosines) >= math.cos(_PASS_ANGLE)) & (np.abs(left) < np.abs(errors[rows]))
        rows, left, cosines = rows[better], left[better], cosines[better]
        numbers[rows], errors[rows], alignments[rows] = number, -left * np.sign(cosines), abs(cosines)
    return numbers, errors, alignments


def near_land(track: Track, chart: Chart, vessel: Vessel) -> tuple[float, float]:
    """The least clearance of the boat's centre, and the time with part of the hull's rectangle over land."""
    ashore = np.zeros(len(track.t), np.bool_)
    reach_m = 0.5 * math.hypot(vessel.length_m, vessel.beam_m)
    outline = [(a * vessel.length_m, b * vessel.beam_m) for a in (-0.5, 0.0, 0.5) for b in (-0.5, 0.5)]
    sailed_m = np.append(0.0, np.cumsum(np.hypot(np.diff(track.x), np.diff(track.y))))
    row, least_m = 0, math.inf
    while row < len(track.t):
        x, y = float(track.x[row]), float(track.y[row])
        least_m = min(least_m, room_m := chart.clearance(x, y))
        if room_m < reach_m:
            points = (rotate(ahead, left, float(track.yaw[row])) for ahead, left in outline)
            ashore[row] = any(chart.is_land(x + east, y + north) for east, north in points)
        # Land comes no nearer than the boat sails, so the rows in between can be passed over.
        row = max(row + 1, int(sailed_m.searchsorted(sailed_m[row] + room_m - max(least_m, reach_m))))
    return least_m, track.time_where(ashore)


def approaches(
    track: Track, contacts: Sequence[Contact], passages: Sequence[Passage] = ()
) -> tuple[list[Approach], float]:
    """The nearest approach to each vessel that is there during the run, and the time spent inside any."""
    found: dict[str, Approach] = {}
    inside_any = np.zeros(len(track.t), np.bool_)
    for passage in (*steady_passages(contacts, 0.0, track.t[-1] + 1.0), *passages):
        rows = slice(
            track.t.searchsorted(passage[0].time_s), track.t.searchsorted(passage[-1].time_s, "right")
        )
        if rows.start >= rows.stop:
            continue
        approach, inside = _approach(track, rows, passage)
        inside_any |= inside
        if earlier := found.get(passage[0].name):  # it was lost, and heard again
            nearer = min(earlier, approach, key=lambda one: one.distance_m)
            approach = replace(nearer, inside_s=earlier.inside_s + approach.inside_s)
        found[passage[0].name] = approach
    return list(found.values()), track.time_where(inside_any)


def _approach(track: Track, rows: slice, passage: Passage) -> tuple[Approach, NDArray[np.bool_]]:
    contact, poses = passage[0], poses_at(track.t[rows], passage)
    past_end, past_side = beyond_hull(contact, track.x[rows] - poses[0], track.y[rows] - poses[1], poses[2])
    distances = np.hypot(np.maximum(past_end, 0.0), np.maximum(past_side, 0.0))
    inside, nearest = np.zeros(len(track.t), np.bool_), int(np.argmin(distances))
    inside[rows], row = (past_end < 0) & (past_side < 0), int(rows.start) + nearest
    x, y, course, speed = poses[:, nearest].tolist()
    there = replace(contact, time_s=float(track.t[row]), x=x, y=y, course=course, speed=speed)
    return Approach(there, row, float(distances[nearest]), track.time_where(inside)), inside
