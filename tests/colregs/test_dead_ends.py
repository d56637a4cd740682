"""Not grounding outranks every rule, so none may lead the boat where it cannot turn round."""

import numpy as np
import pytest

from survey.worlds import NORTH, chart_of
from trackline.geometry.trajectory import TrackPoint
from trackline.planning.colregs.trial import HAS_ROOM, MAX_POINTS, PLACE, Trial, try_out
from trackline.planning.room import Obstacles
from trackline.planning.traffic import contact_table

BLIND_INLET = chart_of(200, 260, (0, 100, 92, 260), (108, 100, 200, 260), (92, 240, 108, 260))
BOAT = TrackPoint(0.0, 100.0, 30.0, NORTH, 2.0)


@pytest.mark.parametrize("course", [NORTH, NORTH + 0.04])  # askew, the inlet looks like a side channel
@pytest.mark.parametrize(("until_s", "has_room"), [(10.0, True), (45.0, False)])
def test_no_manoeuvre_is_offered_that_ends_in_a_blind_inlet(course, until_s, has_room):
    nothing, way = contact_table([]), np.array([[20.0, 20.0, PLACE, 0.0, 0.0, -np.inf]])
    trial = Trial(
        BOAT, Obstacles(BLIND_INLET.field, 2.5, nothing, 3.0, 8.0), way, 2.0, 0.2, 0.2, 4.0, 0.0, 60.0
    )
    track, outcomes, passes = np.empty((MAX_POINTS, 5)), np.empty((1, 3)), np.empty((1, 0, 7))
    try_out(trial, np.array([[course, 2.0, until_s]]), nothing, np.empty(0), track, outcomes, passes)
    assert outcomes[0, HAS_ROOM] == has_room
