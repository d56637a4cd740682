"""The simulator and the autonomy, turn about. The same seed gives the same track."""

from collections.abc import Mapping
from typing import Any

from trackline import topics
from trackline.messages import MissionStatus
from trackline.scenario import Scenario
from trackline.seeds import seed_of
from trackline.simulation.in_process import Publish
from trackline.simulation.simulator import Simulator, teammates
from trackline.simulation.stack import Stack
from trackline.wiring import Topic
from trackline.world.traffic.contact import Contact

SETTLE_TICKS = 10


def sail(scenario: Scenario, seed: int, publish: Publish) -> MissionStatus:
    """Run one boat's mission to its end, handing every message to `publish`."""
    return sail_together({"": scenario}, seed, {"": publish})[""]


def sail_together(
    boats: Mapping[str, Scenario], seed: int, publishers: Mapping[str, Publish]
) -> dict[str, MissionStatus]:
    """Until every mission has ended. Each boat is a contact to the others, and keeps station when done."""
    runs = {
        name: Lockstep(scenario, seed_of(seed, index), publishers[name])
        for index, (name, scenario) in enumerate(boats.items())
    }
    simulators = {name: run.simulator for name, run in runs.items()}

    def tick() -> None:
        for run, others in zip(runs.values(), teammates(simulators), strict=True):
            run.tick(others)

    for _ in range(SETTLE_TICKS):
        tick()
    for name, run in runs.items():
        run.begin(boats[name].mission, unattended=True)
    while any(run.executive.outcome is None for run in runs.values()):
        tick()
    return {name: run.executive.status(run.now) for name, run in runs.items()}


class Lockstep(Stack):
    def __init__(self, scenario: Scenario, seed: int, listener: Publish, **options: Any) -> None:
        self._mission, self._record = scenario.mission, listener
        self.simulator = Simulator(scenario, seed)
        super().__init__(scenario.site, seed, self._hear, **options)

    def start(self, *, unattended: bool = False) -> None:
        """Let the sensors settle, then start the scenario's mission."""
        for _ in range(SETTLE_TICKS):
            self.tick()
        self.begin(self._mission, unattended=unattended)

    def tick(self, team: tuple[Contact, ...] = ()) -> None:
        readings = self.simulator.tick(team)
        self._record(topics.TRUTH, readings.truth)
        self.step(self.simulator.time_s, readings)

    def _hear(self, topic: Topic[Any], message: Any) -> None:
        self._record(topic, message)
        if topic == topics.HELM_STATUS:
            self.simulator.on_helm_status(message)
        elif topic == topics.HELM_COMMAND:
            self.simulator.on_helm_command(message)
