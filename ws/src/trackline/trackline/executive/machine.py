"""The mission state machine: all that follows from a change of state, whoever or whatever causes it."""

import math
from dataclasses import replace

from trackline.executive.failsafes.watch import BLINDING, Alert, Failsafes
from trackline.executive.outbox import Outbox
from trackline.executive.pilot import Pilot
from trackline.executive.states import IDLE, PAUSED, RUNNING, STEERING, TRANSITIONS, Trigger
from trackline.executive.station import Station
from trackline.executive.voyage import Voyage
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Fault, HelmStatus, MissionStatus, Outcome, PilotingMode, Severity

_STATUS_PERIOD_S = 1.0
_SAVE_PERIOD_S = 2.0
_DOING = {"warn": "", "hold": "; holding", "return": "; returning home", "stop": "; stopping"}


class Machine:
    """The time is the outbox's."""

    def __init__(
        self, out: Outbox, pilot: Pilot, station: Station, failsafes: Failsafes, frame: LocalFrame
    ) -> None:
        self._out, self._pilot, self._station, self._failsafes = out, pilot, station, failsafes
        self._frame = frame
        self._helm: HelmStatus | None = None  # None until it is heard, and while it is silent
        self._helm_asked_s: float | None = None
        self._status_s = self._saved_s = -math.inf
        self.state = IDLE
        self.boat = TrackPoint(-math.inf, 0.0, 0.0, 0.0, 0.0)
        self.voyage: Voyage | None = None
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

    def begin(self, voyage: Voyage) -> None:
        self.voyage, self.ending = voyage, None
        self._station.begin_mission(self.boat)
        self._pilot.restart_counts()

    def restore(self, voyage: Voyage) -> None:
        self.voyage = voyage
        self.reason = f"a mission was saved {voyage.progress():.0%} done; resume or abort it"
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
            self._pilot.stop(self._out.now)  # the controller may hold a plan from before a restart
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
                self._pilot.stop(self._out.now)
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
        voyage, now = self.voyage, self._out.now
        assert voyage is not None
        voyage.coverage.flush()
        status = replace(self.status(now), outcome=outcome, detail=detail, gaps=tuple(voyage.gaps()))
        self.ending = replace(status, progress=1.0) if outcome == Outcome.COMPLETE else status
        self._out.send(replace(voyage.saved(now, self.home), ended=True))
        self.voyage, was_homeward = None, self._station.is_homeward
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
        if self.voyage is not None:
            self._saved_s = self._out.now
            self._out.send(self.voyage.saved(self._out.now, self.home))

    def status(self, now: float) -> MissionStatus:
        status = self.ending or MissionStatus(now, self.state)
        if self.voyage is not None:
            status = replace(
                self.voyage.status(now),
                detail=self.reason or self._pilot.trouble,
                plans=self._pilot.plans,
                achievable_plans=self._pilot.achievable_plans,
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
        if self.voyage is not None:
            self.voyage.coverage.flush()
            if trigger == Trigger.RESUME:
                self.voyage.resume()
        self._station.keep(self._position)
        if trigger == Trigger.RETURN:
            self._station.go_home(self.home, self.boat)
        if self.state in STEERING:
            self._pilot.change_goal()
        else:
            self._helm_asked_s = None
            self._pilot.stop(self._out.now)
        self._out.emit(severity, self.state.value, text)
        self._report()
        self.save()

    def _report(self) -> None:
        self._status_s = self._out.now
        self._out.send(self.status(self._out.now))
