"""The entry point of every executable in this package: parts of the core, or a file in `nodes`."""

import os
import signal
import sys
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from trackline.graph import ADVISERS, PARTS


def main() -> int:
    # Importing and compiling take seconds, with nothing yet to save. Ctrl-C then just ends the process.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # every matrix is small, and nodes share few cores
    from trackline.compiled import declining, interpret_kernels

    interpret_kernels()  # a node with heavy work asks for them to be compiled
    with declining("rosidl_generator_py.generate_py_impl"):  # every message would bring the code generator in
        import_module("rosidl_generator_py")
    from trackline.launching.nodes import MONITOR
    from trackline_ros.process import run

    name = Path(sys.argv[0]).name
    names = [*(part.name for part in PARTS if part.is_adviser), MONITOR] if name == ADVISERS else [name]
    return run({one: partial(_start, one, is_lazy=name == ADVISERS) for one in names})


def _start(name: str, host: Any, *, is_lazy: bool) -> object:
    if part := next((part for part in PARTS if part.name == name), None):
        return part.start(host, host.parameters.given(part, is_lazy))
    return getattr(import_module(f"trackline_ros.nodes.{name}"), name.title().replace("_", "") + "Node")(host)
