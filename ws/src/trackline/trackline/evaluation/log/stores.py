"""Ways to keep what a long run says in little memory."""

from array import array
from typing import Generic, TypeVar

import numpy as np

from trackline.compiled import Floats

_Item = TypeVar("_Item")


class TimeSeries:
    """Rows of numbers whose first is a time."""

    def __init__(self, width: int) -> None:
        self._width, self._values = width, array("d")

    def add(self, *row: float) -> None:
        self._values.extend(row)

    def between(self, start_s: float, end_s: float) -> Floats:
        rows = np.frombuffer(self._values).reshape(-1, self._width)
        return np.asarray(rows[(start_s <= rows[:, 0]) & (rows[:, 0] <= end_s)])


class Thinned(Generic[_Item]):
    """Every item at first; then every second, every fourth and so on, to keep their sizes within a limit."""

    def __init__(self, limit: int) -> None:
        self.items: list[_Item] = []
        self._sizes: list[int] = []
        self._limit, self._total, self._offered, self._stride = limit, 0, 0, 1

    def add(self, item: _Item, size: int) -> None:
        if self._offered % self._stride == 0:
            self.items.append(item)
            self._sizes.append(size)
            self._total += size
        self._offered += 1
        if self._total > self._limit and len(self.items) > 1:
            self.items, self._sizes, self._stride = self.items[::2], self._sizes[::2], 2 * self._stride
            self._total = sum(self._sizes)
