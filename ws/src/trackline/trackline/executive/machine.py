"""The mission state machine: all that follows from a change of state, whoever or whatever causes it."""

import math
from dataclasses import replace
from enum import StrEnum

from trackline.executive.failsafes.faults import BLINDING, Alert, Failsafes
from trackline.executive.mission_run import MissionRun
from trackline.executive.outbox import Outbox
from trackline.executive.plan_cycle import PlanCycle
from trackline.executive.station import Station
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Fault, HelmStatus, MissionState, MissionStatus, Outcome, PilotingMode, Severity

_STATUS_PERIOD_S = 1.0
_SAVE_PERIOD_S = 2.0
_DOING = {"warn": "", "hold": "; holding", "return": "; returning home", "stop": "; stopping"}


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


class Machine:
    """The time is the outbox's."""

    def __init__(
        self, out: Outbox, cycle: PlanCycle, station: Station, failsafes: Failsafes, frame: LocalFrame
    ) -> None:
        self._out, self._cycle, self._station, self._failsafes = out, cycle, station, failsafes
        self._frame = frame
        self._helm: HelmStatus | None = None  # None until it is heard, and while it is silent
        self._helm_asked_s: float | None = None
        self._status_s = self._saved_s = -math.inf
        self.state = IDLE
        self.boat = TrackPoint(-math.inf, 0.0, 0.0, 0.0, 0.0)
        self.run: MissionRun | None = None
        self.ending: MissionStatus | None = None
        self.reason = ""  # why the boat was taken off its work, unless the operator did it
        self.worked_s = 0.0  # when the work in hand was taken up, or last had a plan

    @property
    def home(self) -> Point:
        assert self._station.home is not None
        return self._station.home

    @property
    def is_stop_latched(self) -> bool:
        return self._helm is not None and self._helm.stopped

    def begin(self, run: MissionRun) -> None:
        self.run, self.ending = run, None
        self._station.begin_mission(self.boat)
        self._cycle.restart_counts()

    def restore(self, run: MissionRun) -> None:
        self.run = run
        self.reason = f"a mission was saved {run.progress():.0%} done; resume or abort it"
        self._fire(Trigger.RESTORE, Severity.WARNING, self.reason)

    def command(self, trigger: Trigger, text: str) -> None:
        """Do as the operator says."""
        self.reason = ""
        self._failsafes.on_command()
        if TRANSITIONS[self.state][trigger] == RUNNING:
            self._failsafes.rearm()
        self._take_helm(trigger, text)

    def on_helm_status(self, status: HelmStatus) -> None:
        is_news, had, self._helm = self._helm is None, self._has_helm, status
        if self._has_helm == had:
            return
        self._helm_asked_s = None
        trigger = Trigger.LOSE_HELM if had else Trigger.REGAIN_HELM
        if not had and self.state not in STEERING:
            self._cycle.stop(self._out.now)  # the controller may hold a plan from before a restart
        if is_news and self.state not in STEERING:  # so this is nobody's word
            self._out.send(PilotingMode.STANDBY)
        elif trigger in TRANSITIONS[self.state]:
            self.reason = status.problem if status.mode == PilotingMode.STANDBY else ""
            self._fire(trigger, Severity.INFO, f"the helm is in {status.mode}")

    def await_helm(self, timeout_s: float) -> None:
        if self._helm_asked_s is not None and abs(self._out.now - self._helm_asked_s) > timeout_s:
            self.answer(Alert(Fault.HELM_DEAD, "stop", "the helm did not go to autonomous"))

    def answer(self, alert: Alert) -> None:
        """A failsafe never sets a boat with no mission going, and a hold never cancels a return."""
        fault, action, text = alert
        is_manual = self.state == PAUSED and fault == Fault.LINK_LOST
        if action != "stop" and self.state not in STEERING and not is_manual:
            action = "warn"
        elif action == "hold" and self._station.is_homeward:
            action = "return"
        self._out.emit(Severity.ALARM, fault.value, text + _DOING[action])
        if action == "stop":
            self._let_go(fault, text)
        elif action != "warn":
            self.reason = text
            if fault in BLINDING:
                self._cycle.stop(self._out.now)
            if action == "hold":
                self._hold()
            elif not self._station.is_homeward:
                self._take_helm(Trigger.RETURN, "returning home")
        self._report()

    def arrive(self, is_home: bool) -> None:
        if is_home:
            self._fire(Trigger.ARRIVE, Severity.INFO, "holding at home")
            self._station.keep(self.home)
        else:
            self._fire(Trigger.ARRIVE, Severity.ALARM, "home cannot be reached; holding")

    def end(self, outcome: Outcome, detail: str) -> None:
        run, now = self.run, self._out.now
        assert run is not None
        run.coverage.flush()
        status = replace(self.status(now), outcome=outcome, detail=detail, gaps=tuple(run.gaps()))
        self.ending = replace(status, progress=1.0) if outcome == Outcome.COMPLETE else status
        self._out.send(replace(run.saved(now, self.home), ended=True))
        self.run, was_homeward = None, self._station.is_homeward
        severity = Severity.ALARM if outcome == Outcome.FAILED else Severity.INFO
        self._fire(Trigger.END, severity, f"mission {outcome}: {detail}")
        if was_homeward and outcome != Outcome.ABORTED:
            self._station.go_home(self.home, self.boat)

    def tell_what_is_due(self) -> None:
        now = self._out.now
        if abs(now - self._status_s) >= _STATUS_PERIOD_S - 1e-6:
            self._report()
        if self.state == RUNNING and abs(now - self._saved_s) >= _SAVE_PERIOD_S - 1e-6:
            self.save()

    def save(self) -> None:
        if self.run is not None:
            self._saved_s = self._out.now
            self._out.send(self.run.saved(self._out.now, self.home))

    def status(self, now: float) -> MissionStatus:
        status = self.ending or MissionStatus(now, self.state)
        if self.run is not None:
            status = replace(
                self.run.status(now),
                detail=self.reason or self._cycle.trouble,
                plans=self._cycle.plans,
                achievable_plans=self._cycle.achievable_plans,
            )
        return replace(
            status,
            time_s=now,
            state=self.state,
            faults=tuple(self._failsafes.active),
            origin_latitude_deg=self._frame.latitude_deg,
            origin_longitude_deg=self._frame.longitude_deg,
        )

    @property
    def _has_helm(self) -> bool:
        return self._helm is not None and self._helm.mode == PilotingMode.AUTONOMOUS

    @property
    def _position(self) -> Point | None:
        is_known = self._failsafes.has_odometry and not self._failsafes.is_lost
        return (self.boat.x, self.boat.y) if is_known else None

    def _hold(self) -> None:
        if Trigger.HOLD in TRANSITIONS[self.state]:
            self._take_helm(Trigger.HOLD, "holding")
        else:  # it has finished, and is keeping station already
            self._station.keep(self._position)

    def _let_go(self, fault: Fault, reason: str) -> None:
        self.reason = reason
        self._out.send(PilotingMode.STANDBY)
        if fault == Fault.HELM_DEAD:
            self._helm = None
        if self.state in STEERING:
            self._fire(Trigger.LOSE_HELM, Severity.INFO, "the motors are stopped")

    def _take_helm(self, trigger: Trigger, text: str) -> None:
        self._fire(trigger, Severity.INFO, text)
        if not self._has_helm:
            self._helm_asked_s = self._out.now
            self._out.send(PilotingMode.AUTONOMOUS)

    def _fire(self, trigger: Trigger, severity: Severity, text: str) -> None:
        self.state = TRANSITIONS[self.state][trigger]
        self.worked_s = self._out.now
        if self.run is not None:
            self.run.coverage.flush()
            if trigger == Trigger.RESUME:
                self.run.resume()
        self._station.keep(self._position)
        if trigger == Trigger.RETURN:
            self._station.go_home(self.home, self.boat)
        if self.state in STEERING:
            self._cycle.change_goal()
        else:
            self._helm_asked_s = None
            self._cycle.stop(self._out.now)
        self._out.emit(severity, self.state.value, text)
        self._report()
        self.save()

    def _report(self) -> None:
        self._status_s = self._out.now
        self._out.send(self.status(self._out.now))
