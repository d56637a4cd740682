"""Sails the first seconds of a mission, so that every kernel is compiled and cached before a real run."""

from trackline.formats.scenario_file import load_scenario
from trackline.planning.eesto.service import RouteService
from trackline.planning.lattice.rehearsal import rehearse_lattice
from trackline.planning.rao.service import SampleService
from trackline.simulation.lockstep import Lockstep

scenario = load_scenario("harbour")
site = scenario.site
RouteService(site.settings, site.vessel, site.waters, None, 0).rehearse()
SampleService(site.settings, site.vessel, site.waters, site.policy, 0).rehearse()
rehearse_lattice(site.vessel, site.settings)
run = Lockstep(scenario, 0, lambda topic, message: None)
run.start()
for _ in range(50):
    run.tick()
