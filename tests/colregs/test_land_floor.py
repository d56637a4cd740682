"""A boat that is already nearer the land than any plan may take it."""

import math

import pytest

from colregs.rig import sail
from core.worlds import NORTH, chart_of, contact, survey, world
from trackline.world.mission import GoTo

SHORE = chart_of(120, 200)  # land lies west of x = 0; the floor is 1.5 m


@pytest.mark.parametrize("off_m", [1.0, 1.6])
def test_it_goes_no_nearer_even_where_that_would_pay(off_m):
    """With land this cheap, and a ship to squeeze past, only the floor holds it off."""
    settings = {"planner.collision_penalty": 1, "colregs.enabled": False}
    ship = contact(6.0, 60, NORTH, 0, 8, 60)
    start = (off_m, 40, NORTH, 2)
    boat = sail(world(GoTo(4.0, 150.0), start=start, chart=SHORE, contacts=[ship], settings=settings), 12)
    assert boat.track.x.min() > 0.98 * min(off_m, 1.5)


def test_one_that_must_close_the_land_to_turn_away_still_finds_a_way_out():
    start = (1.2, 40, NORTH + math.radians(12), 1)
    boat = sail(world(survey((30, 60, 30, 100)), start=start, chart=SHORE), 12)
    assert 1.0 < boat.track.x.min() < 1.19 and boat.track.x[-1] > 5
