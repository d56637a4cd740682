"""Every command, and every failsafe action, from every state."""

import pytest

from safety.rig import SURVEY, Boat, scenario
from trackline import topics
from trackline.errors import CommandRefusedError
from trackline.executive.machine import STEERING, TRANSITIONS
from trackline.messages import MissionState, PilotingMode
from trackline.tasks.mission import Mission

IDLE, RUNNING, HOLDING, RETURNING, PAUSED, FINISHED = MissionState
NO = None
COMMANDS = ("start", "hold", "resume", "go_home", "abort")
AFTER_COMMAND = {
    IDLE: (RUNNING, NO, NO, FINISHED, NO),
    RUNNING: (NO, HOLDING, NO, RETURNING, FINISHED),
    HOLDING: (NO, HOLDING, RUNNING, RETURNING, FINISHED),
    RETURNING: (NO, HOLDING, RUNNING, RETURNING, FINISHED),
    PAUSED: (NO, HOLDING, RUNNING, RETURNING, IDLE),
    FINISHED: (RUNNING, NO, NO, FINISHED, NO),
}
ACTIONS = ("warn", "hold", "return", "stop")
AFTER_ACTION = {
    IDLE: (IDLE, IDLE, IDLE, IDLE),
    RUNNING: (RUNNING, HOLDING, RETURNING, PAUSED),
    HOLDING: (HOLDING, HOLDING, RETURNING, PAUSED),
    RETURNING: (RETURNING, RETURNING, RETURNING, PAUSED),
    PAUSED: (PAUSED, PAUSED, PAUSED, PAUSED),
    FINISHED: (FINISHED, FINISHED, FINISHED, IDLE),
}


def boat_in(state, **settings):
    settings = {"planner.max_expansions": 10} | {f"failsafe.{name}": v for name, v in settings.items()}
    boat = Boat(scenario(home=(0.0, -300.0), settings=settings))
    if state == IDLE:
        return boat.run(1.0)
    boat.start()
    if state == PAUSED:
        boat.set_mode(PilotingMode.STANDBY)
    elif state != RUNNING:
        boat.command({HOLDING: "hold", RETURNING: "go_home", FINISHED: "abort"}[state])
    assert boat.run(0.1).state == state
    return boat


def give(boat, command):
    if command == "start":
        boat.executive.start(boat.now, Mission((SURVEY,)))
    else:
        boat.command(command)
    boat.run(0.1)


def assert_in(boat, state):
    assert boat.state == state
    assert (boat.helm.mode == PilotingMode.AUTONOMOUS) == (state in STEERING)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("state", MissionState)
def test_every_command_from_every_state(state, command):
    boat, expected = boat_in(state), AFTER_COMMAND[state][COMMANDS.index(command)]
    if expected is NO:
        with pytest.raises(CommandRefusedError, match=r"^cannot "):
            give(boat, command)
    else:
        give(boat, command)
    assert_in(boat, expected or state)


@pytest.mark.parametrize("action", ACTIONS)
@pytest.mark.parametrize("state", MissionState)
def test_every_action_from_every_state(state, action):
    boat = boat_in(state, link_action=action, link_timeout_s=2.0)
    boat.executive.failsafes.on_operator(True)
    assert boat.until(lambda: boat.alarms) == pytest.approx(2.0, abs=0.11)
    assert boat.run(0.5).alarms == ["link_lost"]
    assert boat.status.faults == ("link_lost",)
    assert_in(boat, AFTER_ACTION[state][ACTIONS.index(action)])


@pytest.mark.parametrize("state", MissionState)
def test_the_emergency_stop_from_every_state(state):
    boat = boat_in(state).run(2.0)
    boat.helm.stop(boat.now)
    stopped = IDLE if state in (IDLE, FINISHED) else PAUSED
    assert not boat.run(0.1).is_driven
    for command in ("start", "go_home") if stopped == IDLE else ("hold", "resume", "go_home"):
        with pytest.raises(CommandRefusedError, match="the emergency stop is latched"):
            give(boat, command)
    boat.helm.clear_stop(boat.now)
    assert_in(boat.run(1.0), stopped)


def test_every_state_can_be_reached_and_left():
    assert {after for row in TRANSITIONS.values() for after in row.values()} == set(TRANSITIONS)
    assert all(set(row.values()) - {state} for state, row in TRANSITIONS.items())


def test_nothing_moves_until_a_mission_is_started():
    boat = Boat(scenario()).run(3.0)
    boat.set_mode(PilotingMode.AUTONOMOUS)
    boat.run(5.0)
    assert {(command.throttle, command.rudder) for command in boat.heard[topics.HELM_COMMAND]} == {(0, 0)}
    with pytest.raises(CommandRefusedError, match="no home"):
        boat.command("go_home")


def test_a_mission_needs_odometry_and_charge():
    boat = Boat(scenario())
    with pytest.raises(CommandRefusedError, match="no odometry"):
        give(boat, "start")
    boat.set_charge(0.1)
    with pytest.raises(CommandRefusedError, match="the battery is at 10%"):
        give(boat.run(1.0), "start")


def test_giving_the_helm_back_holds_and_does_not_resume():
    boat = boat_in(RUNNING)
    boat.set_mode(PilotingMode.MANUAL)
    assert boat.state == PAUSED
    boat.set_mode(PilotingMode.AUTONOMOUS)
    assert_in(boat.run(1.0), HOLDING)
