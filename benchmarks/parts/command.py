"""A world sailed by the `trackline` command, as a user would sail it."""

import json
import subprocess
import sys


def summary_in(out):
    return json.loads((out / "summary.json").read_text(encoding="utf-8"))


def sailed(world, out, command="sim"):
    words = [sys.executable, "-m", "trackline.cli.main", command, world, "--out", out]
    subprocess.run(words, capture_output=True, check=False)
    return summary_in(out)
