"""Every bundled world, sailed to its end by `trackline sim`. Words pick worlds by name."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from targets import Targets, print_table

WORLDS = sorted(path.stem for path in (Path(__file__).parents[1] / "sim_worlds").glob("*.yaml"))


def sailed(world, out, command="sim"):
    words = [sys.executable, "-m", "trackline.cli.main", command, world, "--out", out]
    subprocess.run(words, capture_output=True, check=False)
    return json.loads((out / "summary.json").read_text(encoding="utf-8"))


def main(words):
    with tempfile.TemporaryDirectory() as scratch:
        runs = {world: sailed(world, Path(scratch, world)) for world in words or WORLDS}
    print_table(
        ("World", "Outcome", "Seconds", "Gaps", "Warnings"),
        (
            (world, run["outcome"], f"{run['duration_s']:.0f}", len(run["gaps"]), "; ".join(run["warnings"]))
            for world, run in runs.items()
        ),
    )
    faulty = sum(
        run["outcome"] != "complete" or bool(run["gaps"] or run["warnings"]) for run in runs.values()
    )
    (targets := Targets()).at_most("Worlds that end short, or with a gap or a warning", faulty, 0)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
