"""The navigable water of a chart, as squares that are large where it is open and small along the shore."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Ints, kernel
from trackline.world.chart import LandField, clearance, is_clear

CLOSED, TIGHT, OPEN = range(3)
ROW, COLUMN, SIZE, KIND, BASIN = range(5)  # columns of the table of squares
_LARGEST = 64  # cells a side


class Water(NamedTuple):
    land: LandField
    square_at: NDArray[np.int32]  # by cell; -1 where the boat may not go
    squares: Ints
    comfort: float


def survey_water(land: LandField, margin: float, comfort: float) -> Water:
    kinds = np.empty(land.land.shape, np.int8)
    _classify(kinds, land, margin, comfort)
    square_at = np.full(kinds.shape, -1, np.int32)
    squares = np.zeros((_label(square_at, kinds), 5), np.int64)
    _describe(squares, square_at, kinds)
    _join_basins(squares, square_at)
    return Water(land, square_at, squares, comfort)


@kernel
def _classify(kinds: NDArray[np.int8], land: LandField, margin: float, comfort: float) -> None:
    for row in range(kinds.shape[0]):
        for column in range(kinds.shape[1]):
            room = clearance(
                land, land.west + (column + 0.5) * land.cell_m, land.south + (row + 0.5) * land.cell_m
            )
            kinds[row, column] = CLOSED if room < margin else TIGHT if room < comfort else OPEN


@kernel
def _fits(kinds: NDArray[np.int8], square_at: NDArray[np.int32], row: int, column: int, size: int) -> bool:
    if row % size or column % size or row + size > kinds.shape[0] or column + size > kinds.shape[1]:
        return False
    for r in range(row, row + size):
        for c in range(column, column + size):
            if kinds[r, c] != OPEN or square_at[r, c] >= 0:
                return False
    return True


@kernel
def _label(square_at: NDArray[np.int32], kinds: NDArray[np.int8]) -> int:
    count, largest = 0, min(_LARGEST, max(kinds.shape[0], kinds.shape[1]) // 24)
    for row in range(kinds.shape[0]):
        for column in range(kinds.shape[1]):
            if kinds[row, column] != CLOSED and square_at[row, column] < 0:
                size = 1
                while 2 * size <= largest and _fits(kinds, square_at, row, column, 2 * size):
                    size *= 2
                for r in range(row, row + size):
                    for c in range(column, column + size):
                        square_at[r, c] = count
                count += 1
    return count


@kernel
def _describe(squares: Ints, square_at: NDArray[np.int32], kinds: NDArray[np.int8]) -> None:
    for row in range(kinds.shape[0]):
        for column in range(kinds.shape[1]):
            index = square_at[row, column]
            if index >= 0:
                if squares[index, SIZE] == 0:
                    squares[index, ROW], squares[index, COLUMN] = row, column
                    squares[index, KIND], squares[index, BASIN] = kinds[row, column], index
                squares[index, SIZE] = column - squares[index, COLUMN] + 1


@kernel
def _basin(squares: Ints, index: int) -> int:
    while squares[index, BASIN] != index:
        squares[index, BASIN] = squares[squares[index, BASIN], BASIN]
        index = squares[index, BASIN]
    return index


@kernel
def _join_basins(squares: Ints, square_at: NDArray[np.int32]) -> None:
    """Union-find: squares end with the same basin when water joins them."""
    for index in range(len(squares)):
        row, column, size = squares[index, ROW], squares[index, COLUMN], squares[index, SIZE]
        for step in range(size):
            for r, c in ((row + size, column + step), (row + step, column + size)):
                if r < square_at.shape[0] and c < square_at.shape[1] and square_at[r, c] >= 0:
                    squares[_basin(squares, square_at[r, c]), BASIN] = _basin(squares, index)
    for index in range(len(squares)):
        squares[index, BASIN] = _basin(squares, index)


@kernel
def square_near(water: Water, x: float, y: float, within: float) -> tuple[int, float, float]:
    """The square holding a point, or else the nearest in sight, with a point in it; -1 if there is none."""
    land, rows, columns = water.land, water.square_at.shape[0], water.square_at.shape[1]
    row, column = math.floor((y - land.south) / land.cell_m), math.floor((x - land.west) / land.cell_m)
    if 0 <= row < rows and 0 <= column < columns and water.square_at[row, column] >= 0:
        return water.square_at[row, column], x, y
    cells = min(math.ceil(within / land.cell_m) + 1, 60)
    best, best_x, best_y, least = -1, x, y, math.inf
    ashore = clearance(land, x, y) < 0.05
    for r in range(max(row - cells, 0), min(row + cells + 1, rows)):
        for c in range(max(column - cells, 0), min(column + cells + 1, columns)):
            if water.square_at[r, c] < 0:
                continue
            # The point of that cell nearest to the one asked about, kept a little inside the cell.
            at_x = min(max(x, land.west + (c + 0.1) * land.cell_m), land.west + (c + 0.9) * land.cell_m)
            at_y = min(max(y, land.south + (r + 0.1) * land.cell_m), land.south + (r + 0.9) * land.cell_m)
            away = math.hypot(at_x - x, at_y - y)
            if away < least and (ashore or is_clear(land, x, y, at_x, at_y, 0.0)):
                best, best_x, best_y, least = water.square_at[r, c], at_x, at_y, away
    return best, best_x, best_y
