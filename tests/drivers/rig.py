"""A driver's core joined to an emulator's core, in one process and on simulated time."""

from collections import defaultdict
from unittest.mock import patch

import numpy as np

from trackline import topics
from trackline.emulation.ardupilot import ArduPilotEmulator
from trackline.emulation.hull import EmulatedHull
from trackline.emulation.lutra import LutraEmulator
from trackline.evaluation.measures.covering import uncovered
from trackline.evaluation.measures.metrics import cross_track
from trackline.formats.scenario_file import load_scenario
from trackline.links.ardupilot.mavlink import MavlinkDriver
from trackline.links.ardupilot.options import MavlinkOptions
from trackline.links.lutra.driver import LutraDriver
from trackline.links.lutra.options import LutraOptions
from trackline.messages import Event, HelmCommand, HelmStatus, PilotingMode
from trackline.sensors import Battery, ContactReports, Fix, Heading
from trackline.simulation import lockstep
from trackline.simulation.simulator import Readings
from trackline.world.coverage import CoverageRule

WORLD = """
version: 1
name: bench
origin: {{lat: -36.8, lon: 174.8}}
vessel: {vessel}
start: {{x: 0, y: -8, heading_deg: 30}}
time_limit_s: 900
current: {{speed_mps: {current}, toward_deg: 130}}
tasks:
  - survey:
      lines: [{lines}]
"""


def write_world(folder, vessel="lutra", current=0.0, lines=((5, 0, 20, 25),), more=""):
    ends = ", ".join(f"{{from: {{x: {a}, y: {b}}}, to: {{x: {c}, y: {d}}}}}" for a, b, c, d in lines)
    path = folder / "bench.yaml"
    path.write_text(WORLD.format(vessel=vessel, current=current, lines=ends) + more)
    return str(path)


def judge(hull):
    """Metres of line missed, and the RMS error across the lines, on the true track."""
    scenario, track = hull.scenario, hull.track()
    lines, rule = scenario.mission.tasks[0].lines, CoverageRule.exact(scenario.site.settings.survey)
    missed = sum(piece.length for piece in filter(rule.is_missed, uncovered(track, scenario.mission, rule)))
    return missed, float(np.sqrt(np.nanmean(cross_track(track, lines, rule) ** 2)))


class WithHull:
    """What a test asks of the emulated boat, however it is driven."""

    @property
    def now(self):
        return self.hull.time_s

    @property
    def thrust(self):
        return self.hull.throttle, self.hull.rudder


class Rig(WithHull):
    """The test plays the helm, which obeys the driver's call for standby."""

    def __init__(self, emulator, driver, mode=PilotingMode.STANDBY):
        self.emulator, self.driver, self.hull = emulator, driver, emulator.hull
        self.plugged = True
        self.demand = (0.0, 0.0)  # None for a dead helm
        self.outputs = defaultdict(list)
        self.sent = self._unsent = b""
        self.set_mode(mode)

    @property
    def codes(self):
        return [event.code for event in self.outputs[Event]]

    def text(self, code):
        return next(event.text for event in self.outputs[Event] if event.code == code)

    def set_mode(self, mode, problem=""):
        self.mode = mode
        self.driver.watchdog.on_helm_status(self.now, HelmStatus(self.now, mode, problem))

    def drive(self, throttle, rudder, seconds):
        self.set_mode(PilotingMode.MANUAL)
        self.demand = (throttle, rudder)
        return self.run(seconds)

    def run(self, seconds):
        for _ in range(round(seconds * 10)):
            self.tick()
            if self.demand is not None:
                demand = (0.0, 0.0) if self.mode == PilotingMode.STANDBY else self.demand
                self.command(HelmCommand(self.now, *demand))
        return self

    def tick(self):
        received, self._unsent = self.emulator.tick(self._unsent if self.plugged else b""), b""
        self.exchange(received if self.plugged else b"")

    def command(self, command):
        self.driver.watchdog.on_helm_command(command)
        self.exchange(b"")

    def exchange(self, received):
        sent = self.driver.exchange(self.now, received)
        self._unsent += sent
        self.sent += sent
        for output in self.driver.watchdog.drain():
            self.outputs[type(output)].append(output)
            if isinstance(output, PilotingMode):
                self.set_mode(output)


def lutra_rig(world, seed=0, **options):
    options = LutraOptions(port="unused", **options)
    emulator = LutraEmulator(EmulatedHull(load_scenario(world), seed), airboat=options.drive == "airboat")
    return Rig(emulator, LutraDriver(options))


def mavlink_rig(world, seed=0, **options):
    scenario = load_scenario(world)
    driver = MavlinkDriver(MavlinkOptions(connection="unused", **options), scenario.site)
    return Rig(ArduPilotEmulator(EmulatedHull(scenario, seed)), driver)


class _RigAsSimulator:
    """Lets the lockstep runner sail on what the driver publishes."""

    def __init__(self, rig):
        self._rig = rig
        self.on_helm_command = rig.command

    @property
    def time_s(self):
        return self._rig.now

    def on_helm_status(self, status):
        self._rig.set_mode(status.mode)

    def tick(self, team):
        outputs = self._rig.outputs
        self._rig.tick()
        battery, contacts = (
            outputs[kind].pop() if outputs[kind] else None for kind in (Battery, ContactReports)
        )
        return Readings(
            outputs[Heading][-1], outputs[Fix][-1], battery, contacts, truth=self._rig.hull.readings.truth
        )


def sail(rig, seed=0):
    """The world's mission, under the whole autonomy. Returns its last status."""

    def publish(topic, message):
        if topic == topics.ODOMETRY and isinstance(rig.driver, MavlinkDriver):
            rig.driver.rover.model.on_odometry(message)
        elif topic == topics.EVENTS:
            rig.outputs[Event].append(message)

    rig.run(4)
    with patch.object(lockstep, "Simulator", lambda *_: _RigAsSimulator(rig)):
        return lockstep.sail(rig.hull.scenario, seed, publish)
