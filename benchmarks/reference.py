"""Every bundled world and Brown's scenarios on seed 0, beside the reference tracks in `reference.jsonl`.

It shows that a change which was not meant to move a boat has not. Words pick worlds by name.
"""

import argparse
import json
import math
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from parts.command import sailed
from targets import Targets, print_table

from trackline.formats.scenario_file import load_scenario
from trackline.simulation.lockstep import sail_together
from trackline.team import scenarios_of

STORED = Path(__file__).with_suffix(".jsonl")
ROOT = Path(__file__).resolve().parents[1]
FOLDERS = {"*.yaml": ROOT / "sim_worlds", "*.test": ROOT.parent / "shared" / "scenarios"}
TICKS_A_POINT = 200


def worlds():
    found = (path for pattern, folder in FOLDERS.items() for path in sorted(folder.rglob(pattern)))
    return {path.stem: path for path in found if path.parent.name not in ("charts", "gazebo")}


def in_lockstep(path):
    boats, truths = scenarios_of(load_scenario(path)), defaultdict(list)

    def listener(boat):
        return lambda topic, message: topic == "sim/truth" and truths[boat].append(message.state)

    began = time.process_time()
    ends = sail_together(boats, 0, {boat: listener(boat) for boat in boats}).values()
    return {
        "outcome": max(end.outcome for end in ends),
        "duration_s": round(max(end.elapsed_s for end in ends), 1),
        "processor_s": round(time.process_time() - began, 2),
        "track": [[round(at.x, 2), round(at.y, 2)] for own in truths.values() for at in own[::TICKS_A_POINT]],
    }


def as_nodes(path):
    with tempfile.TemporaryDirectory() as scratch:
        return sailed(path, Path(scratch, "run"), "up")


def compare(runs, references):
    rows, changes = [], []
    for name, run in runs:
        reference = references[name]
        changes.append(100 * (run["duration_s"] / reference["duration_s"] - 1))
        apart_m = max(map(math.dist, run.get("track", ()), reference["track"]), default=math.nan)
        rows.append((name, reference["outcome"], run["outcome"], f"{changes[-1]:+.1f}", f"{apart_m:.2f}"))
        print(*rows[-1], run.get("processor_s", ""), file=sys.stderr)
    print_table(("World", "Ended", "Now ends", "Time [%]", "Tracks apart [m]"), rows)
    targets = Targets()
    targets.at_most("Worlds that end another way", sum(row[1] != row[2] for row in rows), 0)
    targets.at_most("Worlds more than 2% from their time", sum(abs(change) > 2 for change in changes), 0)
    return targets.report()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--nodes", action="store_true", help="sail as ROS 2 nodes")
    parser.add_argument("--record", action="store_true", help="print new references")
    given = parser.parse_args()
    chosen = {name: path for name, path in worlds().items() if name in given.words or not given.words}
    runs = ((name, (as_nodes if given.nodes else in_lockstep)(path)) for name, path in chosen.items())
    if given.record:
        for name, run in runs:
            print(json.dumps({"world": name, **run}, separators=(",", ":")), flush=True)
        return 0
    stored = map(json.loads, STORED.read_text(encoding="utf-8").splitlines())
    return compare(runs, {reference["world"]: reference for reference in stored})


if __name__ == "__main__":
    sys.exit(main())
