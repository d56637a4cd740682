"""Sailing a world as separate ROS 2 nodes on this machine, where `ros2 launch` is not installed."""

import json
import signal
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from trackline.evaluation.run import run_folder, team_folder
from trackline.evaluation.run.summary import Summary
from trackline.launching.briefing import briefing
from trackline.launching.environment import executables, isolated, workspace_environment
from trackline.launching.nodes import OPERATOR, NodeSpec
from trackline.launching.processes import NodeProcesses
from trackline.scenario import Scenario

_POLL_S = 0.1


class Death(NamedTuple):
    node: str
    cause: str
    output: str


def sail_as_nodes(
    nodes: Sequence[NodeSpec],
    scenario: Scenario,
    out: Path,
    tell: Callable[[str], None],
    is_interrupted: Callable[[], bool],
) -> tuple[Summary | None, list[Death]]:
    """Until the mission ends, a node dies or it is interrupted. A run that left no report has no summary."""
    workspace = workspace_environment()
    executables(workspace)  # refuses a workspace that is not built, before the folder is touched
    with isolated(workspace) as environment, briefing(nodes) as briefed:
        run_folder.prepare(out, scenario.boats)
        tell(f"Starting {len(nodes)} ROS 2 nodes in ROS_DOMAIN_ID={environment['ROS_DOMAIN_ID']}")
        deaths = _supervise(nodes, {**environment, **briefed}, is_interrupted)
    team_folder.write(out, scenario)
    if not (out / run_folder.REPORT).exists():
        return None, deaths
    return json.loads((out / run_folder.SUMMARY).read_bytes()), deaths


def _supervise(
    nodes: Sequence[NodeSpec], environment: Mapping[str, str], is_interrupted: Callable[[], bool]
) -> list[Death]:
    with NodeProcesses(environment) as processes:
        for node in nodes:
            processes.start(node)
        while not (exited := processes.exited()) and not is_interrupted():
            time.sleep(_POLL_S)
        processes.stop()
        dead = {name: code for name, code in exited.items() if (name, code) != (OPERATOR, 0)}
        dead |= {name: code for name in processes.recorders if (code := processes.exited()[name]) > 0}
        return [Death(name, _cause(code), processes.output(name)) for name, code in dead.items()]


def _cause(code: int) -> str:
    return f"exit status {code}" if code >= 0 else str(signal.strsignal(-code))
