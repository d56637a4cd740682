"""What a team's samples are worth, with no credit for the same water twice."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Ints, kernel
from trackline.world.sampling.information import InformationMap

# Cells to the radius within which a sample tells anything. At this many, a straight track is credited within
# 0.5% wherever it lies among them.
CELLS_PER_RADIUS = 2.5


class Ledger(NamedTuple):
    """How much of each cell is known, with a log by which later entries can be struck out."""

    known: NDArray[np.float32]  # 0 to 1, a row after a row
    cells: Ints
    before: NDArray[np.float32]


@kernel
def credit(
    worth: InformationMap, ledger: Ledger, entries: int, start: tuple[float, float], end: tuple[float, float]
) -> tuple[float, int]:
    """Sample along a straight run. Gives the information gained, and the log's new length."""
    (rows, columns), per_m, reach = worth.values.shape, 1.0 / worth.cell_m, CELLS_PER_RADIUS
    x, y = (start[0] - worth.west) * per_m - 0.5, (start[1] - worth.south) * per_m - 0.5
    dx, dy = (end[0] - start[0]) * per_m, (end[1] - start[1]) * per_m
    per_square, gain = 1.0 / max(dx * dx + dy * dy, 1e-12), 0.0
    left, right = max(int(x + min(dx, 0.0) - reach + 1), 0), min(int(x + max(dx, 0.0) + reach + 1), columns)
    low, high = max(int(y + min(dy, 0.0) - reach + 1), 0), min(int(y + max(dy, 0.0) + reach + 1), rows)
    for row in range(low, high):
        for column in range(left, right):
            along = min(max(((column - x) * dx + (row - y) * dy) * per_square, 0.0), 1.0)
            off_x, off_y = column - x - along * dx, row - y - along * dy
            nearness = max(1.0 - (off_x * off_x + off_y * off_y) * (1.0 / reach**2), 0.0)
            # Unsigned, so that Numba does not test every index for counting from the end.
            cell, share = np.uint64(row * columns + column), np.float32(nearness * nearness)
            before = ledger.known[cell]
            # Written whether or not it is kept: a branch here is mispredicted half the time.
            ledger.cells[np.uint64(entries)], ledger.before[np.uint64(entries)] = cell, before
            entries += int(share > before)
            ledger.known[cell] = after = max(share, before)
            gain += worth.values[np.uint64(row), np.uint64(column)] * (after - before)
    return gain, entries


@kernel
def strike_out(ledger: Ledger, kept: int, entries: int) -> None:
    for entry in range(entries - 1, kept - 1, -1):
        ledger.known[ledger.cells[entry]] = ledger.before[entry]
