"""The route of least energy: several starts, each optimised by EESTO and polished."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np

from trackline.compiled import Floats, Ints, kernel
from trackline.geometry.polyline import leg_lengths
from trackline.planning.eesto.costing import Costs, Shore, copy_rows, stage, total
from trackline.planning.eesto.route import Passage, Route, appraise
from trackline.planning.eesto.seeds import coarse_ways, spaced, timed
from trackline.planning.eesto.stochastic import optimise
from trackline.vessel.power import drag_w
from trackline.world.chart import clearance

_SIDEWAYS, _ALONG, _LATER = range(3)
_FIRST_STEP, _LARGEST_STEP, _SMALLEST_STEP = 0.05, 0.5, 2e-4  # of a tent's half width
_SPEED_SHARE = 0.99  # of top speed, since the penalty is soft and the search samples each leg sparsely
_LEAST_SPEED_SHARE = 0.1
_SAMPLES = (2, 12)  # to a leg: the fewest and the most
_SPREAD = 0.03  # of the distance
_REPAIRS = 4
_ARRIVED_M = 0.01


# A pattern search that takes a good path to the nearest best one, right up to the margin from land.
#
# Each move is a tent-shaped change about one waypoint. Wide tents bend the whole path in a few tries, where
# moving one waypoint at a time would take hundreds.
#
def polish(costs: Costs, shore: Shore, path: Floats, sweeps: int) -> float:
    """Improve the path in place, and give its cost."""
    last = len(path) - 1
    widths = [2**level for level in reversed(range(last.bit_length()))]
    moves = [(last, width, _LATER) for width in (last, *widths)] + [
        (centre, width, kind)
        for width in widths
        for centre in range(width, last, width)
        for kind in (_SIDEWAYS, _ALONG, _LATER)
    ]
    steps = np.full(len(moves), _FIRST_STEP)
    return _sweep(
        costs, shore, path, np.array(moves, np.int64), steps, sweeps, path.copy(), np.zeros((2, last))
    )


@kernel
def _move(path: Floats, centre: int, low: int, high: int, kind: int, step: float, trial: Floats) -> None:
    dx, dy, dt = path[high, 0] - path[low, 0], path[high, 1] - path[low, 1], path[high, 2] - path[low, 2]
    if kind == _SIDEWAYS:
        dx, dy, dt = -dy, dx, 0.0
    elif kind == _LATER:
        dx = dy = 0.0
    for i in range(low + 1, max(high, centre + 1)):
        share = step / 2 * ((i - low) / (centre - low) if i <= centre else (high - i) / (high - centre))
        trial[i, 0] += share * dx
        trial[i, 1] += share * dy
        trial[i, 2] += share * dt


@kernel
def _sweep(
    costs: Costs,
    shore: Shore,
    path: Floats,
    moves: Ints,
    steps: Floats,
    sweeps: int,
    trial: Floats,
    stages: Floats,
) -> float:
    last = len(path) - 1
    kept, tried = stages[0], stages[1]
    if total(costs, shore, path, kept) == math.inf:
        return math.inf
    for _ in range(sweeps):
        for m in range(len(moves)):
            centre, width = moves[m, 0], moves[m, 1]
            low, high = centre - width, min(centre + width, last)
            _move(path, centre, low, high, moves[m, 2], steps[m], trial)
            end = min(high + 1, last) if costs.paper_scale_j else high
            gain = 0.0
            for i in range(low, end):
                tried[i] = stage(costs, shore, trial, i)
                gain += kept[i] - tried[i]
            if gain > 0.0:
                copy_rows(trial, path, low, high + 1)
                for i in range(low, end):
                    kept[i] = tried[i]
                steps[m] = math.copysign(min(2.0 * abs(steps[m]), _LARGEST_STEP), steps[m])
            else:
                copy_rows(path, trial, low, high + 1)
                steps[m] = -math.copysign(max(0.6 * abs(steps[m]), _SMALLEST_STEP), steps[m])
    return total(costs, shore, path, kept)


class NoRouteError(RuntimeError):
    """The message says why."""


@dataclass(frozen=True)
class Effort:
    """The work is fixed, so the same seed gives the same route."""

    objective: Literal["energy", "paper"] = "energy"
    starts: int = 4
    legs: int = 32
    iterations: int = 25
    sweeps: int = 60


def plan_route(
    passage: Passage, rng: np.random.Generator, effort: Effort | None = None, warm: Floats | None = None
) -> Route:
    """`warm` is the rest of an earlier route, and is the first start if it is still clear of land."""
    effort, shore = effort or Effort(), _shore(passage)
    if passage.distance_m < _ARRIVED_M:
        return appraise([(*passage.start, passage.depart_s)], passage.currents, passage.power)
    if passage.deadline_s <= passage.depart_s:
        raise NoRouteError("the deadline is not after the departure")
    costs = _costs(passage, effort)
    found = []
    for path in islice(_seeds(passage, costs, shore, effort.legs, warm), effort.starts):
        optimise(costs, shore, path, _SPREAD * passage.distance_m, effort.iterations, rng)
        found.append((polish(costs, shore, path, effort.sweeps), path))
    if not found:
        raise NoRouteError("no way was found round the land between the start and the goal")
    for _, path in sorted(found, key=lambda each: each[0]):
        if route := _within_top_speed(passage, costs, shore, path, effort.sweeps):
            return route
    reason = "arrives by the deadline" if math.isfinite(passage.deadline_s) else "stems the current"
    raise NoRouteError(f"no route was found that {reason} at {passage.power.top_speed_mps:.2f} m/s or less")


def _shore(passage: Passage) -> Shore:
    ends = []
    for name, (x, y) in (("start", passage.start), ("goal", passage.goal)):
        room = clearance(passage.land, float(x), float(y))
        if room <= 0.0:
            raise NoRouteError(f"the {name} is on land")
        ends.append((float(x), float(y), 0.5 * room if room < 1.1 * passage.margin_m else math.inf))
    return Shore(passage.land, float(passage.margin_m), *ends)


def _costs(passage: Passage, effort: Effort) -> Costs:
    power, leg_m = passage.power, passage.distance_m / effort.legs
    samples = int(np.clip(math.ceil(leg_m / passage.currents.cell_m), *_SAMPLES))
    limit = _SPEED_SHARE * power.top_speed_mps
    # With no hotel load the cheapest route never arrives. This much makes that speed about the best.
    power = power._replace(hotel_w=max(power.hotel_w, 2.0 * drag_w(power, _LEAST_SPEED_SHARE * limit)))
    # In joules the paper's exponential overflows, so its unit is the drag of one leg at full speed.
    scale = drag_w(power, limit) * leg_m / limit if effort.objective == "paper" else 0.0
    return Costs(passage.currents, power, limit, samples, float(passage.deadline_s), scale)


def _seeds(passage: Passage, costs: Costs, shore: Shore, legs: int, warm: Floats | None) -> Iterator[Floats]:
    depart_s = float(passage.depart_s)
    if warm is not None and len(warm) > 1:
        way = np.array(warm, np.float64)
        way[:, 2] += depart_s - way[0, 2]
        way[0, :2], way[-1, :2] = passage.start, passage.goal
        if (path := timed(spaced(way, shore, legs), depart_s, costs, shore)) is not None:
            yield path
    for way in islice(coarse_ways(passage, costs, shore), legs):
        # Land is checked at points along a leg, so a leg cut in parts may just fail where the whole passed.
        for shape in (spaced(way, shore, legs), way[np.append(True, leg_lengths(way) > 0)]):
            if (path := timed(shape, depart_s, costs, shore)) is not None:
                yield path
                break


def _within_top_speed(
    passage: Passage, costs: Costs, shore: Shore, path: Floats, sweeps: int
) -> Route | None:
    """Check finely, and polish again under a lower limit for as long as some leg is too fast."""
    for _ in range(_REPAIRS):
        route = appraise(path, passage.currents, passage.power, passage.land)
        if route.sailable:
            return route
        share = max(_SPEED_SHARE * passage.power.top_speed_mps / route.water_speeds.max(), 0.97)
        costs = costs._replace(limit_mps=float(costs.limit_mps * share), samples=2 * _SAMPLES[1])
        polish(costs, shore, path, sweeps)
    return None
