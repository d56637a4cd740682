"""Speed, deadlines and size. These read the wall clock, so run them on an otherwise idle machine."""

import gc
import math
import multiprocessing
import resource
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import numpy as np
from cases.random_worlds import random_world
from targets import Targets

from trackline.formats.scenario_file import load_scenario
from trackline.geometry.segment import Segment
from trackline.jobs.sailing import run_scenario
from trackline.messages import PlanResult
from trackline.scenario import Conditions, Flow, Scenario
from trackline.simulation.lockstep import Lockstep
from trackline.tasks.mission import Mission
from trackline.tasks.survey import Survey
from trackline.wiring import Topic
from trackline.world.chart import Chart

_DEADLINE_S = 0.02
_LARGE_SAILED_S = 1500


def _sail_against_the_clock(
    scenario: Scenario, longest_s: float, **changes: int
) -> tuple[list[float], float]:
    """The length of each planning call, and the metres of line covered."""
    planner = {f"planner.{name}": value for name, value in {"deadline_s": _DEADLINE_S, **changes}.items()}
    scenario = replace(
        scenario, site=replace(scenario.site, settings=scenario.site.settings.updated(planner))
    )
    calls_s = []

    def note(topic: Topic, message: object) -> None:
        if isinstance(message, PlanResult):
            calls_s.append(message.compute_s)

    run = Lockstep(scenario, 0, note, against_the_clock=True)
    gc.freeze()  # as a node does
    run.start()
    while run.executive.outcome is None and run.now < longest_s:
        run.tick()
    return calls_s, run.executive.status(run.now).covered_m


def speed(targets: Targets) -> None:
    run_scenario(load_scenario("pond"), 0)  # loads the kernels
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        summary = run_scenario(load_scenario("harbour"), 0, Path(folder), bag=True)
        rate = summary["duration_s"] / (time.perf_counter() - began)
    targets.at_least("The harbour in lockstep, with bag and report", rate, 20, "times real time")


def deadline(targets: Targets) -> None:
    """With so high a work limit that the clock is what stops a search."""
    scenarios = [load_scenario("harbour"), *map(random_world, range(1000, 1004))]
    calls_s = [
        call for world in scenarios for call in _sail_against_the_clock(world, 400, max_expansions=5000)[0]
    ]
    targets.at_most(f"Longest of {len(calls_s)} calls on a 20 ms deadline", 1000 * max(calls_s), 22, "ms")


def _large_survey() -> Scenario:
    """A 10 km chart of 2 m cells with 300 islands, and five blocks of a hundred lines 10 m apart."""
    random = np.random.default_rng(0)
    land = np.zeros((5000, 5000), np.bool_)
    for row, column, radius in zip(
        *random.integers(100, 4900, (2, 300)), random.integers(3, 100, 300), strict=True
    ):
        up, across = np.ogrid[-radius:radius, -radius:radius]
        land[row - radius : row + radius, column - radius : column + radius] |= up**2 + across**2 < radius**2
    land[500:700, 500:700] = False
    corners = ((1500.0, 1500.0), (7500.0, 2000.0), (4500.0, 5000.0), (1500.0, 8000.0), (8000.0, 8500.0))
    lines = tuple(Segment(x + 10 * n, y, x + 10 * n, y + 300) for x, y in corners for n in range(100))
    scenario = load_scenario("open_water")
    conditions = Conditions(1200.0, 1200.0, math.pi / 4, current=Flow(0.5, 0.0))
    site = replace(scenario.site, chart=Chart(land, 2.0))
    return replace(scenario, site=site, mission=Mission((Survey(lines),)), conditions=conditions)


def _measure_large() -> tuple[list[float], float, float]:
    calls_s, covered_m = _sail_against_the_clock(_large_survey(), _LARGE_SAILED_S)
    return calls_s, covered_m, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def size(targets: Targets) -> None:
    with multiprocessing.get_context("spawn").Pool(1) as fresh_process:
        calls_s, covered_m, megabytes = fresh_process.apply(_measure_large)
    label = "500 lines on a 10 km chart"
    targets.at_most(f"{label}: mean call", 1000 * fmean(calls_s), 20, "ms")
    targets.at_most(f"{label}: longest call on a 20 ms deadline", 1000 * max(calls_s), 22, "ms")
    targets.at_most(f"{label}: peak memory", megabytes, 1000, "MB")
    targets.at_least(
        f"{label}: line covered in the first {_LARGE_SAILED_S} s", covered_m, _LARGE_SAILED_S, "m"
    )
