"""What a whole track leaves uncovered. The rule is that of world/coverage.py, applied to all rows at once."""

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Floats
from trackline.evaluation.log.track import Track, offsets
from trackline.geometry.outlines import Point
from trackline.geometry.segment import Segment
from trackline.tasks.mission import Mission, pieces_of
from trackline.world.coverage import LONGEST_STEP_S, TURN_WINDOW_S, CoverageRule
from trackline.world.pieces import Piece

MISSED = "missed"  # the reason for a gap that the boat believed it had covered
NOT_RECORDED = "not_recorded"  # and for one that it may have covered while nothing was recorded

_NEXT_PASS_S = 5.0  # off the line for this long, the boat has ended a pass


def turn_rates(track: Track) -> Floats:
    """At each row, over the window that the rule uses. It does not reach across a silence."""
    t, breaks = track.t, np.diff(track.t) > LONGEST_STEP_S
    run = np.concatenate([[0], np.cumsum(breaks)])
    firsts, lasts = t[np.append(True, breaks)][run], t[np.append(breaks, True)][run]
    yaw, half = np.unwrap(track.yaw), TURN_WINDOW_S / 2
    after, before = np.minimum(t + half, lasts), np.maximum(t - half, firsts)
    return np.asarray(np.abs(np.interp(after, t, yaw) - np.interp(before, t, yaw)) / TURN_WINDOW_S)


def uncovered(
    track: Track, mission: Mission, rule: CoverageRule, task_starts: Sequence[float] | None = None
) -> list[Piece]:
    """A line counts from the start of its task, so one that two surveys share has to be sailed twice.

    Without those times, a later survey's copy counts from the end of the pass that completed the earlier.
    """
    steady = (turn_rates(track) <= rule.max_turn_rate) & (np.diff(track.t, prepend=-np.inf) <= LONGEST_STEP_S)
    counts = steady & np.append(False, steady[:-1])
    left: list[Piece] = []
    done_s: dict[frozenset[Point], float] = {}
    for index, task in enumerate(mission.tasks):
        earlier_s = dict(done_s)
        for whole in pieces_of(task):
            line = whole.segment
            from_s = earlier_s.get(_ends(line), -math.inf) if task_starts is None else task_starts[index]
            rows = track.rows_near(line, rule.half_width_m)
            cuts = _cuts(track, rows[counts[rows] & (track.t[rows] > from_s)], line, rule.half_width_m)
            left += _left_by(cuts, whole)
            if task_starts is None:
                done_s[_ends(line)] = _done_at(cuts, whole, rule)
    return left


def _ends(line: Segment) -> frozenset[Point]:
    return frozenset({(round(line.x0, 1), round(line.y0, 1)), (round(line.x1, 1), round(line.y1, 1))})


def _cuts(track: Track, rows: NDArray[np.intp], line: Segment, half_width_m: float) -> Floats:
    """For each of the steps to `rows` that covers any of the line: its time, and from where to where."""
    (along, across), (end_along, end_across) = (
        offsets(track.x[at] - line.x0, track.y[at] - line.y0, line.direction) for at in (rows - 1, rows)
    )
    change = np.where(np.abs(end_across - across) < 1e-12, 1e-12, end_across - across)
    shares = np.clip([(-half_width_m - across) / change, (half_width_m - across) / change], 0.0, 1.0)
    low, high = np.clip(np.sort(along + shares * (end_along - along), axis=0), 0.0, line.length)
    return np.asarray(np.column_stack([track.t[rows], low, high])[low < high])


def _left_by(cuts: Floats, whole: Piece) -> list[Piece]:
    _, low, high = cuts[np.argsort(cuts[:, 1])].T
    starts, ends = np.append(0.0, np.maximum.accumulate(high)), np.append(low, whole.end_m)
    return [whole.part(*span) for span in np.column_stack([starts, ends])[ends - starts > 1e-6].tolist()]


def _done_at(cuts: Floats, whole: Piece, rule: CoverageRule) -> float:
    """The end of the pass after which the line had no gap."""

    def is_done(last: int) -> bool:
        return not any(map(rule.is_missed, _left_by(cuts[: last + 1], whole)))

    lasts = np.flatnonzero(np.diff(cuts[:, 0], append=np.inf) > _NEXT_PASS_S).tolist()
    passes = bisect_left(lasts, True, key=is_done)
    return float(cuts[lasts[passes], 0]) if passes < len(lasts) else math.inf
