"""Small worlds made in memory, and a run of one judged on its true track."""

import math
from dataclasses import dataclass

import numpy as np

from trackline import topics
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.run.summary import Assessment
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.frame import LocalFrame
from trackline.geometry.segment import Segment
from trackline.scenario import Conditions, Flow, Scenario, Site
from trackline.settings import Settings
from trackline.simulation.lockstep import sail
from trackline.tasks.mission import Mission
from trackline.tasks.survey import Survey
from trackline.world.chart import Chart
from trackline.world.coverage import Coverage
from trackline.world.pieces import Piece
from trackline.world.traffic.contact import Contact

NORTH = math.pi / 2


def chart_of(width, height, *boxes, cell=2.0):
    """Water with boxes of land, each given as west, south, east and north."""
    land = np.zeros((round(height / cell), round(width / cell)), bool)
    for west, south, east, north in (np.round(np.divide(box, cell)).astype(int) for box in boxes):
        land[south:north, west:east] = True
    return Chart(land, cell)


def contact(x, y, course, speed, width=5.0, length=20.0, name="ship"):
    return Contact(name, 0.0, *map(float, (x, y, course, speed, width, length)))


def survey(*lines):
    return Survey(tuple(Segment(*map(float, line)) for line in lines))


def site_of(chart=None, vessel="cworker4", settings=None):
    described, own = load_vessel(vessel)
    return Site(LocalFrame(45.0, -30.0), chart, described, Settings().updated(own | (settings or {})))


def world(*tasks, start=(0.0, 0.0, NORTH), current=(0.5, 0.0), contacts=(), limit_s=1500.0, **site):
    conditions = Conditions(*map(float, start), current=Flow(*current), contacts=tuple(contacts))
    return Scenario("test", site_of(**site), Mission(tasks, limit_s), conditions)


@dataclass
class Run:
    summary: dict
    track: object
    plans: list

    @property
    def is_safe(self):
        return self.summary["safety"]["aground_s"] == self.summary["safety"]["inside_contact_s"] == 0

    @property
    def is_clean(self):
        return self.is_safe and self.summary["outcome"] == "complete" and not self.summary["gaps"]

    @property
    def reasons(self):
        return {gap["reason"] for gap in self.summary["gaps"]}

    @property
    def codes(self):
        return {event["code"] for event in self.summary["events"]}


def run(scenario, seed=0):
    log, plans = RunLog(scenario), []

    def publish(topic, message):
        log.record(topic, message)
        if topic is topics.PLAN:
            plans.append(message)

    sail(scenario, seed, publish)
    assessment = Assessment(log)
    return Run(assessment.summary("lockstep", seed), assessment.track, plans)


def coverage_of(lines, rule):
    """With every line begun."""
    coverage = Coverage([Piece(number, line, 0.0, line.length) for number, line in enumerate(lines)], rule)
    coverage.begin(range(len(lines)))
    return coverage
