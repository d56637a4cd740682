import math
from dataclasses import replace

import numpy as np
import pytest

from trackline.errors import InputError
from trackline.formats.scenario_file import load_scenario
from trackline.geometry.segment import Segment
from trackline.simulation.simulator import Simulator
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Mission
from trackline.team import scenario_of, scenarios_of, share_out

SIDE_BY_SIDE = [Segment(20.0 * i, 0.0, 20.0 * i, 300.0) for i in range(9)]
PAIR = """
version: 1
boats:
  - {name: a, start: {x: 0, y: 0, heading_deg: 0}, tasks: [{goto: {x: 5, y: 6}}]}
  - {name: b, start: {x: 30, y: 0, heading_deg: 90}}
"""


def test_strips_lie_in_the_order_of_the_boats():
    shares = share_out(SIDE_BY_SIDE, [(90, -40), (70, -40), (80, -40)], 8.0)
    assert shares == [[6, 7, 8], [0, 1, 2], [3, 4, 5]]


def test_a_far_boat_gets_less_and_a_very_far_one_nothing():
    assert list(map(len, share_out(SIDE_BY_SIDE, [(0, -10), (160, -1000)], 8.0))) == [6, 3]
    assert share_out(SIDE_BY_SIDE, [(0, -10), (160, -10_000)], 8.0) == [list(range(9)), []]


def test_lines_end_to_end_are_shared_along_the_channel():
    lines = [Segment(100.0 * i, i % 2, 100.0 * i + 95, i % 2) for i in range(4)]
    assert share_out(lines, [(400, 0), (0, 0)], 8.0) == [[2, 3], [0, 1]]


@pytest.mark.parametrize("seed", range(20))
def test_every_line_goes_to_just_one_boat(seed):
    rng = np.random.default_rng(seed)
    lines = [Segment(*ends) for ends in rng.uniform(0, 500, (rng.integers(1, 30), 4))]
    shares = share_out(lines, rng.uniform(0, 500, (rng.integers(1, 6), 2)).tolist(), 5.0)
    assert sorted(number for share in shares for number in share) == list(range(len(lines)))


def loaded(tmp_path, text):
    (tmp_path / "w.yaml").write_text(text)
    return load_scenario(tmp_path / "w.yaml")


def test_each_boat_has_its_start_and_its_share_and_then_its_own_tasks(tmp_path):
    survey = "tasks: [{survey: {lines: [{from: {x: 0, y: 20}, to: {x: 0, y: 90}}]}}]"
    a, b = scenarios_of(loaded(tmp_path, PAIR + survey)).values()
    assert (a.mission.lines, a.mission.tasks[1:]) == ((Segment(0, 20, 0, 90),), (GoTo(5, 6),))
    assert b.mission.tasks == (Hold(1.0),)
    assert (a.conditions.yaw, b.conditions.x) == (pytest.approx(math.pi / 2), 30)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAIR.replace("name: b", "name: A"), r"line 5: the name A is taken"),
        (PAIR + "contacts: [{name: b, x: 0, y: 90, course_deg: 0, width_m: 1, length_m: 1}]", "b is taken"),
        (PAIR.replace("name: b", "name: ../b"), r"line 5: a boat's name is its namespace"),
        (PAIR.replace("x: 30", "x: 1"), "a and b start less than a length apart"),
        (PAIR + "tasks: [{hold: {duration_s: 5}}]", "boats share only surveys"),
        (PAIR + "start: {x: 0, y: 0, heading_deg: 0}", "each boat has a start of its own"),
    ],
)
def test_a_bad_team_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        loaded(tmp_path, text)


def test_a_team_is_never_sailed_as_one_boat(tmp_path):
    team = loaded(tmp_path, PAIR)
    with pytest.raises(InputError, match="has a team"):
        Simulator(team, 0)
    with pytest.raises(InputError, match="name one of its boats: a, b"):
        scenario_of(team, "")


def test_a_boats_own_survey_is_not_shared_and_a_shared_one_is_never_dropped(tmp_path):
    survey = "[{survey: {lines: [{from: {x: 0, y: 20}, to: {x: 0, y: %d}}]}}]"
    team = loaded(tmp_path, PAIR.replace("[{goto: {x: 5, y: 6}}]", survey % 50) + "tasks: " + survey % 90)
    assert [shared.lines for shared in team.shared_surveys] == [(Segment(0, 20, 0, 90),)]
    with pytest.raises(ValueError, match="each boat's own tasks"):
        scenarios_of(replace(team, mission=Mission(team.shared_surveys)))
