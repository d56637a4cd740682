"""The gauge, the Gaussian process, and what the controller takes from them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel

from trackline.control.controller import Controller
from trackline.estimation.current.estimator import MAX_SAMPLES, DisturbanceEstimator, Learner
from trackline.formats.vessel_file import load_vessel
from trackline.links.nmea.receiver import Receiver
from trackline.links.nmea.sentences import checksum
from trackline.messages import (
    CurrentEstimate,
    HelmCommand,
    HelmStatus,
    Odometry,
    PilotingMode,
    ReferenceUpdate,
)
from trackline.sensors import WaterQuantity, WaterSample
from trackline.settings import Settings, TransitSettings
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step
from trackline.world.currents.belief import Belief, Process
from trackline.world.currents.flow import Flow
from trackline.world.currents.model import CurrentModel, CurrentSample, untaught

VESSEL = load_vessel("lutra")[0]
CURRENT = (0.3, -0.2)


def estimates(forecast=None, drag=1.0, sensor=False, mode=PilotingMode.MANUAL):
    """From a minute of gentle turning in CURRENT."""
    estimator = DisturbanceEstimator(TransitSettings(always_learn=True), VESSEL, forecast)
    estimator.on_helm_status(HelmStatus(0.0, mode, ""))
    estimator.gauge.on_helm_command(HelmCommand(0.0, 0.5, 0.002))
    boat, news = Motion(), []
    for t in np.arange(0.0, 60.0, 0.25).tolist():
        boat = step(model_of(VESSEL), boat, 0.5, 0.002, Departure(1.0, drag, 1.0, 0.0, *CURRENT), 0.25)
        if sensor:
            estimator.gauge.on_water(WaterSample(t, "log", WaterQuantity.SPEED, boat.surge))
        news += estimator.on_odometry(Odometry(t, boat.x, boat.y, boat.yaw, 0.0, 0.0, boat.yaw_rate))
    return [each for each in news if isinstance(each, CurrentEstimate)]


def miss(estimate):
    return math.dist((estimate.east_mps, estimate.north_mps), CURRENT)


def test_the_current_is_learnt_with_no_forecast_and_nothing_is_said_before():
    told = estimates()
    assert told[0].time_s >= 20
    assert miss(told[-1]) < 0.01


def test_a_wrong_forecast_is_served_first_and_then_corrected():
    first, *_, last = estimates(Flow(0.0, 0.1))
    assert (first.east_mps, first.north_mps, first.variance) == pytest.approx((0.0, 0.1, 0.04))
    assert miss(last) < 0.01
    assert last.variance < 0.03**2


def test_a_speed_sensor_keeps_a_foul_hull_from_reading_as_current():
    assert miss(estimates(drag=1.5)[-1]) > 0.15
    assert miss(estimates(drag=1.5, sensor=True)[-1]) < 0.01


def test_nothing_is_learnt_in_standby():
    assert estimates(mode=PilotingMode.STANDBY) == []


def test_it_stays_small_follows_the_tide_and_forgets():
    tide, rng = Flow(peak_east_mps=0.5), np.random.default_rng(0)
    learner = Learner(untaught(TransitSettings(), 0.0, 0.0))
    for t in np.linspace(-0.3 * tide.period_s, 0.5 * tide.period_s, 150).tolist():
        learner.add(CurrentSample(t, 300 * math.sin(t / 500), 0.0, *rng.normal(tide.at(t), 0.02), 0.02**2))
    assert len(learner.model.samples) <= MAX_SAMPLES
    assert learner.model.samples[0].time_s > t - 30_000
    mean, variance = Belief(None, learner.model).at(np.array([[0, 0, t], [0, 0, t + 43_200]]))
    assert mean == pytest.approx(np.array([[-0.5, 0.0], [0.0, 0.0]]), abs=0.03)
    assert variance[0] < 0.03**2 < 0.1**2 < variance[1]


def test_a_field_is_the_forecast_on_its_own_clock_plus_what_was_learnt():
    model = replace(
        untaught(TransitSettings(), 0.0, 1000.0), samples=(CurrentSample(1000, 0, 0, 0, 0.2, 1e-6),)
    )
    field = Belief(Flow(peak_east_mps=0.5, period_s=400), model).field(
        np.zeros(2), np.full(2, 100), 1000, 1200
    )
    assert field.velocity[0, 0, 0] == pytest.approx([0.5, 0.2], abs=0.01)
    assert field.velocity[-1, 0, 0] == pytest.approx([-0.5, 0.2], abs=0.01)


@pytest.mark.parametrize(("told_s", "expected"), [(100.0, (0.4, 0.1)), (50.0, (0.0, 0.0))])
def test_the_controller_starts_from_a_fresh_estimate_and_then_trusts_its_window(told_s, expected):
    controller = Controller(Settings().controller, VESSEL)
    controller.step(Odometry(100.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))
    controller.on_current(CurrentEstimate(told_s, 0.4, 0.1, 0.01))
    verdict = controller.update_reference(ReferenceUpdate(1, 101.0))
    assert (verdict.drift_east_mps, verdict.drift_north_mps) == pytest.approx(expected)
    for tick in range(1001, 1061):
        controller.on_current(CurrentEstimate(tick / 10, 0.4, 0.1, 0.01))
        _, status = controller.step(Odometry(tick / 10, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))
    assert (status.drift_east_mps, status.drift_north_mps) == (0.0, 0.0)


@pytest.mark.parametrize("body", ["VWVHW,,T,,M,3.6,N,,K", "VWVHW,,T,,M,,N,6.6672,K"])
def test_a_speed_log_is_read_from_nmea(body):
    (sample,) = Receiver(Settings().nmea).on_lines(1.0, [f"${body}*{checksum(body)}"])
    assert (sample.quantity, sample.value) == (WaterQuantity.SPEED, pytest.approx(1.852))


def test_the_process_agrees_with_scikit_learn():
    table = np.random.default_rng(1).uniform(0.1, 1.0, (30, 6)) * (300, 200, 200, 1, 1, 0.01)
    model = CurrentModel(0.0, 0.0, 0.2, 0.1, 70.0, 0.003, 900.0, tuple(CurrentSample(*row) for row in table))
    broad, local = RBF([1e9, 1e9, 900.0], "fixed"), RBF([70.0, 70.0, 900.0])
    kernel = ConstantKernel(0.2) * broad + ConstantKernel(0.1) * local + WhiteKernel(0.003)
    theirs = GaussianProcessRegressor(kernel, alpha=table[:, 5], optimizer=None)
    theirs.fit(table[:, [1, 2, 0]], table[:, 3:5])
    ours, points = Process(model), table[:9, :3] + 5.0
    mean, covariance = theirs.predict(points, return_cov=True)
    assert ours.mean(points) == pytest.approx(mean)
    assert ours.covariance(points) == pytest.approx(covariance[..., 0] - 0.003 * np.eye(9))
    assert ours.variance(points) == pytest.approx(ours.covariance(points).diagonal())
    slopes = theirs.log_marginal_likelihood(kernel.theta, eval_gradient=True)[1]
    assert ours.slopes() == pytest.approx([*slopes[:2], slopes[2] + slopes[3], slopes[5]])
