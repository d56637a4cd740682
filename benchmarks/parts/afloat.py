"""A world sailed by the nodes that `trackline up` starts, with a client that can watch and meddle."""

import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from trackline_interfaces.msg import MissionStatus

from trackline import topics
from trackline.formats.scenario_file import load_scenario
from trackline.launching.nodes import OPERATOR, simulation_nodes
from trackline.launching.processes import NodeProcesses

sys.path.append(str(Path(__file__).parents[2] / "tests"))

from ros.harness import LATCHED, NAMESPACE, client_in, own_environment


class Afloat:
    def __init__(self, client, nodes):
        self.client, self.processes, self.nodes = client, client.processes, nodes
        self.status = MissionStatus()
        client.node.create_subscription(MissionStatus, topics.MISSION_STATUS, self._hear, LATCHED)

    @property
    def is_halted(self):
        return self.status.state not in ("", "idle", "running")

    def until(self, condition):
        """Of the mission's status. Any halt of the mission ends the wait too."""
        while not (condition(self.status) or self.is_halted):
            if dead := self.processes.exited().keys() - {OPERATOR}:
                sys.exit("\n".join(f"{name} died: {self.processes.output(name)}" for name in dead))
            self.client.executor.spin_once(1.0)

    def _hear(self, status):
        self.status = status


@contextmanager
def afloat(world, out, time_scale):
    """The executive saves its progress, as on a boat. Leaving the block writes the run folder."""
    nodes = {
        node.name: node for node in simulation_nodes(world, load_scenario(world), out, 0, time_scale, {})
    }
    kept = {**nodes["executive"].parameters, "state": f"{out}-state"}
    nodes["executive"] = replace(nodes["executive"], parameters=kept)
    with own_environment() as environment, NodeProcesses(environment, NAMESPACE) as processes:
        for node in nodes.values():
            processes.start(node)
        with client_in(environment, processes) as client:
            yield Afloat(client, nodes)
