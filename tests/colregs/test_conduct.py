"""The planner in closed loop, judged from the tracks."""

import cmath
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from colregs.rig import Boat, sail, sail_together
from survey.worlds import NORTH, chart_of, contact, run, survey, world
from trackline.formats.scenario_file import load_scenario
from trackline.geometry.angles import from_compass
from trackline.messages import Goal, GoalKind
from trackline.scenario import LoggedTraffic
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.world.traffic.script import Reporting, Scripted, Turn, with_turns

IMAZU = sorted((Path(__file__).resolve().parents[2] / "sim_worlds" / "imazu").glob("*.yaml"))
GIVE_WAY_TO_ALL = {"colregs.give_way_to_all": True}


def ship(course_deg, speed, meet_s=70.0, width=3.0, length=10.0):
    start = -meet_s * cmath.rect(speed, from_compass(course_deg))
    return contact(start.real, start.imag, from_compass(course_deg), speed, width, length)


def passage(*contacts, course_deg=0, speed=2.0, **more):
    """Through the origin at 70 s."""
    way = cmath.rect(70 * speed, course := from_compass(course_deg))
    start = (-way.real, -way.imag, course, speed)
    return world(GoTo(2 * way.real, 2 * way.imag), start=start, current=(0, 0), contacts=contacts, **more)


def scripted(scenario, poses, period_s):
    traffic = LoggedTraffic(passages=(poses,), scripted=(Scripted(poses, Reporting(period_s)),))
    return replace(scenario, conditions=replace(scenario.conditions, traffic=traffic))


@pytest.mark.parametrize(("vessel", "speed"), [("cworker4", 2.0), ("lutra", 1.2)])
@pytest.mark.parametrize(
    ("course_deg", "share", "situation", "first"),
    [
        (180, 1.0, "head_on", {"turn_to_starboard"}),
        (270, 1.0, "crossing_give_way", {"turn_to_starboard", "slow_down"}),
        (0, 0.3, "overtaking", {"turn_to_starboard", "turn_to_port"}),
        (90, 1.0, "crossing_stand_on", {"stand_on"}),
        (0, 2.0, "overtaken", {"stand_on"}),
    ],
)
def test_each_class_is_kept_to_the_end_and_handled_by_its_rule(
    vessel, speed, course_deg, share, situation, first
):
    other = ship(course_deg, share * speed, width=2.0, length=3 * speed)
    boat = sail(passage(other, speed=speed, vessel=vessel), 125)
    (verdict,) = boat.judged()
    assert (verdict.situation, verdict.breaches) == (situation, ())
    assert verdict.closest_m < 3 * verdict.passing_m
    assert {told for told, _ in boat.actions} == {situation} and boat.actions[0][1] in first
    assert len(boat.actions) <= 3 and not boat.plans[-1].encounters


def test_set_to_give_way_to_all_it_does_not_stand_on():
    boat = sail(passage(ship(90, 2), settings=GIVE_WAY_TO_ALL), 100)
    (verdict,) = boat.judged()
    assert verdict.breaches == () and verdict.altered_s < 20 and verdict.crossed != "ahead"
    assert all(action != "stand_on" for _, action in boat.actions)


def test_it_holds_its_course_and_speed_for_a_vessel_that_gives_way():
    boat = sail(scripted(passage(), with_turns(ship(90, 2), [Turn(25.0, from_compass(140), 2.0)]), 1), 90)
    assert boat.actions == [("crossing_stand_on", "stand_on")]
    assert np.abs(boat.track.x).max() < 0.1 and boat.track.speed.min() > 1.95


def test_it_stands_on_past_the_end_of_a_line():
    lines = survey((0, -130, 0, -90), (-30, -90, -30, -130))
    boat = sail(world(lines, start=(0, -140, NORTH, 2), contacts=[ship(90, 2)]), 130)
    assert boat.is_done and boat.track.y.max() > -70
    assert [verdict.breaches for verdict in boat.judged()] == [()]


def test_a_vessel_that_reports_seldom_is_passed_further_off():
    fresh, stale = (
        sail(scripted(passage(), with_turns(ship(180, 2), []), s), 80).judged()[0] for s in (1, 30)
    )
    assert stale.closest_m > fresh.closest_m + 7


def test_a_vessel_that_turns_towards_the_boat_without_warning_is_answered():
    poses = with_turns(contact(150, -40, from_compass(330), 2.5, 3, 10), [Turn(10.0, from_compass(275), 2.5)])
    (verdict,) = sail(scripted(passage(), poses, 10), 100).judged()
    assert (verdict.situation, verdict.breaches) == ("crossing_give_way", ())


def test_with_the_rules_off_a_vessel_is_only_a_rectangle():
    boat = sail(passage(ship(180, 2), settings={"colregs.enabled": False}), 35)
    assert not boat.actions and np.abs(boat.track.x).max() < 8


def test_a_test_scenario_has_the_rules_off(tmp_path):
    (tmp_path / "a.test").write_text("line 0 0 0 50\nobstacle 0 100 180 2\n")
    assert not load_scenario(tmp_path / "a.test").site.settings.colregs.enabled


@pytest.mark.parametrize("vessel", ["cworker4", "lutra"])
def test_a_boat_on_station_gets_out_of_the_way_and_comes_back(vessel):
    boat = sail(world(Hold(200.0), vessel=vessel, contacts=[ship(90, 3, meet_s=40)]), 75)
    t, x, y = boat.track.t, boat.track.x, boat.track.y
    assert boat.actions and np.hypot(x - 3 * (t - 40), y).min() > 12 and math.hypot(x[-1], y[-1]) < 20


def test_not_grounding_outranks_turning_to_starboard():
    chart, other = chart_of(60, 300), contact(52, 280, -NORTH, 2, 3, 10)
    boat = sail(world(GoTo(52.0, 280.0), start=(52, 20, NORTH, 2), chart=chart, contacts=[other]), 80)
    (verdict,) = boat.judged()
    assert boat.track.x.max() < 57 and verdict.side == "starboard" and "too_close" not in verdict.breaches


@pytest.mark.parametrize(("width_m", "best_m"), [(24, 4.8), (40, 6.8)])
def test_overtaken_in_a_channel_it_keeps_as_far_off_as_it_would_with_no_rules(width_m, best_m):
    middle, chart = width_m / 2, chart_of(width_m, 300)
    other = contact(middle, -35, NORTH, 3.5, 3, 10)
    boat = sail(world(GoTo(middle, 220.0), start=(middle, 20, NORTH, 2), chart=chart, contacts=[other]), 42)
    assert boat.judged()[0].closest_m > best_m and np.abs(boat.track.x - middle).max() < middle - 2.5


def test_a_transit_looks_beyond_the_point_that_it_chases():
    class Chaser(Boat):
        def goal(self):
            return Goal(GoalKind.REACH, x=0.0, y=self.points[-1].y + 45, radius_m=4.0, speed_mps=1.2)

    boat = Chaser(passage(ship(180, 2), speed=1.2))
    sail_together([boat], 90)
    assert [(verdict.side, verdict.breaches) for verdict in boat.judged()] == [("port", ())]


@pytest.mark.parametrize(("course_deg", "settings"), [(180, {}), (270, {}), (270, GIVE_WAY_TO_ALL)])
def test_two_boats_that_keep_the_rules_pass_without_a_dance(course_deg, settings):
    a, b = (Boat(passage(course_deg=c, settings=settings), name=f"{c}") for c in (0, course_deg))
    sail_together([a, b], 110)
    for boat, other in ((a, b), (b, a)):
        assert [verdict.breaches for verdict in boat.judged(other)] == [()]
        assert len(boat.actions) <= 4 and math.dist(boat.points[0][1:3], boat.points[-1][1:3]) > 190


def lines_apart(apart_m):
    a = Boat(world(survey((0, 0, 0, 200)), start=(0, -10, NORTH, 2)), name="a")
    b = Boat(world(survey((apart_m, 200, apart_m, 0)), start=(apart_m, 210, -NORTH, 2)), name="b")
    return a, b


def test_boats_on_lines_ten_metres_apart_take_no_notice():
    sail_together(boats := lines_apart(10), 110)
    assert all(boat.is_done and not boat.actions for boat in boats)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(("yaw_s", "is_met"), [(7, False), (40, True)])
def test_a_vessel_on_the_next_line_is_met_only_if_it_goes_on_closing(side, yaw_s, is_met):
    class Yawed(Boat):
        def sail_on(self, others=()):
            now = self.points[-1].time_s
            yaw = math.radians(-4 * side if now < yaw_s else 0)
            other = contact(10 * side, 160 - 2 * now, yaw - NORTH, 2, 1.6, 4.2)
            super().sail_on([replace(other, time_s=now)])

    boat = Yawed(world(survey((0, 0, 0, 200)), start=(0, -10, NORTH, 2)))
    sail_together([boat], 18)
    assert boat.actions[:1] == [("head_on", "turn_to_starboard")] * is_met


def test_of_two_boats_that_want_one_line_one_stays_away():
    sail_together(boats := lines_apart(0), 230)
    assert any(boat.is_done for boat in boats)


def test_the_imazu_ships_all_meet_the_boat_at_the_origin():
    ships = [other for path in IMAZU for other in load_scenario(path).conditions.contacts]
    assert (len(IMAZU), len(ships)) == (22, 51)
    assert max(math.hypot(*other.position(150.0)) for other in ships) < 0.1


@pytest.mark.parametrize("case", [12, 21])
def test_imazu_cases_of_three_ships(case):
    verdicts = sail(load_scenario(IMAZU[case - 1]), 200).judged()
    assert len(verdicts) >= 2 and not any(verdict.breaches for verdict in verdicts)


def test_a_line_left_for_a_vessel_is_finished_and_the_encounter_is_logged_and_scored():
    other = contact(0, 170, -NORTH, 3, 2, 6)
    sailed = run(world(survey((0, 10, 0, 70)), contacts=[other], current=(0.2, 0.0)))
    told = [event["text"] for event in sailed.summary["events"] if event["code"].startswith("encounter")]
    assert sailed.is_clean
    assert told[0].startswith("ship is head-on: turning to starboard") and told[-1].endswith("is over")
    assert [(one["situation"], one["breaches"]) for one in sailed.summary["encounters"]] == [("head_on", [])]
