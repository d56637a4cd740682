"""The square of water that one search works in. Points are complex numbers, east + i north."""

import cmath
from dataclasses import dataclass

import numpy as np

from trackline.compiled import Complexes
from trackline.planning.lattice.primitives import NODE_CELLS


@dataclass(frozen=True)
class Window:
    """Its middle node is at `centre`, and its first heading is `heading`, so one pose is met exactly."""

    centre: complex
    heading: float
    cell_m: float
    cells: int  # along each side

    @property
    def axis(self) -> complex:
        return cmath.rect(1.0, self.heading)

    @property
    def nodes(self) -> int:
        return self.cells // NODE_CELLS

    @property
    def node_m(self) -> float:
        return NODE_CELLS * self.cell_m

    def points(self, every: int = 1) -> Complexes:
        """The middles of the cells, in the map frame."""
        steps = (np.arange(0, self.cells, every) - self.cells // 2) * self.cell_m * self.axis
        points: Complexes = self.centre + steps + 1j * steps[:, None]
        return points

    def in_nodes(self, point: complex) -> complex:
        """Column and row, not rounded."""
        return (point - self.centre) / (self.axis * self.node_m) + (self.nodes // 2) * (1 + 1j)

    def in_map(self, nodes: Complexes) -> Complexes:
        return self.centre + (nodes - (self.nodes // 2) * (1 + 1j)) * self.axis * self.node_m

    def holds(self, point: complex, share: float) -> bool:
        """Whether a point is within that share of the way from the centre to the edge."""
        offset = (point - self.centre) / self.axis
        return max(abs(offset.real), abs(offset.imag)) <= share * 0.5 * self.cells * self.cell_m
