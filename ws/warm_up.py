"""Sails the first seconds of a mission, so that every kernel is compiled and cached before a real run."""

from trackline.formats.scenario_file import load_scenario
from trackline.simulation.lockstep import Lockstep

run = Lockstep(load_scenario("harbour"), 0, lambda topic, message: None)
run.start()
for _ in range(50):
    run.tick()
