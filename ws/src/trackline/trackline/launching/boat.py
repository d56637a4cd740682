"""The nodes of a real boat. There is no operator among them, so nothing moves until a mission is started."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from trackline.graph import ADVISERS, PARTS
from trackline.launching.nodes import RECORDER, NodeSpec, driver_node, in_world
from trackline.links.driver.options import DriverOptions
from trackline.links.nmea.options import NmeaOptions
from trackline.links.nmea.receiver import Supply, parse_supplies

RESPAWN_DELAY_S = 1.0
STATE = "state"  # in the run folder: the mission's progress and the emergency stop


def boat_nodes(
    world: str,
    out: Path,
    drivers: Sequence[NodeSpec],
    settings: Mapping[str, object],
    *,
    use_sim_time: bool = False,
) -> list[NodeSpec]:
    """Whoever starts these should start any that dies again, after RESPAWN_DELAY_S."""
    kept: dict[str, object] = {"state": str(out / STATE)}
    autonomy = [
        NodeSpec(part.name, kept if part.keeps_state else {}) for part in PARTS if not part.is_adviser
    ]
    nodes = [
        *drivers,
        *autonomy,
        NodeSpec(ADVISERS, {}),
        NodeSpec(RECORDER, {"out": str(out)}),
    ]
    return in_world(nodes, world, settings, use_sim_time=use_sim_time)


def beside_nmea(driver: str, options: DriverOptions, nmea: NmeaOptions) -> list[NodeSpec]:
    """The driver leaves to the instruments what they supply, since two sources never quite agree."""
    supplies = parse_supplies(nmea.supply)
    own: dict[str, Any] = {
        "use_gps": options.use_gps and Supply.FIX not in supplies,
        "use_compass": options.use_compass and Supply.HEADING not in supplies,
    }
    return [driver_node(driver, replace(options, **own)), driver_node("nmea", nmea)]
