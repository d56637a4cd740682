"""The boat's own instruments."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sensors.wire import LAT, LON, PLACE, ais, line, rmc
from trackline.geometry.angles import to_compass
from trackline.geometry.frame import LocalFrame
from trackline.links.nmea import sentences
from trackline.links.nmea.receiver import Receiver, parse_supplies
from trackline.sensors import ContactReports, Heading, WaterQuantity
from trackline.settings import NmeaSettings


def heard(*lines, **changes):
    return Receiver(NmeaSettings(**changes)).on_lines(10.0, lines)


def gga(quality, clock="000000.00", hdop="0.8", talker="GP"):
    return line(f"{talker}GGA,{clock},{PLACE},{quality},12,{hdop},3.0,M,40.0,M,,")


def test_rmc_is_read_in_signed_degrees():
    position = sentences.parse(line("GNRMC,141502.20,A,3352.5000,S,07030.0000,W,10.0,87.5,020170,3.5,W,D"))
    assert (position.latitude_deg, position.longitude_deg) == (-33.875, -70.5)
    assert position.time_of_day_s == pytest.approx(51302.2)
    assert position.variation_deg == -3.5


@pytest.mark.parametrize(
    "text",
    [
        rmc(status="V"),
        rmc(tail=",,,E"),
        rmc(tail=",,,N"),
        rmc(place=",,,"),
        rmc(place="0000.0000,N,00000.0000,E"),
        rmc(place="9100.0000,N,18100.0000,E"),
        rmc(place="5461.0000,N,01130.0000,E"),
        rmc(place="5430.0000,,01130.0000,E"),
        gga(0),
        gga(6),
        gga(""),
    ],
)
def test_a_position_that_was_not_measured_is_no_fix(text):
    (fix,) = heard(text)
    assert math.isnan(fix.latitude_deg) and math.isnan(fix.longitude_deg)


@pytest.mark.parametrize(
    "text",
    [
        "HEHDT,,T",
        "HEHDT,999.9,T",
        "HEHDT,10.0,M",
        "GPTHS,10.0,V",
        "SDDBT,,f,,M,,F",
        "SDDBT,0.0,f,0.0,M,0.0,F",
    ],
)
def test_other_values_that_are_not_available_give_nothing(text):
    assert heard(line(text)) == []


@pytest.mark.parametrize(
    "text", [rmc().replace("5430", "5431"), rmc()[:-3], line("HEHDT,nan,T"), line("HEHDT,1e2,T"), "hello"]
)
def test_damage_is_counted_and_gives_nothing(text):
    receiver = Receiver(NmeaSettings())
    assert (receiver.on_lines(0.0, [text]), receiver.damaged) == ([], 1)


def test_a_makers_own_sentence_is_not_mistaken_for_rmc():
    assert heard(line(f"PGRMC,000000,A,{PLACE}")) == []


def test_one_instant_is_one_fix_with_the_accuracy_of_its_kind():
    first, second = heard(gga(4), rmc(0), rmc(1), gga(4, "000001.00"), rmc(1))
    assert (first.time_s, first.latitude_deg, first.longitude_deg) == pytest.approx((10.0, LAT, LON))
    assert (first.sigma_m, second.sigma_m) == (0.03, 0.03)
    assert heard(gga(1, hdop="2.0"))[0].sigma_m == 5.0


def test_a_second_receiver_is_used_only_when_the_first_stops():
    receiver = Receiver(NmeaSettings())
    assert receiver.on_lines(0.0, [gga(1)])
    assert not receiver.on_lines(1.0, [gga(0, "000001", talker="II")])
    assert receiver.on_lines(3.0, [gga(1, "000003", talker="II")])[0].latitude_deg == pytest.approx(LAT)


def test_course_is_not_heading():
    receiver = Receiver(NmeaSettings())
    outputs = receiver.on_lines(0.0, [rmc(), line("GPVTG,77.0,T,,M,3.9,N,7.2,K,A")])
    assert not any(isinstance(output, Heading) for output in outputs)
    assert receiver.problem(0.0) == "no heading in HDT, THS, HDG or HDM"


@pytest.mark.parametrize(
    ("lines", "changes", "true_deg"),
    [
        (["HEHDT,200.0,T"], {"variation_deg": 9}, 200.0),
        (["HEHDT,350.0,T"], {"heading_offset_deg": 90}, 80.0),
        (["HCHDG,200.0,2.0,E,15.0,W"], {}, 187.0),
        (["HCHDG,200.0,,,15.0,W"], {"variation_deg": 4}, 204.0),
        ([rmc(tail=",6.0,E,A")[1:-3], "HCHDM,358.0,M"], {}, 4.0),
        (["HCHDG,200.0,,,1.0,E", "HEHDT,190.0,T", "HCHDG,200.0,,,1.0,E"], {}, 190.0),
    ],
)
def test_heading_comes_out_true(lines, changes, true_deg):
    assert to_compass(heard(*map(line, lines), **changes)[-1].yaw) == pytest.approx(true_deg)


def test_a_magnetic_heading_with_no_variation_is_withheld():
    receiver = Receiver(NmeaSettings(), parse_supplies("heading"))
    assert receiver.on_lines(0.0, [rmc(), line("HCHDG,200.0,,,,")]) == []
    assert "set nmea.variation_deg" in receiver.problem(0.0)


def test_turning_to_starboard_through_north_is_a_negative_rate():
    receiver = Receiver(NmeaSettings())
    for tenth in range(8):
        (heading,) = receiver.on_lines(tenth / 10, [line(f"HEHDT,{(355 + tenth) % 360},T")])
    assert heading.yaw_rate == pytest.approx(math.radians(-10))
    assert heard(line("TIROT,-120,A"), line("HEHDT,5,T"))[0].yaw_rate == pytest.approx(math.radians(2))


def test_the_antennas_offset_is_taken_out():
    offset = {"antenna_forward_m": 2.0, "antenna_port_m": 0.5}
    _, fix = heard(line("HEHDT,180.0,T"), rmc(), **offset)
    assert LocalFrame(LAT, LON).to_map(fix.latitude_deg, fix.longitude_deg) == pytest.approx(
        (-0.5, 2), abs=1e-3
    )
    assert heard(gga(4), **offset)[0].sigma_m > 2.0  # with no heading it can only be allowed for


@pytest.mark.parametrize(
    ("text", "metres"), [("SDDBT,10.0,f,3.1,M,1.7,F", 3.1), ("SDDBT,10.0,f,,M,,F", 3.048)]
)
def test_depth(text, metres):
    (sample,) = heard(line(text))
    assert (sample.quantity, sample.value) == (WaterQuantity.DEPTH, pytest.approx(metres))


def test_it_can_supply_only_ais():
    receiver = Receiver(NmeaSettings(), parse_supplies("AIS"))
    (output,) = receiver.on_lines(0.0, [rmc(), line("HEHDT,5,T"), line("SDDPT,4.0,0.0"), *ais()])
    assert isinstance(output, ContactReports)
    assert receiver.problem(100.0) == ""


FIELDS = st.sampled_from(["", "1", "2", "A", "N", "E", "-1", "5430.0", "000000", "9" * 400]) | st.text(
    "0123456789:;<=>?@ABCDEHw`.", max_size=75
)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.sampled_from(["GPRMC", "GPGGA", "HCHDG", "SDDBT", "AIVDM", "AIVDM,1,1,,A"]),
    st.lists(FIELDS, max_size=12),
)
def test_no_sentence_can_stop_the_receiver(address, fields):
    assert len(heard(line(",".join([address, *fields])))) <= 1
