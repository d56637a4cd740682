"""Training with a learning curve, and the fixed radius to measure it against."""

from collections.abc import Iterator

import numpy as np

from trackline.planning.waypoints.boat import Boat
from trackline.planning.waypoints.judge import Judge, untrained
from trackline.planning.waypoints.paths import trial_paths
from trackline.planning.waypoints.rollout import mean_frechet_m
from trackline.planning.waypoints.training import Training

_PATHS = 60
_MARKS = (0.01, 0.02, 0.04, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0)  # shares of the episodes
_FIXED_RADII = np.arange(0.6, 2.05, 0.1)


class Practice:
    def __init__(self, boat: Boat, seed: int) -> None:
        self._boat, self._seed = boat, seed
        for_paths, for_training = np.random.default_rng(seed).spawn(2)
        self._paths = trial_paths(for_paths, _PATHS, boat.radius_m)
        self._training = Training(boat, for_training)
        self.table = untrained()
        self.curve = [(0, self._distance_m(Judge(self.table, boat.radius_m)))]

    def stages(self, episodes: int) -> Iterator[int]:
        """Trains, giving the number of episodes done after each hundredth."""
        done = 0
        for hundredths in range(1, 101):
            more = episodes * hundredths // 100 - done
            self._training.run(more)
            done += more
            if hundredths / 100 in _MARKS:
                self.table = self._training.table()
                self.curve.append((done, self._distance_m(Judge(self.table, self._boat.radius_m))))
            yield done

    def best_radius(self) -> tuple[float, float]:
        """The acceptance radius that does best on the same paths, and its mean distance."""
        radii = (_FIXED_RADII * self._boat.radius_m).tolist()
        distances = [self._distance_m(Judge(self.table, self._boat.radius_m, radius)) for radius in radii]
        return radii[int(np.argmin(distances))], min(distances)

    def _distance_m(self, judge: Judge) -> float:
        return mean_frechet_m(self._boat, judge, self._paths, np.random.default_rng(self._seed))
