"""Every bundled world, sailed to its end by `trackline sim`. Words pick worlds by name."""

import sys
import tempfile
from pathlib import Path

from parts.command import sailed
from targets import Targets, print_table

WORLDS = sorted(path.stem for path in (Path(__file__).parents[1] / "sim_worlds").glob("*.yaml"))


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
