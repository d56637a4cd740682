import math

import pytest

from trackline.control.helm import Helm
from trackline.errors import CommandRefusedError
from trackline.messages import HelmCommand, MissionState, MissionStatus, PilotingMode
from trackline.settings import HelmSettings

STANDBY, MANUAL, AUTONOMOUS = PilotingMode


def helm_in(mode):
    helm = Helm(HelmSettings())
    helm.set_mode(mode)
    return helm


def thrust(helm, now=0.0):
    command = helm.output(now)
    return command.throttle, command.rudder


@pytest.mark.parametrize(("mode", "passed"), [(STANDBY, (0, 0)), (MANUAL, (0.3, -1)), (AUTONOMOUS, (1, 0.2))])
def test_only_whoever_has_the_boat_is_passed_on_and_within_range(mode, passed):
    helm = helm_in(mode)
    helm.on_command(MANUAL, HelmCommand(0.0, 0.3, -7.0))
    helm.on_command(AUTONOMOUS, HelmCommand(0.0, 7.0, 0.2))
    assert thrust(helm) == passed


@pytest.mark.parametrize(
    ("command", "problem"),
    [
        (HelmCommand(9.4, 1, 0), "stale"),
        (HelmCommand(10.6, 1, 0), "stale"),
        (HelmCommand(math.nan, 1, 0), "stale"),
        (HelmCommand(10.0, math.nan, 0.5), "not a number"),
        (HelmCommand(10.0, 0.5, math.inf), "not a number"),
    ],
)
def test_an_unfit_command_gives_no_thrust_and_a_reason(command, problem):
    helm = helm_in(MANUAL)
    helm.on_command(MANUAL, command)
    assert thrust(helm, 10.0) == (0, 0)
    assert problem in helm.status(10.0).problem


def test_a_command_does_not_outlast_a_change_of_mode():
    helm = helm_in(MANUAL)
    helm.on_command(MANUAL, HelmCommand(0.0, 1.0, 0.0))
    helm.set_mode(STANDBY)
    helm.set_mode(MANUAL)
    assert thrust(helm) == (0, 0)


@pytest.mark.parametrize("mode", [MANUAL, AUTONOMOUS])
def test_the_stop_latches_until_cleared_and_clearing_moves_nothing(mode):
    helm = helm_in(mode)
    helm.stop(0.0)
    helm.set_mode(STANDBY)
    with pytest.raises(CommandRefusedError, match="emergency stop is latched"):
        helm.set_mode(mode)
    assert (helm.status(0.0).mode, helm.status(0.0).stopped) == (STANDBY, True)
    helm.clear_stop(0.0)
    helm.on_command(mode, HelmCommand(0.0, 1.0, 0.0))
    assert (thrust(helm), helm.status(0.0).stopped) == ((0, 0), False)
    with pytest.raises(CommandRefusedError, match="not latched"):
        helm.clear_stop(0.0)


def test_autonomous_ends_when_the_executive_falls_silent():
    helm = helm_in(AUTONOMOUS)
    for tick in range(101):
        assert helm.watch(tick / 10) is None
        if tick % 10 == 0:
            helm.on_mission_status(MissionStatus(tick / 10, MissionState.RUNNING))
    (event,) = filter(None, (helm.watch(tick / 10) for tick in range(101, 200)))
    assert (event.code, event.time_s) == ("executive_dead", pytest.approx(13.0, abs=0.11))
    assert (helm.mode, helm.status(20.0).problem) == (STANDBY, "the executive was silent for 3 s")


def test_manual_needs_no_executive():
    helm = helm_in(MANUAL)
    assert not any(helm.watch(tick / 10) for tick in range(100))


@pytest.mark.parametrize("step_s", [-1000.0, 1000.0])
def test_a_step_of_the_clock_neither_hastens_nor_puts_off_that_time_out(step_s):
    helm = helm_in(AUTONOMOUS)
    events = [helm.watch(tick / 10 + step_s * (tick > 10)) for tick in range(50)]
    assert 25 <= next(tick for tick, event in enumerate(events) if event) <= 32
