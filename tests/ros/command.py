"""`trackline up`, run as a user runs it."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from ros.harness import PATIENCE_S

TRACKLINE = Path(sys.executable).with_name("trackline")
NOTHING_SOURCED = {
    name: os.environ[name] for name in ("HOME", "PATH", "XDG_CACHE_HOME") if name in os.environ
}


@contextmanager
def up(folder, *arguments):
    command = [TRACKLINE, "up", *arguments, "--out", "run: 1"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=folder, env=NOTHING_SOURCED, start_new_session=True, **pipes) as run:
        try:
            yield run
        finally:
            run.terminate()


def finish(run):
    output = run.communicate(timeout=PATIENCE_S)[0]
    assert "Traceback" not in output
    return run.returncode, output


def summary_in(out):
    return json.loads((out / "summary.json").read_text())
