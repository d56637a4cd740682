"""Recorded searches, and how each way of stopping would have fared in them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trackline.compiled import Flags, Floats, Ints
from trackline.planning.lattice.stopping import DURATION, EXPANSIONS, Policy, Trained


class Times(NamedTuple):
    """Means, in seconds."""

    computing: float
    sailing: float

    @property
    def total(self) -> float:
        return self.computing + self.sailing


class Profiles:
    """Arrays are by episode and step. A profile that is shorter than the longest repeats its last row."""

    def __init__(self, profiles: Sequence[Floats]) -> None:
        steps = max(map(len, profiles)) + 1
        self.now = np.stack([np.pad(rows, ((0, steps - len(rows)), (0, 0)), "edge") for rows in profiles])
        self.before = np.concatenate([self.now[:, :1], self.now[:, :-1]], axis=1)
        self.has_choice: Flags = np.arange(steps) < np.array([len(rows) - 1 for rows in profiles])[:, None]

    def arrivals_s(self, rate: float) -> Floats:
        """When the boat would arrive, if the search stopped at each step."""
        return self.now[..., EXPANSIONS] / rate + self.now[..., DURATION]

    def under(self, policy: Policy, rate: float) -> Times:
        return self._stopping_at((policy(self.now, self.before) & self.has_choice).argmin(axis=1), rate)

    def ideal(self, rate: float) -> Times:
        """Knowing each search's future."""
        return self._stopping_at(self.arrivals_s(rate).argmin(axis=1), rate)

    def best_fixed(self, rate: float) -> Times:
        """The one number of steps after the first plan that does best over these very episodes."""
        step = self.arrivals_s(rate).mean(axis=0).argmin()
        return self._stopping_at(np.full(len(self.now), step), rate)

    def compared(self, trained: Trained, rate: float) -> dict[str, Times]:
        """The rows of the paper's table 4.1."""
        return {
            "ideal": self.ideal(rate),
            "network": self.under(trained.network, rate),
            "table": self.under(trained.table, rate),
            "best fixed": self.best_fixed(rate),
        }

    def _stopping_at(self, steps: Ints, rate: float) -> Times:
        rows = self.now[np.arange(len(steps)), steps]
        return Times(float(rows[:, EXPANSIONS].mean()) / rate, float(rows[:, DURATION].mean()))
