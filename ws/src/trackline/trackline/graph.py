"""The parts of the running system. Each has a file in `parts/` that wires it to the others."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple


class Part(NamedTuple):
    name: str  # of its file, its node and its executable
    sections: tuple[str, ...]  # of the settings, which its node shows as parameters
    is_seeded: bool = False
    keeps_state: bool = False
    has_clock: bool = True  # the rest go by the stamps of what they are sent, and need not wake for one
    is_adviser: bool = False  # the boat sails on without it, and many missions never ask anything of it
    is_needed: Callable[[Any], bool] = lambda _: True  # by the simulation of a scenario

    def start(self, host: object, given: object) -> Any:
        module = import_module(f"trackline.parts.{self.name}")
        return getattr(module, self.name.title().replace("_", "") + "Part")(host, given)


# In one process, parts hear a message in this order. Timers run in the reverse, from sensing to deciding.
PARTS = (
    Part("executive", ("executive", "survey", "failsafe", "transit"), keeps_state=True),
    Part(
        "disturbance_estimator", ("transit",), is_adviser=True, is_needed=lambda world: world.learns_current
    ),
    Part(
        "waypoint_judge",
        ("waypoints",),
        has_clock=False,
        is_adviser=True,
        is_needed=lambda world: not world.team or world.follows,
    ),
    Part("planner", ("planner", "survey", "waypoints", "lattice"), is_seeded=True, has_clock=False),
    Part(
        "router",
        ("transit",),
        is_seeded=True,
        has_clock=False,
        is_adviser=True,
        is_needed=lambda world: world.learns_current,
    ),
    Part(
        "sampler",
        ("waypoints",),
        is_seeded=True,
        has_clock=False,
        is_adviser=True,
        is_needed=lambda world: world.samples,
    ),
    Part("controller", ("controller",)),
    Part("helm", ("helm",), keeps_state=True),
    Part("navigation", ("navigation",)),
)
ADVISERS = "advisers"  # the executable that holds those nodes and the monitor, to spare a boat's memory
