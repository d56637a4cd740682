"""Where to go, and how long to wait there, when traffic that cannot be dodged lies across the way."""

import math
from collections.abc import Iterator

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.planning.foresight.aiming import sees
from trackline.planning.foresight.cost_to_go import by_detour, straight_on
from trackline.planning.foresight.outlook import total
from trackline.planning.problem import LEAVE_S, VIA_X, VIA_Y, Problem, Records

_SCATTERED = 600
_REFINEMENTS = (0.3, 0.1, 0.03)  # spread of each round, as a share of the detour's size
_PER_REFINEMENT = 60
_PER_SLICE = 150


@kernel
def _keep_best(problem: Problem, root: Records, candidates: Floats, best: Floats, cost: float) -> float:
    """Copy into `best` the cheapest candidate that costs less than `cost`; returns what `best` costs."""
    vertex = root[0]
    for index in range(len(candidates)):
        x, y = candidates[index, VIA_X], candidates[index, VIA_Y]
        least = max(
            math.hypot(x - vertex.x, y - vertex.y) / problem.rules.speed,
            candidates[index, LEAVE_S] - vertex.time_s,
        )
        if least < cost and sees(problem, vertex.x, vertex.y, x, y, math.inf):
            tried = total(by_detour(problem, vertex, candidates[index]))
            if tried < cost - 0.1:
                cost = tried
                for place in range(3):
                    best[place] = candidates[index, place]
    return cost


@kernel
def look_ahead(problem: Problem, root: Records) -> tuple[float, float, tuple[float, float, float]]:
    """The cost of the direct way, the part of it due to traffic that cannot be dodged, and where that is."""
    outlook = straight_on(problem, root[0])
    return total(outlook), outlook.exposure, outlook.met


def choose_detour(
    problem: Problem, root: Records, direct: float, random: np.random.Generator
) -> Iterator[float]:
    """Improve `problem.detour`, which holds the last call's, or clear it if it costs no less than `direct`.

    Yields the least cost so far after each slice of work. Distances and waits are drawn evenly on a log
    scale, since a contact may be 10 m or 4 km across.
    """
    rules, detour = problem.rules, problem.detour
    previous = detour[np.newaxis].copy()
    detour[:] = math.nan
    cost = direct if np.isnan(previous).any() else _keep_best(problem, root, previous, detour, direct)
    x, y, longest_s = root["x"][0], root["y"][0], max(rules.foresight_s - rules.start_s, 10.0)
    for _ in range(_SCATTERED // _PER_SLICE):
        run_s, wait_s = 3.0 * (longest_s / 3.0) ** random.random((2, _PER_SLICE))
        wait_s[::4] = 0.0
        bearing, run = random.uniform(0.0, math.tau, _PER_SLICE), run_s * rules.speed
        leave_s = rules.start_s + run_s + wait_s
        scattered = np.column_stack([x + run * np.cos(bearing), y + run * np.sin(bearing), leave_s])
        cost = _keep_best(problem, root, scattered, detour, cost)
        yield cost
    for spread in _REFINEMENTS if cost < direct else ():
        size = math.hypot(detour[VIA_X] - x, detour[VIA_Y] - y) + rules.reach
        scale = spread * np.array([size, size, max(detour[LEAVE_S] - rules.start_s, size / rules.speed)])
        nudges = random.normal(0.0, scale, (_PER_REFINEMENT, 3)) * (random.random((_PER_REFINEMENT, 3)) < 0.7)
        cost = _keep_best(problem, root, detour + nudges, detour, cost)
        yield cost
