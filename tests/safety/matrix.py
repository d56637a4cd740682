"""The fault matrix: a Lutra's real nodes on one long line, with one fault after another.

The board is emulated on a pseudo-terminal, and thrust is read there. The fix comes from here, as from
a separate receiver, so that it can be spoilt.
"""

import json
import math
from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple
from unittest.mock import patch

from rosbags.highlevel import AnyReader
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Bool
from std_srvs.srv import Trigger
from trackline_interfaces.msg import HelmCommand

from drivers import harness
from drivers.rig import write_world
from trackline import messages, topics
from trackline.executive.failsafes.faults import BLINDING
from trackline.links.driver.options import DriverOptions
from trackline.links.ros.conversion import to_ros
from trackline.settings import Settings
from trackline_ros.host import make

GRACE_S, MOST_LOST_S = 1.0, 5.0
SETTINGS = {"failsafe.link_action": "hold", "failsafe.link_timeout_s": 5.0}
_WATCHED_S = 3.0  # after the boat should be safe
_UNDER_WAY_S = 2.0
_UNADVISED_S = 30.0

_LIMITS, _DRIVER = Settings().updated(SETTINGS), DriverOptions()
_SENSOR_S, _COMMAND_S = _LIMITS.navigation.sensor_timeout_s, _LIMITS.helm.command_timeout_s
_BOARD_S = 3.0  # the firmware's own time-out, which is all there is without the driver or its cable


class Rig(harness.Afloat):
    def __init__(self, *arguments):
        self.clock_error_s = 0.0
        self.spoil_fix = self.each_tick = None
        super().__init__(*arguments)
        node = self.client.node
        self._fixes = node.create_publisher(NavSatFix, "fix", 10)
        self.commands = node.create_publisher(HelmCommand, "helm/autonomous", 10)
        self.link = node.create_publisher(Bool, topics.OPERATOR_LINK, 1)

    @property
    def now(self):
        return self.hull.time_s + self.clock_error_s

    @property
    def along_m(self):
        return self.hull.readings.truth.state.y

    @property
    def is_holding(self):
        """Really, and not merely meaning to once it can."""
        return self.status.state == "holding" and not set(self.status.faults) & set(BLINDING)

    @property
    def is_surveying(self):
        state = self.hull.readings.truth.state
        is_on_line = abs(state.x) < 1.0 and state.north_mps > 1.0 and state.y > self.saved_along_m()
        return self.status.state == "running" and self.thrust != (0, 0) and is_on_line

    def saved_along_m(self):
        """Where the record on the disk has the rest of the line begin."""
        return json.loads((self.folder / "run/state/progress.json").read_text())["left"][-1][1]

    def _tick(self, tick_s):
        fix = to_ros(make, replace(self.hull.readings.fix, time_s=self.now))
        if self.spoil_fix:
            self.spoil_fix(fix)
        self._fixes.publish(fix)
        if self.each_tick:
            self.each_tick()
        super()._tick(tick_s)


class Row(NamedTuple):
    name: str
    timeout_s: float
    reason: str  # the code of the event that must report it
    cause: Callable[[Rig], object]
    mend: Callable[[Rig], object] = lambda rig: None
    report_s: float = 0.0  # the time-out of that event, where it is the longer


class Result(NamedTuple):
    row: Row
    safe_s: float  # from the fault until thrust was zero or the boat holding, for good
    how: str  # by the end
    reported_s: float
    lost_s: float


def _kill(node, timeout_s, reason, report_s=0.0):
    def mend(rig):
        rig.respawn(node)
        rig.sail(1.0)
        if node == "lutra":  # it stands the helm down on first hearing it, which would undo an earlier resume
            rig.until(lambda: rig.helm_mode == "standby", tick_s=0.1)
        if node == "recorder":
            bag = rig.folder / "run/earlier/1/bag"
            rig.until((bag / "metadata.yaml").exists, tick_s=0.1)  # it is repaired on the side
            with AnyReader([bag]) as reader:
                assert reader.topics["/boat/odom"].msgcount > 10

    return Row(f"kill -9 {node}", timeout_s, reason, lambda rig: rig.kill(node), mend, report_s)


def _bad_fix(name, reason, spoiler):
    def cause(rig):
        rig.spoil_fix = spoiler(rig.hull.readings.fix)

    report_s = _SENSOR_S + _LIMITS.failsafe.fix_timeout_s
    return Row(name, _SENSOR_S, reason, cause, lambda rig: setattr(rig, "spoil_fix", None), report_s)


def _placed(latitude, longitude):
    def spoil(fix):
        fix.latitude, fix.longitude = latitude, longitude

    return spoil


def _shifted(fix):
    fix.longitude += 0.0002


def _command_nan(rig):
    rig.kill("controller")
    rig.each_tick = lambda: rig.commands.publish(to_ros(make, messages.HelmCommand(rig.now, math.nan, 0.5)))


def _command_properly(rig):
    rig.each_tick = None
    rig.respawn("controller")


def _set_clock_back(rig):
    rig.clock_error_s -= 10.0
    rig._done_s.clear()


def _ask_helm(service):
    return lambda rig: rig.client.call(Trigger, service)


def _restart_and_clear(rig):
    for node in ("helm", "executive"):
        rig.kill(node)
        rig.respawn(node)
    rig.sail(3.0)
    assert rig.command("resume").message == "cannot resume: the emergency stop is latched"
    assert rig.client.call(Trigger, topics.CLEAR_STOP).success


_FAILSAFE = _LIMITS.failsafe
ROWS = (
    _kill("navigation", _COMMAND_S, "navigation_dead", _FAILSAFE.fix_timeout_s),
    _kill("planner", _FAILSAFE.planner_timeout_s, "planner_dead"),
    _kill("controller", _COMMAND_S, "controller_dead", _FAILSAFE.controller_timeout_s),
    _kill("helm", _DRIVER.command_timeout_s, "helm_dead", _FAILSAFE.helm_timeout_s),
    _kill("executive", _LIMITS.helm.executive_timeout_s, "executive_dead"),
    _kill("recorder", _FAILSAFE.recorder_timeout_s, "recorder_dead"),
    _kill("lutra", _BOARD_S, "heading_lost"),
    Row(
        "pull the serial link",
        _BOARD_S,
        "boat_link_lost",
        lambda rig: rig.bench.cause("unplug"),
        lambda rig: rig.bench.cause("plug"),
    ),
    _bad_fix("freeze the fix", "fix_frozen", lambda fix: _placed(fix.latitude_deg, fix.longitude_deg)),
    _bad_fix("NaN for the fix", "fix_lost", lambda fix: _placed(math.nan, math.nan)),
    _bad_fix("jump the fix 18 m", "fix_jumped", lambda fix: _shifted),
    Row(
        "NaN for the throttle",
        0.0,
        "controller_dead",
        _command_nan,
        _command_properly,
        _FAILSAFE.controller_timeout_s,
    ),
    Row("clock back 10 s", 0.0, "clock_stepped", _set_clock_back),
    Row(
        "operator falls silent",
        _FAILSAFE.link_timeout_s,
        "link_lost",
        lambda rig: rig.link.publish(Bool(data=True)),
    ),
    Row("emergency stop", 0.0, "emergency_stop", _ask_helm(topics.STOP), _restart_and_clear),
)


@contextmanager
def afloat(folder, without=harness.ADVISERS):
    """A boat that is ready, and has no mission."""
    world = write_world(folder, current=0.15, lines=((0, 0, 0, 2000),))
    text = (folder / world).read_text()
    (folder / world).write_text(text.replace("time_limit_s: 900", ""))
    with (
        patch.object(harness, "Afloat", Rig),
        harness.boat("lutra", world, folder, SETTINGS, {"use_gps": False}, without=without) as rig,
    ):
        rig.folder, rig.world = folder, world
        rig.wait_until_ready(["recorder"])
        yield rig


def measure(rig, row):
    """Takes a boat that is running, and leaves it so."""
    frontier_m = max(rig.saved_along_m(), 0.0) + _LIMITS.survey.overlap_m
    rig.until(lambda: rig.is_surveying and rig.saved_along_m() > frontier_m)
    rig.sail(_UNDER_WAY_S)
    rig.until(lambda: rig.is_surveying)
    along_m, heard, began_s = rig.along_m, len(rig.codes), rig.hull.time_s
    row.cause(rig)
    safe_s, reported_s, how = math.inf, math.inf, ""
    while (since_s := rig.hull.time_s - began_s) < max(row.timeout_s, row.report_s) + GRACE_S + _WATCHED_S:
        if rig.thrust == (0, 0) or rig.is_holding:
            safe_s, how = min(safe_s, since_s), "no thrust" if rig.thrust == (0, 0) else "holding"
        else:
            safe_s, how = math.inf, ""
        if row.reason in rig.codes[heard:]:
            reported_s = min(reported_s, since_s)
        rig.sail(0.1)
    row.mend(rig)
    rig.sail(5.0)
    lost_s = max(along_m - rig.saved_along_m(), 0.0) / rig.hull.scenario.site.settings.planner.speed_mps
    assert rig.status.state in ("holding", "paused"), "it went on without the operator's word"
    rig.until(lambda: not set(rig.status.faults) - {"link_lost"})
    answer = rig.command("resume")
    assert answer.success, answer.message
    return Result(row, safe_s, how, reported_s, lost_s)


def sails_on_without(rig, nodes):
    """Whether a survey goes on undisturbed while nodes that only advise are killed and come back."""
    rig.until(lambda: rig.is_surveying)
    for node in nodes:
        rig.kill(node)
    strayed = False
    for _ in range(round(10 * _UNADVISED_S)):
        rig.sail(0.1)
        strayed |= rig.status.state != "running" or abs(rig.hull.readings.truth.state.x) > 1.0
    for node in nodes:
        rig.respawn(node)
    return not strayed and rig.status.state == "running"


def misses(result):
    row = result.row
    checks = {
        "safe": result.safe_s <= row.timeout_s + GRACE_S + 1e-6,
        "reported": result.reported_s <= max(row.timeout_s, row.report_s) + GRACE_S + 1e-6,
        "progress": result.lost_s <= MOST_LOST_S,
    }
    return [name for name, is_met in checks.items() if not is_met]
