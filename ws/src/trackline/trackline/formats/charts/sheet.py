"""The sheet on which chart files are drawn together."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
import shapely
from numpy.typing import NDArray

from trackline.formats.charts.raster import Grid, touched
from trackline.geometry.outlines import Bounds
from trackline.world.chart import Chart
from trackline.world.depths import Depths

Cells = NDArray[np.float32]
DRY, CLEAR = -np.inf, np.inf  # as depths: never passable, and passable with no depth given
_SEAM_M = 0.01  # neighbouring outlines miss each other by rounding
_ROUNDING_M = 1e-4


@dataclass(frozen=True)
class Reading:
    """What one file holds, and what was decided about it."""

    path: Path
    kind: str
    counts: dict[str, int]
    notes: tuple[str, ...] = ()
    depth_range_m: tuple[float, float] | None = None  # below the chart datum

    @property
    def described(self) -> str:
        counts = ", ".join(f"{name} {count}" for name, count in self.counts.items())
        depths = ["depths of {:.2f} to {:.2f} m".format(*self.depth_range_m)] if self.depth_range_m else []
        return f"{self.path.name} ({self.kind}): " + "; ".join([counts, *depths, *self.notes])


class Sheet:
    """Depths are below the chart datum. A cell is water if all of it is charted, and none of it unsafe."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.outlined: Cells = np.full(grid.shape, CLEAR, np.float32)  # the least depth from shapes
        self.gridded: Cells = np.full(grid.shape, CLEAR, np.float32)  # and from pixels
        self.filled = np.zeros(grid.shape, np.bool_)  # one file has pixels with data under all of the cell
        self.gapped = np.zeros(grid.shape, np.bool_)  # some file has a pixel with no data there
        self.charted: list[shapely.Geometry] = []  # where shapes give a depth
        self.framed: list[shapely.Geometry] = []  # where there are pixels, with data or not

    def finished(self, water_level_m: float, needed_m: float, all_known: bool) -> tuple[Chart, Depths | None]:
        grid = self.grid
        unknown = np.zeros(grid.shape, np.bool_) if all_known else self._unknown()
        least = np.minimum(self.outlined, self.gridded)
        land = unknown | (least < needed_m - water_level_m - _ROUNDING_M)
        # A survey knows the depth better than the shallow limit of a band between two contours does.
        depth = np.where(self.filled & np.isfinite(self.gridded), self.gridded, least)
        depth += water_level_m
        no_depth = unknown | np.isinf(depth)
        depth[no_depth] = np.nan
        corner = grid.cell_m, grid.west, grid.south
        return Chart(land, *corner), None if no_depth.all() else Depths(depth, *corner)

    def _unknown(self) -> NDArray[np.bool_]:
        unknown = self._not_inside(self.charted) & ~self.filled
        if self.framed:  # a cell on the seam between two files is wholly in neither
            unknown &= self.gapped | self._not_inside(self.charted + self.framed)
        return unknown

    def _not_inside(self, shapes: list[shapely.Geometry]) -> NDArray[np.bool_]:
        return touched(
            self.grid, [], shapely.union_all(shapes).buffer(_SEAM_M, join_style="mitre", mitre_limit=2)
        )


class Source(Protocol):
    """An open chart file."""

    @property
    def charts_water(self) -> bool:
        """False if it only says where the land is."""

    def extent(self, within: Bounds) -> Bounds | None:
        """The part of these bounds that it has anything to say about."""

    def draw(self, sheet: Sheet) -> Reading: ...
