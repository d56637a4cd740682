"""One boat's whole autonomy in one process, wired as the nodes are. It is given only what sensors report."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from trackline import sensors, topics
from trackline.control.controller import Controller
from trackline.control.helm import Helm
from trackline.estimation.contacts import ContactTracker
from trackline.estimation.current.estimator import CurrentEstimator
from trackline.estimation.navigation import Navigation
from trackline.executive.executive import Executive
from trackline.executive.outbox import Outgoing
from trackline.messages import (
    Command,
    CurrentEstimate,
    Event,
    HelmCommand,
    MissionStatus,
    Odometry,
    OperatorCommand,
    Orders,
    PilotingMode,
    PlanRequest,
    PlanResult,
    ReferenceUpdate,
    RouteRequest,
    RouteResult,
    SampleRequest,
    SampleResult,
)
from trackline.planning.choice import planner_for
from trackline.planning.eesto.service import RouteService
from trackline.planning.rao.service import SampleService
from trackline.scenario import Site
from trackline.sensors import Battery, ContactReports, Fix, Heading, WaterSample
from trackline.simulation.sensed import TIME_DIGITS, Reading, rounded
from trackline.timing import Bulletin, countdown
from trackline.wiring import Topic
from trackline.world.mission import Mission

Publish = Callable[[Topic[Any], object], None]


class Stack:
    """`against_the_clock` gives the planner its wall-clock deadline, so that a run no longer repeats."""

    def __init__(self, site: Site, seed: int, publish: Publish, *, against_the_clock: bool = False) -> None:
        self._settings = settings = site.settings
        self._publish, self._against_the_clock = publish, against_the_clock
        self.now = 0.0
        self._navigation = Navigation(settings.navigation, site.frame)
        self._tracker = ContactTracker(settings.navigation, site.frame)
        random = np.random.default_rng(seed)
        self._planner = planner_for(settings, site.vessel, site.waters, random, site.policy, site.stopping)
        self._controller = Controller(settings.controller, site.vessel)
        self._estimator = CurrentEstimator(settings.transit, site.vessel, site.forecast)
        self._router = RouteService(settings, site.vessel, site.waters, site.forecast, seed)
        self._sampler = SampleService(settings, site.vessel, site.waters, site.policy, seed)
        self._plans_in_transit: deque[tuple[float, PlanResult | RouteResult | SampleResult]] = deque()
        self._navigation_news, self._helm_news = Bulletin(), Bulletin()
        self.helm = Helm(settings.helm)
        self.executive = Executive(settings, site.vessel, site.waters)

    def begin(self, mission: Mission, *, unattended: bool = False) -> None:
        self.executive.start(self.now, mission, unattended=unattended)
        self._deliver()

    def set_mode(self, mode: PilotingMode) -> None:
        self.helm.set_mode(mode)
        self._report_helm()

    def obey(self, command: Command) -> None:
        """An operator's word. Raises CommandRefusedError."""
        self._publish(topics.OPERATOR_COMMANDS, OperatorCommand(self.now, command))
        match command:
            case Command.STANDBY | Command.MANUAL | Command.AUTONOMOUS:
                self.set_mode(PilotingMode(command))
            case Command.STOP | Command.CLEAR_STOP:
                latch = self.helm.stop if command == Command.STOP else self.helm.clear_stop
                self._publish(topics.EVENTS, latch(self.now))
                self._report_helm()
            case _:
                self.executive.obey(self.now, command)
        self._deliver()

    def step(self, now: float, readings: Iterable[Reading]) -> None:
        self.now = round(now, TIME_DIGITS)
        for reading in readings:
            self._sense(rounded(reading))
        self._steer()
        latency = self._settings.simulation.planning_latency_s
        while self._plans_in_transit and abs(self.now - self._plans_in_transit[0][0]) >= latency - 1e-6:
            _, result = self._plans_in_transit.popleft()
            if isinstance(result, RouteResult):
                self.executive.routing.on_route(result)
            elif isinstance(result, SampleResult):
                self._publish(topics.SAMPLE_PLAN, result)
                self.executive.on_sample_plan(result)
            else:
                self._publish(topics.PLAN, result)
                self.executive.on_plan(self.now, result)
        self.executive.tick(self.now)
        self._deliver()

    def _sense(self, reading: Reading) -> None:
        match reading:
            case Heading():
                self._publish(sensors.HEADING, reading)
                self._navigation.on_heading(reading)
            case Fix():
                self._publish(sensors.FIX, reading)
                self._navigation.on_fix(reading)
            case Battery():
                self._publish(sensors.BATTERY, reading)
                self.executive.on_battery(reading)
            case WaterSample():
                self._publish(sensors.WATER, reading)
                self._estimator.gauge.on_water(reading)
            case ContactReports():
                self._publish(sensors.CONTACT_REPORTS, reading)
                self._tracker.on_contact_reports(reading)
                contacts = self._tracker.contacts(self.now)
                self._publish(topics.CONTACTS, contacts)
                self.executive.on_contacts(contacts)

    def _steer(self) -> None:
        odometry = self._navigate()
        if odometry is not None:
            self._publish(topics.ODOMETRY, odometry)
            self.executive.on_odometry(odometry)
            self._learn(odometry)
            self._control(odometry)
        self._drive()

    def _navigate(self) -> Odometry | None:
        if self._navigation_news.is_due(status := self._navigation.status(self.now)):
            self._publish(topics.NAVIGATION_STATUS, status)
            self.executive.failsafes.on_navigation_status(status)
        return self._navigation.odometry(self.now)

    def _learn(self, odometry: Odometry) -> None:
        for news in self._estimator.on_odometry(odometry):
            if isinstance(news, CurrentEstimate):
                self._publish(topics.CURRENT_ESTIMATE, news)
                self._controller.on_current(news)
                self.executive.routing.on_estimate(news)
            else:
                self._publish(topics.CURRENT_MODEL, news)
                self._router.on_model(news)
                self._sampler.on_model(news)

    def _control(self, odometry: Odometry) -> None:
        began = time.thread_time()
        wanted, status = self._controller.step(odometry)
        self._publish(topics.CONTROLLER_STATUS, replace(status, compute_s=time.thread_time() - began))
        self._publish(topics.AUTONOMOUS_HELM, wanted)
        self.executive.failsafes.on_controller_status(status)
        self.helm.on_command(PilotingMode.AUTONOMOUS, wanted)

    def _drive(self) -> None:
        if event := self.helm.watch(self.now):
            self._publish(topics.EVENTS, event)
        command = self.helm.output(self.now)
        self._publish(topics.HELM_COMMAND, command)
        self._on_driven(command)
        self._report_helm()

    def _on_driven(self, command: HelmCommand) -> None:
        self._controller.on_helm_command(command)
        self._estimator.gauge.on_helm_command(command)
        self.executive.failsafes.motion.on_helm_command(command)

    def _report_helm(self) -> None:
        if self._helm_news.is_due(status := self.helm.status(self.now)):
            self._publish(topics.HELM_STATUS, status)
            self._estimator.on_helm_status(status)
            self.executive.on_helm_status(status)

    def _plan(self, request: PlanRequest) -> PlanResult:
        clock, deadline_s = time.thread_time, math.inf
        if self._against_the_clock:
            clock, deadline_s = time.perf_counter, self._settings.planner.deadline_s
        began = clock()
        result = self._planner.plan(request, countdown(deadline_s))
        return replace(result, compute_s=clock() - began)

    def _deliver(self) -> None:
        while messages := self.executive.drain():
            for message in messages:
                self._pass_on(message)

    def _pass_on(self, message: Outgoing) -> None:
        match message:
            case ReferenceUpdate():
                self.executive.on_verdict(self.now, self._controller.update_reference(message))
            case PlanRequest():
                self._plans_in_transit.append((self.now, self._plan(message)))
            case RouteRequest():
                route = self._router.route(message)
                self._plans_in_transit.append((self.now, route))
                if not message.quote:
                    self._publish(topics.ROUTE, route)
            case SampleRequest():
                self._plans_in_transit.append((self.now, self._sampler.plan(message)))
            case PilotingMode():
                self.set_mode(message)
            case MissionStatus():
                self._publish(topics.MISSION_STATUS, message)
                self.helm.on_mission_status(message)
            case Orders():
                self._publish(topics.ORDERS, message)
                self._estimator.on_orders(message)
            case Event():
                self._publish(topics.EVENTS, message)
