"""Sails the first seconds of a mission, so that every kernel is compiled and cached before a real run."""

from trackline.formats.scenario_file import load_scenario
from trackline.simulation.lockstep import Lockstep

scenario = load_scenario("harbour")
run = Lockstep(scenario, 0, lambda topic, message: None, against_the_clock=True)
run.start()
for _ in range(50):
    run.tick()
