"""The disturbance estimator: the boat's motion in; the current here, and a model of it everywhere, out."""

import math
from dataclasses import replace

import numpy as np

from trackline.estimation.current.gauge import Gauge
from trackline.estimation.current.learner import Learner
from trackline.messages import CurrentEstimate, HelmStatus, Odometry, PilotingMode
from trackline.settings import TransitSettings
from trackline.tasks.mission import Orders
from trackline.timing import EVERY_SECOND_S
from trackline.vessel.description import Vessel
from trackline.world.currents.belief import Belief
from trackline.world.currents.flow import Flow
from trackline.world.currents.model import CurrentModel, CurrentSample, is_always_needed, untaught

_MODEL_PERIOD_S = 10.5  # a little over a stride, so that it is seldom told twice for one


class CurrentEstimator:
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
