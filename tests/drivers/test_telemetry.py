"""MAVLink telemetry with known answers, and a real ArduPilot log."""

import math
import random
from collections import Counter
from pathlib import Path

import pytest
from pymavlink.dialects.v20 import ardupilotmega as mav

from trackline.formats.scenario_file import load_site
from trackline.links.ardupilot.mavlink import MavlinkDriver
from trackline.links.ardupilot.options import MavlinkOptions
from trackline.sensors import Battery, Fix, Heading

REAL_LOG = Path(__file__).parents[3] / "shared" / "data" / "mavlink" / "ardusub_real.tlog"
SHIP = {
    **dict.fromkeys(mav.MAVLink_ais_vessel_message.fieldnames, 0),
    **{"MMSI": 366_123_456, "lat": 430_000_000, "lon": -700_000_000, "callsign": b"", "name": b""},
    **{"COG": 18_000, "heading": 18_000, "velocity": 500, "flags": 2 | 4 | 64},
    **{"dimension_bow": 80, "dimension_stern": 20, "dimension_port": 8, "dimension_starboard": 8},
}


@pytest.fixture
def driver(still_water):
    return MavlinkDriver(MavlinkOptions(connection="unused"), load_site(still_water))


def hear(driver, message, now=100.0, system=1, component=1):
    driver.exchange(now, message.pack(mav.MAVLink(None, system, component)))
    return driver.watchdog.drain()


def ais(driver, **changes):
    outputs = hear(driver, mav.MAVLink_ais_vessel_message(**SHIP | changes))
    return outputs[0].reports[0] if outputs else None


def test_a_ship_is_centred_on_its_hull_and_dated_by_its_age(driver):
    report = ais(driver, tslc=40)
    assert (report.name, report.time_s, report.speed) == ("MMSI 366123456", 60, 5)
    assert (report.course, report.width_m, report.length_m) == pytest.approx((-math.pi / 2, 16, 100))
    assert (43 - report.latitude_deg) * 111_093 == pytest.approx(30, abs=0.1)


def test_ais_values_that_are_not_available_are_not_numbers(driver):
    unknown = ais(driver, COG=0, velocity=0, heading=51_100, flags=0)
    assert math.isnan(unknown.course) and math.isnan(unknown.speed) and unknown.length_m >= 100
    assert ais(driver, dimension_bow=65_535, dimension_port=255).length_m < 200
    for lat, lon in ((0, 0), (2**31 - 1, 2**31 - 1), (910_000_000, 1_810_000_000)):
        assert ais(driver, lat=lat, lon=lon) is None


def test_a_position_counts_only_while_the_gps_vouches_for_it(driver):
    position = mav.MAVLink_global_position_int_message(0, 430_000_000, -700_000_000, *[0] * 6)
    assert math.isnan(hear(driver, position)[0].latitude_deg)
    hear(driver, mav.MAVLink_gps_raw_int_message(0, 3, 0, 0, 0, 80, 0, 0, 0, 9))
    assert hear(driver, position) == [Fix(100.0, 43.0, -70.0, 2.0)]
    assert math.isnan(hear(driver, position, now=104.0)[0].latitude_deg)


def test_attitude_and_battery(driver):
    (heading,) = hear(driver, mav.MAVLink_attitude_message(0, 0, 0, math.radians(-150), 0, 0, 0.25))
    assert (math.degrees(heading.yaw), heading.yaw_rate) == pytest.approx((-120, -0.25))
    assert math.isnan(hear(driver, mav.MAVLink_attitude_message(0, 0, 0, math.inf, 0, 0, 0))[0].yaw)
    assert hear(driver, mav.MAVLink_sys_status_message(0, 0, 0, 0, 15_200, -1, 40, *[0] * 6)) == [
        Battery(100, 0.4, 15.2)
    ]
    (unknown,) = hear(driver, mav.MAVLink_sys_status_message(0, 0, 0, 0, 65_535, -1, -1, *[0] * 6))
    assert math.isnan(unknown.charge) and math.isnan(unknown.voltage_v)


@pytest.mark.parametrize(
    ("system", "component", "kind", "autopilot", "is_ours"),
    [
        (1, 1, 11, 3, True),
        (2, 1, 11, 3, False),
        (1, 154, 26, 3, False),
        (1, 1, 2, 3, False),
        (1, 1, 11, 12, False),
    ],
)
def test_only_our_own_rover_is_a_link(driver, system, component, kind, autopilot, is_ours):
    hear(driver, mav.MAVLink_heartbeat_message(kind, autopilot, 1, 4, 3, 3), 0.0, system, component)
    assert driver.watchdog.is_linked == is_ours


def test_noise_is_survived_and_named(driver):
    chance = random.Random(2)
    for tick in range(200):
        driver.exchange(tick / 10, chance.randbytes(300))
    assert driver.watchdog.drain() == [] and "check the baud rate" in driver.problem(20.0)


def records(log):
    """Each is microseconds since 1970, then one frame."""
    start = 0
    while start < len(log):
        magic, length, flags = log[start + 8 : start + 11]
        end = start + 8 + length + (8 if magic == 0xFE else 12 + 13 * (flags & 1))
        yield int.from_bytes(log[start : start + 8]) / 1e6, log[start + 8 : end]
        start = end


@pytest.mark.skipif(not REAL_LOG.exists(), reason="../shared/data is not here")
def test_a_real_log_replays_with_its_known_counts(driver):
    timed = list(records(REAL_LOG.read_bytes()))
    replies = b"".join(driver.exchange(time_s, frame) for time_s, frame in timed)
    outputs = driver.watchdog.drain()
    assert timed[-1][0] - timed[0][0] == pytest.approx(263, abs=1)
    assert (driver.messages + driver.damaged, driver.damaged) == (35_916, 4)
    assert Counter(map(type, outputs)) == {Fix: 792, Heading: 5245, Battery: 528}
    places = [(f.latitude_deg, f.longitude_deg) for f in outputs if isinstance(f, Fix) and f.sigma_m > 0]
    assert len(places) > 700 and all(math.dist(place, (48.3861, -124.6306)) < 1e-3 for place in places)
    # Of its four kinds of heartbeat none is a boat's, so the submarine is asked for nothing.
    assert "does not run ArduPilot Rover" in driver.problem(timed[-1][0])
    assert {message.get_type() for message in mav.MAVLink(None).parse_buffer(replies)} == {"HEARTBEAT"}
