"""The true track of a run, as columns."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from trackline.compiled import Floats
from trackline.geometry.frame import LocalFrame
from trackline.geometry.segment import Segment

_BLOCK_ROWS = 64


@dataclass(frozen=True, eq=False)
class Track:
    """In order of time, from the moment the boat cast off. There is always a first row."""

    t: Floats
    x: Floats
    y: Floats
    yaw: Floats
    east_mps: Floats
    north_mps: Floats
    energy_j: Floats
    aground: Floats  # 1 or 0

    @property
    def speed(self) -> Floats:
        return np.hypot(self.east_mps, self.north_mps)

    @property
    def course(self) -> Floats:
        return np.arctan2(self.north_mps, self.east_mps)

    def time_where(self, condition: ArrayLike) -> float:
        return float(np.asarray(condition)[1:] @ np.diff(self.t))

    def rows_near(self, line: Segment, reach_m: float) -> NDArray[np.intp]:
        """In order: every row that a step within `reach_m` of the line ends at, and some more."""
        x, y, radius = self._blocks
        along, left = offsets(x - line.x0, y - line.y0, line.direction)
        beyond = np.abs(along - line.length / 2) - line.length / 2
        blocks = np.flatnonzero(np.maximum(np.abs(left), beyond) <= radius + reach_m)
        rows = (_BLOCK_ROWS * blocks[:, None] + np.arange(_BLOCK_ROWS)).ravel()
        return np.asarray(rows[rows < len(self.t)])

    @cached_property
    def _blocks(self) -> tuple[Floats, Floats, Floats]:
        """Circles that each hold a block of steps, so that a long survey is not searched for every line."""
        firsts = np.arange(0, len(self.t), _BLOCK_ROWS)
        centres = np.maximum(firsts - 1, 0)
        own = np.repeat(centres, _BLOCK_ROWS)[: len(self.t)]
        radius = np.maximum.reduceat(np.hypot(self.x - self.x[own], self.y - self.y[own]), firsts)
        return self.x[centres], self.y[centres], radius

    def write_csv(self, path: Path, frame: LocalFrame) -> None:
        to_geographic: Any = frame.to_geographic  # which takes arrays as well
        latitude, longitude = to_geographic(self.x, self.y)
        columns = {
            "t_s": (self.t, "%.3f"),
            "x_m": (self.x, "%.3f"),
            "y_m": (self.y, "%.3f"),
            "heading_deg": (_compass(self.yaw), "%.3f"),
            "speed_mps": (self.speed, "%.3f"),
            "course_deg": (_compass(self.course), "%.3f"),
            "lat": (latitude, "%.8f"),
            "lon": (longitude, "%.8f"),
            "energy_j": (self.energy_j, "%.0f"),
        }
        values, formats = zip(*columns.values(), strict=True)
        np.savetxt(path, np.column_stack(values), formats, ",", header=",".join(columns), comments="")


def offsets(east: Floats, north: Floats, direction: float | Floats) -> tuple[Floats, Floats]:
    """Along a direction, and to the left of it."""
    cos, sin = np.cos(direction), np.sin(direction)
    return east * cos + north * sin, north * cos - east * sin


def _compass(angles: Floats) -> Floats:
    """Rounded first, so that nothing is printed as 360."""
    return np.round(90.0 - np.degrees(angles), 3) % 360.0
