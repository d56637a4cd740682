"""How deep the water is."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Depths:
    """The least depth in each cell of a chart, below the water's surface. NaN is unknown."""

    least_m: NDArray[np.float32]  # row 0 is in the south
    cell_m: float
    west: float
    south: float

    def at(self, x: float, y: float) -> float:
        row, column = math.floor((y - self.south) / self.cell_m), math.floor((x - self.west) / self.cell_m)
        rows, columns = self.least_m.shape
        return float(self.least_m[row, column]) if 0 <= row < rows and 0 <= column < columns else math.nan
