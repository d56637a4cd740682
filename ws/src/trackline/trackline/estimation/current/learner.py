"""Keeps the Gaussian process fitted and small, at the same cost for every sample."""

from dataclasses import replace

import numpy as np

from trackline.compiled import Floats
from trackline.world.currents.belief import Process, is_forgotten
from trackline.world.currents.model import CurrentModel, CurrentSample

MAX_SAMPLES = 100
_FITTED = ("broad_variance", "local_variance", "length_m", "noise_variance")
# Of each one's logarithm. A straight track says little about most of them, so a prior holds them.
_PRIOR_SIGMAS = np.array([1.5, 1.5, 0.7, 1.5])
_REACH = 4.0  # sigmas
_SMALLEST_STEP, _LARGEST_STEP = 0.02, 0.4


class Learner:
    def __init__(self, untaught: CurrentModel) -> None:
        self.model = untaught
        self._prior = _logarithms(untaught)
        self._steps, self._signs = np.full(len(_FITTED), 0.5 * _LARGEST_STEP), np.zeros(len(_FITTED))

    def add(self, error: CurrentSample) -> None:
        model = self.model
        samples = [s for s in model.samples if not is_forgotten(error.time_s - s.time_s, model)] + [error]
        if len(samples) > MAX_SAMPLES:
            samples = _thinned(samples, model)
        self.model = self._refitted(replace(model, time_s=error.time_s, samples=tuple(samples)))

    def _refitted(self, model: CurrentModel) -> CurrentModel:
        """One step of Rprop up the marginal likelihood. A whole fit would take twenty times as long."""
        values = _logarithms(model)
        signs = np.sign(Process(model).slopes() - (values - self._prior) / _PRIOR_SIGMAS**2)
        growth = np.where(signs * self._signs < 0, 0.5, 1.2)
        self._steps, self._signs = (growth * self._steps).clip(_SMALLEST_STEP, _LARGEST_STEP), signs
        reach = _REACH * _PRIOR_SIGMAS
        values = (values + signs * self._steps).clip(self._prior - reach, self._prior + reach)
        return replace(model, **dict(zip(_FITTED, np.exp(values).tolist(), strict=True)))


def _logarithms(model: CurrentModel) -> Floats:
    return np.log([getattr(model, name) for name in _FITTED])


def _thinned(samples: list[CurrentSample], model: CurrentModel) -> list[CurrentSample]:
    """One fewer: the neighbours that the kernel can least tell apart are averaged, older ones first."""
    table = np.array(samples)
    gaps = np.linalg.norm(np.diff(table[:, :3], axis=0) / (model.memory_s, *[model.length_m] * 2), axis=1)
    ages = np.abs(table[-1, 0] - table[1:, 0]) / model.memory_s
    i = int(np.argmin(gaps / (1.0 + 4.0 * ages)))
    weights = 1.0 / table[i : i + 2, 5]
    time_s, x, y, east, north = np.average(table[i : i + 2, :5], axis=0, weights=weights).tolist()
    merged = CurrentSample(time_s, x, y, east, north, 1.0 / float(weights.sum()))
    return [*samples[:i], merged, *samples[i + 2 :]]
