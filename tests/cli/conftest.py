import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import trackline


@pytest.fixture
def spawn(tmp_path):
    """Starts a Python module in a process group of its own, and ends it with the test."""
    started = []

    def spawn(*arguments, cwd=tmp_path, stderr=subprocess.PIPE):
        environment = os.environ | {"PYTHONPATH": str(Path(trackline.__file__).parents[1])}
        command = [sys.executable, "-m", *map(str, arguments)]
        options = {"stdout": subprocess.PIPE, "stderr": stderr, "text": True, "start_new_session": True}
        # A suite that was started in the background would pass on that it ignores Ctrl-C.
        options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        started.append(subprocess.Popen(command, cwd=cwd, env=environment, **options))
        return started[-1]

    yield spawn
    for process in reversed(started):
        process.kill()
        process.communicate()


@pytest.fixture
def short(tmp_path):
    path = tmp_path / "short.test"
    path.write_text("start 0 0 90 1.5\nline 8 0 24 0\n")
    return path
