"""The nodes of a simulated mission. The launch file and `trackline up` both start this list."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from trackline.graph import PARTS
from trackline.records import Record
from trackline.seeds import seed_of

if TYPE_CHECKING:
    from trackline.scenario import Scenario

PACKAGE = "trackline_ros"
OPERATOR = "operator"  # the run is over when it exits
RECORDER = "recorder"
MONITOR = "monitor"

DEFAULT_TIME_SCALE = 20.0
TIME_SCALES = (0.01, 1000.0)
RECORDER_PATIENCE_S = 600  # to write the report of a long run on a small computer, once asked to stop
# These go by the stamps of what they are sent. Waking for a simulated clock would be most of their work.
_CLOCKLESS = (*(part.name for part in PARTS if not part.has_clock), MONITOR, OPERATOR)


@dataclass(frozen=True)
class NodeSpec:
    name: str  # of the executable, and of its node if it has only one
    parameters: Mapping[str, object]
    boat: str = ""  # of a team; the node's namespace, below the run's
    options: Record | None = None  # a driver's, from which its parameters were made

    @property
    def label(self) -> str:
        return under(self.boat, self.name)

    def namespace(self, runs: str) -> str:
        return f"{runs.rstrip('/')}/{self.boat}" if self.boat else runs


def driver_node(name: str, options: Record) -> NodeSpec:
    return NodeSpec(name, asdict(options), options=options)


def under(boat: str, name: str) -> str:
    return f"{boat}/{name}" if boat else str(name)


def in_world(
    nodes: Sequence[NodeSpec], world: str, settings: Mapping[str, object], *, use_sim_time: bool
) -> list[NodeSpec]:
    """The nodes, with the parameters that they share."""

    def shared(name: str) -> dict[str, object]:
        return {"use_sim_time": use_sim_time and name not in _CLOCKLESS, "world": world, **settings}

    return [replace(node, parameters={**shared(node.name), **node.parameters}) for node in nodes]


def simulation_nodes(
    world: str, scenario: "Scenario", out: Path, seed: int, time_scale: float, settings: Mapping[str, object]
) -> list[NodeSpec]:
    """Those that it needs. A team has one simulator and one operator, and the rest for each boat."""
    nodes = [NodeSpec("simulator", {"seed": seed, "time_scale": time_scale})]
    for index, boat in enumerate(scenario.boats or [""]):
        seeded: dict[str, object] = {"seed": seed_of(seed, index)}
        own = {part.name: seeded if part.is_seeded else {} for part in PARTS if part.is_needed(scenario)}
        own |= {RECORDER: {"out": str(out / boat), **seeded}, MONITOR: {}}
        nodes += [NodeSpec(name, parameters, boat) for name, parameters in own.items()]
    nodes.append(NodeSpec(OPERATOR, {"wait_for": " ".join(node.label for node in nodes)}))
    return in_world(nodes, world, settings, use_sim_time=True)
