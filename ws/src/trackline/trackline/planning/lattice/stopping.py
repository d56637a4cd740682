"""When to stop thinking and sail (Grogan 3.3).

A policy is given the search's snapshot and the one a step before, and says whether to go on. A learnt one
holds the time that it expects to save by another step; stopping saves nothing.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trackline.compiled import Flags, Floats, Ints

STEP_EXPANSIONS = 10_000
BINS, TABLE_FEATURES = 5, 6
LAYERS = (12, 10, 10, 1)
# Columns of a snapshot.
EXPANSIONS, DURATION, COST, FIRST_ESTIMATE, INFLATION, BOUND, OPEN, INCONSISTENT, CLOSED = range(9)

Policy = Callable[[Floats, Floats], Flags]  # the last axis is the snapshot's


def table_features(now: Floats, before: Floats) -> Floats:
    lists = [OPEN, INCONSISTENT]
    return np.concatenate([now[..., [EXPANSIONS, BOUND, *lists]], (now - before)[..., lists]], axis=-1)


def network_features(now: Floats, before: Floats) -> Floats:
    """The paper's twelve. Those that range over powers of ten are taken as logarithms."""
    counts = np.concatenate([now[..., [EXPANSIONS]], now[..., OPEN:], (now - before)[..., OPEN:]], axis=-1)
    excess = now[..., [INFLATION, BOUND]] - 1.0
    # Costs and times are nearly in proportion, and what differs between them is what tells.
    cost, estimate = now[..., COST], now[..., FIRST_ESTIMATE]
    times = np.stack([now[..., DURATION], cost - estimate, cost - now[..., DURATION]], axis=-1)
    return np.concatenate([np.arcsinh(counts / 1000.0), np.log(excess + 0.1), np.arcsinh(times)], axis=-1)


def cells_of(edges: Floats, features: Floats) -> Ints:
    bins = (features[..., None] > edges).sum(axis=-1)
    cells: Ints = bins @ BINS ** np.arange(TABLE_FEATURES - 1, -1, -1)
    return cells


@dataclass(frozen=True, eq=False)
class StoppingTable:
    edges: Floats  # between the bins of each feature
    goes_on: Flags  # for each cell

    def __call__(self, now: Floats, before: Floats) -> Flags:
        return self.goes_on[cells_of(self.edges, table_features(now, before))]


@dataclass(frozen=True, eq=False)
class Network:
    """The scaling of the inputs is folded into the first layer."""

    weights: tuple[Floats, ...]
    biases: tuple[Floats, ...]

    def __call__(self, now: Floats, before: Floats) -> Flags:
        values = network_features(now, before)
        for weights, biases in zip(self.weights[:-1], self.biases[:-1], strict=True):
            values = np.tanh(values @ weights + biases)
        saving: Floats = (values @ self.weights[-1] + self.biases[-1])[..., 0]
        return saving > 0


class Trained(NamedTuple):
    """For a search that makes this many expansions in each second that the boat waits."""

    expansions_per_s: float
    table: StoppingTable
    network: Network


def until(expansions: float) -> Policy:
    return lambda now, _: now[..., EXPANSIONS] < expansions


def nearest(trained: Sequence[Trained], expansions_per_s: float) -> Trained:
    return min(trained, key=lambda one: abs(math.log(one.expansions_per_s / expansions_per_s)))


def chosen(name: str, trained: Sequence[Trained], expansions_per_s: float) -> Policy:
    """With nothing trained, a search goes on to the best plan."""
    if name == "first":
        return until(0)
    if name == "best" or not trained:
        return until(math.inf)
    one = nearest(trained, expansions_per_s)
    return one.table if name == "table" else one.network
