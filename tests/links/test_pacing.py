import pytest

from trackline.launching.pacing import Pacer


def pacer_after_a_step(time_scale=10.0, under_way=True):
    pacer = Pacer(0.1, time_scale)
    pacer.under_way = under_way
    assert pacer.take_turn(0.0, 100.0)
    return pacer


def steps_in_ten_seconds(pacer, answer=lambda time_s: None):
    steps = 0
    for millisecond in range(10_000):
        if pacer.take_turn(1 + steps / 10, 100 + millisecond / 1000):
            steps += 1
            answer(1 + steps / 10)
    return steps


def test_it_runs_at_the_time_scale_while_nodes_keep_up():
    pacer = pacer_after_a_step()
    steps = steps_in_ten_seconds(pacer, lambda time_s: pacer.heard("controller", time_s))
    assert steps == pytest.approx(1000, abs=1)


@pytest.mark.parametrize("node", ["controller", "helm", "executive", "recorder"])
def test_a_dead_node_brings_it_to_real_time_and_no_lower(node):
    pacer = pacer_after_a_step()
    pacer.heard(node, -10.0)
    assert steps_in_ten_seconds(pacer) == pytest.approx(100, abs=1)


def test_it_steps_as_soon_as_a_late_node_answers():
    pacer = pacer_after_a_step()
    pacer.heard("helm", 0.0)
    assert not pacer.take_turn(0.1, 100.05)
    pacer.heard("helm", 0.1)
    assert pacer.take_turn(0.1, 100.05)


def test_it_keeps_real_time_until_the_boat_is_under_way():
    assert steps_in_ten_seconds(pacer_after_a_step(under_way=False)) == pytest.approx(100, abs=1)


def test_slow_motion_is_not_hurried():
    pacer = pacer_after_a_step(time_scale=0.5)
    pacer.heard("helm", -10.0)
    assert steps_in_ten_seconds(pacer) == pytest.approx(50, abs=1)
