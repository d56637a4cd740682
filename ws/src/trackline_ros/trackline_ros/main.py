"""The entry point of every executable in this package: a part of the core, or a file in `nodes`."""

import os
import signal
import sys
from importlib import import_module
from pathlib import Path


def main() -> int:
    # Importing and compiling take seconds, with nothing yet to save. Ctrl-C then just ends the process.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # every matrix is small, and nodes share few cores
    from trackline.compiled import interpret_kernels

    interpret_kernels()  # a node with heavy work asks for them to be compiled
    from trackline.graph import PARTS
    from trackline_ros.process import run

    name = Path(sys.argv[0]).name
    if part := next((part for part in PARTS if part.name == name), None):
        return run(name, lambda host: part.start(host, host.parameters.given(part)))
    module = import_module(f"trackline_ros.nodes.{name}")
    return run(name, getattr(module, name.title().replace("_", "") + "Node"))
