"""The current as the boat believes it to be: the forecast plus a Gaussian process. Slow to import."""

import math
from typing import Any

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel

from trackline.compiled import Floats
from trackline.world.currents.field import CurrentField, current_field
from trackline.world.currents.flow import Flow, add_field
from trackline.world.currents.model import CurrentModel

_EVERYWHERE_M = 1e9
_STEP_S = 900.0  # between the steps of a field, unless that makes too many
# The forecast may hold finer detail than the process can, and costs far less to look up.
_FORECAST_NODES, _MAX_FORECAST_STEPS = 48, 32
_ERROR_NODES, _MAX_ERROR_STEPS = 20, 5
_FORGOTTEN = 3.0  # memories


def kernel_of(model: CurrentModel) -> Any:
    """Over x, y and time. East and north are independent, and share it."""
    broad = RBF([_EVERYWHERE_M, _EVERYWHERE_M, model.memory_s], "fixed")
    local = RBF([model.length_m, model.length_m, model.memory_s])
    return ConstantKernel(model.broad_variance) * broad + ConstantKernel(model.local_variance) * local


def regression(model: CurrentModel, kernel: Any, noise_variance: float) -> Any:
    if not model.samples:
        return GaussianProcessRegressor(kernel, n_targets=2)
    table = np.array(model.samples, np.float64)
    regressor = GaussianProcessRegressor(kernel, alpha=table[:, 5] + noise_variance, optimizer=None)
    return regressor.fit(table[:, [1, 2, 0]], table[:, 3:5])


def is_forgotten(age_s: float, model: CurrentModel) -> bool:
    return abs(age_s) > _FORGOTTEN * model.memory_s


class Belief:
    """Points are rows of map x, map y and the time on the boat's clock."""

    def __init__(self, forecast: Flow | None, model: CurrentModel) -> None:
        self._forecast, self._model = forecast or Flow(), model
        self._process = regression(model, kernel_of(model), model.noise_variance)

    def at(self, points: Floats) -> tuple[Floats, Floats]:
        """The mean velocity at each point, and the variance of either component."""
        error, sigma = self._process.predict(points, return_std=True)
        return self._forecast_at(points) + error.reshape(-1, 2), sigma.reshape(-1, 2)[:, 0] ** 2

    def draws(self, points: Floats, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The mean velocities, and that many joint draws of them."""
        error, covariance = self._process.predict(points, return_cov=True)
        values, vectors = np.linalg.eigh(covariance[..., 0])
        mean = self._forecast_at(points) + error
        root = vectors * np.sqrt(values.clip(0.0))
        return mean, mean + root @ rng.standard_normal((count, len(points), 2))

    def field(self, low: Floats, high: Floats, first_s: float, last_s: float) -> CurrentField:
        """The mean, between those south-west and north-east corners."""
        points, shape = _lattice(low, high, _FORECAST_NODES, first_s, last_s, _MAX_FORECAST_STEPS)
        velocity = self._forecast_at(points)
        if self._model.samples:
            last_s = min(last_s, first_s + _FORGOTTEN * self._model.memory_s)
            coarse, coarse_shape = _lattice(low, high, _ERROR_NODES, first_s, last_s, _MAX_ERROR_STEPS)
            add_field(_as_field(self._process.predict(coarse), coarse, coarse_shape), points, velocity)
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
