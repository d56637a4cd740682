"""Transits in closed loop, and the way home."""

import math
from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from safety.rig import Boat, scenario
from trackline import topics
from trackline.messages import MissionState, Outcome
from trackline.tasks.goto import GoTo
from trackline.tasks.transit import Transit
from trackline.world.chart import Chart
from trackline.world.currents.flow import Eddy, Flow
from trackline.world.traffic.contact import Contact

EDDY = Flow(eddies=(Eddy(60.0, 0.0, 30.0, 0.3),))


def sailing(task, truth=EDDY, contacts=(), kind=Boat, **fields):
    world = scenario(task, vessel="lutra", start=(0.0, 0.0, 0.0), **fields)
    boat = kind(replace(world, conditions=replace(world.conditions, current=truth, contacts=contacts)))
    boat.start()
    return boat


def energy_j(boat):
    return boat.heard[topics.TRUTH][-1].energy_j


def warnings(boat):
    return [event.text for event in boat.heard[topics.EVENTS] if event.code in ("route", "late")]


def test_it_rides_the_eddy_round_an_islet_on_the_energy_planned():
    land = np.zeros((60, 80), bool)
    land[26:34, 36:44] = True
    chart = Chart(land, 2.0, -20.0, -60.0)
    boat = sailing(Transit(120.0, 0.0, 2.0), forecast=EDDY, chart=chart)
    assert boat.finish().outcome == Outcome.COMPLETE
    assert min(state.y for state in boat.track()) < -15
    assert min(chart.clearance(state.x, state.y) for state in boat.track()) > 2
    assert energy_j(boat) == pytest.approx(boat.heard[topics.ROUTE][0].energy_j, rel=0.05)
    assert warnings(boat) == boat.alarms == []


def test_it_goes_round_a_moored_ship_that_lies_on_the_route():
    ship = Contact("ship", 0.0, 50.0, 0.0, 0.0, 0.0, 10.0, 30.0)
    boat = sailing(Transit(100.0, 0.0), Flow(), (ship,))
    assert boat.finish().outcome == Outcome.COMPLETE
    assert min(max(abs(state.x - 50) - 15, abs(state.y) - 5) for state in boat.track()) > 1


def test_it_hurries_for_a_deadline_against_a_current_that_was_not_forecast():
    boat = sailing(Transit(110.0, 0.0, 2.0, 110.0), Flow(-0.2), settings={"transit.replan_period_s": 25})
    assert 90 < boat.finish().elapsed_s <= 110
    assert warnings(boat) == []


def test_a_deadline_that_cannot_be_met_is_told_and_the_boat_still_arrives():
    boat = sailing(Transit(40.0, 0.0, 2.0, 12.0), Flow())
    assert boat.finish().outcome == Outcome.COMPLETE
    hopeless, late = warnings(boat)
    assert "cannot be met" in hopeless and late.endswith("after the deadline")


class Routerless(Boat):
    def __init__(self, scenario, seed=0):
        super().__init__(scenario, seed)
        self.silent.add("router")


def test_with_no_router_it_goes_the_shortest_way_and_says_so():
    boat = sailing(Transit(40.0, 0.0), Flow(), kind=Routerless)
    assert boat.finish().outcome == Outcome.COMPLETE
    assert warnings(boat) == ["the router does not answer; going by the shortest way"]


def test_an_executive_that_is_short_of_processor_time_still_asks_for_a_route():
    boat = Boat(scenario(Transit(40.0, 0.0), vessel="lutra")).run(3)
    tick, turns = boat.executive.tick, count()
    boat.executive.tick = lambda now: next(turns) % 5 == 4 and tick(now)
    boat.start()
    assert boat.run(2).heard[topics.ROUTE]


def test_the_battery_failsafe_sees_the_tide_that_is_coming_and_returns_by_the_route():
    """The water is still, but will soon run hard away from home."""
    tide = Flow(peak_east_mps=0.8, period_s=12_000.0, peak_at_s=3000.0)
    fields = {"home": (-2000.0, 0.0), "settings": {"failsafe.battery_timeout_s": 2}}
    blind, warned = (
        sailing(GoTo(500.0, 0.0), tide, forecast=known, **fields).run(5) for known in (None, tide)
    )
    needs = [
        boat.executive.failsafes.way_home.energy_j((0, 0), fields["home"], (0, 0)) for boat in (blind, warned)
    ]
    assert needs[1] > 1.2 * needs[0]
    for boat in (blind, warned):
        boat.set_charge(0.15 + 1.2 * math.sqrt(math.prod(needs)) / (3600 * boat.site.vessel.battery_wh))
        boat.run(6)
    assert (blind.state, warned.state) == (MissionState.RUNNING, MissionState.RETURNING)
    assert warned.heard[topics.ROUTE][-1].points[-1][1:] == fields["home"]
