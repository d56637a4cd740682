"""Other vessels, from sentences to the rectangles that the planner sees."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sensors.wire import LAT, LON, ais, line, size
from trackline.estimation.contacts import ContactTracker
from trackline.geometry.angles import to_compass
from trackline.geometry.frame import LocalFrame
from trackline.links.nmea.receiver import Receiver
from trackline.sensors import ContactReports
from trackline.settings import NavigationSettings, NmeaSettings

FRAME = LocalFrame(LAT, LON)


def reports(*messages, **changes):
    outputs = Receiver(NmeaSettings(**changes)).on_lines(5.0, [text for lines in messages for text in lines])
    return outputs[0].reports if outputs else ()


def test_a_ship_is_centred_on_its_hull_and_not_its_antenna():
    (report,) = reports(size(80, 20, 4, 12), ais(speed=10, course=180, heading=180))
    assert (report.name, report.time_s) == ("MMSI 211000001", 5.0)
    assert FRAME.to_map(report.latitude_deg, report.longitude_deg) == pytest.approx((-4, -30), abs=0.01)
    assert (report.width_m, report.length_m, to_compass(report.course)) == pytest.approx((16, 100, 180))
    assert report.speed == pytest.approx(5.144, abs=1e-3)


def test_a_moored_ship_lies_along_its_heading_whatever_its_course():
    (report,) = reports(size(50, 50, 8, 8), ais(speed=0.3, course=123, heading=40))
    assert (report.speed, report.width_m, to_compass(report.course)) == pytest.approx((0, 16, 40))


def test_a_ship_that_says_it_is_moored_but_is_making_way_is_moving():
    assert reports(ais(status=5, speed=8, course=10))[0].speed > 4


@pytest.mark.parametrize(("kind", "length_m"), [(1, 150), (18, 20)])
def test_a_vessel_is_given_a_size_until_it_tells_its_own(kind, length_m):
    position = ais(kind, speed=5, course=0, heading=0)
    first, again = reports(size(0, 0, 0, 0), position, size(8, 4, 2, 2), size(8, 4, 2, 2))
    assert (first.length_m, again.length_m) == (length_m, 12)


def test_class_b_tells_its_size_in_message_24():
    static = ais(24, partno=1, to_bow=6, to_stern=3, to_port=1, to_starboard=2)
    assert reports(static, ais(18, speed=5, course=0, heading=0))[0].length_m == 9


def test_not_available_is_never_a_number():
    (report,) = reports(ais(speed=102.3, course=360, heading=511))
    assert math.isnan(report.speed) and math.isnan(report.course)
    assert reports(ais(lat=91, lon=181), ais(lat=0, lon=0)) == ()


def test_only_what_can_be_hit_is_a_contact():
    assert reports(ais(4), ais(9), ais(21, virtual_aid=True)) == ()
    assert reports(ais(21))[0].speed == 0


def test_the_boat_itself_is_not_a_contact():
    assert reports(ais(sentence="VDO"), ais()) == ()
    assert reports(ais(), own_mmsi=211000001) == ()
    assert len(reports(ais(sentence="VDO"), ais(mmsi=211000002))) == 1


def test_a_payload_cut_short_or_missing_a_part_is_not_read():
    payload = ais(speed=5)[0].split(",")[5]
    first, second = size(80, 20, 4, 12)
    receiver = Receiver(NmeaSettings())
    assert receiver.on_lines(0.0, [line(f"AIVDM,1,1,,A,{payload[:18]},0"), second, first]) == []
    assert receiver.on_lines(60.0, [second]) == []
    assert (receiver.damaged, receiver.ais.messages) == (3, 0)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    hull=st.tuples(st.integers(1, 300), st.integers(1, 100), st.integers(1, 30), st.integers(1, 30)),
    heading=st.integers(0, 359),
    course=st.integers(0, 360),
    knots=st.sampled_from([0, 0.4, 0.8, 1.5, 9, 102.3]),
    tells_heading=st.booleans(),
)
def test_the_contact_holds_the_whole_hull(hull, heading, course, knots, tells_heading):
    if knots == 9 and not tells_heading and course < 360:
        heading = course + heading % 21 - 10  # a vessel making way is taken to point near its course
    tracker = ContactTracker(NavigationSettings(), FRAME)
    position = ais(speed=knots, course=course, heading=heading if tells_heading else 511)
    tracker.on_contact_reports(ContactReports(5.0, reports(size(*hull), position)))
    (contact,) = tracker.contacts(5.0).contacts
    bow = complex(math.sin(math.radians(heading)), math.cos(math.radians(heading)))
    for ahead in (hull[0], -hull[1]):
        for port in (hull[2], -hull[3]):
            offset = complex(ahead, port) * bow - complex(contact.x, contact.y)
            corner = offset / complex(math.cos(contact.course), math.sin(contact.course))
            assert abs(corner.real) <= contact.length_m / 2 + 0.05
            assert abs(corner.imag) <= contact.width_m / 2 + 0.05
