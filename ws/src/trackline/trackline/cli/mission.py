"""`trackline mission`: an operator's commands. Each becomes the `commander` node for a moment."""

import os
import re
from typing import Annotated, NoReturn

import typer

from trackline.cli import options
from trackline.errors import InputError
from trackline.launching.environment import executables, workspace_environment
from trackline.launching.nodes import NodeSpec
from trackline.launching.processes import command_line

_Namespace = Annotated[str, typer.Option("--namespace", metavar="NAME", help="The boat's namespace.")]
_Wait = Annotated[
    int, typer.Option("--wait", metavar="S", min=1, max=3600, help="Seconds to wait for a boat.")
]
_Watch = Annotated[
    bool,
    typer.Option(
        "--watch", help="Stay, as the operator's link: the boat acts if it breaks. Ctrl-C signs off."
    ),
]
_Force = Annotated[
    bool, typer.Option("--force", help="Start although the boat lacks the file's fence or chart.")
]
_File = Annotated[
    str,
    typer.Argument(metavar="FILE", help="A mission file or a world; only its tasks and time limit are sent."),
]

_WAIT_S = 10
_NAMESPACE = re.compile(r"(/[A-Za-z_]\w*)+|/", re.ASCII)
_WORDS = {
    "hold": "Keep station here until told otherwise.",
    "resume": "Carry on with the mission, overlapping what was sailed.",
    "return": "Go home and keep station there. The mission can still be resumed.",
    "abort": "End the mission, and keep station.",
    "stop": "Emergency stop: cut thrust, and keep it cut until `clear`.",
    "clear": "Clear the emergency stop. Nothing moves until the next command.",
}

mission = typer.Typer(
    help="Command a running boat. Exit status: 0 done, 1 refused or unanswered, 2 bad input.",
    no_args_is_help=True,
)


@mission.command()
def start(
    file: _File,
    watch: _Watch = False,
    force: _Force = False,
    namespace: _Namespace = "/",
    wait: _Wait = _WAIT_S,
    vessel: options.Vessel = None,
    chart: options.Chart = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
) -> None:
    """Send a file's tasks to the boat, and set it going."""
    extras = options.extras(vessel, chart, crs, spacing)
    flags = {"watch": int(watch), "force": int(force)}
    _become_commander(namespace, command="start", file=file, patience_s=wait, **flags, **extras)


@mission.command()
def status(watch: _Watch = False, namespace: _Namespace = "/", wait: _Wait = _WAIT_S) -> None:
    """Show the mission, the helm, the battery and any faults."""
    _become_commander(namespace, command="status", watch=int(watch), patience_s=wait)


def _add_word(word: str, meaning: str) -> None:
    @mission.command(word, help=meaning)
    def _(namespace: _Namespace = "/", wait: _Wait = _WAIT_S) -> None:
        _become_commander(namespace, command=word, patience_s=wait)


for _word, _meaning in _WORDS.items():
    _add_word(_word, _meaning)


def _become_commander(namespace: str, **parameters: object) -> NoReturn:
    """ROS_DOMAIN_ID and the discovery settings are the user's own, since the boat may be another machine."""
    absolute = "/" + namespace.strip("/")
    if not _NAMESPACE.fullmatch(absolute):
        raise InputError(
            f"--namespace {namespace}: expected letters, digits and underscores, such as /boat_1"
        )
    environment = workspace_environment()
    command = command_line(executables(environment), NodeSpec("commander", parameters), absolute)
    os.execve(command[0], command, environment)
