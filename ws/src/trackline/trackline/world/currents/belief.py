"""The current as the boat believes it to be: the forecast plus a Gaussian process."""

import math

import numpy as np

from trackline.compiled import Floats
from trackline.world.currents.field import CurrentField, current_field
from trackline.world.currents.flow import Flow, add_field
from trackline.world.currents.model import CurrentModel

_STEP_S = 900.0  # between the steps of a field, unless that makes too many
# The forecast may hold finer detail than the process can, and costs far less to look up.
_FORECAST_NODES, _MAX_FORECAST_STEPS = 48, 32
_ERROR_NODES, _MAX_ERROR_STEPS = 20, 5
_FORGOTTEN = 3.0  # memories


class Process:
    """The forecast's error. Points are rows of x, y and time. East and north are independent, and alike."""

    def __init__(self, model: CurrentModel) -> None:
        self._model, table = model, np.array(model.samples, np.float64).reshape(-1, 6)
        self._points = table[:, [1, 2, 0]]
        self._parts = self._covariances(self._points, self._points)
        noise = np.diag(table[:, 5] + model.noise_variance)
        self._precision = np.linalg.inv(self._parts[0] + self._parts[1] + noise)
        self._weights = self._precision @ table[:, 3:5]

    def mean(self, points: Floats) -> Floats:
        return self._covariance(points, self._points) @ self._weights

    def variance(self, points: Floats) -> Floats:
        across = self._covariance(points, self._points)
        explained: Floats = ((across @ self._precision) * across).sum(axis=1)
        return (self._model.broad_variance + self._model.local_variance - explained).clip(0.0)

    def covariance(self, points: Floats) -> Floats:
        across = self._covariance(points, self._points)
        return self._covariance(points, points) - across @ self._precision @ across.T

    def slopes(self) -> Floats:
        """Of the log marginal likelihood, by the logarithms of both variances, the length and the noise."""
        broad, local, squared_lengths = self._parts
        surprise = 0.5 * self._weights @ self._weights.T - self._precision
        changes = broad, local, local * squared_lengths, self._model.noise_variance * np.eye(len(broad))
        return np.array([(surprise * change).sum() for change in changes])

    def _covariance(self, first: Floats, second: Floats) -> Floats:
        broad, local, _ = self._covariances(first, second)
        return broad + local

    def _covariances(self, first: Floats, second: Floats) -> tuple[Floats, Floats, Floats]:
        """Of the part that is the same everywhere, and of the rest; and how many lengths apart, squared."""
        model = self._model
        east, north, later = (np.subtract.outer(first[:, axis], second[:, axis]) for axis in range(3))
        fading, apart = np.exp(-0.5 * (later / model.memory_s) ** 2), (east**2 + north**2) / model.length_m**2
        return model.broad_variance * fading, model.local_variance * fading * np.exp(-0.5 * apart), apart


def is_forgotten(age_s: float, model: CurrentModel) -> bool:
    return abs(age_s) > _FORGOTTEN * model.memory_s


class Belief:
    """Points are rows of map x, map y and the time on the boat's clock."""

    def __init__(self, forecast: Flow | None, model: CurrentModel) -> None:
        self._forecast, self._model = forecast or Flow(), model
        self._process = Process(model)

    def at(self, points: Floats) -> tuple[Floats, Floats]:
        """The mean velocity at each point, and the variance of either component."""
        return self._forecast_at(points) + self._process.mean(points), self._process.variance(points)

    def draws(self, points: Floats, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The mean velocities, and that many joint draws of them."""
        values, vectors = np.linalg.eigh(self._process.covariance(points))
        mean = self._forecast_at(points) + self._process.mean(points)
        root = vectors * np.sqrt(values.clip(0.0))
        return mean, mean + root @ rng.standard_normal((count, len(points), 2))

    def field(self, low: Floats, high: Floats, first_s: float, last_s: float) -> CurrentField:
        """The mean, between those south-west and north-east corners."""
        points, shape = _lattice(low, high, _FORECAST_NODES, first_s, last_s, _MAX_FORECAST_STEPS)
        velocity = self._forecast_at(points)
        if self._model.samples:
            last_s = min(last_s, first_s + _FORGOTTEN * self._model.memory_s)
            coarse, coarse_shape = _lattice(low, high, _ERROR_NODES, first_s, last_s, _MAX_ERROR_STEPS)
            add_field(_as_field(self._process.mean(coarse), coarse, coarse_shape), points, velocity)
        return _as_field(velocity, points, shape)

    def _forecast_at(self, points: Floats) -> Floats:
        return self._forecast.along(points - (0.0, 0.0, self._model.epoch_s))


def _lattice(
    low: Floats, high: Floats, nodes: int, first_s: float, last_s: float, max_steps: int
) -> tuple[Floats, tuple[int, ...]]:
    cell_m = float((high - low).max()) / (nodes - 1)
    x, y = (low[i] + cell_m * np.arange(math.ceil((high[i] - low[i]) / cell_m) + 1) for i in (0, 1))
    times = np.linspace(first_s, last_s, min(math.ceil((last_s - first_s) / _STEP_S) + 2, max_steps))
    t, north, east = np.meshgrid(times, y, x, indexing="ij")
    return np.column_stack([east.ravel(), north.ravel(), t.ravel()]), t.shape


def _as_field(velocity: Floats, points: Floats, shape: tuple[int, ...]) -> CurrentField:
    times, (west, south, _) = points[:, 2].reshape(shape)[:, 0, 0], points[0]
    return current_field(velocity.reshape(*shape, 2), times, west, south, points[1, 0] - west)
