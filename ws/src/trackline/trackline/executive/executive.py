"""The executive as its hosts see it: commands, reports and time in, and changes of state decided.

Every method only changes state and queues messages. Whoever hosts it calls `tick` at about 10 Hz and,
after any call, delivers what `drain` returns.
"""

import math
from collections.abc import Iterable

from trackline.control.helm import STOPPED
from trackline.errors import CommandRefusedError
from trackline.executive.failsafes.faults import BLINDING, Alert, Failsafes
from trackline.executive.failsafes.way_home import WayHome
from trackline.executive.machine import HOLDING, PAUSED, RUNNING, STEERING, TRANSITIONS, Machine, Trigger
from trackline.executive.mission_run import MissionRun
from trackline.executive.outbox import Outbox, Outgoing
from trackline.executive.plan_cycle import EncounterLog, PlanCycle
from trackline.executive.progress import Progress
from trackline.executive.routing import Routing
from trackline.executive.station import Station
from trackline.geometry.frame import MAX_RANGE_M
from trackline.geometry.outlines import Point
from trackline.messages import (
    Command,
    Contacts,
    Fault,
    HelmStatus,
    KeepOuts,
    MissionState,
    MissionStatus,
    Odometry,
    Outcome,
    PlanResult,
    SampleResult,
    Severity,
    Verdict,
)
from trackline.sensors import Battery
from trackline.settings import Settings
from trackline.tasks.mission import Mission, Orders
from trackline.tasks.sample import SampleWork
from trackline.tasks.transit import TransitWork
from trackline.tasks.work import Work
from trackline.vessel.description import Vessel
from trackline.world.site_map import MAX_KEEP_OUTS, KeepOut, SiteMap

_CLOCK_STEPS_S = (-0.5, 5.0)  # more than this between ticks is the clock being set


class Executive:
    def __init__(
        self, settings: Settings, vessel: Vessel, site_map: SiteMap, home: Point | None = None
    ) -> None:
        self._settings, self._map = settings, site_map
        self._out = Outbox()
        self._cycle = PlanCycle(settings.executive, self._out.send)
        self._station = Station(settings, site_map, home, self._out.warn)
        self._encounters = EncounterLog(self._out.emit)
        self.failsafes = Failsafes(
            settings, vessel, site_map, WayHome(settings, vessel, site_map, self._out.send)
        )
        self.routing = Routing(settings.transit, self._out.send)
        self._machine = Machine(self._out, self._cycle, self._station, self.failsafes, site_map.frame)
        self._clock_step_s = 0.0
        self._unattended = False

    @property
    def state(self) -> MissionState:
        return self._machine.state

    @property
    def outcome(self) -> Outcome | None:
        return None if self._machine.ending is None else self._machine.ending.outcome

    def status(self, now: float) -> MissionStatus:
        return self._machine.status(now)

    def save(self) -> None:
        self._machine.save()

    def drain(self) -> list[Outgoing]:
        return self._out.drain()

    def start(self, now: float, mission: Mission, *, unattended: bool = False) -> None:
        """Nobody will resume an unattended mission, so it fails once a failsafe leaves the boat waiting."""
        boat = self._machine.boat
        self._require(now, Trigger.START)
        self._require_fit_to_work(Trigger.START, self._station.next_home(boat))
        self._unattended = unattended
        self._machine.begin(MissionRun(mission, self._settings, now, boat, self._out.warn))
        self._out.send(Orders(now, mission, unattended))
        self._machine.command(Trigger.START, "mission started")
        if not self.failsafes.knows_charge:
            self._out.warn("charge_unknown", "the battery's charge is unknown, so its failsafe cannot act")

    def restore(self, now: float, saved: Progress) -> None:
        """Take up a mission from before a restart. It waits for the operator's word."""
        self._out.now = now
        run = MissionRun.restored(saved, self._settings, now, self._out.warn)
        self._station.restore_home(saved.home)
        self._out.send(Orders(now, saved.mission))
        self._machine.restore(run)

    def obey(self, now: float, command: Command) -> None:
        """Any command that is not for the helm."""
        if command in (Command.STAY, Command.SIGN_OFF):
            self.failsafes.on_operator(command == Command.STAY)
        else:
            actions = {Command.HOLD: self.hold, Command.RESUME: self.resume, Command.RETURN: self.go_home}
            (actions | {Command.ABORT: self.abort})[command](now)

    def hold(self, now: float) -> None:
        self._require(now, Trigger.HOLD)
        self._machine.command(Trigger.HOLD, "holding")

    def resume(self, now: float) -> None:
        self._require(now, Trigger.RESUME)
        self._require_fit_to_work(Trigger.RESUME, self._machine.home)
        self._machine.command(Trigger.RESUME, "mission resumed")

    def go_home(self, now: float) -> None:
        self._require(now, Trigger.RETURN)
        if self._station.home is None:
            raise CommandRefusedError("cannot return: the world has no home, and no mission has started")
        self._machine.command(Trigger.RETURN, "returning home")

    def abort(self, now: float) -> None:
        if self._machine.run is None:
            raise CommandRefusedError("cannot abort: there is no mission")
        self._set_clock(now)
        self._machine.end(Outcome.ABORTED, "aborted by the operator")

    def set_keep_out(self, now: float, keep_out: KeepOut) -> str:
        """It replaces any of the same name, or without an outline takes that away. Says what was done."""
        others = [one for one in self._map.keep_outs if one.name != keep_out.name]
        if not keep_out.outline and len(others) == len(self._map.keep_outs):
            raise CommandRefusedError(f"there is no keep-out called {keep_out.name!r}")
        if len(others) >= MAX_KEEP_OUTS:
            raise CommandRefusedError(f"there are {MAX_KEEP_OUTS} keep-outs already; take one away first")
        self._set_clock(now)
        self.take_keep_outs(now, [*others, keep_out])
        text = f"the keep-out {keep_out.name!r} is {'in force' if keep_out.outline else 'taken away'}"
        self._out.emit(Severity.INFO, "keep_out", text)
        if (home := self._station.home) and (trespass := self._map.trespass(*home)):
            self._out.warn("home_barred", f"home is {trespass}, so the boat cannot return there")
        return text

    def take_keep_outs(self, now: float, keep_outs: Iterable[KeepOut]) -> None:
        """All that are to be in force. What is done stays done, and the rest is planned again at once."""
        self._map.set_keep_outs(keep_outs)
        self._out.send(KeepOuts(now, self._map.keep_outs))
        for user in (self.failsafes, self.routing, self._work):
            user.on_site_change()
        self._cycle.change_goal()

    def on_odometry(self, odometry: Odometry) -> None:
        boat = odometry.track_point
        is_current = abs(boat.time_s - self._out.now) <= self._settings.navigation.sensor_timeout_s
        if is_current and all(map(math.isfinite, (*boat, odometry.yaw))):
            self._machine.boat = boat
            self.failsafes.on_odometry(odometry)
            if not self.failsafes.is_lost:
                self._station.on_position(boat)
            if self.state == RUNNING and self._machine.run is not None:
                self._machine.run.on_odometry(odometry)
                self._station.on_work(boat)

    def on_battery(self, battery: Battery) -> None:
        self.failsafes.way_home.quote = self.routing.quote(self._out.now)
        self.failsafes.on_battery(battery, self._station.home)

    def on_contacts(self, contacts: Contacts) -> None:
        self._cycle.contacts = contacts.contacts

    def on_helm_status(self, status: HelmStatus) -> None:
        self.failsafes.on_helm_status(status)
        self._machine.on_helm_status(status)

    def on_verdict(self, now: float, verdict: Verdict) -> None:
        self._cycle.on_verdict(now, verdict, self._work.goal)
        if isinstance(self._work, SampleWork) and (request := self._work.request(verdict)):
            self._out.send(request)

    def on_sample_plan(self, result: SampleResult) -> None:
        if isinstance(self._work, SampleWork):
            self._work.on_sample_plan(result)

    def on_plan(self, now: float, result: PlanResult) -> None:
        self.failsafes.on_plan()
        if not self._cycle.on_plan(now, result) or result.trajectory is None:
            return
        self._encounters.on_encounters(result.encounters)
        if (inside_s := result.contact_s) > 0:
            text = f"contact cannot be avoided; the least harmful course is inside for {inside_s:.0f} s"
            self._out.nag("contact_unavoidable", text)
        self._work.on_plan(result, self._machine.boat, max(now - self._machine.worked_s, 0.0))
        self._machine.worked_s = now

    def tick(self, now: float) -> None:
        machine, dt = self._machine, self._set_clock(now)
        machine.await_helm(self._settings.executive.reply_timeout_s)
        self._watch()
        if (is_home := self._station.arrival(machine.boat)) is not None:
            machine.arrive(is_home)
        if machine.run is not None:
            self._supervise(machine.run, dt)
        if self.state in STEERING and not self.failsafes.is_lost:
            self._cycle.tick(now)
            if self._cycle.trouble and not self.failsafes.active:
                self._out.nag("no_plan", self._cycle.trouble)
        if self._is_placed and not self.failsafes.is_lost:
            self.routing.tick(machine.boat, self._routed_work, self._station.home)
        machine.tell_what_is_due()

    def _set_clock(self, now: float) -> float:
        """The time that has really passed. A step of the clock is not charged to the mission."""
        dt, self._out.now = now - self._out.now, now
        if _CLOCK_STEPS_S[0] <= dt <= _CLOCK_STEPS_S[1]:
            return max(dt, 0.0)
        self._clock_step_s = dt if self.state in STEERING else 0.0
        self._machine.worked_s += dt
        self._cycle.shift_clock(dt)
        if self._machine.run is not None:
            self._machine.run.started_s += dt
        return 0.0

    def _watch(self) -> None:
        tripped, cleared = self.failsafes.check(
            self._out.now,
            steering=self.state in STEERING,
            awaits_planner=self._cycle.awaits_planner,
            has_somewhere_to_go=self._cycle.has_somewhere_to_go,
        )
        if self._clock_step_s:
            text, self._clock_step_s = f"the clock stepped by {self._clock_step_s:+.1f} s", 0.0
            tripped.append(Alert(Fault.CLOCK_STEPPED, self._settings.failsafe.clock_action, text))
        for alert in cleared:
            self._out.emit(Severity.INFO, "fault_cleared", f"{alert.fault} has cleared")
            if alert.fault in BLINDING:
                self._cycle.start_afresh()
        for alert in tripped:
            self._machine.answer(alert)

    def _supervise(self, run: MissionRun, dt: float) -> None:
        machine, limit_s, now = self._machine, run.mission.time_limit_s, self._out.now
        if now - run.started_s >= limit_s:
            machine.end(Outcome.FAILED, f"the time limit of {limit_s:.0f} s was reached")
        elif self._unattended and machine.reason and self.state in (HOLDING, PAUSED):
            machine.end(Outcome.FAILED, machine.reason)
        elif self.state != RUNNING:
            return
        elif self._cycle.time_without_plan(now) > self._settings.executive.failure_timeout_s:
            machine.end(Outcome.FAILED, self._cycle.trouble or "no plan arrived")
        elif run.work.advance(machine.boat, dt):
            name = run.mission.tasks[run.task].name
            self._out.emit(Severity.INFO, "task_ended", f"task {name or run.task + 1} ended")
            if run.begin_next(machine.boat):
                self._cycle.change_goal()
            elif run.fell_short():
                machine.end(Outcome.PARTIAL, "some of the mission could not be reached")
            else:
                machine.end(Outcome.COMPLETE, "every task is done")

    def _require(self, now: float, trigger: Trigger) -> None:
        self._set_clock(now)
        if trigger not in TRANSITIONS[self.state]:
            raise CommandRefusedError(f"cannot {trigger} while {self.state}")
        if self._machine.is_stop_latched:
            raise CommandRefusedError(f"cannot {trigger}: {STOPPED}")

    def _require_fit_to_work(self, trigger: Trigger, home: Point) -> None:
        boat = self._machine.boat
        if not self._is_placed:
            raise CommandRefusedError(f"cannot {trigger}: there is no odometry")
        if max(abs(boat.x), abs(boat.y)) > MAX_RANGE_M:
            raise CommandRefusedError(f"cannot {trigger}: the boat is far from its world's origin")
        for fault, action, text in self.failsafes.active.values():
            if fault in BLINDING and action != "warn":
                raise CommandRefusedError(f"cannot {trigger}: {text}")
        if shortfall := self.failsafes.shortfall(home):
            raise CommandRefusedError(f"cannot {trigger}: {shortfall}")

    @property
    def _is_placed(self) -> bool:
        return abs(self._out.now - self._machine.boat.time_s) <= self._settings.failsafe.fix_timeout_s

    @property
    def _work(self) -> Work | Station:
        run = self._machine.run
        return run.work if self.state == RUNNING and run is not None else self._station

    @property
    def _routed_work(self) -> TransitWork | None:
        """A return is sailed at full speed unless the battery calls for the route by which it was costed."""
        work, passage = self._work, self._station.passage
        if isinstance(work, TransitWork):
            return work
        is_costed = self.routing.knows_current(self._out.now) or self.routing.quote(self._out.now)
        is_sparing = Fault.BATTERY_LOW in self.failsafes.active and is_costed
        return passage if passage and (is_sparing or passage.has_route) else None
