"""How near the hull came to anything. The simulator grounds only its centre, so touching is judged here."""

import cmath
from collections.abc import Sequence

import numpy as np

from trackline.compiled import Floats
from trackline.messages import Truth
from trackline.planning.lattice.footprint import outline_of
from trackline.planning.lattice.surroundings import box_of, room_among
from trackline.scenario import Scenario
from trackline.world.chart import field_of

_POINTS_PER_LENGTH = 40


def hull_room_m(scenario: Scenario, truths: Sequence[Truth]) -> Floats:
    """At each time, from the hull's rectangle to land or a steady contact; zero where they touch."""
    vessel, chart = scenario.site.vessel, scenario.site.chart
    x, y, yaw, elapsed_s = np.array([(t.state.x, t.state.y, t.state.yaw, t.elapsed_s) for t in truths]).T[
        ..., None
    ]
    hulls = x + 1j * y + np.exp(1j * yaw) * outline_of(vessel, vessel.length_m / _POINTS_PER_LENGTH)
    room = room_among([], hulls, field_of(chart))
    for contact in scenario.conditions.contacts:
        box = box_of(complex(contact.x, contact.y), contact.course, contact.length_m, contact.width_m, 0.0)
        room = np.minimum(
            room, room_among([box], hulls - cmath.rect(contact.speed, contact.course) * elapsed_s)
        )
    least: Floats = room.min(axis=1)
    return least
