"""The geometry of a meeting."""

import cmath
import math
from dataclasses import replace

import numpy as np
import pytest

from survey.worlds import NORTH, contact, site_of
from trackline.geometry.angles import from_compass
from trackline.geometry.trajectory import TrackPoint
from trackline.settings import Settings
from trackline.world.traffic.contact import Situation
from trackline.world.traffic.sighting import classify, hull_of, is_under_way, limits_of, sight

BOAT = TrackPoint(0.0, 0.0, -200.0, NORTH, 2.0)


def bound_for_the_origin(course_deg, speed):
    start = -100.0 * cmath.rect(speed, from_compass(course_deg))
    return contact(start.real, start.imag, from_compass(course_deg), speed)


@pytest.mark.parametrize(
    ("course_deg", "speed", "situation"),
    [
        (180, 2, Situation.HEAD_ON),
        (166, 2, Situation.HEAD_ON),
        (164, 2, Situation.CROSSING_STAND_ON),
        (196, 2, Situation.CROSSING_GIVE_WAY),
        (270, 2, Situation.CROSSING_GIVE_WAY),
        (90, 2, Situation.CROSSING_STAND_ON),
        (350, 2, Situation.CROSSING_GIVE_WAY),
        (0, 1, Situation.OVERTAKING),
        (330, 1, Situation.OVERTAKING),
        (0, 4, Situation.OVERTAKEN),
        (330, 4, Situation.OVERTAKEN),
    ],
)
def test_the_class_of_a_collision_course(course_deg, speed, situation):
    assert classify(BOAT, bound_for_the_origin(course_deg, speed)) == situation


def test_in_doubt_the_boat_takes_the_duty():
    assert classify(BOAT, bound_for_the_origin(164, 2), math.radians(3)) == Situation.HEAD_ON


def test_two_vessels_at_risk_never_both_stand_on():
    random, risks = np.random.default_rng(0), 0
    for _ in range(400):
        other = bound_for_the_origin(random.uniform(0, 360), random.uniform(0.5, 5))
        other = replace(other, x=other.x + random.normal(0, 15), y=other.y + random.normal(0, 15))
        if sight(BOAT, other, 20.0, 2.0).is_risk(20.0, 200.0):
            theirs = classify(
                TrackPoint(0.0, other.x, other.y, other.course, other.speed), contact(*BOAT[1:])
            )
            ours, risks = classify(BOAT, other), risks + 1
            assert not (ours.stands_on and theirs.stands_on)
            assert ours.is_crossing == theirs.is_crossing
    assert risks > 200


def test_the_closest_approach_is_that_found_by_stepping():
    random, times = np.random.default_rng(1), np.arange(0, 400, 0.02)
    for _ in range(30):
        other = bound_for_the_origin(random.uniform(30, 330), random.uniform(1, 5))
        other = replace(other, x=other.x + random.normal(0, 40), length_m=60.0, width_m=12.0)
        place = (complex(-other.x, BOAT.y - other.y) + 2j * times) / cmath.rect(
            1, other.course
        ) - other.speed * times
        gaps = np.hypot(np.maximum(abs(place.real) - 30, 0), np.maximum(abs(place.imag) - 6, 0))
        seen = sight(BOAT, other, 20.0, 2.0)
        assert (seen.gap_m, seen.closest_m) == pytest.approx((gaps[0], gaps.min()), abs=0.05)
        if gaps.min() < 20:
            assert -20 < seen.within_s - times[np.argmax(gaps < 20)] <= 0.05  # never late


def test_the_safe_distance_grows_with_size_and_speed_and_suits_the_boat():
    def passing_m(speed, length, settings):
        return limits_of(contact(0, 0, 0, speed, 2, length), settings).passing_m

    assert [passing_m(*ship, Settings()) for ship in ((2, 4), (2, 20), (8, 100))] == [7, 19, 82]
    assert passing_m(1.2, 1, site_of(vessel="lutra").settings) == pytest.approx(2.85)


def test_doubt_is_no_part_of_the_hull_and_only_moving_hulls_are_vessels():
    assert hull_of(replace(contact(0, 0, 0, 2, 25, 40), doubt_m=10.0)) == contact(0, 0, 0, 2, 5, 20)
    kinds = contact(0, 0, 0, 2), contact(0, 0, 0, 0.1), contact(0, 0, 0, 2, 400, 300)
    assert list(map(is_under_way, kinds)) == [True, False, False]
