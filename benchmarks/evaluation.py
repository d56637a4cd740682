"""Judging and replaying bags: `python benchmarks/evaluation.py [--hours 8] [--world harbour]`.

The long bag is not simulated. It is one real run over and over, with its stamps shifted, as one mission that
repeats the run's tasks. So it has the rates and sizes of real messages; the boat jumps back at each repeat.
"""

import argparse
import json
import math
import struct
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from targets import Targets, print_table

from trackline import topics
from trackline.formats.scenario_file import load_scenario
from trackline.geometry.trajectory import TIME
from trackline.jobs.sailing import run_scenario
from trackline.links.bags.reader import open_bag
from trackline.links.bags.setup import setup_text
from trackline.links.bags.writer import BagWriter, make, typestore
from trackline.links.ros.conversion import ros_type, to_ros
from trackline.messages import MissionState, MissionStatus, PlanResult, Truth
from trackline.playback.replay import replay
from trackline.tasks.mission import Mission, Orders

# A child's own peak: getrusage would count this process's too.
EVALUATE = """
import atexit, pathlib, time
from trackline.cli.main import main
atexit.register(lambda: print(time.process_time(), pathlib.Path("/proc/self/status").read_text()))
main()
"""


def megabytes(status, name):
    return int(status.split(f"{name}:")[1].split()[0]) * 1024 / 1e6


def evaluate(bag, out):
    """The summary, CPU seconds and peak megabytes of the command, from its start."""
    command = [sys.executable, "-c", EVALUATE, "evaluate", str(bag), "--out", str(out)]
    output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False).stdout
    cpu_s = float(output.split("Name:")[-2].split()[-1])
    return json.loads((out / "summary.json").read_text()), cpu_s, megabytes(output, "VmHWM")


def later(message, lap, lap_s, tasks, energy_j):
    """A message with more than one time in it, as it would be on a later lap."""
    shift_s = lap * lap_s
    match message:
        case Truth(state=state):
            elapsed_s, energy_j = message.elapsed_s + shift_s, message.energy_j + lap * energy_j
            state = replace(state, time_s=state.time_s + shift_s)
            return replace(message, state=state, elapsed_s=elapsed_s, energy_j=energy_j)
        case MissionStatus():
            message = replace(message, elapsed_s=message.elapsed_s + shift_s, task=message.task + lap * tasks)
        case PlanResult(trajectory=plan) if plan is not None:
            arcs = plan.arcs.copy()
            arcs[:, TIME] += shift_s
            message = replace(message, trajectory=replace(plan, arcs=arcs))
    return replace(message, time_s=message.time_s + shift_s)


def stamp_first(message):
    """The bytes of a message that begins with its stamp, which is quicker to shift there; or else None."""
    if isinstance(message, Truth | MissionStatus | PlanResult) or not hasattr(
        ros := to_ros(make, message), "header"
    ):
        return None
    name = ros_type(type(message))
    is_first = typestore().fielddefs[name][1][0][0] == "header"
    return bytes(typestore().serialize_cdr(ros, name)) if is_first else None


def lengthen(run, folder, hours):
    """Gives the megabytes by which the writer grew after the first lap."""
    with open_bag(run) as bag:
        setup, records = bag.setup(boat := bag.boat(None)), list(bag.records(boat, list(topics.RECORDED)))
    orders, ending = (
        next(r for r in reversed(records) if r.topic == t) for t in (topics.ORDERS, topics.MISSION_STATUS)
    )
    lap_s, tasks = math.ceil(ending.message.elapsed_s), orders.message.mission.tasks
    laps, energy_j = math.ceil(3600 * hours / lap_s), max(getattr(r.message, "energy_j", 0) for r in records)
    under_way = [
        (*record, stamp_first(record.message))
        for record in records
        if record.time_s > orders.time_s and getattr(record.message, "state", None) != MissionState.FINISHED
    ]
    sizes = []
    with BagWriter(folder) as writer:
        writer.describe(setup_text(setup))
        writer.record(topics.ORDERS, Orders(orders.time_s, Mission(tasks * laps)))
        for lap in range(laps):
            for topic, time_s, message, data in under_way:
                if data is None:
                    writer.record(
                        topic, later(message, lap, lap_s, len(tasks), energy_j), time_s + lap * lap_s
                    )
                else:
                    second = struct.pack("<i", struct.unpack_from("<i", data, 4)[0] + lap * lap_s)
                    writer.record_raw(topic, data[:4] + second + data[8:], time_s + lap * lap_s)
            sizes.append(megabytes(Path("/proc/self/status").read_text(), "VmRSS"))
        writer.record(ending.topic, later(ending.message, laps - 1, lap_s, len(tasks), energy_j))
    return sizes[-1] - sizes[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--world", default="harbour")
    parser.add_argument("--hours", type=float, default=8.0)
    parser.add_argument("--keep", type=Path, help="a folder to leave the bags and results in")
    given, targets = parser.parse_args(), Targets()
    with TemporaryDirectory() as scratch:
        folder = given.keep or Path(scratch)
        run, long = folder / "run", folder / "long"
        own = run_scenario(load_scenario(given.world), 0, run, bag=True)
        judged, *_ = evaluate(run, folder / "judged")
        targets.at_most(
            "Fields of the summary that differ from the run's own", sum(judged[k] != own[k] for k in own), 0
        )
        began = time.process_time()
        with open_bag(run) as bag:
            result = replay(bag, None, {}, lambda _: None).result(0.0)
        speed = own["duration_s"] / (time.process_time() - began)
        targets.at_most(f"Replayed commands that differ, of {result['commands']}", result["differing"], 0)
        growth_mb = lengthen(run, long / "bag", given.hours)
        summary, cpu_s, peak_mb = evaluate(long / "bag", long)
        targets.at_most("Long bag: CPU time to evaluate", cpu_s, 30, "s")
        targets.at_most("Long bag: peak memory", peak_mb, 1000, "MB")
        targets.at_most("Long bag: report", (long / "report.html").stat().st_size / 1e6, 10, "MB")
        targets.at_most("Long bag: growth of its writer's memory", growth_mb, 20, "MB")
        targets.at_least("Long bag: hours judged", summary["duration_s"] / 3600, given.hours - 0.001)
        targets.at_least(
            "Long bag: share covered", summary["coverage"]["share"], own["coverage"]["share"] - 0.001
        )
        with open_bag(long) as bag:
            size = f"{bag.files[0].stat().st_size / 1e6:.0f} MB"
            row = (f"{bag.counts.total():,}", size, summary["coverage"]["lines"], f"{speed:.0f} x real time")
    print_table(("Messages in the long bag", "Its size", "Its lines", "Speed of replay"), [row])
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
