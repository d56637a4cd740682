"""Boats that sail their plans exactly: many times quicker than the simulator, and judged the same way."""

from dataclasses import dataclass, field

import numpy as np

from survey.worlds import coverage_of
from trackline.estimation.contacts import ContactTracker
from trackline.evaluation.log.track import Track
from trackline.evaluation.measures.encounters import judge_encounters
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import Goal, GoalKind, PlanRequest
from trackline.planning.open_water import OpenWaterPlanner
from trackline.sensors import ContactReports
from trackline.simulation.traffic import TrafficReplay, report_of
from trackline.tasks.goto import GoTo
from trackline.tasks.survey import Survey
from trackline.world.coverage import CoverageRule
from trackline.world.traffic.contact import Contact


@dataclass
class Boat:
    scenario: object
    seed: int = 0
    name: str = "boat"
    points: list = field(default_factory=list)
    plans: list = field(default_factory=list)

    def __post_init__(self):
        site, start, random = self.scenario.site, self.scenario.conditions, np.random.default_rng(self.seed)
        self.task = self.scenario.mission.tasks[0]
        self.points.append(TrackPoint(0.0, start.x, start.y, start.yaw, start.speed))
        self._planner = OpenWaterPlanner(site.settings, site.vessel, site.chart, random)
        self._tracker = ContactTracker(site.settings.navigation, site.frame)
        self._traffic = TrafficReplay(start.traffic, site.frame, random)
        self._coverage = coverage_of(self.scenario.mission.lines, CoverageRule.cautious(site.settings.survey))

    @property
    def is_done(self):
        if isinstance(self.task, Survey):
            return not self.goal().pieces
        _, x, y, _, _ = self.points[-1]
        return isinstance(self.task, GoTo) and np.hypot(x - self.task.x, y - self.task.y) < self.task.radius_m

    @property
    def passage(self):
        vessel = self.scenario.site.vessel
        return tuple(Contact(self.name, *point, vessel.beam_m, vessel.length_m) for point in self.points)

    @property
    def track(self):
        t, x, y, course, speed = np.array(self.points).T
        return Track(t, x, y, course, speed * np.cos(course), speed * np.sin(course), 0 * t, 0 * t)

    @property
    def actions(self):
        """Each class and action that the planner gave, in order."""
        told = [(one.situation, one.action) for plan in self.plans for one in plan.encounters]
        return [pair for pair, before in zip(told, [None, *told], strict=False) if pair != before]

    def judged(self, *others):
        truth = self.scenario.conditions
        passages = [*truth.traffic.passages, *(other.passage for other in others)]
        return judge_encounters(self.track, truth.contacts, passages, self.scenario.site.settings)

    def sail_on(self, others=()):
        """For one second."""
        here, truth, frame = self.points[-1], self.scenario.conditions, self.scenario.site.frame
        heard = [*(report_of(other, frame) for other in others), *self._traffic.due(here.time_s, here.time_s)]
        self._tracker.on_contact_reports(ContactReports(here.time_s, tuple(heard)))
        contacts = (*truth.contacts, *self._tracker.contacts(here.time_s).contacts)
        previous = self.plans[-1].trajectory if self.plans else None
        self.plans.append(self._planner.plan(PlanRequest(0, here, self.goal(), contacts, previous)))
        for step in (0.25, 0.5, 0.75, 1.0):
            self.points.append(point := self.plans[-1].trajectory.at(here.time_s + step))
            self._coverage.add(*point[:4])

    def goal(self):
        here, start = self.points[-1], self.points[0]
        if isinstance(self.task, Survey):
            return Goal(
                GoalKind.SURVEY, tuple(self._coverage.rule.worth_sailing(self._coverage.expected(here), here))
            )
        if isinstance(self.task, GoTo):
            return Goal(GoalKind.REACH, x=self.task.x, y=self.task.y, radius_m=self.task.radius_m)
        radius_m = self.scenario.site.settings.executive.hold_radius_m
        return Goal(GoalKind.STATION, x=start.x, y=start.y, radius_m=radius_m)


def sail(scenario, seconds, seed=0):
    boat = Boat(scenario, seed)
    sail_together([boat], seconds)
    return boat


def sail_together(boats, seconds):
    for _ in range(seconds):
        if all(boat.is_done for boat in boats):
            return
        seen = [boat.passage[-1] for boat in boats] if len(boats) > 1 else []
        for boat in boats:
            boat.sail_on([other for other in seen if other.name != boat.name])
