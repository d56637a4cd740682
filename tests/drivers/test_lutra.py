"""The Lutra's driver against its emulator, and against lines as the firmware writes them."""

import json
import math
import random

import pytest

from drivers.rig import Rig, judge, lutra_rig, sail, write_world
from trackline.links.lutra import wire
from trackline.links.lutra.driver import LutraDriver
from trackline.links.lutra.options import LutraOptions
from trackline.messages import Event, HelmCommand, PilotingMode
from trackline.sensors import Battery, Fix, Heading, WaterSample

RMC = "$GPRMC,141502.200,A,4304.4038,N,07042.6325,W,1.94,87.50,150625,,,A*41"


def sensor(kind, data, port="s1"):
    return json.dumps({port: {"type": kind, "data": data}}).encode() + b"\r\n"


def published(*lines, step_s=1.0, **options):
    driver = LutraDriver(LutraOptions(port="unused", **options))
    for number, line in enumerate(lines):
        driver.exchange(step_s * number, line)
    return [output for output in driver.watchdog.drain() if not isinstance(output, Event)]


@pytest.fixture
def under_way(still_water):
    return lutra_rig(still_water).run(3).drive(0.5, 0.0, 6)


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ({}, '{"m0":{"v":1.000},"m1":{"v":0.500}}'),
        ({"reverse_m0": True}, '{"m0":{"v":-1.000},"m1":{"v":0.500}}'),
        ({"reverse_m1": True}, '{"m0":{"v":1.000},"m1":{"v":-0.500}}'),
        ({"reverse_steering": True}, '{"m0":{"v":0.500},"m1":{"v":1.000}}'),
        ({"drive": "airboat"}, '{"m0":{"v":0.800},"s0":{"p":0.300}}'),
        ({"drive": "airboat", "reverse_steering": True}, '{"m0":{"v":0.800},"s0":{"p":-0.300}}'),
    ],
)
def test_ahead_and_to_starboard_on_the_wire(options, line):
    assert wire.drive(LutraOptions(port="unused", **options), 0.8, 0.3) == line.encode() + b"\n"


@pytest.mark.parametrize("drive", ["propellers", "airboat"])
def test_the_boat_turns_the_way_it_is_told_and_reports_it(still_water, drive):
    rig = lutra_rig(still_water, drive=drive).run(3).drive(0.5, 0.2, 9)
    state, headings = rig.hull.readings.truth.state, rig.outputs[Heading]
    assert rig.thrust == pytest.approx((0.5, 0.2))
    assert state.yaw_rate < -0.2
    assert math.remainder(headings[-1].yaw - state.yaw, math.tau) == pytest.approx(0, abs=0.1)
    assert sum(heading.yaw_rate for heading in headings[-8:]) / 8 == pytest.approx(state.yaw_rate, abs=0.06)
    fix = rig.outputs[Fix][-1]
    assert (
        math.dist(
            rig.hull.scenario.site.frame.to_map(fix.latitude_deg, fix.longitude_deg), (state.x, state.y)
        )
        < 1
    )
    assert "boat_says" not in rig.codes


def test_a_survey_in_a_current(tmp_path):
    rig = lutra_rig(write_world(tmp_path, current=0.3, lines=((5, 0, 20, 25), (27, 21, 12, -4))))
    assert sail(rig).outcome == "complete"
    missed_m, error_m = judge(rig.hull)
    assert missed_m == 0 and error_m < 0.5


def test_nothing_is_armed_in_standby_whatever_is_commanded(still_water):
    rig = lutra_rig(still_water)
    for _ in range(100):
        rig.tick()
        rig.command(HelmCommand(rig.now, 1.0, 0.5))
    assert rig.emulator.state == "connected"
    assert set(rig.sent.splitlines()) == {b'{"m0":{"v":0.000},"m1":{"v":0.000}}', wire.ASK_STATE.strip()}


def test_only_zeros_are_sent_until_the_speed_controllers_are_armed(still_water):
    rig = lutra_rig(still_water).run(3).drive(0.5, 0.0, 4)
    assert rig.emulator.state == "active" and b"0.500" not in rig.sent
    assert rig.driver.problem(rig.now) == "the speed controllers are arming"
    assert rig.run(1.5).thrust == (0.5, 0)


@pytest.mark.parametrize("demand", [None, (math.nan, 0.0), (0.5, math.inf)])
def test_the_motors_stop_without_usable_commands(under_way, demand):
    under_way.demand = demand
    assert under_way.run(0.8).thrust == (0, 0)
    assert ("helm_silent" in under_way.codes) == (demand is None)


def test_one_command_repeated_does_not_keep_the_boat_going(under_way):
    stuck, under_way.demand = HelmCommand(under_way.now, 0.5, 0.0), None
    for _ in range(8):
        under_way.tick()
        under_way.command(stuck)
    assert under_way.thrust == (0, 0)


def test_a_clock_set_back_stops_the_motors_at_once(under_way):
    assert b'{"m0":{"v":0.000},"m1":{"v":0.000}}' in under_way.driver.exchange(under_way.now - 3600, b"")


@pytest.mark.parametrize(
    "end", [lambda rig: rig.set_mode(PilotingMode.STANDBY), lambda rig: rig.driver.watchdog.retire()]
)
def test_standby_and_exit_both_disarm(under_way, end):
    assert not under_way.driver.is_at_rest
    end(under_way)
    under_way.run(0.3)
    assert (under_way.thrust, under_way.emulator.state, under_way.driver.is_at_rest) == (
        (0, 0),
        "connected",
        True,
    )


def test_a_board_that_disarms_itself_is_armed_again(under_way):
    under_way.emulator.state = "connected"
    assert under_way.run(2).emulator.state == "active"
    assert under_way.thrust == (0.5, 0) and "rearming" in under_way.codes


def test_after_a_lost_link_nothing_moves_until_the_operator_says(under_way):
    under_way.plugged = False
    assert under_way.run(2.2).mode == "standby"
    assert under_way.thrust == (0.5, 0)  # the board's own time-out is 3 s
    assert under_way.run(1).thrust == (0, 0)
    assert under_way.run(2).emulator.state == "standby"
    under_way.plugged = True
    assert under_way.run(10).emulator.state == "connected"
    assert under_way.codes[-2:] == ["boat_link_lost", "boat_link_up"]
    assert under_way.drive(0.4, 0.0, 6).thrust == (0.4, 0)


def test_sensors_are_chosen_again_after_the_board_restarts(still_water):
    rig = lutra_rig(still_water, sensor_2="HDS").run(4)
    rig.emulator.reboot()
    rig.outputs.clear()
    assert {(s.sensor, s.quantity, s.value) for s in rig.run(5).outputs[WaterSample]} == {
        ("s2", "depth_m", 4.0)
    }


def test_a_driver_that_starts_under_way_stands_the_helm_down(under_way):
    rig = Rig(under_way.emulator, LutraDriver(LutraOptions(port="unused")), PilotingMode.AUTONOMOUS)
    rig.demand = (1.0, 0.0)
    assert (rig.run(1).mode, rig.thrust, rig.emulator.state) == ("standby", (0, 0), "connected")
    assert "driver_restarted" in rig.codes


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        (b'{"error": "Unknown command target.","args": "{"e":{"info":"state"}}"}\r\n', "needs version 4.2"),
        (b'{"e":{"type":"state","data":"connected"}}\r\n', "did not arm in 12 s"),
    ],
)
def test_a_board_that_will_not_arm_is_reported(still_water, reply, reason):
    rig = lutra_rig(still_water)
    rig.emulator.tick = lambda _: rig.hull.tick(0.0, 0.0) or reply
    assert rig.run(1).drive(0.5, 0.0, 13).mode == "standby"
    assert reason in rig.text("arming_failed") and b"0.500" not in rig.sent


def test_known_readings():
    fix, heading, *water = published(
        sensor("gps", RMC),
        sensor("imu", "212.5000,3,3,3,2", "s5"),
        sensor("es2", "350 21.5"),
        sensor("atlas_do", "9.1"),
        sensor("atlas_ph", "6.8"),
    )
    assert (fix.latitude_deg, fix.longitude_deg) == pytest.approx((43.073397, -70.710542), abs=1e-6)
    assert math.degrees(heading.yaw) % 360 == pytest.approx((-90 - 212.5) % 360)
    assert {s.quantity: s.value for s in water} == {
        "conductivity_us_per_cm": 350,
        "temperature_c": 21.5,
        "dissolved_oxygen_mg_per_l": 9.1,
        "ph": 6.8,
    }


def test_the_battery_is_told_each_second_until_its_reading_is_overdue():
    told = published(sensor("battery", "15.000 0.000000 0", "s4"), *[b""] * 20)
    assert told == [Battery(second, 0.25, 15.0) for second in range(7)]


def test_what_is_not_known_is_not_a_number():
    assert (
        published(sensor("imu", "212.5,3,1,3,2"), sensor("atlas_ph", "*OK"), sensor("atlas_do", "nan")) == []
    )
    assert published(sensor("gps", RMC.replace("4304", "4305")), sensor("es2", "350")) == []
    (void,) = published(sensor("gps", "$GPRMC,141502.200,V,,,,,,,150625,,,N*49"))
    (on_usb_power,) = published(sensor("battery", "4.700 0.000000 0"))
    assert math.isnan(void.latitude_deg) and math.isnan(on_usb_power.charge)


def test_sag_under_load_is_not_taken_for_a_flat_battery():
    rested, loaded = published(sensor("battery", "16.000 0 0"), sensor("battery", "14.400 0 0"))
    assert (loaded.charge, loaded.voltage_v) == (rested.charge, 14.4)


def test_of_two_receivers_one_is_followed_and_either_sensor_can_be_left_out():
    assert len(published(*[sensor("gps", RMC, port) for port in ("s1", "s2", "s1", "s2")], step_s=0.2)) == 2
    assert published(sensor("gps", RMC), sensor("imu", "1,3,3,3,3"), use_gps=False, use_compass=False) == []


def test_readings_are_found_among_noise_however_the_bytes_are_cut():
    chance = random.Random(1)
    noise = [b"Arming Boat", b"[1]", b'{"s1":3}', b'{"s1":{"type":7}}', b'{"a":' + b"[" * 1000, b"x" * 5000]
    noise += [chance.randbytes(chance.randrange(200)) for _ in range(200)]
    stream = b"".join(junk + b"\r\n" + sensor("atlas_ph", "7.0") for junk in noise)
    cuts = sorted(chance.sample(range(len(stream)), 500))
    outputs = published(*(stream[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)))
    assert [type(output) for output in outputs] == [WaterSample] * len(noise)


def test_the_emulator_keeps_the_firmwares_quirks(under_way):
    board, ahead = under_way.emulator, b'{"m0":{"v":0.3},"m1":{"v":0.3}}\n'
    assert b"Failed to parse" in board.tick(wire.ASK_STATE.replace(b"\n", b"\r\n"))
    assert b"Invalid motor index" in board.tick(b'{"m2":{"v":0}}\n')
    board.tick(wire.DISARM + ahead)
    assert board.hull.throttle == 0.3
    for _ in range(51):
        board.tick(b"")
    board.tick(ahead)
    assert (board.state, board.hull.throttle) == ("connected", 0)
