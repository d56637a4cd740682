"""The entry point of every executable in this package."""

import signal
import sys
from importlib import import_module
from pathlib import Path


def main() -> int:
    # Importing and compiling take seconds, with nothing yet to save. Ctrl-C then just ends the process.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    from trackline_ros.process import run

    name = Path(sys.argv[0]).name
    module = import_module(f"trackline_ros.nodes.{name}")
    return run(name, getattr(module, name.title().replace("_", "") + "Node"))
