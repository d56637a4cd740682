"""The environment that simulated nodes run in: the built workspace, and a network of their own."""

import os
import random
import socket
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from trackline.errors import InputError
from trackline.launching.nodes import PACKAGE

_DOMAINS = range(1, 101)  # those whose ports lie below the ephemeral ones; 0 is everybody's default
_WAYS_OFF_THE_MACHINE = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER")


def workspace_environment() -> dict[str, str]:
    """This process's environment, with the workspace sourced if `make` built it beside this Python."""
    prefix = Path(sys.prefix)
    if not (prefix / "lib" / PACKAGE).is_dir():
        return dict(os.environ)
    script = 'export COLCON_CURRENT_PREFIX="$1"; . "$1/setup.sh" >&2; exec env -0'
    listing = subprocess.run(["sh", "-c", script, "sh", prefix], stdout=subprocess.PIPE, check=True).stdout
    return dict(os.fsdecode(entry).split("=", 1) for entry in listing.split(b"\0") if b"=" in entry)


def executables(environment: Mapping[str, str]) -> Path:
    """The folder of the nodes, found as `ros2 run` finds it."""
    for prefix in filter(None, environment.get("AMENT_PREFIX_PATH", "").split(os.pathsep)):
        if (folder := Path(prefix) / "lib" / PACKAGE).is_dir():
            return folder
    raise InputError(
        "the ROS 2 nodes are not built: run `make`, or source a workspace that has them. "
        "`trackline sim` needs no ROS"
    )


@contextmanager
def isolated(environment: Mapping[str, str]) -> Iterator[dict[str, str]]:
    """A simulation must never reach a real boat, so it stays on this machine whatever its domain."""
    local = {name: value for name, value in environment.items() if name not in _WAYS_OFF_THE_MACHINE}
    local["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    if local.get("ROS_DOMAIN_ID"):
        yield local
        return
    for domain in random.SystemRandom().sample(_DOMAINS, len(_DOMAINS)):
        with socket.socket() as claim:
            if _take(domain, claim):
                yield local | {"ROS_DOMAIN_ID": str(domain)}
                return
    raise InputError("every ROS 2 domain is in use on this machine; choose one with ROS_DOMAIN_ID")


def _take(domain: int, claim: socket.socket) -> bool:
    """A domain's first participant has this UDP port. Its TCP twin is the claim of a run like this one."""
    address = ("127.0.0.1", 7410 + 250 * domain)
    try:
        claim.bind(address)
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.bind(address)
    except OSError:
        return False
    return True
