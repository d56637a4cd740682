"""The vortex of section 4.3.1 of Jones's thesis, and the default boat's passage across it."""

import numpy as np
from baselines.routes import stomp

from trackline.planning.eesto.route import Passage, straight_line
from trackline.vessel.power import SMALL_BOAT
from trackline.world.currents.field import current_field

SIDE_M = 10_000.0


def crossing():
    """The water is still at the centre of the square, and makes 1 m/s at the middle of each edge."""
    x, y = np.meshgrid(*[np.linspace(-1, 1, 41)] * 2)
    field = current_field([np.stack([-y, x], axis=-1)], [0.0], 0.0, 0.0, SIDE_M / 40)
    return Passage((1000.0, 1000.0), (9000.0, 9000.0), field, SMALL_BOAT)


def stomps_duration(passage):
    """STOMP cannot choose how long to take, so it is given the best of several durations."""
    durations = straight_line(passage).duration_s * np.linspace(0.6, 1.2, 7)
    return min(durations, key=lambda s: stomp(passage, s, np.random.default_rng(0)).energy_j)
