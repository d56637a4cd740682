"""The executive's states, and every way from one to another."""

from enum import StrEnum

from trackline.messages import MissionState


class Trigger(StrEnum):
    START = "start"
    RESTORE = "restore a mission"
    HOLD = "hold"
    RETURN = "return"
    ARRIVE = "arrive"
    RESUME = "resume"
    END = "end"
    LOSE_HELM = "lose the helm"
    REGAIN_HELM = "regain the helm"


IDLE, RUNNING, HOLDING, RETURNING, PAUSED, FINISHED = MissionState

_IN_HAND = {Trigger.HOLD: HOLDING, Trigger.RETURN: RETURNING}
_UNDER_WAY = _IN_HAND | {Trigger.END: FINISHED, Trigger.LOSE_HELM: PAUSED}
_NO_MISSION = {Trigger.START: RUNNING, Trigger.RETURN: FINISHED}

TRANSITIONS: dict[MissionState, dict[Trigger, MissionState]] = {
    IDLE: _NO_MISSION | {Trigger.RESTORE: PAUSED},
    RUNNING: _UNDER_WAY,
    HOLDING: _UNDER_WAY | {Trigger.RESUME: RUNNING},
    RETURNING: _UNDER_WAY | {Trigger.RESUME: RUNNING, Trigger.ARRIVE: HOLDING},
    PAUSED: _IN_HAND | {Trigger.RESUME: RUNNING, Trigger.END: IDLE, Trigger.REGAIN_HELM: HOLDING},
    FINISHED: _NO_MISSION | {Trigger.ARRIVE: FINISHED, Trigger.LOSE_HELM: IDLE},
}
STEERING = (RUNNING, HOLDING, RETURNING, FINISHED)  # a boat that has finished keeps station
