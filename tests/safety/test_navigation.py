import math

import numpy as np
import pytest

from safety.rig import FRAME
from trackline.estimation.navigation import Navigation
from trackline.messages import Fault
from trackline.sensors import Fix, Heading
from trackline.settings import NavigationSettings


def faults(position, sigma=lambda time_s: 0.2, clock=lambda time_s: time_s):
    """What is reported from 10 s to 20 s, for a boat heading east. `position` may give None."""
    navigation, seen = Navigation(NavigationSettings(), FRAME), []
    for tick in range(200):
        time_s, now = tick / 10, clock(tick / 10)
        navigation.on_heading(Heading(now, 0.0, 0.0, 0.01))
        if (x := position(time_s)) is not None:
            navigation.on_fix(Fix(now, *FRAME.to_geographic(x, 0.0), sigma(time_s)))
        fault = navigation.fault(now)
        assert (navigation.odometry(now) is None) == (fault is not None)
        if time_s >= 10 and seen[-1:] != [fault]:
            seen.append(fault)
    return seen


@pytest.mark.parametrize(
    ("position", "expected"),
    [
        pytest.param(lambda t: 2 * t, [None], id="healthy"),
        pytest.param(lambda t: 0.0, [None], id="a moored receiver holds one position"),
        pytest.param(lambda t: 0.8 * math.floor(t), [None], id="each fix is sent ten times"),
        pytest.param(lambda t: 2 * t + 80 * (12 < t < 12.5), [None], id="a few wild fixes"),
        pytest.param(lambda t: 2 * t + 2.5 * (t > 12), [None], id="a step of less than jump_m"),
        pytest.param(lambda t: 2 * t + 20 * (t > 12), [None, Fault.FIX_JUMPED, None], id="a jump"),
        pytest.param(lambda t: 2 * min(t, 12), [None, Fault.FIX_FROZEN], id="frozen"),
        pytest.param(lambda t: 2 * t if t < 12 else math.nan, [None, Fault.FIX_LOST], id="not a number"),
        pytest.param(lambda t: None if 11 < t < 17 else 2 * t, [None, Fault.FIX_LOST, None], id="an outage"),
    ],
)
def test_what_is_wrong_with_the_fix_is_named(position, expected):
    assert faults(position) == expected


def test_a_fix_that_admits_to_being_useless_is_none():
    assert faults(lambda t: 2 * t, sigma=lambda t: 0.2 if t < 12 else 500.0) == [None, Fault.FIX_LOST]


def test_a_step_of_the_clock_is_not_a_jump():
    assert faults(lambda t: 2 * t, clock=lambda t: t - 100 * (t > 12)) == [None]


def test_a_noisy_receiver_is_no_fault():
    random = np.random.default_rng(0)
    assert faults(lambda t: 2 * t + random.normal(0, 3), sigma=lambda t: 3.0) == [None]


def test_a_fix_without_a_heading_gives_no_odometry():
    navigation = Navigation(NavigationSettings(), FRAME)
    navigation.on_fix(Fix(1.0, 50.0, -4.0, 0.2))
    navigation.on_heading(Heading(1.0, math.nan, 0.0, 0.01))
    assert (navigation.fault(1.0), navigation.odometry(1.0)) == (Fault.HEADING_LOST, None)
