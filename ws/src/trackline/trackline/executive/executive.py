"""The mission state machine.

Every method only changes state and queues messages. Whoever hosts it calls `tick` at about 10 Hz and,
after any call, delivers what `drain` returns.
"""

import math
from dataclasses import replace
from enum import StrEnum

from trackline.errors import CommandRefusedError
from trackline.executive.pilot import Pilot
from trackline.executive.voyage import Voyage
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import (
    Contacts,
    Event,
    Goal,
    GoalKind,
    HelmStatus,
    MissionState,
    MissionStatus,
    Odometry,
    Outcome,
    PilotingMode,
    PlanRequest,
    PlanResult,
    ReferenceUpdate,
    Severity,
    Verdict,
)
from trackline.settings import Settings
from trackline.world.mission import Mission

# A PilotingMode asks the helm to take that mode.
Outgoing = ReferenceUpdate | PlanRequest | PilotingMode | MissionStatus | Event

_STATUS_PERIOD_S = 1.0
_REPEAT_ALARM_S = 30.0


class Trigger(StrEnum):
    START = "start"
    HOLD = "hold"
    RESUME = "resume"
    END = "end"
    LOSE_HELM = "lose the helm"
    REGAIN_HELM = "regain the helm"


_IDLE, _RUNNING, _HOLDING, _RETURNING, _PAUSED, _FINISHED = MissionState
TRANSITIONS: dict[MissionState, dict[Trigger, MissionState]] = {
    _IDLE: {Trigger.START: _RUNNING},
    _RUNNING: {Trigger.HOLD: _HOLDING, Trigger.END: _FINISHED, Trigger.LOSE_HELM: _PAUSED},
    _HOLDING: {
        Trigger.HOLD: _HOLDING,
        Trigger.RESUME: _RUNNING,
        Trigger.END: _FINISHED,
        Trigger.LOSE_HELM: _PAUSED,
    },
    _PAUSED: {
        Trigger.HOLD: _HOLDING,
        Trigger.RESUME: _RUNNING,
        Trigger.END: _IDLE,
        Trigger.REGAIN_HELM: _HOLDING,
    },
    _FINISHED: {Trigger.START: _RUNNING, Trigger.LOSE_HELM: _IDLE},
}
_STEERING = (_RUNNING, _HOLDING, _FINISHED)  # the last two keep station, rather than drift


class Executive:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._outbox: list[Outgoing] = []
        self._pilot = Pilot(settings.executive, self._outbox.append)
        self._voyage: Voyage | None = None
        self._ending: MissionStatus | None = None
        self._boat = TrackPoint(-math.inf, 0.0, 0.0, 0.0, 0.0)
        self._station = Goal(GoalKind.STATION)
        self._mode = PilotingMode.STANDBY
        self._helm_asked_s: float | None = None
        self._now = self._planned_s = 0.0
        self._status_s = -math.inf
        self._alarmed_s: dict[str, float] = {}
        self.state = _IDLE

    @property
    def outcome(self) -> Outcome | None:
        return None if self._ending is None else self._ending.outcome

    def drain(self) -> list[Outgoing]:
        messages = self._outbox.copy()
        self._outbox.clear()
        return messages

    def start(self, now: float, mission: Mission) -> None:
        self._require(Trigger.START)
        if abs(now - self._boat.time_s) > self._settings.navigation.sensor_timeout_s:
            raise CommandRefusedError("cannot start: there is no odometry")
        self._now, self._ending = now, None
        self._voyage = Voyage(mission, self._settings, now, self._boat, self._warn)
        self._pilot.restart_counts()
        self._command(now, Trigger.START, "mission started")

    def hold(self, now: float) -> None:
        self._command(now, Trigger.HOLD, "holding")

    def resume(self, now: float) -> None:
        self._command(now, Trigger.RESUME, "mission resumed")

    def abort(self, now: float) -> None:
        if self._voyage is None:
            raise CommandRefusedError("cannot abort: there is no mission")
        self._now = now
        self._end(self._voyage, Outcome.ABORTED, "aborted by the operator")

    def on_odometry(self, odometry: Odometry) -> None:
        if all(map(math.isfinite, (*odometry.track_point, odometry.yaw))):
            self._boat = odometry.track_point
            if self._voyage is not None:
                self._voyage.coverage.add(odometry.time_s, odometry.x, odometry.y, odometry.yaw)

    def on_contacts(self, contacts: Contacts) -> None:
        self._pilot.contacts = contacts.contacts

    def on_helm_status(self, status: HelmStatus) -> None:
        had, has = self._mode == PilotingMode.AUTONOMOUS, status.mode == PilotingMode.AUTONOMOUS
        self._mode = status.mode
        if has:
            self._helm_asked_s = None
        if had != has:
            trigger = Trigger.REGAIN_HELM if has else Trigger.LOSE_HELM
            if trigger in TRANSITIONS[self.state]:
                self._fire(trigger, Severity.INFO, f"the helm is in {status.mode}")

    def on_verdict(self, now: float, verdict: Verdict) -> None:
        self._pilot.on_verdict(now, verdict, self._goal)

    def on_plan(self, now: float, result: PlanResult) -> None:
        if not self._pilot.on_plan(now, result) or result.trajectory is None:
            return
        if result.contact_s > 0:
            text = (
                f"contact cannot be avoided; the least harmful course is inside for {result.contact_s:.0f} s"
            )
            self._alarm("contact_unavoidable", text)
        if self.state == _RUNNING and self._voyage is not None:
            self._voyage.work.on_plan(result, self._boat, max(now - self._planned_s, 0.0))
        self._planned_s = now

    def tick(self, now: float) -> None:
        dt, self._now = max(now - self._now, 0.0), now
        asked_s = self._helm_asked_s
        if asked_s is not None and now - asked_s > self._settings.executive.reply_timeout_s:
            self._fire(Trigger.LOSE_HELM, Severity.ALARM, "the helm did not go to autonomous")
        if self._voyage is not None:
            self._supervise(self._voyage, dt)
        if self.state in _STEERING:
            self._pilot.tick(now)
            if self._pilot.trouble:
                self._alarm("no_plan", self._pilot.trouble)
        if abs(now - self._status_s) >= _STATUS_PERIOD_S - 1e-6:
            self._report()

    def status(self, now: float) -> MissionStatus:
        if self._ending is not None:
            return replace(self._ending, time_s=now, state=self.state)
        if self._voyage is None:
            return MissionStatus(now, self.state)
        return MissionStatus(
            time_s=now,
            state=self.state,
            detail=self._pilot.trouble,
            task=self._voyage.task,
            task_count=len(self._voyage.mission.tasks),
            elapsed_s=now - self._voyage.started_s,
            progress=self._voyage.progress(),
            covered_m=self._voyage.covered_m(),
            total_m=self._voyage.total_m,
            plans=self._pilot.plans,
            achievable_plans=self._pilot.achievable_plans,
        )

    def _supervise(self, voyage: Voyage, dt: float) -> None:
        limit_s = voyage.mission.time_limit_s
        if self._now - voyage.started_s >= limit_s:
            self._end(voyage, Outcome.FAILED, f"the time limit of {limit_s:.0f} s was reached")
        elif self.state != _RUNNING:
            return
        elif self._pilot.time_without_plan(self._now) > self._settings.executive.failure_timeout_s:
            self._end(voyage, Outcome.FAILED, self._pilot.trouble or "no plan arrived")
        elif voyage.work.advance(self._boat, dt):
            self._emit(Severity.INFO, "task_ended", f"task {voyage.task + 1} ended")
            if voyage.begin_next(self._boat):
                self._pilot.change_goal()
            elif voyage.fell_short():
                self._end(voyage, Outcome.PARTIAL, "some of the mission could not be reached")
            else:
                self._end(voyage, Outcome.COMPLETE, "every task is done")

    def _end(self, voyage: Voyage, outcome: Outcome, detail: str) -> None:
        voyage.coverage.flush()
        status = replace(self.status(self._now), outcome=outcome, detail=detail, gaps=tuple(voyage.gaps()))
        self._ending = replace(status, progress=1.0) if outcome == Outcome.COMPLETE else status
        self._voyage = None
        severity = Severity.ALARM if outcome == Outcome.FAILED else Severity.INFO
        self._fire(Trigger.END, severity, f"mission {outcome}: {detail}")

    def _require(self, trigger: Trigger) -> None:
        if trigger not in TRANSITIONS[self.state]:
            raise CommandRefusedError(f"cannot {trigger} while {self.state}")

    def _command(self, now: float, trigger: Trigger, text: str) -> None:
        """An operator's word, which also asks for the helm."""
        self._require(trigger)
        self._now = now
        self._fire(trigger, Severity.INFO, text)
        if self._mode != PilotingMode.AUTONOMOUS:
            self._helm_asked_s = now
            self._outbox.append(PilotingMode.AUTONOMOUS)

    def _fire(self, trigger: Trigger, severity: Severity, text: str) -> None:
        self.state = TRANSITIONS[self.state][trigger]
        self._planned_s = self._now
        if self._voyage is not None:
            self._voyage.work.interrupted()
        if self.state in _STEERING:
            radius_m = self._settings.executive.hold_radius_m
            self._station = Goal(GoalKind.STATION, x=self._boat.x, y=self._boat.y, radius_m=radius_m)
            self._pilot.change_goal()
        else:
            self._helm_asked_s = None
            self._pilot.stop(self._now)
        self._emit(severity, self.state.value, text)
        self._report()

    def _goal(self, start: TrackPoint) -> Goal:
        if self.state == _RUNNING and self._voyage is not None:
            return self._voyage.work.goal(start)
        return self._station

    def _report(self) -> None:
        self._status_s = self._now
        self._outbox.append(self.status(self._now))

    def _emit(self, severity: Severity, code: str, text: str) -> None:
        self._outbox.append(Event(self._now, severity, code, text))

    def _warn(self, code: str, text: str) -> None:
        self._emit(Severity.WARNING, code, text)

    def _alarm(self, code: str, text: str) -> None:
        if abs(self._now - self._alarmed_s.get(code, -math.inf)) >= _REPEAT_ALARM_S:
            self._alarmed_s[code] = self._now
            self._emit(Severity.ALARM, code, text)
