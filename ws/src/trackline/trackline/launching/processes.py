"""Nodes as child processes, for where `ros2 launch` is not installed."""

import ctypes
import json
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Self

from trackline.launching.environment import executables
from trackline.launching.nodes import OPERATOR, RECORDER, RECORDER_PATIENCE_S, NodeSpec

_PATIENCE_S = 5
_PR_SET_PDEATHSIG = 1
_PRCTL = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


def command_line(folder: Path, node: NodeSpec, namespace: str) -> list[str]:
    command = [str(folder / node.name), "--ros-args", "-r", f"__ns:={node.namespace(namespace)}"]
    for name, value in node.parameters.items():
        # As JSON, which is also YAML, text stays text.
        command += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
    return command


class NodeProcesses:
    """Leaving the block stops every node. The operator writes to the terminal; the rest are kept."""

    def __init__(self, environment: Mapping[str, str], namespace: str = "/") -> None:
        self._environment, self._namespace = environment, namespace
        self._folder = executables(environment)
        self._files = ExitStack()
        self._outputs: dict[str, IO[bytes]] = {}
        self.running: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._files:
            self.stop()

    def start(self, node: NodeSpec) -> None:
        command = command_line(self._folder, node, self._namespace)
        if node.name != OPERATOR:
            self._outputs[node.label] = self._files.enter_context(tempfile.TemporaryFile("a+b"))  # noqa: SIM115
        self.running[node.label] = subprocess.Popen(
            command,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            stdout=self._outputs.get(node.label),
            stderr=self._outputs.get(node.label),
            start_new_session=True,  # Ctrl-C comes here alone, so that the nodes can be stopped in order
            preexec_fn=_stop_with_parent,
        )

    def exited(self) -> dict[str, int]:
        return {name: code for name, process in self.running.items() if (code := process.poll()) is not None}

    def output(self, name: str) -> str:
        if name not in self._outputs:
            return ""
        self._outputs[name].seek(0)
        return self._outputs[name].read().decode(errors="replace")

    def stop(self) -> None:
        """The operator goes first and aborts its mission; the recorder goes last and has it all."""
        self._stop([OPERATOR], _PATIENCE_S)
        self._stop(self.running.keys() - self.recorders, _PATIENCE_S)
        self._stop(self.recorders, RECORDER_PATIENCE_S)

    @property
    def recorders(self) -> set[str]:
        return {label for label in self.running if label.rpartition("/")[2] == RECORDER}

    def _stop(self, names: Iterable[str], patience_s: float) -> None:
        processes = [self.running[name] for name in names if name in self.running]
        for process in processes:
            process.terminate()
        for process in processes:
            try:
                process.wait(patience_s)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def _stop_with_parent() -> None:
    """Even when the parent is killed outright."""
    if _PRCTL is not None:
        _PRCTL(_PR_SET_PDEATHSIG, signal.SIGTERM)
