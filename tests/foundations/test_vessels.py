import math

import numpy as np
import pytest

from trackline.formats.vessel_file import load_vessel
from trackline.planning.pacing import best_speed, next_speed, radius_in_current
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import Reckoning, model_of, power_w, step
from trackline.vessel.envelope import envelope_of

CWORKER, LUTRA = load_vessel("cworker4")[0], load_vessel("lutra")[0]


def settled(vessel, throttle, rudder, dt=0.05):
    boat, model = Motion(), model_of(vessel)
    for _ in range(round(200 / dt)):
        boat = step(model, boat, throttle, rudder, Departure(), dt)
    return boat


@pytest.mark.parametrize(("throttle", "speed"), [(1.0, 2.75), (0.5, 1.73), (0.25, 1.09), (-1.0, 0.0)])
def test_the_c_worker_makes_its_published_speeds(throttle, speed):
    assert settled(CWORKER, throttle, 0.0).surge == pytest.approx(speed, abs=0.01)


def test_the_c_worker_turns_as_published():
    boat = settled(CWORKER, 1.0, 1.0)
    assert (boat.surge, boat.yaw_rate) == pytest.approx((2.62, -0.493), abs=0.005)
    assert power_w(CWORKER, boat) == pytest.approx(8948.4 + 300)


def test_the_lutra_balances_thrust_and_drag_goes_astern_and_slides_outward():
    speed = settled(LUTRA, 1.0, 0.0).surge
    assert 3 * speed + 6 * speed**2 == pytest.approx(28, rel=1e-3)
    assert settled(LUTRA, -1.0, 0.0).surge < -1
    turning = settled(LUTRA, 0.5, 0.3)
    assert turning.yaw_rate < 0 < turning.sway
    assert turning.port > turning.starboard


@pytest.mark.parametrize("vessel", [CWORKER, LUTRA])
def test_the_controllers_long_steps_agree_with_the_simulators(vessel):
    fine, coarse = settled(vessel, 0.6, 0.3), settled(vessel, 0.6, 0.3, dt=1 / 3)
    assert coarse[3:6] == pytest.approx(fine[3:6], abs=0.01)


def test_speed_over_the_ground_allows_for_the_current():
    envelope = envelope_of(CWORKER)
    top = envelope.top_speed_mps
    assert best_speed(envelope, 1.0, 0.0, np.pi) == pytest.approx(top - 1)
    assert best_speed(envelope, 1.0, 0.0, np.pi / 2) == pytest.approx(np.sqrt(top**2 - 1))
    assert best_speed(envelope, 3.0, 0.0, np.pi) == best_speed(envelope, 3.0, 0.0, np.pi / 2) == 0
    assert radius_in_current(envelope, 8.0, 2.0, 0.0) == 8 < radius_in_current(envelope, 8.0, 2.0, 0.8)


def test_plans_ask_only_for_what_the_boat_can_do():
    envelope = envelope_of(CWORKER)
    assert 0 < next_speed(envelope, (0.0, 0.0), 0.0, 0.0, 0.0, 2.0, 1.0) < 1
    assert next_speed(envelope, (0.0, 0.0), 0.0, 0.0, 1.0, 0.0, 1.0) > 0.9  # it has no brakes
    assert next_speed(envelope, (0.0, 0.0), 0.0, 1 / 8, 2.0, 2.0, 1.0) == pytest.approx(2)
    assert next_speed(envelope, (0.0, 0.0), 0.0, 1 / 3, 2.0, 2.0, 1.0) == -1


def test_hulls_state_their_abilities():
    drives = [load_vessel(name)[0].drive for name in ("cworker4", "lutra", "skiff")]
    abilities = [(drive.goes_astern, drive.turns_on_the_spot) for drive in drives]
    assert abilities == [(False, False), (True, True), (True, False)]


@pytest.mark.parametrize(("throttle", "turn"), [(0.5, -1), (0.0, 0), (-0.5, 1)])
def test_an_outboard_steers_by_its_thrust_and_the_other_way_astern(throttle, turn):
    reckoning = Reckoning(model_of(load_vessel("skiff")[0]))
    reckoning.steer(throttle, 0.5)
    boat = reckoning.advance(20.0)
    assert (np.sign(boat.surge), np.sign(boat.yaw_rate)) == (np.sign(throttle), turn)


@pytest.mark.parametrize(("thrust", "torque"), [(40.0, 30.0), (-40.0, 30.0), (60.0, -10.0)])
def test_an_outboards_controls_give_the_thrust_and_torque(thrust, torque):
    throttle, rudder = load_vessel("skiff")[0].drive.controls_for(thrust, torque)
    push, angle = 250 * throttle * (1 if throttle > 0 else 0.6), math.radians(60 * rudder)
    assert (push * math.cos(angle), -1.2 * push * math.sin(angle)) == pytest.approx((thrust, torque))
