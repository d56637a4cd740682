"""What all of a boat's nodes weigh while it surveys, and how soon the helm and a driver are ready.

Needs ROS 2. Memory is proportional set size, so what nodes share is counted once. A word picks the world.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import psutil
from targets import Targets, print_table

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from trackline.compiled import interpret_kernels

interpret_kernels()  # so that this process takes no share of Numba's pages

from drivers.harness import boat  # noqa: E402

SAILED_S = 120.0


def ready_s(afloat, name):
    """From starting the process until it has all its topics and takes its first callback."""
    afloat.kill(name)
    began = time.monotonic()
    afloat.client.processes.start(afloat.nodes[name])
    while "started" not in afloat.client.processes.output(name):
        time.sleep(0.01)
    return time.monotonic() - began


def measure(driver, world):
    with tempfile.TemporaryDirectory() as folder, boat(driver, world, Path(folder), without=()) as afloat:
        afloat.start_mission()
        afloat.sail(SAILED_S)
        running = afloat.client.processes.running
        sizes = {name: psutil.Process(one.pid).memory_full_info().pss / 1e6 for name, one in running.items()}
        return sizes, {
            name: statistics.median(ready_s(afloat, name) for _ in range(3)) for name in ("helm", driver)
        }


def main(world="pond"):
    targets = Targets()
    for driver in ("lutra", "mavlink"):
        sizes, waits = measure(driver, world)
        print_table(("Node", "MB"), ((name, f"{size:.0f}") for name, size in sizes.items()))
        targets.at_most(f"All {len(sizes)} processes, with {driver}", sum(sizes.values()), 650, "MB")
        for name, wait_s in waits.items():
            targets.at_most(f"{name}: memory", sizes[name], 60, "MB")
            targets.at_most(f"{name}: ready in", wait_s, 1, "s")
    return targets.report()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
