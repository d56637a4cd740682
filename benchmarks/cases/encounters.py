"""Seeded encounters: a boat at work, and one or two vessels that will hit it or pass too close.

No vessel gives way. Each reports every 2, 10 or 30 s, with errors of 2 m, 2 degrees and 0.1 m/s.
"""

import cmath
import math

import numpy as np

from trackline.formats.vessel_file import load_vessel
from trackline.geometry.frame import LocalFrame
from trackline.geometry.segment import Segment
from trackline.scenario import Conditions, LoggedTraffic, Scenario, Site
from trackline.settings import Settings
from trackline.tasks.goto import GoTo
from trackline.tasks.mission import Mission
from trackline.tasks.survey import Survey
from trackline.world.currents.flow import Flow
from trackline.world.traffic.contact import Contact
from trackline.world.traffic.script import Reporting, Scripted, Turn, with_turns
from trackline.world.traffic.sighting import limits_of

LUTRAS, SURVEYS, PAIRS, TURNERS = 0.15, 0.5, 0.15, 0.2  # shares
SETTLING_S = 25.0  # a vessel that reports seldom is acted on up to 10 s sooner than its notice
LAG_S = 3.0  # lost in getting under way
LEAST_CLOSING = 0.3  # of the boat's speed


def encounter(seed):
    """The scenario, and the time at which the last vessel would have been met. The boat heads north."""
    random = np.random.default_rng([seed, 9])
    is_lutra = random.random() < LUTRAS
    vessel, own = load_vessel("lutra" if is_lutra else "cworker4")
    settings = Settings().updated(own)
    speed = settings.planner.speed_mps
    hulls = [_hull(random, f"Vessel {n + 1}", speed, is_lutra) for n in range(1 + (random.random() < PAIRS))]
    first_s = max(_earliest_s(hull, settings) for hull in hulls)
    times_s = [first_s + random.uniform(0, 20) * number for number in range(len(hulls))]
    vessels = tuple(
        _aimed(random, hull, meet_s, settings) for hull, meet_s in zip(hulls, times_s, strict=True)
    )
    far = speed * (times_s[-1] + 150.0)
    task = Survey((Segment(0.0, 10.0 * speed, 0.0, far),)) if random.random() < SURVEYS else GoTo(0.0, far)
    current = cmath.rect(random.uniform(0, 0.15 * speed), random.uniform(0, math.tau))
    traffic = LoggedTraffic(passages=tuple(one.poses for one in vessels), scripted=vessels)
    conditions = Conditions(0.0, 0.0, math.pi / 2, 0.0, Flow(current.real, current.imag), traffic=traffic)
    site = Site(LocalFrame(45.0, -30.0), None, vessel, settings)
    return Scenario(f"encounter {seed}", site, Mission((task,)), conditions), times_s[-1]


def _hull(random, name, own_mps, is_lutra):
    """4 to 40 m long, or to 15 m where the boat is a Lutra; any course; 0.4 to 3 times the boat's speed."""
    length = 4.0 * (3.75 if is_lutra else 10.0) ** random.random()
    while True:
        course, speed = random.uniform(-math.pi, math.pi), max(0.4 * own_mps * 7.5 ** random.random(), 0.7)
        if abs(_motion(course, speed, own_mps)) >= LEAST_CLOSING * own_mps:
            return Contact(name, 0.0, 0.0, 0.0, course, speed, 0.8 + 0.2 * length, length)


def _motion(course, speed, own_mps):
    return cmath.rect(speed, course) - 1j * own_mps


def _earliest_s(hull, settings):
    """Late enough that the boat has settled before the encounter begins."""
    limits, closing = (
        limits_of(hull, settings),
        abs(_motion(hull.course, hull.speed, settings.planner.speed_mps)),
    )
    return SETTLING_S + limits.notice_s + (limits.passing_m + hull.length_m / 2) / closing


def _aimed(random, hull, meet_s, settings):
    """It would pass within 0.6 of its safe distance. Some come from another course, and turn early on."""
    own_mps, limits = settings.planner.speed_mps, limits_of(hull, settings)
    motion = _motion(hull.course, hull.speed, own_mps)
    place = (
        1j * own_mps * (meet_s - LAG_S)
        + 1j * motion / abs(motion) * random.uniform(-0.6, 0.6) * limits.passing_m
    )
    course, turns = hull.course, []
    if random.random() < TURNERS:
        turns = [Turn(SETTLING_S + random.uniform(-15, 0.25 * limits.notice_s), hull.course, hull.speed)]
        course += random.choice([-1, 1]) * math.radians(random.uniform(20, 60))
    reporting = Reporting(float(random.choice([2, 10, 30])), 2.0, math.radians(2.0), 0.1)

    def from_(start):
        first = Contact(
            hull.name, 0.0, start.real, start.imag, course, hull.speed, hull.width_m, hull.length_m
        )
        return Scripted(with_turns(first, turns), reporting)

    then = from_(0j).at(meet_s)
    return from_(place - complex(then.x, then.y))
