"""The nodes of a real boat. There is no operator among them, so nothing moves until a mission is started."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from trackline.links.graph import RECORDER, NodeSpec

RESPAWN_DELAY_S = 1.0

_AUTONOMY = ("navigation", "planner", "controller", "helm", "executive")


def boat_nodes(
    world: str,
    out: Path,
    drivers: Sequence[NodeSpec],
    settings: Mapping[str, object],
    *,
    use_sim_time: bool = False,
) -> list[NodeSpec]:
    """Whoever starts these should start any that dies again, after RESPAWN_DELAY_S."""
    nodes = [*drivers, *(NodeSpec(name, {}) for name in _AUTONOMY), NodeSpec(RECORDER, {"out": str(out)})]
    shared = {"use_sim_time": use_sim_time, "world": world, **settings}
    return [NodeSpec(node.name, {**shared, **node.parameters}) for node in nodes]
