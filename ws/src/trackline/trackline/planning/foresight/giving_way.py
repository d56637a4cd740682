"""Answers traffic that cannot be dodged: by a detour and a wait, or by another way round the land."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from trackline.geometry.trajectory import TrackPoint
from trackline.planning.foresight.detour import choose_detour, look_ahead
from trackline.planning.foresight.guide import Guide
from trackline.planning.foresight.jobs import result_of
from trackline.planning.foresight.legs import Legs
from trackline.planning.problem import FORESIGHT, VIA_X, Problem, Records
from trackline.planning.traffic import C_SPEED

_REROUTE_PERIOD_S = 10.0
_REROUTE_GAIN_S = 5.0
_CLEAR = (0.0, 0.0, (0.0, 0.0, 0.0))  # what is seen ahead by a heuristic that knows no traffic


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
