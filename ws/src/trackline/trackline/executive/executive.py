"""The mission state machine.

Every method only changes state and queues messages. Whoever hosts it calls `tick` at about 10 Hz and,
after any call, delivers what `drain` returns.
"""

import math
from dataclasses import replace

from trackline.control.helm import STOPPED
from trackline.errors import CommandRefusedError
from trackline.executive.encounters import EncounterLog
from trackline.executive.failsafes.watch import BLINDING, Alert, Failsafes
from trackline.executive.outbox import Outbox, Outgoing
from trackline.executive.pilot import Pilot
from trackline.executive.progress import Progress
from trackline.executive.routing import Routing
from trackline.executive.states import HOLDING, IDLE, PAUSED, RUNNING, STEERING, TRANSITIONS, Trigger
from trackline.executive.station import Station
from trackline.executive.tasks.sampling import SampleWork
from trackline.executive.tasks.transit import TransitWork
from trackline.executive.tasks.work import Work
from trackline.executive.voyage import Voyage
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import (
    Battery,
    Command,
    Contacts,
    Fault,
    HelmStatus,
    MissionStatus,
    Odometry,
    Orders,
    Outcome,
    PilotingMode,
    PlanResult,
    SampleResult,
    Severity,
    Verdict,
)
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.mission import MAX_RANGE_M, Mission
from trackline.world.waters import Point, Waters

_STATUS_PERIOD_S = 1.0
_SAVE_PERIOD_S = 2.0
_CLOCK_STEPS_S = (-0.5, 5.0)  # more than this between ticks is the clock being set
_DOING = {"warn": "", "hold": "; holding", "return": "; returning home", "stop": "; stopping"}


class Executive:
    def __init__(self, settings: Settings, vessel: Vessel, waters: Waters) -> None:
        self._settings, self._frame = settings, waters.frame
        self._out = Outbox()
        self._pilot = Pilot(settings.executive, self._out.send)
        self._station = Station(settings, waters, self._out.warn)
        self._encounters = EncounterLog(self._out.emit)
        self._voyage: Voyage | None = None
        self._ending: MissionStatus | None = None
        self._boat = TrackPoint(-math.inf, 0.0, 0.0, 0.0, 0.0)
        self._helm: HelmStatus | None = None  # None until it is heard, and while it is silent
        self._helm_asked_s: float | None = None
        self._planned_s = self._clock_step_s = 0.0
        self._status_s = self._saved_s = -math.inf
        self._unattended = False
        self._reason = ""  # why the boat was taken off its work, unless the operator did it
        self.failsafes = Failsafes(settings, vessel, waters)
        self.routing = Routing(settings.transit, self._out.send)
        self.state = IDLE

    @property
    def outcome(self) -> Outcome | None:
        return None if self._ending is None else self._ending.outcome

    def drain(self) -> list[Outgoing]:
        return self._out.drain()

    def start(self, now: float, mission: Mission, *, unattended: bool = False) -> None:
        """Nobody will resume an unattended mission, so it fails once a failsafe leaves the boat waiting."""
        self._require(now, Trigger.START)
        self._require_charge(Trigger.START, self._station.next_home(self._boat))
        self._ending, self._unattended = None, unattended
        self._voyage = Voyage(mission, self._settings, now, self._boat, self._out.warn)
        self._station.begin_mission(self._boat)
        self._pilot.restart_counts()
        self._out.send(Orders(now, mission, unattended))
        self._command(Trigger.START, "mission started")
        if not self.failsafes.knows_charge:
            self._out.warn("charge_unknown", "the battery's charge is unknown, so its failsafe cannot act")

    def restore(self, now: float, saved: Progress) -> None:
        """Take up a mission from before a restart. It waits for the operator's word."""
        self._out.now = now
        self._voyage = Voyage.restored(saved, self._settings, now, self._out.warn)
        self._station.restore_home(saved.home)
        self._out.send(Orders(now, saved.mission))
        self._reason = f"a mission was saved {self._voyage.progress():.0%} done; resume or abort it"
        self._fire(Trigger.RESTORE, Severity.WARNING, self._reason)

    def obey(self, now: float, command: Command) -> None:
        """Any command that is not for the helm."""
        if command in (Command.STAY, Command.SIGN_OFF):
            self.failsafes.on_operator(command == Command.STAY)
        else:
            actions = {Command.HOLD: self.hold, Command.RESUME: self.resume, Command.RETURN: self.go_home}
            (actions | {Command.ABORT: self.abort})[command](now)

    def hold(self, now: float) -> None:
        self._require(now, Trigger.HOLD)
        self._command(Trigger.HOLD, "holding")

    def resume(self, now: float) -> None:
        self._require(now, Trigger.RESUME)
        self._require_charge(Trigger.RESUME, self._home)
        self._command(Trigger.RESUME, "mission resumed")

    def go_home(self, now: float) -> None:
        self._require(now, Trigger.RETURN)
        if self._station.home is None:
            raise CommandRefusedError("cannot return: the world has no home, and no mission has started")
        self._command(Trigger.RETURN, "returning home")

    def abort(self, now: float) -> None:
        if self._voyage is None:
            raise CommandRefusedError("cannot abort: there is no mission")
        self._set_clock(now)
        self._end(self._voyage, Outcome.ABORTED, "aborted by the operator")

    def on_odometry(self, odometry: Odometry) -> None:
        boat = odometry.track_point
        is_current = abs(boat.time_s - self._out.now) <= self._settings.navigation.sensor_timeout_s
        if is_current and all(map(math.isfinite, (*boat, odometry.yaw))):
            self._boat = boat
            self.failsafes.on_odometry(odometry)
            if not self.failsafes.is_lost:
                self._station.on_position(boat)
            if self.state == RUNNING and self._voyage is not None:
                self._voyage.on_odometry(odometry)
                self._station.on_work(boat)

    def on_battery(self, battery: Battery) -> None:
        self.failsafes.way_home.quote = self.routing.quote(self._out.now)
        self.failsafes.on_battery(battery, self._station.home)

    def on_contacts(self, contacts: Contacts) -> None:
        self._pilot.contacts = contacts.contacts

    def on_helm_status(self, status: HelmStatus) -> None:
        self.failsafes.on_helm_status(status)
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
            self._reason = status.problem if status.mode == PilotingMode.STANDBY else ""
            self._fire(trigger, Severity.INFO, f"the helm is in {status.mode}")

    def on_verdict(self, now: float, verdict: Verdict) -> None:
        self._pilot.on_verdict(now, verdict, self._work.goal)
        if isinstance(self._work, SampleWork) and (request := self._work.request(verdict)):
            self._out.send(request)

    def on_sample_plan(self, result: SampleResult) -> None:
        if isinstance(self._work, SampleWork):
            self._work.on_sample_plan(result)

    def on_plan(self, now: float, result: PlanResult) -> None:
        self.failsafes.on_plan()
        if not self._pilot.on_plan(now, result) or result.trajectory is None:
            return
        self._encounters.on_encounters(result.encounters)
        if result.contact_s > 0:
            text = (
                f"contact cannot be avoided; the least harmful course is inside for {result.contact_s:.0f} s"
            )
            self._out.nag("contact_unavoidable", text)
        self._work.on_plan(result, self._boat, max(now - self._planned_s, 0.0))
        self._planned_s = now

    def tick(self, now: float) -> None:
        dt = self._set_clock(now)
        asked_s = self._helm_asked_s
        if asked_s is not None and abs(now - asked_s) > self._settings.executive.reply_timeout_s:
            self._answer(Alert(Fault.HELM_DEAD, "stop", "the helm did not go to autonomous"))
        self._watch()
        if (is_home := self._station.arrival(self._boat)) is not None:
            self._arrive(is_home)
        if self._voyage is not None:
            self._supervise(self._voyage, dt)
        if self.state in STEERING and not self.failsafes.is_lost:
            self._pilot.tick(now)
            if self._pilot.trouble and not self.failsafes.active:
                self._out.nag("no_plan", self._pilot.trouble)
        is_placed = abs(now - self._boat.time_s) <= self._settings.failsafe.fix_timeout_s
        if is_placed and not self.failsafes.is_lost:
            self.routing.tick(self._boat, self._routed_work, self._station.home)
        if abs(now - self._status_s) >= _STATUS_PERIOD_S - 1e-6:
            self._report()
        if self.state == RUNNING and abs(now - self._saved_s) >= _SAVE_PERIOD_S - 1e-6:
            self.save()

    def save(self) -> None:
        if self._voyage is not None:
            self._saved_s = self._out.now
            self._out.send(self._voyage.saved(self._out.now, self._home))

    def status(self, now: float) -> MissionStatus:
        status = self._ending or MissionStatus(now, self.state)
        if self._voyage is not None:
            status = replace(
                self._voyage.status(now),
                detail=self._reason or self._pilot.trouble,
                plans=self._pilot.plans,
                achievable_plans=self._pilot.achievable_plans,
            )
        return replace(
            status,
            time_s=now,
            state=self.state,
            faults=tuple(self.failsafes.active),
            origin_latitude_deg=self._frame.latitude_deg,
            origin_longitude_deg=self._frame.longitude_deg,
        )

    @property
    def _home(self) -> Point:
        assert self._station.home is not None
        return self._station.home

    @property
    def _has_helm(self) -> bool:
        return self._helm is not None and self._helm.mode == PilotingMode.AUTONOMOUS

    def _set_clock(self, now: float) -> float:
        """The time that has really passed. A step of the clock is not charged to the mission."""
        dt, self._out.now = now - self._out.now, now
        if _CLOCK_STEPS_S[0] <= dt <= _CLOCK_STEPS_S[1]:
            return max(dt, 0.0)
        self._clock_step_s = dt if self.state in STEERING else 0.0
        self._planned_s += dt
        self._pilot.shift_clock(dt)
        if self._voyage is not None:
            self._voyage.started_s += dt
        return 0.0

    def _watch(self) -> None:
        tripped, cleared = self.failsafes.check(
            self._out.now,
            steering=self.state in STEERING,
            awaits_planner=self._pilot.awaits_planner,
            has_somewhere_to_go=self._pilot.has_somewhere_to_go,
        )
        if self._clock_step_s:
            text, self._clock_step_s = f"the clock stepped by {self._clock_step_s:+.1f} s", 0.0
            tripped.append(Alert(Fault.CLOCK_STEPPED, self._settings.failsafe.clock_action, text))
        for alert in cleared:
            self._out.emit(Severity.INFO, "fault_cleared", f"{alert.fault} has cleared")
            if alert.fault in BLINDING:
                self._pilot.start_afresh()
        for alert in tripped:
            self._answer(alert)

    def _answer(self, alert: Alert) -> None:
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
            self._reason = text
            if fault in BLINDING:
                self._pilot.stop(self._out.now)
            if action == "return" and not self._station.is_homeward:
                self._take_helm(Trigger.RETURN, "returning home")
            elif action == "hold" and Trigger.HOLD in TRANSITIONS[self.state]:
                self._take_helm(Trigger.HOLD, "holding")
            elif action == "hold":
                self._station.keep(self._position)
        self._report()

    def _let_go(self, fault: Fault, reason: str) -> None:
        self._reason = reason
        self._out.send(PilotingMode.STANDBY)
        if fault == Fault.HELM_DEAD:
            self._helm = None
        if self.state in STEERING:
            self._fire(Trigger.LOSE_HELM, Severity.INFO, "the motors are stopped")

    def _arrive(self, is_home: bool) -> None:
        if is_home:
            self._fire(Trigger.ARRIVE, Severity.INFO, "holding at home")
            self._station.keep(self._home)
        else:
            self._fire(Trigger.ARRIVE, Severity.ALARM, "home cannot be reached; holding")

    def _supervise(self, voyage: Voyage, dt: float) -> None:
        limit_s, now = voyage.mission.time_limit_s, self._out.now
        if now - voyage.started_s >= limit_s:
            self._end(voyage, Outcome.FAILED, f"the time limit of {limit_s:.0f} s was reached")
        elif self._unattended and self._reason and self.state in (HOLDING, PAUSED):
            self._end(voyage, Outcome.FAILED, self._reason)
        elif self.state != RUNNING:
            return
        elif self._pilot.time_without_plan(now) > self._settings.executive.failure_timeout_s:
            self._end(voyage, Outcome.FAILED, self._pilot.trouble or "no plan arrived")
        elif voyage.work.advance(self._boat, dt):
            self._out.emit(Severity.INFO, "task_ended", f"task {voyage.task + 1} ended")
            if voyage.begin_next(self._boat):
                self._pilot.change_goal()
            elif voyage.fell_short():
                self._end(voyage, Outcome.PARTIAL, "some of the mission could not be reached")
            else:
                self._end(voyage, Outcome.COMPLETE, "every task is done")

    def _end(self, voyage: Voyage, outcome: Outcome, detail: str) -> None:
        voyage.coverage.flush()
        status = replace(
            self.status(self._out.now), outcome=outcome, detail=detail, gaps=tuple(voyage.gaps())
        )
        self._ending = replace(status, progress=1.0) if outcome == Outcome.COMPLETE else status
        self._out.send(replace(voyage.saved(self._out.now, self._home), ended=True))
        self._voyage, was_homeward = None, self._station.is_homeward
        severity = Severity.ALARM if outcome == Outcome.FAILED else Severity.INFO
        self._fire(Trigger.END, severity, f"mission {outcome}: {detail}")
        if was_homeward and outcome != Outcome.ABORTED:
            self._station.go_home(self._home, self._boat)

    def _require(self, now: float, trigger: Trigger) -> None:
        self._set_clock(now)
        if trigger not in TRANSITIONS[self.state]:
            raise CommandRefusedError(f"cannot {trigger} while {self.state}")
        if self._helm is not None and self._helm.stopped:
            raise CommandRefusedError(f"cannot {trigger}: {STOPPED}")
        if trigger in (Trigger.START, Trigger.RESUME):
            if abs(now - self._boat.time_s) > self._settings.failsafe.fix_timeout_s:
                raise CommandRefusedError(f"cannot {trigger}: there is no odometry")
            if max(abs(self._boat.x), abs(self._boat.y)) > MAX_RANGE_M:
                raise CommandRefusedError(f"cannot {trigger}: the boat is far from its world's origin")
            for fault, action, text in self.failsafes.active.values():
                if fault in BLINDING and action != "warn":
                    raise CommandRefusedError(f"cannot {trigger}: {text}")

    def _require_charge(self, trigger: Trigger, home: Point) -> None:
        if shortfall := self.failsafes.shortfall(home):
            raise CommandRefusedError(f"cannot {trigger}: {shortfall}")

    def _command(self, trigger: Trigger, text: str) -> None:
        self._reason = ""
        self.failsafes.on_command()
        if TRANSITIONS[self.state][trigger] == RUNNING:
            self.failsafes.rearm()
        self._take_helm(trigger, text)

    def _take_helm(self, trigger: Trigger, text: str) -> None:
        self._fire(trigger, Severity.INFO, text)
        if not self._has_helm:
            self._helm_asked_s = self._out.now
            self._out.send(PilotingMode.AUTONOMOUS)

    def _fire(self, trigger: Trigger, severity: Severity, text: str) -> None:
        self.state = TRANSITIONS[self.state][trigger]
        self._planned_s = self._out.now
        if self._voyage is not None:
            self._voyage.coverage.flush()
            if trigger == Trigger.RESUME:
                self._voyage.resume()
        self._station.keep(self._position)
        if trigger == Trigger.RETURN:
            self._station.go_home(self._home, self._boat)
        if self.state in STEERING:
            self._pilot.change_goal()
        else:
            self._helm_asked_s = None
            self._pilot.stop(self._out.now)
        self._out.emit(severity, self.state.value, text)
        self._report()
        self.save()

    @property
    def _position(self) -> Point | None:
        is_known = self.failsafes.has_odometry and not self.failsafes.is_lost
        return (self._boat.x, self._boat.y) if is_known else None

    @property
    def _work(self) -> Work | Station:
        return self._voyage.work if self.state == RUNNING and self._voyage is not None else self._station

    @property
    def _routed_work(self) -> TransitWork | None:
        """A return is sailed at full speed unless the battery calls for the route by which it was costed."""
        work, passage = self._work, self._station.passage
        if isinstance(work, TransitWork):
            return work
        is_costed = self.routing.knows_current(self._out.now) or self.routing.quote(self._out.now)
        is_sparing = Fault.BATTERY_LOW in self.failsafes.active and is_costed
        return passage if passage and (is_sparing or passage.has_route) else None

    def _report(self) -> None:
        self._status_s = self._out.now
        self._out.send(self.status(self._out.now))
