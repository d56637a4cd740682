"""The contact tracker."""

import math
from itertools import pairwise

import numpy as np
import pytest

from trackline.estimation.contacts import ContactTracker
from trackline.geometry.frame import LocalFrame
from trackline.sensors import ContactReport, ContactReports
from trackline.settings import NavigationSettings

FRAME = LocalFrame(54.5, 11.5)


class Lookout:
    def __init__(self, **changes):
        self.tracker = ContactTracker(NavigationSettings(**changes), FRAME)

    def hear(self, time_s, x=0.0, y=0.0, course=0.0, speed=0.0, width=10.0, length=40.0):
        report = ContactReport("a", time_s, *FRAME.to_geographic(x, y), course, speed, width, length)
        self.tracker.on_contact_reports(ContactReports(time_s, (report,)))
        return self.at(time_s)

    def at(self, time_s):
        return next(iter(self.tracker.contacts(time_s).contacts), None)


def holds(contact, time_s, x, y):
    centre = complex(*contact.position(time_s))
    offset = (complex(x, y) - centre) / complex(math.cos(contact.course), math.sin(contact.course))
    return abs(offset.real) <= contact.length_m / 2 and abs(offset.imag) <= contact.width_m / 2


def test_a_contact_is_dead_reckoned_and_grows_until_it_is_dropped():
    lookout = Lookout(contact_growth_mps=0.5)
    fresh = lookout.hear(100.0, speed=4.0)
    assert lookout.at(102.0) == fresh
    late = lookout.at(162.0)
    assert late.position(162.0) == pytest.approx((248, 0), abs=1e-3)
    assert (late.width_m, late.length_m, late.doubt_m) == (70, 100, 30)
    assert lookout.at(100.0 + 365).name == "a"  # one of an anchored ship's reports may be missed
    assert lookout.at(100.0 + 401) is None


def test_a_new_report_moves_it_and_shrinks_it_again():
    lookout = Lookout()
    lookout.hear(0.0, speed=4.0)
    contact = lookout.hear(60.0, 200, 50, speed=4.0)
    assert (contact.x, contact.y, contact.width_m) == pytest.approx((200, 50, 10))


@pytest.mark.parametrize("speed", [0.0, 0.1, 0.4, 3.0])
def test_steady_reports_each_second_keep_their_size_and_speed(speed):
    lookout, random = Lookout(), np.random.default_rng(0)
    for second in range(600):
        contact = lookout.hear(second, *random.normal((speed * second, 0), 0.2), speed=speed)
        assert (contact.speed, contact.width_m, contact.length_m) == (speed, 10, 40)


@pytest.mark.parametrize("period_s", [1, 180])
@pytest.mark.parametrize("seed", range(3))
def test_an_anchored_ships_noisy_reports_make_a_steady_moored_contact(seed, period_s):
    lookout, random, seen = Lookout(), np.random.default_rng(seed), []
    for count in range(200):
        x, y = random.normal(0, 2.0, 2)
        course, speed = random.normal(1.0, 0.03), random.choice([0.0, 0.05, 0.1, 0.2])
        lookout.hear(count * period_s, x, y, course, speed)
        seen.append(lookout.at((count + 0.99) * period_s))
        if count >= 5:
            assert seen[-1].moored
            assert holds(seen[-1], 0, x + 19.9 * math.cos(course), y + 19.9 * math.sin(course))
    shapes = [(c.x, c.y, c.course, c.width_m, c.length_m) for c in seen[5:]]
    assert sum(before != after for before, after in pairwise(shapes)) <= 8
    assert seen[-1].width_m < 32 and seen[-1].length_m < 62


def test_a_ship_that_weighs_anchor_is_believed_at_once():
    lookout = Lookout()
    lookout.hear(0.0)
    assert lookout.hear(180.0, 4, 3).width_m > 10
    contact = lookout.hear(190.0, 10, 3, speed=1.5)
    assert (contact.speed, contact.width_m) == (1.5, 10)


def test_a_slow_drifter_is_not_taken_for_moored():
    lookout = Lookout()
    for count, speed in enumerate([0.35, 0.45, 0.35, 0.45]):
        contact = lookout.hear(100.0 * count, 40.0 * count, speed=speed)
    assert (contact.speed, contact.x) == pytest.approx((0.45, 120))


def test_a_berth_shrinks_when_the_ships_size_is_heard():
    lookout = Lookout()
    lookout.hear(0.0, width=30, length=30)
    lookout.hear(180.0, 3, 3, width=30, length=30)
    assert lookout.hear(180.0, 3, 3, width=4, length=12).length_m == 12


@pytest.mark.parametrize(("course", "speed", "true_mps"), [(math.nan, 3.0, 3.0), (1.0, math.nan, 2.0)])
def test_with_no_course_or_no_speed_it_may_have_gone_any_way(course, speed, true_mps):
    lookout = Lookout()
    lookout.hear(0.0, course=course, speed=speed)
    contact = lookout.at(30.0)
    assert not contact.moored
    for way in np.linspace(0, math.tau, 17):
        assert holds(contact, 30.0, 30 * true_mps * math.cos(way), 30 * true_mps * math.sin(way))


@pytest.mark.parametrize(("north_mps", "expected_mps"), [(3.0, 3.0), (0.1, 0.0)])
def test_what_is_not_reported_is_worked_out_from_positions(north_mps, expected_mps):
    lookout = Lookout()
    lookout.hear(0.0, course=math.nan, speed=math.nan)
    contact = lookout.hear(20.0, 0, 20 * north_mps, course=math.nan, speed=math.nan)
    assert contact.position(30.0) == pytest.approx((0, 20 * north_mps + 10 * expected_mps), abs=0.01)
    assert contact.width_m == contact.length_m == pytest.approx(math.hypot(10, 40))


def test_a_report_with_no_size_is_still_avoided():
    assert Lookout().hear(0.0, width=math.nan, length=math.nan).length_m == 20


def test_reports_with_no_position_or_out_of_order_are_rejected():
    lookout = Lookout()
    first = lookout.hear(10.0)
    assert lookout.hear(11.0, math.nan) == lookout.hear(9.0, 50) == first


def test_contacts_outlive_a_clock_that_goes_back():
    lookout = Lookout()
    lookout.hear(5000.0, speed=4.0)
    assert lookout.at(100.0).position(100.0) == pytest.approx((0, 0), abs=1e-3)
    assert lookout.hear(101.0, 30, speed=4.0).x == pytest.approx(30)
