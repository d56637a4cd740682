"""Whole surveys through the real driver nodes, judged on the emulator's true track."""

import pytest
from rosbags.rosbag2 import Reader

from drivers.harness import ADVISERS, boat
from drivers.rig import judge, write_world
from trackline.links.bags.writer import typestore

LINES = ((4, -1, 11, 11), (17, 8, 10, -4))
BOARD_TIMEOUT_S = 3.0
# The weave of so small a hull grows with the delays of a busy machine. test_lutra.py keeps the usual limit.
SETTINGS = {"survey.max_turn_rate_rps": 0.25}


def lose_the_link_and_resume(afloat):
    afloat.bench.cause("unplug")
    assert afloat.until(lambda: afloat.status.state == "paused") < 3.0
    assert "boat_link_lost" in afloat.codes
    afloat.sail(1.5)
    afloat.bench.cause("plug")
    afloat.until(lambda: afloat.codes.count("boat_link_up") == 2)
    afloat.sail(3.0)
    assert (afloat.thrust, afloat.helm_mode, afloat.status.state) == ((0, 0), "standby", "paused")
    assert afloat.command("resume").success


def kill_the_helm_under_way(afloat):
    afloat.start_mission()
    afloat.until(lambda: afloat.hull.throttle > 0.1)
    afloat.kill("helm")
    assert afloat.until(lambda: afloat.thrust == (0, 0)) <= 1.0
    afloat.sail(BOARD_TIMEOUT_S + 1.0)
    assert afloat.thrust == (0, 0)
    assert "helm_silent" in afloat.codes


@pytest.mark.parametrize(
    ("driver", "options"), [("lutra", {"sensor_2": "ES2", "fix_sigma_m": 0.3}), ("mavlink", {})]
)
def test_a_survey_outlasts_a_pulled_link_and_a_dead_helm_stops_the_motors(tmp_path, driver, options):
    world = write_world(tmp_path, current=0.2, lines=LINES)
    without = ADVISERS if driver == "lutra" else (*ADVISERS, "recorder")
    with boat(driver, world, tmp_path, SETTINGS, options, without=without) as afloat:
        afloat.sail(3.0)
        assert afloat.hull.readings.truth.elapsed_s == 0, "it was armed with no mission"
        afloat.start_mission()
        afloat.until(lambda: afloat.status.progress > 0.2)
        lose_the_link_and_resume(afloat)
        afloat.until(lambda: afloat.status.outcome)
        missed_m, error_m = judge(afloat.hull)
        assert (afloat.status.outcome, missed_m) == ("complete", 0)
        assert error_m < 0.8
        kill_the_helm_under_way(afloat)
    if driver == "lutra":
        with Reader(tmp_path / "run" / "bag") as bag:
            rows = bag.messages(bag.topics["/boat/water"].connections)
            samples = [typestore().deserialize_cdr(data, topic.msgtype) for topic, _, data in rows]
        assert {(s.quantity, s.value) for s in samples} == {
            ("conductivity_us_per_cm", 412),
            ("temperature_c", 17.5),
        }
