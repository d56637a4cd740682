"""A route being followed, and how far along it the boat has come."""

import numpy as np

from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import RoutePoint

_SHORTEST_LEG_S = 0.01


class RouteProgress:
    """Only the route's shape and speeds are used, so a boat that is held up does not race to catch up."""

    def __init__(self, points: tuple[RoutePoint, ...]) -> None:
        table = np.array(points, np.float64)
        self._times, self._places = table[:, 0], table[:, 1:]
        self._legs = np.diff(self._places, axis=0)
        self._lengths = np.hypot(*self._legs.T) + 1e-9
        self._marks = np.append(0.0, np.cumsum(self._lengths))
        self.made_m = 0.0

    @property
    def left_m(self) -> float:
        return float(self._marks[-1]) - self.made_m

    @property
    def speed_mps(self) -> float:
        leg = min(int(np.searchsorted(self._marks, self.made_m, "right")), len(self._legs)) - 1
        return float(self._lengths[leg] / max(self._times[leg + 1] - self._times[leg], _SHORTEST_LEG_S))

    @property
    def pace_mps(self) -> float:
        """Over the whole route."""
        return float(self._marks[-1] / max(self._times[-1] - self._times[0], _SHORTEST_LEG_S))

    def follow(self, boat: TrackPoint, reach_m: float) -> None:
        """Move on to the nearest place within reach, so that a later part that passes close is ignored."""
        offsets = np.array([boat.x, boat.y]) - self._places[:-1]
        along = ((offsets * self._legs).sum(axis=1) / self._lengths).clip(0.0, self._lengths)
        marks = (self._marks[:-1] + along).clip(self.made_m, self.made_m + reach_m)
        x, y = (np.interp(marks, self._marks, values) for values in self._places.T)
        self.made_m = float(marks[np.hypot(x - boat.x, y - boat.y).argmin()])

    def ahead(self, distance_m: float) -> Point:
        x, y = (float(np.interp(self.made_m + distance_m, self._marks, v)) for v in self._places.T)
        return x, y

    def rest(self, start: RoutePoint) -> tuple[RoutePoint, ...]:
        """From the boat, at the same speeds. The next point is skipped if the boat is nearly abeam of it."""
        waits = self._times - np.interp(self.made_m, self._marks, self._times)
        is_ahead = waits > np.append(0.0, 0.3 * np.diff(self._times))
        is_ahead[-1] = True
        later = zip(waits[is_ahead].tolist(), self._places[is_ahead].tolist(), strict=True)
        return start, *(RoutePoint(start.time_s + max(wait, _SHORTEST_LEG_S), *at) for wait, at in later)
