"""The true track of a run, as columns."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from trackline.compiled import Floats
from trackline.geometry.frame import LocalFrame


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

    def write_csv(self, path: Path, frame: LocalFrame) -> None:
        latitude, longitude = np.transpose(list(map(frame.to_geographic, self.x, self.y)))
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


def _compass(angles: Floats) -> Floats:
    """Rounded first, so that nothing is printed as 360."""
    return np.round(90.0 - np.degrees(angles), 3) % 360.0
