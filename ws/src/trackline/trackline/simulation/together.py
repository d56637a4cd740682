"""A team of boats in one simulation. Each has a simulator of its own, and is a contact in the others'."""

from collections.abc import Mapping

from trackline.scenario import Scenario
from trackline.seeds import seed_of
from trackline.simulation.lockstep import SETTLE_TICKS, Lockstep
from trackline.simulation.simulator import Simulator, teammates
from trackline.simulation.stack import Publish


def sail_together(boats: Mapping[str, Scenario], seed: int, publishers: Mapping[str, Publish]) -> None:
    """Until every mission has ended. A boat that has finished keeps station meanwhile."""
    runs = {
        name: Lockstep(scenario, seed_of(seed, index), publishers[name])
        for index, (name, scenario) in enumerate(boats.items())
    }
    simulators: dict[str, Simulator] = {name: run.simulator for name, run in runs.items()}

    def tick() -> None:
        for run, others in zip(runs.values(), teammates(simulators), strict=True):
            run.tick(others)

    for _ in range(SETTLE_TICKS):
        tick()
    for name, run in runs.items():
        run.begin(boats[name].mission, unattended=True)
    while any(run.executive.outcome is None for run in runs.values()):
        tick()
