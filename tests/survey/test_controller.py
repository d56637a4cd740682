import math

import numpy as np
import pytest

from survey.worlds import run, site_of, survey, world
from trackline.control.controller import Controller
from trackline.control.disturbance import DriftFilter
from trackline.geometry.trajectory import Trajectory
from trackline.messages import HelmCommand, Odometry, ReferenceUpdate
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

SITE = site_of()
EASTWARD = Trajectory(np.array([[0.0, 0, 0, 0, 0, 2, 2, 30]]))


def controller_at(y, yaw=0.0):
    controller = Controller(SITE.settings.controller, SITE.vessel)
    controller.step(Odometry(0.0, 0.0, y, yaw, 2 * math.cos(yaw), 2 * math.sin(yaw), 0.0))
    return controller, controller.update_reference(ReferenceUpdate(7, 1.0, EASTWARD))


def test_on_the_plan_the_next_one_starts_exactly_on_it():
    _, verdict = controller_at(0.2)
    assert (verdict.request, verdict.achievable, verdict.start) == (7, True, EASTWARD.at(1.0))


@pytest.mark.parametrize(("y", "yaw"), [(2.0, 0.0), (0.0, 2.0), (5000.0, 0.0)])
def test_off_the_plan_the_next_one_starts_where_the_boat_will_be(y, yaw):
    _, verdict = controller_at(y, yaw)
    assert not verdict.achievable
    assert (verdict.start.x, verdict.start.y) == pytest.approx(
        (2 * math.cos(yaw), y + 2 * math.sin(yaw)), abs=0.6
    )


@pytest.mark.parametrize("y", [1.5, -1.5, 5000.0, -5000.0])
def test_it_steers_toward_the_plan_from_any_distance(y):
    command, status = controller_at(y)[0].step(Odometry(0.1, 0.2, y, 0.0, 2.0, 0.0, 0.0))
    assert command.rudder * y > 0
    assert (status.depth, status.cross_track_m) == (4, pytest.approx(y))


def test_out_of_time_it_answers_from_the_first_depth():
    command, status = controller_at(1.5)[0].step(Odometry(0.1, 0.2, 1.5, 0.0, 2.0, 0.0, 0.0), lambda: True)
    assert status.depth == 1 and command.rudder > 0


@pytest.mark.parametrize(
    ("time_s", "x", "stop"), [(31.0, 60.0, False), (0.1, math.nan, False), (0.1, 0.0, True)]
)
def test_thrust_is_zero_without_a_plan_or_a_position(time_s, x, stop):
    controller, _ = controller_at(0.0)
    controller.update_reference(ReferenceUpdate(8, 1.0, stop=stop))
    command, status = controller.step(Odometry(time_s, x, 0.0, 0.0, 2.0, 0.0, 0.0))
    assert (command.throttle, command.rudder, status.tracking) == (0, 0, False)


def test_there_is_no_verdict_without_odometry():
    assert (
        Controller(SITE.settings.controller, SITE.vessel).update_reference(ReferenceUpdate(1, 1.0)).start
        is None
    )


def test_a_slow_hull_and_a_heading_error_are_not_read_as_current():
    model, boat = model_of(SITE.vessel), Motion()
    estimator = DriftFilter(model, 60.0, True)
    real = Departure(drag=1.4, turn=0.75, rudder_angle=0.01, east=0.3, north=-0.4)
    for tick in range(4000):
        rudder = 0.5 if 300 < tick < 900 else 0.0  # then five minutes with nothing to tell the two apart
        estimator.on_helm_command(HelmCommand(tick / 10, 0.6, rudder))
        boat = step(model, boat, 0.6, rudder, real, 0.1)
        estimator.add(Odometry(tick / 10, boat.x, boat.y, boat.yaw, 0.0, 0.0, boat.yaw_rate))
    assert estimator.drift == pytest.approx((0.3, -0.4), abs=0.04)
    assert estimator.departure.turn == pytest.approx(0.75, abs=0.06)


@pytest.mark.parametrize("vessel", ["cworker4", "lutra"])
def test_a_line_is_held_in_a_cross_current(vessel):
    sailed = run(world(survey((0, 30, 0, 130)), vessel=vessel))
    assert sailed.is_clean
    assert sailed.summary["cross_track"]["rms_m"] <= 0.3


@pytest.mark.parametrize("scale", [0.75, 1.25])
@pytest.mark.parametrize("what", ["thrust", "drag", "turn"])
def test_lines_are_held_by_a_boat_unlike_its_model(what, scale):
    settings = {f"simulation.{what}_scale": scale, "simulation.actuator_delay_s": 0.3}
    sailed = run(world(survey((0, 20, 0, 70), (25, 20, 25, 70)), settings=settings))
    assert sailed.is_clean
    assert sailed.summary["cross_track"]["rms_m"] < 0.5
    assert sailed.summary["duration_s"] < 100
