"""Faults injected into the closed loop."""

import math
from dataclasses import replace

import numpy as np
import pytest

from safety.rig import FRAME, Boat, injecting, scenario
from trackline import sensors, topics
from trackline.errors import CommandRefusedError
from trackline.executive.failsafes.way_home import WayHome
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.segment import Segment
from trackline.messages import HelmCommand, PilotingMode
from trackline.planning.arbiter import Arbiter
from trackline.planning.way_home import HomeFinder
from trackline.sensors import Battery
from trackline.settings import Settings
from trackline.simulation.lockstep import sail
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.survey import Survey
from trackline.world.chart import Chart
from trackline.world.site_map import SiteMap

FAR = GoTo(0.0, 3000.0)


@pytest.mark.parametrize(("fault", "code"), [("fix_frozen", "fix_frozen"), ("not_a_number", "fix_lost")])
def test_without_a_fix_thrust_stops_and_then_the_boat_holds_until_told(fault, code):
    boat = Boat.sailing(settings=injecting(fault, 10.0, 8.0), for_s=10.0)
    assert boat.until(lambda: not boat.is_driven) <= 2.6
    with pytest.raises(CommandRefusedError, match="no odometry"):
        boat.run(2.0).command("resume")
    assert (boat.alarms, boat.status.faults) == ([code], (code,))
    assert (boat.run(8.0).state, boat.status.faults, boat.is_driven) == ("holding", (), True)
    boat.command("resume")
    boat.until(lambda: boat.status.covered_m > 10.0, limit_s=60.0)


def test_a_short_loss_of_the_fix_is_ridden_out():
    boat = Boat.sailing(settings=injecting("fix_lost", 5.0, 1.5), for_s=12.0)
    assert (boat.state, boat.alarms) == ("running", [])


def test_after_a_jump_the_boat_holds_where_it_really_is():
    boat = Boat.sailing(vessel="lutra", settings=injecting("fix_jump", 10.0), for_s=10.0)
    assert boat.until(lambda: boat.state == "holding") <= 2.2
    place = boat.position
    assert math.dist(place, boat.run(25.0).position) < 10.0  # the fix is 33 m out
    assert boat.alarms == ["fix_jumped"]


@pytest.mark.parametrize(("vessel", "at_s"), [("cworker4", 20.0), ("lutra", 0.0)])
@pytest.mark.parametrize(("fault", "code"), [("compass", "heading_wrong"), ("no_thrust", "not_moving")])
def test_a_boat_that_does_not_go_as_it_should_is_stopped(fault, code, vessel, at_s):
    boat = Boat.sailing(vessel=vessel, settings=injecting(fault, at_s), for_s=at_s)
    boat.until(lambda: boat.state == "paused", limit_s=45.0)
    assert [alarm for alarm in boat.alarms if alarm != "no_plan"] == [code]
    assert not boat.run(0.1).is_driven


def test_a_compass_fitted_backwards_is_noticed(monkeypatch):
    monkeypatch.setattr("trackline.simulation.simulator._COMPASS_ERROR", math.pi)
    boat = Boat.sailing(settings=injecting("compass", 0.0))
    boat.until(lambda: boat.state == "paused", limit_s=45.0)
    assert "heading_wrong" in boat.alarms


@pytest.mark.parametrize(
    ("vessel", "current", "hull"),
    [
        ("cworker4", (1.6, 0.0), {}),
        ("lutra", (0.0, -1.2), {}),
        ("cworker4", (0.5, 0.0), {"simulation.drag_scale": 2.0, "simulation.turn_scale": 0.6}),
        ("lutra", (0.3, 0.0), {"simulation.thrust_scale": 0.5, "simulation.actuator_delay_s": 0.3}),
    ],
)
def test_crabbing_and_stemming_a_strong_current_trip_nothing(vessel, current, hull):
    lines = Survey((Segment(0, 10, 0, 30), Segment(20, 10, 20, 30)))
    boat = Boat.sailing(lines, Hold(20.0), FAR, vessel=vessel, current=current, settings=hull, for_s=60.0)
    assert (boat.state, set(boat.alarms) - {"no_plan"}) == ("running", set())


@pytest.mark.parametrize(("part", "limit_s"), [("navigation", 1.0), ("controller", 2.0), ("planner", 5.0)])
def test_a_dead_part_is_named_and_the_boat_holds_once_it_is_back(part, limit_s):
    boat = Boat.sailing(for_s=10.0)
    boat.silent.add(part)
    assert boat.until(lambda: f"{part}_dead" in boat.alarms) == pytest.approx(limit_s - 0.4, abs=0.6)
    assert not boat.run(0.2).is_driven
    with pytest.raises(CommandRefusedError):
        boat.command("resume")
    boat.run(4.0).silent.clear()
    assert (boat.run(8.0).state, boat.status.faults, boat.is_driven) == ("holding", (), True)


def test_a_time_out_can_be_lengthened():
    boat = Boat.sailing(settings={"failsafe.controller_timeout_s": 8.0}, for_s=5.0)
    boat.silent.add("controller")
    assert boat.until(lambda: boat.state == "holding") == pytest.approx(8.0, abs=0.2)


def test_a_helm_that_comes_back_in_autonomous_is_put_in_standby():
    boat = Boat.sailing(for_s=5.0)
    boat.silent.add("helm")
    assert boat.until(lambda: boat.state == "paused") <= 3.1
    boat.silent.clear()
    assert (boat.run(1.5).state, boat.helm.mode, boat.alarms) == ("paused", "standby", ["helm_dead"])


def test_the_helm_lets_go_when_the_executive_dies():
    boat = Boat.sailing(for_s=10.0)
    boat.silent.add("executive")
    assert boat.until(lambda: not boat.is_driven) <= 3.1
    assert (boat.helm.mode, boat.alarms) == ("standby", ["executive_dead"])


def test_a_clock_set_back_holds_and_costs_no_mission_time():
    boat = Boat.sailing(settings=injecting("clock_back", 12.0), for_s=15.0)
    assert (boat.state, boat.alarms) == ("holding", ["clock_stepped"])
    assert boat.status.elapsed_s == pytest.approx(15.0, abs=0.3)
    boat.command("resume")
    boat.until(lambda: boat.status.covered_m > 15.0, limit_s=60.0)


def test_an_unattended_mission_fails_with_the_reason():
    status = sail(scenario(settings=injecting("fix_frozen", 10.0)), 0, lambda topic, message: None)
    assert (status.outcome, status.detail) == ("failed", "the fix has frozen")


def test_the_link_is_watched_only_while_an_operator_stays():
    boat = Boat.sailing(FAR, settings={"failsafe.link_timeout_s": 3.0}, for_s=20.0)
    for is_staying in (True, True, True, False):
        boat.executive.failsafes.on_operator(is_staying)
        boat.run(2.0)
    assert boat.run(5.0).alarms == []
    boat.executive.failsafes.on_operator(True)
    assert boat.run(3.5).state == "returning"
    boat.command("resume")
    assert (boat.run(5.0).state, boat.alarms) == ("running", ["link_lost"])


def test_a_link_lost_in_manual_holds_but_not_while_the_stick_is_heard():
    boat = Boat.sailing(for_s=2.0)
    boat.set_mode(PilotingMode.MANUAL)
    boat.executive.failsafes.on_operator(True)
    for _ in range(100):
        boat.helm.on_command(PilotingMode.MANUAL, HelmCommand(boat.now, 0.4, 0.0))
        boat.tick()
    assert boat.until(lambda: not boat.is_driven) <= 0.6
    assert 3.0 < boat.until(lambda: boat.state == "holding") <= 5.0
    assert (boat.helm.mode, boat.alarms) == ("autonomous", ["link_lost"])


def walled():
    """A wall from the west edge to x = 90, between y = 96 and 104."""
    land = np.zeros((100, 100), np.bool_)
    land[48:52, :70] = True
    return Chart(land, 2.0, -50.0, 0.0)


def test_the_way_home_costs_what_the_hull_and_the_water_say():
    vessel, own = load_vessel("lutra")
    settings = Settings().updated(own)

    def energy_j(chart=None, drift=(0.0, 0.0)):
        site_map, ends = SiteMap(FRAME, chart), ((0.0, 150.0), (0.0, 50.0))
        finder = HomeFinder(Arbiter(settings, vessel, site_map, np.random.default_rng(0)))
        way = WayHome(settings, vessel, site_map, lambda asked: way.on_route(finder.route(asked.request)))
        way.keep_fresh(0.0, *ends)
        return way.energy_j(*ends, drift)

    def power_w(speed):
        return 12 + 2 * 130 * ((3 * speed + 6 * speed**2) / 28) ** 1.5

    assert energy_j() == pytest.approx(power_w(1.2) * 100 / 1.2, rel=0.02)
    assert energy_j(drift=(0.0, 0.4)) == pytest.approx(power_w(1.6) * 100 / 1.2, rel=0.02)
    assert energy_j(drift=(0.5, 0.0)) == pytest.approx(power_w(1.3) * 100 / 1.2, rel=0.02)
    assert energy_j(walled()) / energy_j() == pytest.approx(2.16, rel=0.05)
    assert 5 * energy_j() < energy_j(drift=(0.0, 3.0)) < math.inf


def test_the_boat_turns_for_home_in_time_to_arrive_with_its_reserve():
    world = scenario(
        GoTo(0.0, 150.0),
        Hold(5000.0),
        vessel="lutra",
        start=(0.0, 50.0, 0.0),
        current=(0.25, 0.0),
        chart=walled(),
    )
    vessel = replace(world.site.vessel, battery_wh=8.5)
    boat = Boat(replace(world, site=replace(world.site, vessel=vessel)))
    boat.start()
    boat.until(lambda: boat.state == "returning")
    assert boat.position[1] > 110.0
    boat.until(lambda: boat.state == "holding")
    assert math.dist(boat.position, (0.0, 50.0)) < 6.0
    assert boat.heard[sensors.BATTERY][-1].charge == pytest.approx(0.19, abs=0.05)
    boat.set_charge(0.14)
    with pytest.raises(CommandRefusedError, match="the battery is at 14%"):
        boat.run(1.0).command("resume")
    boat.set_charge(1.0)
    boat.run(1.0).command("resume")
    assert (boat.alarms, boat.heard[topics.TRUTH][-1].aground) == (["battery_low"], False)


def test_a_battery_that_barely_allows_a_resume_trips_again():
    boat = Boat.sailing(FAR, settings={"failsafe.battery_timeout_s": 1.0}, for_s=1.0)
    for _ in range(2):
        boat.set_charge(0.14)
        boat.run(3.0).set_charge(0.17)
        boat.run(1.5).command("resume")
    assert boat.alarms == ["battery_low", "battery_low"]


def test_an_unknown_charge_is_told_and_never_trips():
    boat = Boat(scenario())
    publish = boat.publish
    boat.publish = lambda topic, sent: publish(
        topic, Battery(boat.now, math.nan) if topic == "battery" else sent
    )
    boat.start()
    assert boat.run(15.0).alarms == []
    assert "charge_unknown" in [event.code for event in boat.heard[topics.EVENTS]]
