"""Seeded worlds of islands, walls with channels, lines that may run onto land, and contacts on any course."""

import math

import numpy as np
from numpy.typing import NDArray

from trackline.formats.vessel_file import load_vessel
from trackline.geometry.frame import LocalFrame
from trackline.geometry.segment import Segment
from trackline.scenario import Conditions, Flow, Scenario, Site
from trackline.settings import Settings
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Mission, Task
from trackline.tasks.survey import Survey
from trackline.world.chart import Chart
from trackline.world.traffic.contact import Contact

SIDE_M = 300.0
_CELL_M = 2.0
_GRACE_S = 40.0  # nothing comes near the start for this long, so every contact can be avoided


def random_world(seed: int) -> Scenario:
    random = np.random.default_rng(seed)
    chart = Chart(_land(random), _CELL_M)
    start = _in_water(random, chart, 22.0)
    lines = _lines(random, chart)
    tasks: list[Task] = [Survey(lines)]
    if random.random() < 0.3:
        tasks.append(GoTo(*_in_water(random, chart, 8.0)))
    tasks.append(Hold(30.0))  # the boat must also be safe once the work is over
    flow, toward = random.uniform(0.0, 0.8), random.uniform(0.0, math.tau)
    conditions = Conditions(
        *start,
        yaw=random.uniform(-math.pi, math.pi),
        current=Flow(flow * math.cos(toward), flow * math.sin(toward)),
        contacts=_contacts(random, start, lines),
    )
    site = Site(LocalFrame(45.0, -30.0), chart, load_vessel("cworker4")[0], Settings())
    return Scenario(f"random {seed}", site, Mission(tuple(tasks), time_limit_s=3600.0), conditions)


def _land(random: np.random.Generator) -> NDArray[np.bool_]:
    x, y = np.meshgrid(*2 * [np.arange(_CELL_M / 2, SIDE_M, _CELL_M)])
    land = np.zeros(x.shape, np.bool_)

    def axes() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        dx, dy = x - random.uniform(0.0, SIDE_M), y - random.uniform(0.0, SIDE_M)
        angle = random.uniform(0.0, math.pi)
        return dx * math.cos(angle) + dy * math.sin(angle), dy * math.cos(angle) - dx * math.sin(angle)

    for largest in [40.0] * random.integers(2, 8) + [4.0] * random.integers(0, 12):  # islands, then rocks
        along, across = axes()
        land |= (along / random.uniform(2.0, largest)) ** 2 + (across / random.uniform(2.0, largest)) ** 2 < 1
    for _ in range(random.integers(0, 3)):  # a wall right across, with a channel through it
        along, across = axes()
        land |= (abs(across) < random.uniform(2.0, 20.0)) & (abs(along) > random.uniform(4.0, 15.0))
    return land


def _in_water(random: np.random.Generator, chart: Chart, clearance_m: float) -> tuple[float, float]:
    while True:
        x, y = random.uniform(0.0, SIDE_M, 2).tolist()
        if chart.clearance(x, y) >= clearance_m:
            return x, y


def _lines(random: np.random.Generator, chart: Chart) -> tuple[Segment, ...]:
    lines = []
    for _ in range(random.integers(1, 3)):
        (x, y), angle = _in_water(random, chart, 5.0), random.uniform(0.0, math.tau)
        cos, sin = math.cos(angle), math.sin(angle)
        half, spacing = random.uniform(15.0, 45.0), random.uniform(5.0, 30.0)
        for number in range(random.integers(1, 4)):
            mid_x, mid_y = x - number * spacing * sin, y + number * spacing * cos
            lines.append(
                Segment(mid_x - half * cos, mid_y - half * sin, mid_x + half * cos, mid_y + half * sin)
            )
    return tuple(lines)


def _contacts(
    random: np.random.Generator, start: tuple[float, float], lines: tuple[Segment, ...]
) -> tuple[Contact, ...]:
    """Each is aimed at a line, or at the way to one. They take no notice of land or of the boat."""
    contacts = []
    for number in range(random.integers(0, 7)):
        line = lines[random.integers(len(lines))]
        target = np.array(line.point(random.uniform(0.0, line.length)))
        target += (start - target) * random.random() * (random.random() < 0.5)
        course, when_s = random.uniform(-math.pi, math.pi), random.uniform(30.0, 300.0)
        speed = random.uniform(0.5, 4.0) * (random.random() < 0.85)
        x, y = (target - speed * when_s * np.array([math.cos(course), math.sin(course)])).tolist()
        width = random.uniform(2.0, 12.0)
        contact = Contact(
            f"contact {number + 1}", 0.0, x, y, course, speed, width, width * random.uniform(2.0, 4.0)
        )
        nearest = min(math.dist(contact.position(t), start) for t in np.arange(0.0, _GRACE_S))
        if nearest > 0.5 * contact.length_m + 25.0:
            contacts.append(contact)
    return tuple(contacts)
