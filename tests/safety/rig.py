"""The whole stack in lockstep, with parts that can be killed and restarted."""

import math
from collections import defaultdict
from dataclasses import replace

import shapely

from survey.worlds import coverage_of
from trackline import topics
from trackline.formats.records.progress_file import ProgressFile
from trackline.formats.records.state_folder import StateFolder
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.frame import LocalFrame
from trackline.geometry.segment import Segment
from trackline.messages import Command, PilotingMode, Severity
from trackline.scenario import Conditions, Flow, Scenario, Site
from trackline.settings import Settings
from trackline.simulation.lockstep import Lockstep
from trackline.tasks.mission import Mission
from trackline.tasks.survey import Survey
from trackline.world.coverage import CoverageRule
from trackline.world.fence import Fence

FRAME = LocalFrame(50.0, -4.0)
LINE = Segment(0.0, 20.0, 0.0, 140.0)
SURVEY = Survey((LINE,))
QUICK = {"planner.max_expansions": 25, "controller.depth": 3}


def box(west, south, east, north):
    return Fence(shapely.box(west, south, east, north))


def scenario(
    *tasks, vessel="cworker4", current=(0.3, 0.0), start=(0.0, 0.0, math.pi / 2), settings=(), **site_fields
):
    description, own_settings = load_vessel(vessel)
    site = Site(FRAME, None, description, Settings().updated(own_settings | QUICK | dict(settings)))
    conditions = Conditions(*start, current=Flow(*current))
    return Scenario("test", replace(site, **site_fields), Mission(tasks or (SURVEY,)), conditions)


def injecting(fault, at_s=25.0, lasts_s=1e6):
    return {"simulation.fault": fault, "simulation.fault_at_s": at_s, "simulation.fault_lasts_s": lasts_s}


class Memory:
    """Keeps progress as a state folder does, without the wait for a disk."""

    saved = None

    def load(self, now):
        return self.saved

    def save(self, now, progress):
        self.saved = progress


class Boat(Lockstep):
    def __init__(self, scenario, seed=0):
        self.heard, self.memory, self.site = defaultdict(list), Memory(), scenario.site
        super().__init__(scenario, seed, lambda topic, message: self.heard[topic].append(message))

    def launch(self, name):
        super().launch(name)
        if name == "executive":
            self.parts[name].keeper = self.memory

    @property
    def saved(self):
        return self.memory.saved

    @classmethod
    def sailing(cls, *tasks, for_s=0.0, **fields):
        boat = cls(scenario(*tasks, **fields))
        boat.start()
        return boat.run(for_s)

    @property
    def state(self):
        return self.executive.state

    @property
    def status(self):
        return self.executive.status(self.now)

    @property
    def truth(self):
        return self.heard[topics.TRUTH][-1].state

    @property
    def position(self):
        return self.truth.x, self.truth.y

    @property
    def is_driven(self):
        command = self.heard[topics.HELM_COMMAND][-1]
        return (command.throttle, command.rudder) != (0.0, 0.0)

    @property
    def alarms(self):
        return [event.code for event in self.heard[topics.EVENTS] if event.severity == Severity.ALARM]

    def track(self, last_s=None):
        truths = self.heard[topics.TRUTH]
        return [truth.state for truth in (truths if last_s is None else truths[-round(10 * last_s) :])]

    def missed_m(self, lines):
        """By the true track."""
        coverage = coverage_of(lines, CoverageRule.exact(self.site.settings.survey))
        for state in self.track():
            coverage.add(state.time_s, state.x, state.y, state.yaw)
        coverage.flush()
        return sum(piece.length for piece in coverage.remaining() if coverage.rule.is_missed(piece))

    def run(self, seconds):
        for _ in range(round(seconds * 10)):
            self.tick()
        return self

    def until(self, condition, limit_s=400.0):
        """The seconds that it took."""
        for ticks in range(round(limit_s * 10)):
            if condition():
                return ticks / 10
            self.tick()
        raise AssertionError(f"waited in vain: {self.status}, {self.heard[topics.EVENTS]}")

    def finish(self, limit_s=400.0):
        self.until(lambda: self.executive.outcome, limit_s)
        return self.status

    def command(self, name):
        self.obey(Command("return" if name == "go_home" else name))

    def set_charge(self, charge):
        self.simulator._boat.energy_j = (1.0 - charge) * self.site.vessel.battery_wh * 3600.0

    def carry_to(self, x, y):
        """The mission pauses meanwhile, as it would for a manual drive."""
        self.set_mode(PilotingMode.STANDBY)
        hull = self.simulator._boat
        hull.motion = hull.motion._replace(x=float(x), y=float(y), surge=0.0)
        self.launch("navigation")
        self.run(2.0)

    def restart_executive(self):
        self.launch("executive")
        self.hosts["executive"].tick()


def file_in(folder, frame=FRAME):
    return ProgressFile(StateFolder(folder), frame)


def restart_through_the_disk(boat, folder):
    file_in(folder).save(boat.saved)
    boat.memory.saved = file_in(folder).load()
    boat.restart_executive()
