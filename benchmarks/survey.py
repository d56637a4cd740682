"""The survey benchmarks: python benchmarks/survey.py [PART...]. docs/benchmarks.md describes each part."""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import TypeVar

from cases.random_worlds import random_world
from parts import scale
from targets import Targets, print_table

from trackline.evaluation.run.summary import Summary
from trackline.formats.scenario_file import load_scenario
from trackline.geometry.segment import Segment
from trackline.jobs.sailing import run_scenario
from trackline.jobs.workers import Crash, in_processes
from trackline.scenario import Conditions, Flow
from trackline.tasks.mission import Mission
from trackline.tasks.survey import Survey

SHARED = Path(__file__).resolve().parents[2] / "shared"
SCENARIOS = SHARED / "scenarios"
SEEDS = range(5)
RANDOM_WORLDS = range(1000, 1200)  # the planner was tuned on seeds below 1000
_MISMATCHES = [
    {f"simulation.{name}_scale": scale} for name in ("thrust", "drag", "turn") for scale in (0.75, 1.25)
]

Item = TypeVar("Item")


def _all(function: Callable[[Item], Summary], items: Sequence[Item]) -> list[Summary]:
    results = {}
    for item, result in in_processes(function, items):
        if isinstance(result, Crash):
            sys.exit(f"{item} crashed: {result.cause}")
        results[items.index(item)] = result
        print(f"{len(results)}/{len(items)}", item, result["outcome"], *result["warnings"], file=sys.stderr)
    return [results[index] for index in range(len(items))]


def _refereed(case: tuple[str, int, str]) -> Summary:
    name, seed, method = case
    path = SCENARIOS / f"{name}.test"
    scenario = load_scenario(path, {"planner.method": method})
    if method != "rbpc":  # twice the thesis's limit; a baseline that is trapped stays trapped
        limit_s = min(scenario.mission.time_limit_s, 1200.0)
        scenario = replace(scenario, mission=replace(scenario.mission, time_limit_s=limit_s))
    with tempfile.TemporaryDirectory() as folder:
        summary = run_scenario(scenario, seed, Path(folder))
        command = [sys.executable, SHARED / "tools" / "referee.py", path, Path(folder) / "track.csv"]
        summary["referee"] = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    return summary


def _is_clean(run: Summary) -> bool:
    return not run["referee"]["faults"] and run["outcome"] in ("complete", "partial")


def _work(targets: Targets, label: str, runs: list[Summary]) -> None:
    planners, controllers = [run["planner"] for run in runs], [run["controller"] for run in runs]
    calls = [planner["calls"] for planner in planners]
    achievable = sum(p["achievable_plans"] for p in planners) / sum(p["plans"] for p in planners)
    targets.at_least(f"{label}: plans achievable", 100 * achievable, 99, "%")
    targets.at_most(
        f"{label}: mean planning call", fmean([p["compute_ms"]["mean"] for p in planners], calls), 20, "ms"
    )
    targets.at_most(
        f"{label}: mean MPC step", fmean([c["compute_ms"]["mean"] for c in controllers], calls), 5, "ms"
    )
    targets.at_least(f"{label}: least mean MPC depth", min(c["depth"]["mean"] for c in controllers), 3.995)


def _baseline_result(verdict: Summary) -> object:
    faults = {"aground": "aground_s", "unfinished": "missed_m", "hit a contact": "inside_contact_s"}
    return next((fault for fault, figure in faults.items() if verdict[figure]), verdict["duration_s"])


def par(targets: Targets) -> None:
    with (SCENARIOS / "par.csv").open() as file:
        pars = list(csv.DictReader(file))
    runs = _all(_refereed, [(row["scenario"], seed, "rbpc") for row in pars for seed in SEEDS])
    fields = _all(_refereed, [(row["scenario"], 0, "potential_field") for row in pars])
    rows, late = [], 0
    for row, field in zip(pars, fields, strict=True):
        own = [run for run in runs if run["name"] == row["scenario"]]
        times = [run["referee"]["duration_s"] for run in own]
        late += sum(time_s > float(row["par_s"]) for time_s in times)
        baseline = _baseline_result(field["referee"])
        figures = (f"{fmean(times):.1f}", max(times), f"{sum(map(_is_clean, own))}/{len(own)}")
        call_ms = f"{fmean(run['planner']['compute_ms']['mean'] for run in own):.1f}"
        rows.append(
            (row["scenario"], row["par_s"], *figures, call_ms, row["original_s"] or "unfinished", baseline)
        )
    header = ("Scenario", "Par s", "Mean s", "Worst s", "Clean", "Call ms", "Original s", "Potential field s")
    print_table(header, rows)
    targets.at_most("Par scenarios: runs not clean", sum(not _is_clean(run) for run in runs), 0)
    targets.at_most("Par scenarios: runs over par", late, 0)
    _work(targets, "Par scenarios", runs)


def zones(targets: Targets) -> None:
    names = sorted(path.stem for path in SCENARIOS.glob("test*.test") if "test05a" <= path.stem <= "test11d")
    runs = _all(_refereed, [(name, 0, "rbpc") for name in names])
    rows = [
        (
            run["name"],
            run["referee"]["duration_s"],
            run["referee"]["inside_contact_s"],
            "yes" if _is_clean(run) else "NO",
        )
        for run in runs
    ]
    print_table(("Scenario", "Time s", "Inside a zone s", "Clean"), rows)
    targets.at_most("Large zones: runs not clean", sum(not _is_clean(run) for run in runs), 0)
    _work(targets, "Large zones", runs)


def _random_run(seed: int) -> Summary:
    return run_scenario(random_world(seed), seed)


def random(targets: Targets) -> None:
    runs = _all(_random_run, RANDOM_WORLDS)
    faults: dict[str, Callable[[Summary], object]] = {
        "aground": lambda run: run["safety"]["aground_s"],
        "inside a contact": lambda run: run["safety"]["inside_contact_s"],
        "failed to end": lambda run: run["outcome"] not in ("complete", "partial"),
    }
    for fault, shows in faults.items():
        names = [run["name"] for run in runs if shows(run)]
        targets.at_most(f"{len(runs)} random worlds: {fault} {', '.join(names)}".strip(), len(names), 0)
    left: dict[str, float] = {}
    for gap in (gap for run in runs for gap in run["gaps"]):
        left[gap["reason"]] = left.get(gap["reason"], 0.0) + gap["end_m"] - gap["start_m"]
    total = sum(run["coverage"]["total_m"] for run in runs)
    print_table(
        ("Line left because of", "Share of all line"),
        ((why, f"{m / total:.2%}") for why, m in sorted(left.items())),
    )
    print("Least clearance from land:", min(run["safety"]["land_clearance_m"] for run in runs), "m")
    print(
        "Least clearance from a contact:",
        min(run["safety"]["contact_clearance_m"] or 1e9 for run in runs),
        "m",
    )
    _work(targets, "Random worlds", runs)


def _line_run(case: tuple[dict[str, float], int]) -> Summary:
    changes, seed = case
    scenario = load_scenario("open_water", changes)
    mission = Mission((Survey((Segment(0.0, 40.0, 0.0, 340.0),)),), 600.0)
    conditions = Conditions(0.0, 0.0, 1.57, current=Flow(0.5, 0.0))
    return run_scenario(replace(scenario, mission=mission, conditions=conditions), seed)


def tracking(targets: Targets) -> None:
    def worst(changes: list[dict[str, float]]) -> float:
        runs = _all(_line_run, [(change, seed) for change in changes for seed in SEEDS])
        return max(
            run["cross_track"]["rms_m"] if run["outcome"] == "complete" else float("inf") for run in runs
        )

    targets.at_most("RMS cross-track in a 0.5 m/s cross current, worst seed", worst([{}]), 0.3, "m")
    delayed = [change | {"simulation.actuator_delay_s": 0.3} for change in _MISMATCHES]
    targets.at_most(
        "The same, 25% out in thrust, drag or turning, with 0.3 s of delay", worst(delayed), 1.0, "m"
    )


PARTS = {
    part.__name__: part for part in (par, zones, random, tracking, scale.speed, scale.deadline, scale.size)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if {"par", "zones"} & set(chosen) and not SCENARIOS.is_dir():
        parser.error(f"par and zones need Brown's scenarios and the referee, in {SHARED}")
    figures = Targets()
    for name in chosen:
        PARTS[name](figures)
    sys.exit(figures.report())
