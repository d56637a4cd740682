"""The verdict on tracks whose conduct is known. The boat and each ship would reach the origin at 120 s."""

import cmath
import json

import numpy as np
import pytest

from survey.worlds import contact
from trackline.evaluation.log.track import Track
from trackline.evaluation.measures.encounters import judge_encounters
from trackline.geometry.angles import from_compass
from trackline.settings import Settings
from trackline.world.traffic.script import Turn, with_turns

HEAD_ON, FROM_STARBOARD, FROM_PORT, AHEAD = (180, 2), (270, 2), (90, 2), (0, 1)


def ship(course_deg, speed, name="ship"):
    start = -120 * cmath.rect(speed, from_compass(course_deg))
    return contact(start.real, start.imag, from_compass(course_deg), speed, name=name)


def steered(*orders):
    """Each order is a time, a compass course and a speed."""
    t = np.arange(0, 260, 0.5)
    velocity = np.full(len(t), 2j)
    for time_s, course_deg, speed in orders:
        velocity[t >= time_s] = cmath.rect(speed, from_compass(course_deg))
    place = -240j + 0.5 * (np.cumsum(velocity) - velocity)
    return Track(t, place.real, place.imag, np.angle(velocity), velocity.real, velocity.imag, 0 * t, 0 * t)


def judged(track, *ships, **settings):
    return judge_encounters(
        track, ships, (), Settings().updated({f"colregs.{k}": v for k, v in settings.items()})
    )


@pytest.mark.parametrize(
    ("other", "orders", "action", "breaches"),
    [
        (HEAD_ON, [(45, 40, 2), (75, 0, 2)], "turn_to_starboard", set()),
        (HEAD_ON, [(45, 320, 2), (75, 0, 2)], "turn_to_port", {"wrong_side", "turned_to_port"}),
        (HEAD_ON, [(45, 15, 2)], "keep_clear", {"too_small"}),
        (HEAD_ON, [(95, 70, 2), (115, 0, 2)], "turn_to_starboard", {"late"}),
        (HEAD_ON, [(45, 40, 2), (55, 0, 2)], "turn_to_starboard", {"too_close"}),
        (FROM_STARBOARD, [(45, 0, 0.8), (100, 0, 2)], "slow_down", set()),
        (FROM_STARBOARD, [(45, 0, 3.1)], "turn_to_starboard", {"crossed_ahead"}),
        (FROM_PORT, [(90, 0, 0.2), (130, 0, 2)], "slow_down", set()),
        (FROM_PORT, [(45, 0, 0.8), (100, 0, 2)], "slow_down", {"did_not_stand_on"}),
        (FROM_PORT, [(88, 270, 2), (135, 0, 2)], "turn_to_port", {"turned_to_port"}),
        (AHEAD, [(20, 320, 2), (50, 0, 2)], "turn_to_port", set()),
    ],
)
def test_each_breach_is_found_and_no_other(other, orders, action, breaches):
    (one,) = judged(steered(*orders), ship(*other))
    assert set(one.breaches) == breaches
    assert one.action == action or "crossed_ahead" in breaches


def test_standing_on_into_a_collision_is_a_breach():
    (one,) = judged(steered(), ship(*FROM_PORT))
    assert (one.situation, one.action, one.closest_m) == ("crossing_stand_on", "stand_on", 0)
    assert json.loads(json.dumps(one.as_json()))["breaches"] == ["too_close"]


def test_a_boat_set_to_give_way_to_all_may_not_stand_on():
    early, late = steered((45, 0, 0.8), (100, 0, 2)), steered((90, 0, 0.2), (130, 0, 2))
    verdicts = [judged(track, ship(*FROM_PORT), give_way_to_all=True)[0] for track in (early, late)]
    assert [one.breaches for one in verdicts] == [(), ("late",)]


def test_giving_way_to_one_vessel_excuses_not_standing_on_for_another():
    both = judged(steered((45, 0, 0.8), (100, 0, 2)), ship(*FROM_PORT, "port"), ship(*FROM_STARBOARD))
    assert {(one.contact, one.breaches, one.rules_conflict) for one in both} == {
        ("port", (), True),
        ("ship", (), False),
    }


def test_a_vessel_that_gives_way_leaves_nothing_to_answer_for():
    passage = with_turns(ship(*FROM_PORT), [Turn(50.0, from_compass(140), 2.0)])
    (one,) = judge_encounters(steered(), (), [passage], Settings())
    assert (one.action, one.breaches, one.side) == ("stand_on", (), "port")


def test_there_is_no_encounter_without_risk_or_without_rules():
    wide, moored = contact(40, 240, from_compass(180), 2), contact(15, 0, 0, 0)
    assert judged(steered(), wide, moored) == judged(steered(), ship(*HEAD_ON), enabled=False) == []
