"""The nodes of a simulated mission. The launch file and `trackline up` both start this list."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

PACKAGE = "trackline_ros"
OPERATOR = "operator"  # the run is over when it exits
RECORDER = "recorder"

DEFAULT_TIME_SCALE = 20.0
TIME_SCALES = (0.01, 1000.0)
MAX_SEED = 2**31 - 1
RECORDER_PATIENCE_S = 120  # to write the report of a long run, once asked to stop


@dataclass(frozen=True)
class NodeSpec:
    name: str  # of the node and of its executable
    parameters: Mapping[str, object]


def simulation_nodes(
    world: str,
    out: Path,
    seed: int,
    time_scale: float,
    settings: Mapping[str, object],
    *,
    currents: bool = False,
) -> list[NodeSpec]:
    """`currents` adds the nodes that learn the current and route through it."""
    own: dict[str, dict[str, object]] = {
        "simulator": {"seed": seed, "time_scale": time_scale},
        "navigation": {},
        "planner": {"seed": seed},
        "controller": {},
        "helm": {},
        "executive": {},
        RECORDER: {"out": str(out), "seed": seed},
    }
    if currents:
        own |= {"disturbance_estimator": {}, "router": {"seed": seed}}
    own[OPERATOR] = {"wait_for": " ".join(own)}
    shared = {"use_sim_time": True, "world": world, **settings}
    return [NodeSpec(name, shared | parameters) for name, parameters in own.items()]
