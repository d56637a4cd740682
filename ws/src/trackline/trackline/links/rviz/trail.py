"""Where the boat has been, in bounded memory."""

import math

import numpy as np

from trackline.geometry.outlines import Point, thinned

MAX_OLD, MAX_FRESH = 4000, 60  # points


class Trail:
    """In two parts that meet, so that the long one is seldom sent. With time it loses detail, not length."""

    def __init__(self, step_m: float) -> None:
        self.old: tuple[Point, ...] = ()
        self.fresh: list[Point] = []
        self._step_m = step_m

    def add(self, place: Point) -> None:
        if self.fresh and math.dist(self.fresh[-1], place) < self._step_m:
            return
        self.fresh.append(place)
        if len(self.fresh) == MAX_FRESH:
            self.old, self.fresh = self.old[:-1] + self._thinned(self.fresh, MAX_FRESH), [place]
        if len(self.old) > MAX_OLD:
            self.old = self._thinned(list(self.old), MAX_OLD * 3 // 4)

    def _thinned(self, points: list[Point], limit: int) -> tuple[Point, ...]:
        return tuple((x, y) for x, y in thinned(np.array(points), self._step_m / 4, limit).tolist())
