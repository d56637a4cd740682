"""Measures of a true track: coverage, cross-track error and clearance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.track import Track
from trackline.geometry.segment import Segment
from trackline.world.chart import Chart
from trackline.world.contact import Contact
from trackline.world.coverage import TURN_WINDOW_S, Coverage, CoverageRule
from trackline.world.pieces import Piece

_PASS_HALF_WIDTHS = 5.0  # further off than this, or than the next angle, the boat has left the line
_PASS_ANGLE = math.radians(45.0)
_SETTLED_ANGLE = math.radians(10.0)


@dataclass(frozen=True)
class Approach:
    """The boat's nearest to one contact."""

    contact: Contact
    row: int
    distance_m: float
    inside_s: float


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


def _offsets(east: Floats, north: Floats, direction: float) -> tuple[Floats, Floats]:
    cos, sin = math.cos(direction), math.sin(direction)
    return east * cos + north * sin, north * cos - east * sin


def land_clearance(track: Track, chart: Chart) -> float:
    return min(map(chart.clearance, track.x.tolist(), track.y.tolist()))


def approaches(track: Track, contacts: Sequence[Contact]) -> tuple[list[Approach], float]:
    """The nearest approach to each contact's rectangle, and the time spent inside any."""
    found, inside_any = [], np.zeros(len(track.t), np.bool_)
    for contact in contacts:
        ahead, abeam = _offsets(track.x - contact.x, track.y - contact.y, contact.course)
        past_end = np.abs(ahead - contact.speed * (track.t - contact.time_s)) - contact.length_m / 2
        past_side = np.abs(abeam) - contact.width_m / 2
        distances = np.hypot(np.maximum(past_end, 0.0), np.maximum(past_side, 0.0))
        inside = (past_end < 0) & (past_side < 0)
        inside_any |= inside
        row = int(distances.argmin())
        found.append(Approach(contact, row, float(distances[row]), track.time_where(inside)))
    return found, track.time_where(inside_any)
