"""The messages of an all-day survey, made up rather than sailed, for measuring what shows them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.ndimage import zoom

from trackline import topics
from trackline.formats.scenario_file import load_scenario
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import Trajectory
from trackline.messages import (
    Event,
    MissionState,
    MissionStatus,
    Odometry,
    Outcome,
    PlanResult,
    Severity,
    Truth,
)
from trackline.scenario import Conditions, LoggedTraffic, Passage, Scenario
from trackline.tasks.mission import Mission
from trackline.tasks.survey import Survey
from trackline.wiring import Topic
from trackline.world.chart import Chart
from trackline.world.traffic.contact import Contact

DAY_S = 8 * 3600
SPEED_MPS, LINE_M, SPACING_M = 2.0, 500.0, 20.0
_LAP_M = LINE_M + math.pi * SPACING_M / 2
_LINES = math.floor(DAY_S * SPEED_MPS / _LAP_M) + 4  # the last are never sailed
_SHIPS, _CELLS = 200, 4000


def scenario() -> Scenario:
    rng, base = np.random.default_rng(0), load_scenario("open_water")
    land = zoom(rng.normal(size=(_CELLS // 20, _CELLS // 20)), 20, order=1) > 1.0
    land[1600:2400, 900:3200] = False
    lines = tuple(Segment(SPACING_M * n, 0.0, SPACING_M * n, LINE_M) for n in range(_LINES))
    traffic = LoggedTraffic(passages=tuple(_ship(number, rng) for number in range(_SHIPS)))
    site = replace(base.site, chart=Chart(land, 1.0, -1000.0, -1750.0))
    return Scenario(
        "all day", site, Mission((Survey(lines),)), Conditions(0, 0, math.pi / 2, traffic=traffic)
    )


def _ship(number: int, rng: np.random.Generator) -> Passage:
    """It is heard every 10 s for 20 minutes, and passes north of the lines."""
    first_s, north_m = DAY_S * number / _SHIPS, LINE_M + rng.uniform(30, 140)
    return tuple(
        Contact(f"Ship {number}", first_s + t, 4.0 * t - 1200, north_m + rng.normal(), 0.0, 4.0, 8.0, 40.0)
        for t in range(0, 1200, 10)
    )


def _pose(time_s: float) -> tuple[float, float, float, float]:
    """With the curvature there."""
    lap, along = divmod(SPEED_MPS * time_s, _LAP_M)
    sense, turn = 1 - 2 * (lap % 2), max(along - LINE_M, 0.0) / (SPACING_M / 2)
    x = SPACING_M * (lap + (1 - math.cos(turn)) / 2)
    y = LINE_M / 2 + sense * (min(along, LINE_M) - LINE_M / 2 + SPACING_M / 2 * math.sin(turn))
    return x, y, sense * (math.pi / 2 - turn), -sense * 2 / SPACING_M * (turn > 0)


def messages() -> Iterator[tuple[Topic, object]]:
    """The truth at 10 Hz, a plan each second and an event each minute."""
    noise = np.random.default_rng(1).normal(0, 0.05, 10 * DAY_S + 1).tolist()
    for tick, error in enumerate(noise):
        t = tick / 10
        x, y, yaw, curvature = _pose(t)
        speed = SPEED_MPS + error
        state = Odometry(
            t, x + 0.3 * math.sin(t / 7) + error, y, yaw, speed * math.cos(yaw), speed * math.sin(yaw), 0
        )
        yield topics.TRUTH, Truth(state, t, 900.0 * t, False)
        if tick % 10 == 0:
            plan = Trajectory(np.array([[t, x, y, yaw, curvature, SPEED_MPS, SPEED_MPS, 30.0]]))
            yield topics.PLAN, PlanResult(tick, t, plan, compute_s=0.01 + abs(error))
        if tick % 600 == 0:
            yield topics.EVENTS, Event(t, Severity.INFO, "note", f"minute {tick // 600} of the survey")
    ending = MissionStatus(DAY_S, MissionState.FINISHED, Outcome.ABORTED, "out of daylight", elapsed_s=DAY_S)
    yield topics.MISSION_STATUS, ending
