"""Least-energy routes: real forecasts under the route referee, EESTO against STOMP and A*, and transits.

Run as `python benchmarks/energy.py`. Times are processor time, once compiled. The forecasts, their right
answers and the referee are read from the folder `shared` beside the project, and skipped without it.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from baselines.routes import grid_a_star, stomp
from cases.vortex import SIDE_M, crossing, stomps_duration
from parts.under_way import all_day, closed_loop, estimates_in_closed_loop, replanning
from targets import Targets, print_table

from trackline.evaluation.route.route_folder import table
from trackline.formats.forecast.reader import open_forecast
from trackline.jobs.route import Request, plan_trip
from trackline.planning.eesto.planner import Effort, plan_route
from trackline.planning.eesto.route import straight_line

SHARED = Path(__file__).resolve().parents[2] / "shared"
FORECASTS = SHARED / "data" / "currents"
RUNS, STOMP_RUNS = 100, 10


def timed(work, *arguments):
    began = time.process_time()
    return work(*arguments), time.process_time() - began


def rows_of(text, first_cell):
    lines = (line for line in text.splitlines() if re.match(rf"\| {first_cell}", line))
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines]


def samples(targets):
    errors = []
    for part in (SHARED / "data" / "README.md").read_text(encoding="utf-8").split("### ")[1:]:
        with open_forecast(FORECASTS / part.split()[0]) as forecast:
            for when, _, *figures in rows_of(part, r"\d{4}-"):
                lat, lon, east, north = map(float, figures[:4])
                t = forecast.seconds(datetime.fromisoformat(when).replace(tzinfo=UTC))
                errors.append(math.dist(forecast.current(lat, lon, t)[:2], (east, north)))
    targets.at_most(f"Worst error of {len(errors)} sample velocities", max(errors), 0.02, "m/s")


def refereed(name, trip):
    with tempfile.TemporaryDirectory() as folder:
        route = Path(folder) / "route.csv"
        route.write_text(table(trip), encoding="utf-8")
        command = [sys.executable, SHARED / "tools" / "route_referee.py", FORECASTS / name, route]
        return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


def read_and_plan(name, request):
    with open_forecast(FORECASTS / name) as forecast:
        return plan_trip(forecast, name, request)


def real_routes(targets):
    rows, excess, faults, seconds = [], [], 0, []
    for name, start, goal, *figures in rows_of(
        (SHARED / "README.md").read_text(encoding="utf-8"), r"`\w+\.nc"
    ):
        request = Request(*(tuple(map(float, end.split(","))) for end in (start, goal)))
        if not rows:
            read_and_plan(name, request)  # compiles
        trip, whole_s = timed(read_and_plan, name, request)
        _, plan_s = timed(plan_route, trip.passage, np.random.default_rng(0))
        verdict = refereed(name, trip)
        to_beat = min(float(figure) for figure in figures if figure[0].isdigit())
        excess.append(100 * (verdict["energy_kj"] / to_beat - 1))
        faults += len(verdict["faults"])
        seconds.append(whole_s)
        energies = f"{trip.route.energy_j / 1000:.1f}", verdict["energy_kj"], to_beat, f"{excess[-1]:+.2f}%"
        rows.append((name, start, goal, *energies, f"{plan_s:.2f}", f"{whole_s:.2f}"))
    columns = "Planned kJ", "Refereed kJ", "To beat", "Over", "Planning s", "With reading s"
    print_table(("Forecast", "From", "To", *columns), rows)
    targets.at_most("Faults found by the referee", faults, 0)
    targets.at_most("Worst energy over the figure to beat", max(excess), 0.5, "%")
    targets.at_most("Slowest route, with reading the forecast", max(seconds), 1, "s")


def vortex(targets):
    passage = crossing()
    plan_route(passage, np.random.default_rng(0))  # compiles

    def eesto(effort, runs):
        return [timed(plan_route, passage, np.random.default_rng(seed), effort) for seed in range(runs)]

    duration = stomps_duration(passage)
    results = {
        "EESTO": eesto(Effort(starts=1), RUNS),
        "EESTO without the polish": eesto(Effort(starts=1, sweeps=0), STOMP_RUNS),
        "EESTO on the paper's cost": eesto(Effort("paper", starts=1), STOMP_RUNS),
        "STOMP": [timed(stomp, passage, duration, np.random.default_rng(s)) for s in range(STOMP_RUNS)],
        "A* 50 x 50": [timed(grid_a_star, passage, SIDE_M, 50)],
        "A* 200 x 200": [timed(grid_a_star, passage, SIDE_M, 200)],
        "Straight line": [timed(straight_line, passage)],
    }
    kj = {name: np.array([route.energy_j / 1000 for route, _ in runs]) for name, runs in results.items()}
    ms = {name: 1000 * np.mean([seconds for _, seconds in runs]) for name, runs in results.items()}
    print_table(
        ("Method", "Runs", "Mean kJ", "Worst kJ", "Mean ms"),
        ((name, len(e), f"{e.mean():.1f}", f"{e.max():.1f}", f"{ms[name]:.0f}") for name, e in kj.items()),
    )
    worst = kj["EESTO"].max()
    targets.at_most("One EESTO run on the vortex", ms["EESTO"], 30, "ms")
    targets.at_most("Its worst energy over STOMP's best", worst / kj["STOMP"].min(), 0.9999)
    targets.at_most("Its worst energy over that of A* 200 x 200", worst / kj["A* 200 x 200"][0], 1)


def main():
    targets = Targets()
    if FORECASTS.is_dir():
        samples(targets)
        real_routes(targets)
    else:
        print("The real forecasts are skipped: there is no folder `shared` beside the project.")
    vortex(targets)
    replanning(targets)
    all_day(targets)
    estimates_in_closed_loop(targets)
    closed_loop(targets)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
