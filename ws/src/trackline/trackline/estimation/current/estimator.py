"""The disturbance estimator: the boat's motion in; the current here, and a model of it everywhere, out."""

import cmath
import math
from dataclasses import replace

import numpy as np

from trackline.compiled import Floats
from trackline.messages import CurrentEstimate, HelmCommand, HelmStatus, Odometry, PilotingMode
from trackline.sensors import WaterQuantity, WaterSample
from trackline.settings import TransitSettings
from trackline.tasks.mission import Orders
from trackline.timing import EVERY_SECOND_S
from trackline.vessel.description import Vessel
from trackline.vessel.dynamics import Reckoning, model_of
from trackline.world.currents.belief import Belief, Process, is_forgotten
from trackline.world.currents.flow import Flow
from trackline.world.currents.model import CurrentModel, CurrentSample, is_always_needed, untaught

_STRIDE_S = 10.0
_LONGEST_SILENCE_S = 2.5
_FASTEST_MPS = 6.0  # anything more is a jump of the fix
_MODEL_DOUBT, _SENSOR_DOUBT = 0.02, 0.01  # shares of the run through the water
_LEAST_SIGMA_M = 0.02
MAX_SAMPLES = 100
_FITTED = ("broad_variance", "local_variance", "length_m", "noise_variance")
# Of each one's logarithm. A straight track says little about most of them, so a prior holds them.
_PRIOR_SIGMAS = np.array([1.5, 1.5, 0.7, 1.5])
_REACH = 4.0  # sigmas
_SMALLEST_STEP, _LARGEST_STEP = 0.02, 0.4
_MODEL_PERIOD_S = 10.5  # a little over a stride, so that it is seldom told twice for one


class Gauge:
    """The run through the water is a speed sensor's while there is one, and otherwise the vessel model's."""

    def __init__(self, vessel: Vessel) -> None:
        self._reckoning = Reckoning(model_of(vessel))
        self._speed: WaterSample | None = None
        self.restart()

    def restart(self) -> None:
        """The next stride is dropped, since the model needs that long to catch up with the boat."""
        self._last: Odometry | None = None
        self._is_settled = False

    def on_helm_command(self, command: HelmCommand) -> None:
        self._reckoning.steer(command.throttle, command.rudder)

    def on_water(self, sample: WaterSample) -> None:
        if sample.quantity == WaterQuantity.SPEED and math.isfinite(sample.value):
            self._speed = sample

    def add(self, odometry: Odometry) -> CurrentSample | None:
        """The mean current of each stride, when it ends."""
        last, self._last = self._last, odometry
        if last is None or not 0 <= odometry.time_s - last.time_s <= _LONGEST_SILENCE_S:
            self._is_settled = False
            self._begin(odometry)
        elif odometry.time_s > last.time_s:
            self._extend(last, odometry)
        if odometry.time_s - self._first.time_s < _STRIDE_S - 1e-6:
            return None
        sample = self._measure(self._first, odometry) if self._is_settled else None
        self._is_settled = True
        self._begin(odometry)
        return sample

    def _begin(self, odometry: Odometry) -> None:
        self._first, self._run, self._doubt_m = odometry, 0j, 0.0

    def _extend(self, last: Odometry, odometry: Odometry) -> None:
        dt = odometry.time_s - last.time_s
        boat = self._reckoning.advance(dt)
        run, doubt = complex(boat.x, boat.y) * cmath.rect(1.0, -0.5 * boat.yaw), _MODEL_DOUBT
        if self._speed is not None and abs(odometry.time_s - self._speed.time_s) <= _LONGEST_SILENCE_S:
            run, doubt = complex(self._speed.value * dt, run.imag), _SENSOR_DOUBT
        self._run += run * cmath.rect(1.0, last.yaw + 0.5 * math.remainder(odometry.yaw - last.yaw, math.tau))
        self._doubt_m += doubt * abs(run)

    def _measure(self, first: Odometry, last: Odometry) -> CurrentSample | None:
        dt = last.time_s - first.time_s
        current = (complex(last.x - first.x, last.y - first.y) - self._run) / dt
        if abs(current) > _FASTEST_MPS:
            return None
        # Each fix ends one stride and begins the next, so its error is counted once.
        doubt_m = math.hypot(last.position_sigma_m, self._doubt_m, _LEAST_SIGMA_M)
        middle = first.time_s + dt / 2, (first.x + last.x) / 2, (first.y + last.y) / 2
        return CurrentSample(*middle, current.real, current.imag, (doubt_m / dt) ** 2)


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


class DisturbanceEstimator:
    """Does nothing until something needs it."""

    def __init__(self, settings: TransitSettings, vessel: Vessel, forecast: Flow | None) -> None:
        self._settings, self._forecast = settings, forecast
        self._learner: Learner | None = None
        self._cast_off_s: float | None = None
        self._is_afloat = False
        self._estimated_s = self._modelled_s = -math.inf
        self.gauge = Gauge(vessel)
        if is_always_needed(settings, forecast):
            self._wake()

    def on_orders(self, orders: Orders) -> None:
        if self._learner is None and orders.mission.needs_current:
            self._wake()

    def on_helm_status(self, status: HelmStatus) -> None:
        """In standby the boat may be tied up, which would read as still water."""
        self._is_afloat = status.mode != PilotingMode.STANDBY
        if not self._is_afloat:
            self.gauge.restart()
        elif self._cast_off_s is None:
            self._cast_off_s, self._modelled_s = status.time_s, -math.inf

    def on_odometry(self, odometry: Odometry) -> list[CurrentEstimate | CurrentModel]:
        if self._learner is None or not odometry.is_finite:
            return []
        now, news = odometry.time_s, list[CurrentEstimate | CurrentModel]()
        measured = self.gauge.add(odometry) if self._is_afloat else None
        if measured is not None:
            self._learner.add(self._less_forecast(measured))
        if measured is not None or abs(now - self._modelled_s) >= _MODEL_PERIOD_S:
            news.append(self._believe(self._learner.model, now))
        is_informed = self._forecast is not None or self._learner.model.samples
        if is_informed and abs(now - self._estimated_s) >= EVERY_SECOND_S:
            self._estimated_s = now
            mean, variance = self._belief.at(np.array([[odometry.x, odometry.y, now]]))
            news.append(CurrentEstimate(now, float(mean[0, 0]), float(mean[0, 1]), float(variance[0])))
        return news

    def _wake(self) -> None:
        self._learner = Learner(untaught(self._settings, 0.0, 0.0))

    def _believe(self, model: CurrentModel, now: float) -> CurrentModel:
        model = replace(model, time_s=now, epoch_s=self._epoch_s(now))
        self._belief, self._modelled_s = Belief(self._forecast, model), now
        return model

    def _epoch_s(self, now: float) -> float:
        return (self._forecast or Flow()).epoch_s(now if self._cast_off_s is None else self._cast_off_s)

    def _less_forecast(self, measured: CurrentSample) -> CurrentSample:
        time_s, x, y, east, north, _ = measured
        expected = (self._forecast or Flow()).here(x, y, time_s - self._epoch_s(time_s))
        return measured._replace(east_mps=east - expected[0], north_mps=north - expected[1])
