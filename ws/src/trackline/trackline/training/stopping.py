"""Q-learning of the stopping policies from recorded searches (Grogan 3.3.1 and 3.3.2).

Going on is always what was recorded, so the learning is off-policy, and the reward for a step is how much
sooner it lets the boat arrive.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trackline.compiled import Flags, Floats, Ints
from trackline.planning.lattice.stopping import (
    BINS,
    DURATION,
    EXPANSIONS,
    LAYERS,
    TABLE_FEATURES,
    Network,
    Policy,
    StoppingTable,
    Trained,
    cells_of,
    network_features,
    table_features,
)

RATES = (3e4, 1e5, 3e5, 1e6, 3e6)  # expansions in each second of waiting; a boat takes the nearest
_CELLS = BINS**TABLE_FEATURES
_PRIOR_VISITS = 10.0
_TABLE_SWEEPS = 100
_LEARNING_RATE = 5e-3
_BATCHES, _PASSES = (256, 1024, 4096), 20  # larger batches settle the weights, as a falling rate would
_LOOK_AHEAD = 0.9  # the lambda of Q(lambda)
# Early steps save tens of seconds, and an error there changes no choice. Left whole, they would take all of
# the network's attention from the steps that only just pay.
_LARGEST_SAVING_S = 2.0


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


def trained_on(profiles: Profiles, rate: float, seed: int) -> Trained:
    rewards = -np.diff(profiles.arrivals_s(rate), axis=1, append=0.0) * profiles.has_choice
    return Trained(rate, _table(profiles, rewards), _network(profiles, rewards, seed))


def _targets(profiles: Profiles, rewards: Floats, values: Floats, look_ahead: float) -> Floats:
    """For each choice: its reward, and then the better of stopping and of going on."""
    later = np.zeros(rewards.shape)
    later[profiles.has_choice] = values
    targets = np.zeros(rewards.shape)
    for step in range(rewards.shape[1] - 2, -1, -1):
        going_on = look_ahead * targets[:, step + 1] + (1.0 - look_ahead) * later[:, step + 1]
        targets[:, step] = rewards[:, step] + np.where(later[:, step + 1] > 0, going_on, 0.0)
    return targets[profiles.has_choice]


def _table(profiles: Profiles, rewards: Floats) -> StoppingTable:
    """Each sweep sets a cell to the mean of its targets. One seldom seen leans on its first two features."""
    features = table_features(profiles.now, profiles.before)[profiles.has_choice]
    edges = np.quantile(features, np.arange(1, BINS) / BINS, axis=0).T
    cells, values = cells_of(edges, features), np.zeros(_CELLS)
    visits = np.bincount(cells, minlength=_CELLS).reshape(BINS**2, -1)
    for _ in range(_TABLE_SWEEPS):
        sums = np.bincount(cells, _targets(profiles, rewards, values[cells], 0.0), _CELLS).reshape(
            visits.shape
        )
        priors = sums.sum(axis=1, keepdims=True) / np.maximum(visits.sum(axis=1, keepdims=True), 1)
        values = ((sums + _PRIOR_VISITS * priors) / (visits + _PRIOR_VISITS)).ravel()
    return StoppingTable(edges, values > 0)


def _network(profiles: Profiles, rewards: Floats, seed: int) -> Network:
    """Each pass replays every experience in a new random order, toward targets from the pass before."""
    from sklearn.neural_network import MLPRegressor

    features = network_features(profiles.now, profiles.before)[profiles.has_choice]
    middle, spread = features.mean(axis=0), features.std(axis=0) + 1e-9
    inputs, values = (features - middle) / spread, np.ones(len(features))
    random = np.random.RandomState(seed)
    model = MLPRegressor(
        hidden_layer_sizes=LAYERS[1:-1],
        activation="tanh",
        learning_rate_init=_LEARNING_RATE,
        random_state=random,
    )
    for batch in _BATCHES:
        model.set_params(batch_size=min(batch, len(inputs)))
        for _ in range(_PASSES):
            targets = _targets(profiles, rewards, values, _LOOK_AHEAD)
            values = model.partial_fit(inputs, np.minimum(targets, _LARGEST_SAVING_S)).predict(inputs)
    (first, *weights), (offset, *biases) = model.coefs_, model.intercepts_
    return Network((first / spread[:, None], *weights), (offset - middle / spread @ first, *biases))
