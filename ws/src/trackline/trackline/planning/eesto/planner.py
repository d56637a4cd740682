"""The route of least energy: several starts, each optimised by EESTO and polished."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.polyline import leg_lengths
from trackline.planning.eesto.costing import Costs, Shore
from trackline.planning.eesto.polish import polish
from trackline.planning.eesto.route import Passage, Route, appraise
from trackline.planning.eesto.seeds import coarse_ways, spaced, timed
from trackline.planning.eesto.stochastic import optimise
from trackline.vessel.power import drag_w
from trackline.world.chart import clearance

_SPEED_SHARE = 0.99  # of top speed, since the penalty is soft and the search samples each leg sparsely
_LEAST_SPEED_SHARE = 0.1
_SAMPLES = (2, 12)  # to a leg: the fewest and the most
_SPREAD = 0.03  # of the distance
_REPAIRS = 4
_ARRIVED_M = 0.01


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
