"""The nodes of a simulated mission. The launch file and `trackline up` both start this list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from trackline.seeds import seed_of

PACKAGE = "trackline_ros"
OPERATOR = "operator"  # the run is over when it exits
RECORDER = "recorder"
MONITOR = "monitor"

DEFAULT_TIME_SCALE = 20.0
TIME_SCALES = (0.01, 1000.0)
MAX_SEED = 2**31 - 1
RECORDER_PATIENCE_S = 120  # to write the report of a long run, once asked to stop


@dataclass(frozen=True)
class NodeSpec:
    name: str  # of the node and of its executable
    parameters: Mapping[str, object]
    boat: str = ""  # of a team; the node's namespace, below the run's

    @property
    def label(self) -> str:
        return under(self.boat, self.name)

    def namespace(self, runs: str) -> str:
        return f"{runs.rstrip('/')}/{self.boat}" if self.boat else runs


def under(boat: str, name: str) -> str:
    return f"{boat}/{name}" if boat else str(name)


def simulation_nodes(
    world: str,
    out: Path,
    seed: int,
    time_scale: float,
    settings: Mapping[str, object],
    *,
    currents: bool = False,
    samples: bool = False,
    boats: Sequence[str] = (),
) -> list[NodeSpec]:
    """`currents` adds the nodes that learn the current and route through it, and `samples` the sampler.

    A team of `boats` has one simulator and one operator, and the rest for each boat.
    """
    nodes = [NodeSpec("simulator", {"seed": seed, "time_scale": time_scale})]
    for index, boat in enumerate(boats or [""]):
        seeded = {"seed": seed_of(seed, index)}
        own: dict[str, Mapping[str, object]] = {
            "navigation": {},
            "planner": seeded,
            "controller": {},
            "helm": {},
            "executive": {},
            RECORDER: {"out": str(out / boat), **seeded},
            MONITOR: {"use_sim_time": False},  # it goes by stamps, and the clock would only cost it time
        }
        if currents:
            own |= {"disturbance_estimator": {}, "router": seeded}
        if samples:
            own["sampler"] = seeded
        nodes += [NodeSpec(name, parameters, boat) for name, parameters in own.items()]
    nodes.append(NodeSpec(OPERATOR, {"wait_for": " ".join(node.label for node in nodes)}))
    shared = {"use_sim_time": True, "world": world, **settings}
    return [replace(node, parameters={**shared, **node.parameters}) for node in nodes]
