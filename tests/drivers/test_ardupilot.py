"""The MAVLink driver against its emulator. Arming and modes are the same code through MAVROS."""

import math

import numpy as np
import pytest
from pymavlink.dialects.v20 import ardupilotmega as mav

from drivers.rig import Rig, judge, mavlink_rig, sail, write_world
from trackline.links.ardupilot.mavlink import MavlinkDriver
from trackline.links.ardupilot.options import MavlinkOptions
from trackline.messages import PilotingMode
from trackline.sensors import Battery, ContactReports, Fix, Heading


def sent(rig, kind=None):
    """Since the last look."""
    messages, rig.sent = mav.MAVLink(None).parse_buffer(rig.sent) or [], b""
    return [message for message in messages if kind in (None, message.get_type())]


def orders(rig):
    return [(c.command, c.param1, c.param2) for c in sent(rig, "COMMAND_LONG") if c.command != 511]


HOLD, GUIDED, ARM, DISARM = (176, 1, 4), (176, 1, 15), (400, 1, 0), (400, 0, 0)


@pytest.fixture
def ready(river):
    return mavlink_rig(river).run(4)


@pytest.fixture
def under_way(ready):
    ready.drive(0.5, 0.0, 4).sent = b""
    assert ready.emulator.describe() == "GUIDED, armed"
    return ready


@pytest.mark.parametrize(
    ("vessel", "current", "lines"),
    [
        ("lutra", 0.4, ((5, 0, 20, 25), (0, 25, 25, 10))),
        ("cworker4", 0.8, ((10, 10, 50, 80), (0, 80, 70, 40))),
    ],
)
def test_crossing_lines_are_held_in_a_current(tmp_path, vessel, current, lines):
    rig = mavlink_rig(write_world(tmp_path, vessel, current, lines))
    assert sail(rig).outcome == "complete"
    missed_m, error_m = judge(rig.hull)
    assert missed_m == 0 and error_m < 0.6
    toward = math.radians(130)
    expected = current * np.array([math.sin(toward), math.cos(toward)])
    assert rig.driver.rover.model.current == pytest.approx(expected, abs=0.15)


def test_in_standby_it_only_listens_and_is_no_ground_station(ready):
    assert {(message.get_srcSystem(), message.get_srcComponent()) for message in sent(ready)} == {(1, 191)}
    ready.emulator.armed = True
    ready.emulator.switch("GUIDED")
    ready.run(6)
    assert {(m.get_type(), getattr(m, "type", 0)) for m in sent(ready)} == {("HEARTBEAT", 18)}
    assert ready.driver.problem(ready.now) == ""


def test_it_arms_in_hold_and_leaves_the_boat_as_it_found_it(ready):
    assert orders(ready.drive(0.5, 0.0, 3)) == [HOLD, ARM, GUIDED]
    ready.set_mode(PilotingMode.STANDBY)
    assert ready.run(0.3).thrust == (0, 0)
    assert orders(ready.run(3)) == [HOLD, DISARM] and ready.driver.is_at_rest
    ready.emulator.armed = True
    ready.emulator.switch("MANUAL")
    ready.run(1).drive(0.5, 0.0, 3).set_mode(PilotingMode.STANDBY)
    assert orders(ready.run(3)) == [GUIDED, HOLD]


@pytest.mark.parametrize("ticks", range(1, 9))
def test_standby_at_any_moment_of_arming_ends_disarmed(ready, ticks):
    ready.drive(0.5, 0.0, ticks / 10).set_mode(PilotingMode.STANDBY)
    assert ready.run(4).emulator.describe() == "HOLD, disarmed"
    assert "takeover" not in ready.codes


def test_starboard_rudder_is_a_clockwise_turn_in_the_body_frame(under_way):
    setpoint = sent(under_way.drive(0.5, 0.2, 6), "SET_POSITION_TARGET_LOCAL_NED")[-1]
    assert (setpoint.coordinate_frame, setpoint.type_mask, setpoint.vy) == (8, 1511, 0)
    assert setpoint.vx > 0.5 and setpoint.yaw_rate > 0.2
    state, heading = under_way.hull.readings.truth.state, under_way.outputs[Heading][-1]
    assert (state.yaw_rate, heading.yaw_rate) == pytest.approx((-setpoint.yaw_rate,) * 2, abs=0.06)
    assert math.remainder(heading.yaw - state.yaw, math.tau) == pytest.approx(0, abs=0.05)
    assert sent(under_way.drive(-0.5, 0.0, 6), "SET_POSITION_TARGET_LOCAL_NED")[-1].vx < -0.3


@pytest.mark.parametrize("demand", [None, (0.0, 0.0), (math.nan, 0.0)])
def test_no_thrust_means_hold_and_not_a_loiter(under_way, demand):
    under_way.demand = demand
    assert (under_way.run(0.9).thrust, under_way.emulator.mode) == ((0, 0), "HOLD")
    assert under_way.run(5).drive(0.5, 0.0, 1).emulator.mode == "GUIDED"
    assert "takeover" not in under_way.codes


@pytest.mark.parametrize("mode", ["MANUAL", "HOLD", "LOITER", "RTL", None])
def test_a_takeover_is_never_undone(under_way, mode):
    if mode:
        under_way.emulator.switch(mode)
    else:
        under_way.emulator.armed = False
    taken = under_way.emulator.describe()
    assert under_way.run(0.4).mode == "standby"
    assert (mode or "disarmed") in under_way.text("takeover")
    assert orders(under_way.run(10)) == [] and under_way.emulator.describe() == taken
    assert under_way.drive(0.5, 0.0, 2).emulator.describe() == "GUIDED, armed"


def test_a_takeover_stands_even_if_the_helm_does_not_answer(under_way):
    under_way.set_mode = lambda mode: None
    under_way.emulator.switch("MANUAL")
    assert orders(under_way.run(5)) == [] and len(under_way.outputs[PilotingMode]) > 5


def test_a_takeover_counts_while_the_boat_lies_in_our_hold(under_way):
    under_way.drive(0.0, 0.0, 2).emulator.switch("MANUAL")
    assert under_way.run(1).mode == "standby"


def test_a_refusal_to_arm_gives_the_autopilots_reason(ready):
    ready.emulator.prearm_failure = "Compass not calibrated"
    assert ready.drive(0.5, 0.0, 7).mode == "standby"
    assert "will not arm (PreArm: Compass not calibrated)" in ready.text("arming_failed")
    assert set(orders(ready)) == {HOLD, ARM} and ready.codes.count("boat_says") == 1


def test_without_a_position_there_is_no_fix_and_no_guided(ready):
    ready.emulator.telemetry.has_fix = False
    assert ready.drive(0.5, 0.0, 8).emulator.describe() == "HOLD, disarmed"
    assert "will not enter GUIDED" in ready.text("arming_failed")
    assert math.isnan(ready.outputs[Fix][-1].latitude_deg)


def test_a_boat_left_loitering_by_a_lost_link_is_stopped_when_it_returns(under_way):
    under_way.plugged = False
    assert under_way.run(2.3).mode == "standby" and "boat_link_lost" in under_way.codes
    assert under_way.run(5).thrust != (0, 0) and orders(under_way) == []
    under_way.plugged = True
    assert (under_way.run(2).emulator.describe(), under_way.mode) == ("HOLD, disarmed", "standby")


def test_a_takeover_during_a_lost_link_is_left_alone(under_way):
    under_way.plugged = False
    under_way.run(3).emulator.switch("MANUAL")
    under_way.plugged = True
    assert orders(under_way.run(5)) == []


def test_a_restarted_driver_stops_the_boat_it_finds_under_way(under_way):
    driver = MavlinkDriver(MavlinkOptions(connection="unused"), under_way.hull.scenario.site)
    rig = Rig(under_way.emulator, driver, PilotingMode.AUTONOMOUS).run(1)
    assert (rig.mode, rig.emulator.mode, rig.thrust) == ("standby", "HOLD", (0, 0))


@pytest.mark.parametrize(
    "upset", [lambda boat: boat.reboot(), lambda boat: boat.intervals_s.update({30: 0.5})]
)
def test_rates_are_asked_for_again(ready, upset):
    upset(ready.emulator)
    ready.run(12).outputs.clear()
    assert [len(ready.run(1).outputs[Fix]), len(ready.outputs[Heading]), len(ready.outputs[Battery])] == [
        10,
        10,
        1,
    ]


def test_a_low_speed_cap_and_a_wrong_system_id_are_named(river):
    rig = mavlink_rig(river)
    rig.emulator.wp_speed_mps = 1.0
    assert rig.run(3).text("speed_capped") == "WP_SPEED holds the boat to 1.0 m/s; raise it to 1.4 or more"
    rig = mavlink_rig(river, system_id=7).run(3)
    assert "system 1 is heard, but system_id is 7" in rig.driver.problem(rig.now)


def test_traffic_comes_through_as_it_is(tmp_path):
    ferry = (
        "contacts: [{name: Ferry, x: 300, y: 200, course_deg: 240, speed_mps: 4, width_m: 8, length_m: 30}]"
    )
    rig = mavlink_rig(write_world(tmp_path, more=ferry)).run(5)
    (report,) = rig.outputs[ContactReports][-1].reports
    place = rig.hull.scenario.site.frame.to_map(report.latitude_deg, report.longitude_deg)
    assert math.dist(place, (300, 200)) < 1.5
    assert (math.degrees(report.course), report.speed) == pytest.approx((-150, 4), abs=0.02)
    assert (report.width_m, report.length_m) == pytest.approx((8, 30))
