"""Motion primitives: each move from each heading, fitted to end on a node in the current of the day.

Nodes are every second cell. A state is (node * HEADINGS + heading) * SPEEDS + speed.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from trackline.compiled import Complexes, Floats, Ints
from trackline.planning.lattice.footprint import outline_of, sweep
from trackline.planning.lattice.moves import HEADING_STEP, HEADINGS, SPEEDS, STEPS, Moves

NODE_CELLS = 2
POSES = HEADINGS * SPEEDS  # states at each node
COST_PER_S, COST_PER_M = 1000.0, 100.0  # the paper's ten to one; whole numbers make every sum exact
_MAX_MISS_CELLS = 0.5  # a move that cannot end nearer than this to a node is left out
_MAX_HEADING_BULGE = 0.2  # rad
_NUDGE = 0.01
_DAMPING = 1e-4
# What a fit is judged by, beside the share of extra time that it takes.
_MISS_WEIGHT, _HEADING_BULGE_WEIGHT = 3.0, 3.0


@dataclass(frozen=True, eq=False)
class Primitives:
    """One row for each, in order of the heading and speed it starts with."""

    moves: Moves
    drift: complex
    start: Ints  # heading * SPEEDS + speed
    end: Ints
    shift: Complexes  # in nodes
    duration: Floats
    cost: Ints
    track: Complexes  # STEPS + 1 positions over the ground, evenly spaced in time
    heading: Floats
    spans: Ints  # the cells that the hull sweeps: row, first column and count; a count of zero ends them


class _Fit(NamedTuple):
    """By heading, move and duration."""

    node: Complexes
    miss_m: Floats
    speed_bulge: Floats
    heading_bulge: Floats


def primitives_for(moves: Moves, drift: complex) -> Primitives:
    """`drift` is along the lattice's axes."""
    fit = _fit(moves, drift)
    stretch = moves.durations / moves.durations[:, :1]
    badness = _MISS_WEIGHT * (fit.miss_m / moves.cell_m) + _HEADING_BULGE_WEIGHT * np.abs(fit.heading_bulge)
    badness = np.where(fit.miss_m <= _MAX_MISS_CELLS * moves.cell_m, badness + stretch, np.inf)
    goes_nowhere = (fit.node == 0) & ((moves.turn == 0) & (moves.first == moves.last))[:, None]
    badness[goes_nowhere] = np.inf
    headings, rows = np.nonzero(np.isfinite(badness.min(axis=2)))
    columns = badness.argmin(axis=2)[headings, rows]
    node, _, speed_bulge, heading_bulge = (part[headings, rows, columns] for part in fit)
    duration, share = moves.durations[rows, columns], np.linspace(0.0, 1.0, STEPS + 1)
    track, heading = moves.sail(rows, duration, speed_bulge, heading_bulge)
    track = track * np.exp(1j * HEADING_STEP * headings)[:, None] + drift * duration[:, None] * share
    track += (node * NODE_CELLS * moves.cell_m - track[:, -1])[:, None] * share
    heading += HEADING_STEP * headings[:, None]
    cost = COST_PER_S * duration + COST_PER_M * np.abs(np.diff(track)).sum(axis=1)
    return Primitives(
        moves=moves,
        drift=drift,
        start=headings * SPEEDS + moves.first[rows],
        end=(headings + moves.turn[rows]) % HEADINGS * SPEEDS + moves.last[rows],
        shift=node,
        duration=duration,
        cost=np.ceil(cost).astype(np.int64),
        track=track,
        heading=heading,
        spans=_spans(moves, track, heading),
    )


@cache
def _responses(moves: Moves) -> tuple[Complexes, Complexes, Complexes]:
    """Where each move ends in still water, and how that changes with a bulge of speed and of heading."""
    rows = np.arange(len(moves.turn))[:, None]
    plain, faster, turned = (
        moves.sail(rows, moves.durations, *bulges)[0][..., -1]
        for bulges in ((0.0, 0.0), (_NUDGE, 0.0), (0.0, _NUDGE))
    )
    return plain, (faster - plain) / _NUDGE, (turned - plain) / _NUDGE


def _fit(moves: Moves, drift: complex) -> _Fit:
    """The bulges that bring each move to the nearest node, by damped least squares."""
    plain, faster, turned = _responses(moves)
    bow, node_m = np.exp(1j * HEADING_STEP * np.arange(HEADINGS))[:, None, None], NODE_CELLS * moves.cell_m
    end = plain * bow + drift * moves.durations
    node = np.round(end / node_m)
    miss = (node * node_m - end) / bow
    # Faster and turned are nearly at right angles, so each bulge is found on its own.
    swing = np.minimum(moves.heading_room, _MAX_HEADING_BULGE)
    heading_bulge = np.clip(_share_of(miss, turned), -swing, swing)
    miss -= heading_bulge * turned
    first, last = moves.speeds[moves.first, None], moves.speeds[moves.last, None]
    below_top = moves.speeds[-1] - np.maximum(first, last) + np.abs(last - first) / math.pi
    speed_bulge = np.clip(_share_of(miss, faster), -moves.speed_room, np.minimum(moves.speed_room, below_top))
    return _Fit(node, np.abs(miss - speed_bulge * faster), speed_bulge, heading_bulge)


def _share_of(miss: Complexes, effect: Complexes) -> Floats:
    share: Floats = (miss * effect.conj()).real / (np.abs(effect) ** 2 + _DAMPING)
    return share


def _spans(moves: Moves, track: Complexes, heading: Floats) -> Ints:
    outline, cells = outline_of(moves.vessel, moves.cell_m) / moves.cell_m, track / moves.cell_m
    reach = math.ceil(np.abs(cells).max() + np.abs(outline).max()) + 1
    spans = np.zeros((len(track), 2 * reach + 2, 3), np.int64)
    sweep(spans, cells, heading, outline, np.empty((2 * reach + 1, 2), np.int64))
    return spans
