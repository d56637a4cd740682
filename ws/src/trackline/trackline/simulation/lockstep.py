"""The simulator and the autonomy, turn about. The same seed gives the same track."""

from trackline.messages import HelmCommand, HelmStatus, MissionStatus
from trackline.scenario import Scenario
from trackline.simulation.simulator import Simulator
from trackline.simulation.stack import Publish, Stack
from trackline.topics import Topic
from trackline.world.contact import Contact

SETTLE_TICKS = 10


def sail(scenario: Scenario, seed: int, publish: Publish) -> MissionStatus:
    """Run the scenario's mission to its end, handing every message to `publish`."""
    run = Lockstep(scenario, seed, publish)
    run.start(unattended=True)
    while run.executive.outcome is None:
        run.tick()
    return run.executive.status(run.now)


class Lockstep(Stack):
    def __init__(
        self, scenario: Scenario, seed: int, publish: Publish, *, against_the_clock: bool = False
    ) -> None:
        self._mission, self._record = scenario.mission, publish
        self.simulator = Simulator(scenario, seed)
        super().__init__(scenario.site, seed, self._hear, against_the_clock=against_the_clock)

    def start(self, *, unattended: bool = False) -> None:
        """Let the sensors settle, then start the scenario's mission."""
        for _ in range(SETTLE_TICKS):
            self.tick()
        self.begin(self._mission, unattended=unattended)

    def tick(self, team: tuple[Contact, ...] = ()) -> None:
        readings = self.simulator.tick(team)
        self._record(Topic.TRUTH, readings.truth)
        self.step(self.simulator.time_s, readings)

    def _hear(self, topic: Topic, message: object) -> None:
        self._record(topic, message)
        if isinstance(message, HelmStatus):
            self.simulator.on_helm_status(message)
        elif topic == Topic.HELM_COMMAND and isinstance(message, HelmCommand):
            self.simulator.on_helm_command(message)
