"""`trackline emulate`: a boat's controller on a simulated hull, for the real drivers to talk to."""

import os
import select
import shlex
import sys
import tempfile
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trackline.cli import options
from trackline.cli.signals import until_interrupted
from trackline.cli.terminal import say
from trackline.errors import InputError
from trackline.timing import TICK_S

if TYPE_CHECKING:
    from trackline.emulation.cables import Bench
    from trackline.emulation.hull import EmulatedHull

_TICKS_PER_LINE = 50

emulate = typer.Typer(help="Stand in for a boat's hardware, to rehearse on the bench.", no_args_is_help=True)


@emulate.command()
def lutra(
    world: options.World,
    port: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="The serial port to make; a temporary one if not given."),
    ] = None,
    airboat: Annotated[
        bool, typer.Option("--airboat", help="A fan and a servo, not two propellers.")
    ] = False,
    seed: options.Seed = 0,
    set_: options.Set = None,
    vessel: options.Vessel = None,
    chart: options.Chart = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
) -> None:
    """A Lutra's control board, on a pseudo-terminal."""
    from trackline.emulation.cables import Bench, PseudoTerminal
    from trackline.emulation.lutra import LutraEmulator

    extras = options.extras(vessel, chart, crs, spacing)
    emulator = LutraEmulator(_hull(world, seed, set_, extras), airboat=airboat)
    with (
        tempfile.TemporaryDirectory(prefix="trackline-") as folder,
        Bench(emulator, PseudoTerminal(port or Path(folder) / "lutra")) as bench,
    ):
        drive = {"drive": "airboat"} if airboat else {}
        _run(bench, "lutra.launch.py", {"world": world, "port": bench.cable.address, **drive, **extras})


@emulate.command()
def ardupilot(
    world: options.World,
    port: Annotated[
        int,
        typer.Option(metavar="N", min=0, max=65_535, help="The UDP port to listen on; 0 takes a free one."),
    ] = 0,
    seed: options.Seed = 0,
    set_: options.Set = None,
    vessel: options.Vessel = None,
    chart: options.Chart = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
) -> None:
    """ArduPilot Rover, on a UDP port of this machine's loopback."""
    from trackline.emulation.ardupilot import ArduPilotEmulator
    from trackline.emulation.cables import Bench, LoopbackUdp

    extras = options.extras(vessel, chart, crs, spacing)
    with Bench(ArduPilotEmulator(_hull(world, seed, set_, extras)), LoopbackUdp(port)) as bench:
        _run(bench, "mavlink.launch.py", {"world": world, "connection": bench.cable.address, **extras})


def _hull(world: str, seed: int, assignments: list[str] | None, extras: dict[str, object]) -> "EmulatedHull":
    from trackline.emulation.hull import EmulatedHull
    from trackline.formats.scenario_file import load_scenario

    return EmulatedHull(load_scenario(world, options.parse_overrides(assignments) | extras), seed)


def _run(bench: "Bench", launch_file: str, arguments: dict[str, object]) -> None:
    words = shlex.join(f"{name}:={value}" for name, value in arguments.items())
    say(f"Start the boat's nodes with: ros2 launch trackline_bringup {launch_file} {words}")
    say(f"Type one of {', '.join(bench.mishaps)}; Ctrl-C ends.")
    due_s, ticks, shown = time.monotonic(), 0, ""
    with until_interrupted():
        while True:
            _obey_keyboard(bench)
            bench.tick()
            if ticks % _TICKS_PER_LINE == 0 or bench.emulator.describe() != shown:
                shown = bench.emulator.describe()
                say(bench.describe())
            due_s, ticks = max(due_s + TICK_S, time.monotonic()), ticks + 1
            time.sleep(max(due_s - time.monotonic(), 0.0))


def _obey_keyboard(bench: "Bench") -> None:
    if select.select([sys.stdin], [], [], 0)[0]:
        for word in os.read(sys.stdin.fileno(), 1024).decode(errors="replace").split():
            try:
                bench.cause(word)
            except InputError as error:
                say(str(error), error=True)
