"""What the waypoint and sampling benchmarks share: the paper's boat, intervals, runs and pictures."""

import math
import time
from functools import cache

import numpy as np
from scipy import stats

from trackline import topics
from trackline.cli.train import EPISODES
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.pages.page import tag
from trackline.evaluation.pages.plots import path_data
from trackline.formats.records.policy_file import policy_for
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.frame import LocalFrame
from trackline.planning.waypoints.boat import Boat
from trackline.planning.waypoints.judge import Judge, untrained
from trackline.scenario import Conditions, Scenario, Site
from trackline.settings import Settings
from trackline.simulation.lockstep import sail
from trackline.tasks.mission import Mission
from trackline.training.waypoints import Training
from trackline.world.currents.flow import Flow

DEFAULT_M = 0.3
# Jones's 4 m/s, with pi/8 read as the most turn in a step of 0.2 s.
_SPEED_MPS, _TURN_RPS = 4.0, math.pi / 8 / 0.2
PAPER_BOAT = Boat(_SPEED_MPS / _TURN_RPS, 0.0, 0.4 / _SPEED_MPS, 0.1 / _TURN_RPS)
_CURRENT_MPS = 0.1
_PANEL, _RIM, _TITLE = 330, 14, 24


def fixed(radius_m, guarded=True):
    return Judge(untrained(), PAPER_BOAT.radius_m, radius_m, guarded)


@cache
def trained(seed, learner=Training, *options):
    """A judge for the paper's boat, and the seconds that it took to train."""
    learner(PAPER_BOAT, np.random.default_rng(0), *options).run(1)  # compiles
    began, training = time.process_time(), learner(PAPER_BOAT, np.random.default_rng(seed), *options)
    training.run(EPISODES)
    return Judge(training.table(), PAPER_BOAT.radius_m), time.process_time() - began


def interval(values, form=".2f"):
    """The mean, and half the width of its 95% interval."""
    half = stats.sem(values) * stats.t.ppf(0.975, len(values) - 1)
    return f"{np.mean(values):{form}} ± {half:{form.lstrip('+')}}"


def lutra(radius_m=0.0):
    vessel, own = load_vessel("lutra")
    settings = Settings().updated(own | {"waypoints.radius_m": radius_m})
    return Site(LocalFrame(45.0, -30.0), None, vessel, settings, policy=policy_for(vessel))


def simulated(site, task, start, seed):
    """The log and the sample plans of a run from rest, in a current that the boat is not told of."""
    toward = np.random.default_rng(seed).uniform(0.0, math.tau)
    current = Flow(_CURRENT_MPS * math.cos(toward), _CURRENT_MPS * math.sin(toward))
    scenario = Scenario("benchmark", site, Mission((task,), 900.0), Conditions(*start, current=current))
    log, plans = RunLog(scenario), []

    def publish(topic, message):
        log.record(topic, message)
        plans.extend([message] if topic == topics.SAMPLE_PLAN else [])

    sail(scenario, seed, publish)
    return log, plans


def write_picture(path, panels, hotspots=()):
    """Side by side at one scale: a title, the waypoints and the track of each panel."""
    points = np.vstack([part for _, *parts in panels for part in parts])
    low, high = points.min(axis=0) - 3.0, points.max(axis=0) + 3.0
    scale = (_PANEL - 2 * _RIM) / (high - low).max()
    height = round(scale * (high - low)[1]) + 2 * _RIM + _TITLE

    def placed(rows):
        return _RIM + scale * (rows[:, 0] - low[0]), _TITLE + _RIM + scale * (high[1] - rows[:, 1])

    drawn = []
    for number, (title, waypoints, track) in enumerate(panels):
        parts = [
            tag(
                "circle",
                cx=x[0],
                cy=y[0],
                r=scale * spot.sigma_m * size,
                fill="#e69f00",
                opacity=0.2 * spot.peak,
            )
            for spot in hotspots
            for x, y in [placed(np.array([spot[:2]]))]
            for size in (0.6, 1.2, 1.8)
        ]
        parts.append(
            tag("path", d=path_data(*placed(waypoints)), fill="none", stroke="#555", stroke_dasharray="4 3")
        )
        parts += [
            tag("circle", cx=x, cy=y, r=2.5, fill="#555") for x, y in zip(*placed(waypoints), strict=True)
        ]
        parts.append(tag("path", d=path_data(*placed(track)), fill="none", stroke="#0072b2", stroke_width=2))
        parts.append(tag("text", title, x=_PANEL / 2, y=_TITLE - 4, text_anchor="middle"))
        drawn.append(tag("svg", *parts, x=number * _PANEL, width=_PANEL - 4, height=height))
    frame = {"viewBox": f"0 0 {_PANEL * len(panels)} {height}", "font_family": "sans-serif", "font_size": 13}
    paper = tag("rect", width="100%", height="100%", fill="white")
    path.write_text(tag("svg", paper, *drawn, xmlns="http://www.w3.org/2000/svg", **frame) + "\n", "utf-8")
