"""Answers traffic that cannot be dodged: by a detour and a wait, or by another way round the land."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.geometry.trajectory import TrackPoint
from trackline.planning.foresight.aiming import sees
from trackline.planning.foresight.cost_to_go import by_detour, straight_on
from trackline.planning.foresight.guide import Guide
from trackline.planning.foresight.jobs import result_of
from trackline.planning.foresight.legs import Legs
from trackline.planning.foresight.outlook import total
from trackline.planning.problem import FORESIGHT, LEAVE_S, VIA_X, VIA_Y, Problem, Records
from trackline.planning.traffic import C_SPEED

_SCATTERED = 600
_REFINEMENTS = (0.3, 0.1, 0.03)  # spread of each round, as a share of the detour's size
_PER_REFINEMENT = 60
_PER_SLICE = 150
_REROUTE_PERIOD_S = 10.0
_REROUTE_GAIN_S = 5.0
_CLEAR = (0.0, 0.0, (0.0, 0.0, 0.0))  # what is seen ahead by a heuristic that knows no traffic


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


class GivingWay:
    def __init__(self, guide: Guide, random: np.random.Generator) -> None:
        self._guide, self._random = guide, random
        self._rerouted_s = -math.inf
        self.detour = np.full(3, math.nan)
        # Whether time lost now is the traffic's doing. Waiting for a moored contact would never end.
        self.is_excused = False

    @property
    def is_active(self) -> bool:
        return not math.isnan(self.detour[VIA_X])

    def settle(
        self, problem: Problem, root: Records, boat: TrackPoint, may_work: Callable[[], bool]
    ) -> Problem:
        """The problem, with its detour brought up to date, and with another route if that is better."""
        was_active, given = self.is_active, problem
        direct, exposure, met = look_ahead(problem, root) if problem.rules.heuristic == FORESIGHT else _CLEAR
        if exposure == 0:
            self.detour[:] = math.nan
        else:
            cost = _last(choose_detour(problem, root, direct, self._random), may_work)
            if problem.land.cell_m and abs(boat.time_s - self._rerouted_s) >= _REROUTE_PERIOD_S:
                self._rerouted_s = boat.time_s
                problem = self._reroute(problem, root, boat, met, cost, may_work)
        self.is_excused = problem is not given or (self.is_active and _meets_traffic(problem, root))
        if was_active and not self.is_active:
            self._guide.reconsider_order()
        return problem

    def _reroute(
        self,
        problem: Problem,
        root: Records,
        boat: TrackPoint,
        avoid: tuple[float, float, float],
        cost: float,
        may_work: Callable[[], bool],
    ) -> Problem:
        maker = self._guide.leg_maker
        job = maker.rerouted(Legs(problem.legs, problem.nodes), boat, avoid, problem.rules.radius)
        legs = result_of(job, may_work)
        if legs is None:
            return problem
        other = problem._replace(legs=legs.legs, nodes=legs.nodes)
        if look_ahead(other, root)[0] > cost - _REROUTE_GAIN_S:
            return problem
        maker.keep_to(legs)
        self.detour[:] = math.nan
        return other


def _meets_traffic(problem: Problem, root: Records) -> bool:
    under_way = problem.contacts[problem.contacts[:, C_SPEED] != 0]
    return look_ahead(problem._replace(contacts=under_way), root)[1] > 0


def _last(costs: Iterator[float], may_work: Callable[[], bool]) -> float:
    cost = next(costs)
    while may_work() and (better := next(costs, None)) is not None:
        cost = better
    return cost
