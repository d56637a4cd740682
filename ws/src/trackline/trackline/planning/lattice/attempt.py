"""One search from one pose, spread over as many calls as it needs."""

import cmath
import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from trackline.compiled import Floats
from trackline.messages import HullState
from trackline.planning.lattice.aims import Aim
from trackline.planning.lattice.budget import Budget
from trackline.planning.lattice.graph import graph_of, state_at
from trackline.planning.lattice.moves import HEADING_STEP, HEADINGS, SPEEDS, moves_of
from trackline.planning.lattice.primitives import primitives_for
from trackline.planning.lattice.search import LatticeSearch
from trackline.planning.lattice.stopping import STEP_EXPANSIONS, Policy
from trackline.planning.lattice.surroundings import box_of, room_among
from trackline.planning.lattice.tracks import Path, path_of
from trackline.planning.lattice.window import Window
from trackline.settings import Settings
from trackline.vessel.description import Vessel

_WIDE_MARGIN_SHARE = 0.25  # of the work limit, for finding a plan with more than the least margin
_FLARE = 0.25  # how fast the margin widens with distance, from a start or a goal that has less
_NEIGHBOURS = (np.arange(-1, 2) + 1j * np.arange(-1, 2)[:, None]).ravel()
_ROOM_WEIGHT = 4.0  # a start is moved this much further to gain room that it lacks


@cache
def warm_up_lattice(vessel: Vessel, settings: Settings) -> None:
    """A search that begins at its goal, which calls every kernel."""
    primitives = primitives_for(moves_of(vessel, settings), 0j)
    window = Window(0j, 0.0, primitives.moves.cell_m, 32)
    headings = np.full(window.nodes**2, 2**HEADINGS - 1, np.uint16)
    graph = graph_of(primitives, room_among([], window.points()), headings, 2**SPEEDS - 1)
    LatticeSearch(primitives, graph, state_at(window.nodes // 2 * (window.nodes + 1), 0, 0)).run(1)


class Attempt:
    def __init__(self, aim: Aim, start: HullState, policy: Policy) -> None:
        self.aim, self.start, self._policy = aim, start, policy
        self._moves, self._limits = aim.around.moves, aim.around.settings.lattice
        self._primitives = primitives_for(self._moves, aim.around.drift / aim.window.axis)
        self._node, self._heading, self._state = self._snap()
        self._search: LatticeSearch | None = None
        self._slices = self._work()
        self.is_over = False

    def work(self, budget: Budget) -> None:
        """At least one slice, so that a search ends however late each call is."""
        for expansions in self._slices:
            budget.spent += expansions
            if budget.is_used:
                return
        self.is_over = True

    @property
    def path(self) -> Path | None:
        """The best so far."""
        if self._search is None or self._search.plan is None:
            return None
        return path_of(self._primitives, self._search.plan.edges, self.aim.window, self._node, self._heading)

    def _work(self) -> Iterator[int]:
        """The widest margin that leaves a way is the one that is kept."""
        aim, limits = self.aim, self._limits
        comfort_m = max(limits.comfort_m, limits.margin_m)
        margins = {comfort_m, 0.5 * (comfort_m + limits.margin_m), limits.margin_m}
        for margin_m in sorted(margins, reverse=True):
            yield 0
            spare_m = aim.room - self._margins(margin_m)
            graph = graph_of(self._primitives, spare_m, aim.headings, self._goal_speeds())
            search = self._search = LatticeSearch(self._primitives, graph, self._state)
            share = 1.0 if margin_m == limits.margin_m else _WIDE_MARGIN_SHARE
            while not (search.plan or search.is_over) and search.expansions < share * limits.max_expansions:
                yield search.run(STEP_EXPANSIONS)
            if search.plan is not None:
                yield from self._improve(search)
                return

    def _improve(self, search: LatticeSearch) -> Iterator[int]:
        before = now = np.array(search.snapshot())
        while not search.is_over and search.expansions < self._limits.max_expansions:
            if not self._policy(now, before):
                return
            yield search.run(STEP_EXPANSIONS)
            before, now = now, np.array(search.snapshot())

    def _snap(self) -> tuple[complex, float, int]:
        """The node and the heading that stand for the start, and their state."""
        window, start = self.aim.window, self.start
        steps = round((start.yaw - window.heading) / HEADING_STEP)
        boat, heading = complex(start.x, start.y), window.heading + HEADING_STEP * steps
        nodes = np.round(window.in_nodes(boat)) + _NEIGHBOURS
        places = window.in_map(nodes)
        rooms = self.aim.around.hull_room(places, heading, window)
        lacking_m = np.maximum(self._limits.margin_m + window.cell_m - rooms, 0.0)
        node = complex(nodes[(np.abs(places - boat) + _ROOM_WEIGHT * lacking_m).argmin()])
        speed = int(np.abs(self._moves.speeds - start.surge).argmin())
        state = state_at(round(node.imag) * window.nodes + round(node.real), steps % HEADINGS, speed)
        return node, heading, state

    def _margins(self, margin_m: float) -> Floats:
        """For each cell. A cell is judged at its middle, and the hull may be in its corner."""
        window, around = self.aim.window, self.aim.around
        corner_m = window.cell_m / math.sqrt(2.0)
        ends = [(complex(window.in_map(np.array(self._node))), self._heading)]
        if self.aim.is_pose:
            ends.append((window.centre, window.heading))
        margins = np.full(self.aim.room.shape, margin_m + corner_m)
        for place, heading in ends:
            room_m = around.hull_room(np.array([place]), heading, window)[0]
            if (least_m := max(room_m - 2.0 * corner_m, 1e-3)) < margin_m + corner_m:
                hull = box_of(place, heading, around.vessel.length_m, around.vessel.beam_m, corner_m)
                margins = np.minimum(margins, least_m + _FLARE * room_among([hull], window.points()))
        return margins

    def _goal_speeds(self) -> int:
        """A boat that can stop does, as nearly as the current along a berth allows."""
        around = self.aim.around
        if not around.vessel.drive.goes_astern:
            return int(2**SPEEDS - 1)
        along = (around.drift * cmath.rect(1.0, -self.aim.window.heading)).real if self.aim.is_pose else 0.0
        return 1 << int(np.abs(self._moves.speeds + along).argmin())
