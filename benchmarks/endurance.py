"""Each node's share of a core at real time, and its memory over eight simulated hours. Needs ROS 2."""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

import psutil
from cases import long_day
from parts.afloat import afloat
from parts.command import summary_in
from targets import Targets, print_table

SETTLING_S, WATCHED_S = 30, 180
WARM_HOURS = 2  # by then every kind of task has been done, and the estimator's model is full


def usage(boat):
    """Processor seconds and resident megabytes, by node."""
    processes = {name: psutil.Process(child.pid) for name, child in boat.processes.running.items()}
    return {name: (sum(one.cpu_times()[:2]), one.memory_info().rss / 1e6) for name, one in processes.items()}


def real_time(world, out, targets):
    with afloat(world, out, 1.0) as boat:
        boat.until(lambda status: status.elapsed_s >= SETTLING_S)
        before, began = usage(boat), time.monotonic()
        boat.until(lambda status: status.elapsed_s >= SETTLING_S + WATCHED_S)
        after, watched_s = usage(boat), time.monotonic() - began
    shares = {name: 100 * (after[name][0] - before[name][0]) / watched_s for name in after}
    print_table(("Node", "Share of a core"), ((name, f"{share:.1f}%") for name, share in shares.items()))
    targets.at_most("All nodes at real time, of one core", sum(shares.values()), 100, "%")
    targets.at_least("Simulated seconds a second meanwhile", WATCHED_S / watched_s, 0.99)


def all_day(world, out, targets, hours):
    hourly = []
    with afloat(world, out, 50.0) as boat:
        while len(hourly) <= hours and not boat.is_halted:
            boat.until(lambda status: status.elapsed_s > 3600 * len(hourly))
            hourly.append(usage(boat))
            print(
                f"hour {len(hourly) - 1}:", *(f"{mb:.0f}" for _, mb in hourly[-1].values()), file=sys.stderr
            )
        stopped = time.monotonic()
    print(f"The run folder was written {time.monotonic() - stopped:.0f} s after the stop.")
    summary = summary_in(out)
    first, warm, last = hourly[0], hourly[WARM_HOURS], hourly[-1]

    def row(name):
        share = 100 * (last[name][0] - first[name][0]) / summary["duration_s"]
        return name, f"{share:.1f}%", *(f"{hour[name][1]:.0f}" for hour in hourly)

    header = ("Node", "Of a core, by the simulated clock", *(f"MB at {n} h" for n in range(len(hourly))))
    print_table(header, map(row, last))
    print(f"Covered {summary['coverage']['covered_m']:.0f} m.", *summary["warnings"], sep="\n")
    targets.at_least("Hours sailed", summary["duration_s"] / 3600, hours)
    growth = max(100 * (last[name][1] / warm[name][1] - 1) for name in last)
    targets.at_most(f"Most growth of a node's memory after hour {WARM_HOURS}", growth, 5, "%")
    harm_s = summary["safety"]["aground_s"] + summary["safety"]["inside_contact_s"]
    targets.at_most("Aground, or inside a contact", harm_s, 0, "s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("real-time", "all-day"))
    parser.add_argument("--hours", type=int, choices=range(WARM_HOURS + 1, 9), default=8)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder to leave the runs in")
    options, targets = parser.parse_args(), Targets()
    cores = os.sched_getaffinity(0)
    with tempfile.TemporaryDirectory() as scratch:
        (folder := (options.keep or Path(scratch)).absolute()).mkdir(parents=True, exist_ok=True)
        world = long_day.write(folder / "long_day.yaml")
        if options.only != "all-day":
            os.sched_setaffinity(0, {min(cores)})  # the nodes inherit it
            real_time(world, folder / "real-time", targets)
            os.sched_setaffinity(0, cores)
        if options.only != "real-time":
            all_day(world, folder / "all-day", targets, options.hours)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
