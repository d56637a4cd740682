"""SGA against five baselines, for ten vehicles over a week, in a real forecast and in a layered one.

Times are processor time, once compiled. The real forecast is read from the folder `shared` beside the
project, and skipped without it.
"""

import math
import re
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from baselines import fleets as baselines
from baselines.fleets import Search, mcts
from cases import deployments as worlds
from scipy import stats
from targets import print_table

from trackline.evaluation.pages.page import tag
from trackline.fleet.plan import FleetPlan, PlannedVehicle
from trackline.fleet.report import fleet_map
from trackline.fleet.sga.planner import plan_team
from trackline.fleet.worth import at_sea
from trackline.geometry.frame import LocalFrame

RTOFS = Path(__file__).resolve().parents[3] / "shared" / "data" / "currents" / "rtofs_washington.nc"
TUNING_SEEDS, TEST_SEEDS = range(2), range(100, 108)
TIME_FACTOR = 5
TUNED = {
    RTOFS.name: Search(exploration=0.7, headings=12, sweeps=3, persistence=0.8),
    "layered": Search(exploration=0.4, headings=12, sweeps=3, persistence=0.8, optimism=0.4),
}
ALTERNATIVES = (
    ("sweeps", (3,)),
    ("headings", (5, 12)),
    ("exploration", (0.1, 0.2, 0.7)),
    ("depths", (2, 5)),
    ("persistence", (0.8,)),
    ("optimism", (0.4,)),
    ("actions", (5, 10)),
    ("headings", (16,)),
    ("sweeps", (5,)),
    ("commits", (False,)),
)
PICTURE_STYLE = (
    "path { fill: none } text { font: 14px sans-serif } image { image-rendering: pixelated } "
    ".scale { stroke: #1b2733 } .start { fill: #fff; stroke: #123f75; stroke-width: 2 }"
)
SIMPLE = {
    "Greedy": baselines.greedy,
    "Random": baselines.random_policy,
    "Spread depths": baselines.spread_depths,
    "Constant depth": baselines.constant_depth,
}


def timed(work, *arguments):
    began = time.process_time()
    return work(*arguments), time.process_time() - began


def fields(folder):
    """By name, what makes a world from a seed. Calling a world reads its deployment and its sea."""
    if RTOFS.is_file():
        yield RTOFS.name, partial(worlds.washington, RTOFS)
    else:
        print("The real forecast is skipped: there is no folder `shared` beside the project.")
    yield "layered", partial(worlds.layered, Path(folder) / "layered.nc")


def gathered(sorties):
    return sum(sortie.information for sortie in sorties)


def compile_all(deployment):
    mcts(deployment, np.random.default_rng(0), Search(), 0.0)


def tune(name, make):
    """One setting at a time, each at its best so far, and with the time that MCTS is given in the test."""
    deployments = [make(seed)()[0] for seed in TUNING_SEEDS]
    compile_all(deployments[0])
    plans = [timed(plan_team, each, np.random.default_rng(0)) for each in deployments]

    def merit(search):
        shares = [
            gathered(mcts(each, np.random.default_rng(0), search, TIME_FACTOR * seconds)) / gathered(plan)
            for each, (plan, seconds) in zip(deployments, plans, strict=True)
        ]
        print(f"{name}: {np.mean(shares):.3f} of SGA with {search}", flush=True)
        return np.mean(shares)

    best = merit(Search()), Search()
    for setting, values in ALTERNATIVES:
        if setting != "depths" or len(deployments[0].ocean.depths) > 1:
            others = [best[1]._replace(**{setting: value}) for value in values]
            best = max(best, *((merit(search), search) for search in others))
    print(f"{name}: the best is {best[1]}")


def interval(values, unit=""):
    """The mean, with its 95% interval by Student's t."""
    half = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    return f"{np.mean(values):.1f} ± {half:.1f}{unit}"


def contest(deployment, seed, search):
    """By method, its sorties and its seconds."""
    results = {"SGA": timed(plan_team, deployment, np.random.default_rng(seed))}
    results["MCTS"] = timed(
        mcts, deployment, np.random.default_rng(seed), search, TIME_FACTOR * results["SGA"][1]
    )
    return results | {
        name: timed(plan, deployment, np.random.default_rng(seed)) for name, plan in SIMPLE.items()
    }


def compare(targets, name, make):
    contests, whole_s, misses_m = [], [], []
    for seed in TEST_SEEDS:
        (deployment, sea), reading_s = timed(make(seed))
        if not contests:
            compile_all(deployment)
        contests.append(contest(deployment, seed, TUNED[name]))
        sorties, planning_s = contests[-1]["SGA"]
        whole_s.append(reading_s + planning_s)
        if len(sea.ocean.depths) == 1:
            misses_m.extend(worlds.misses_m(sea, sorties))
    information = {way: np.array([gathered(each[way][0]) for each in contests]) for way in contests[0]}
    gains = {way: 100 * (information["SGA"] / values - 1) for way, values in information.items()}
    rows = [
        (
            way,
            interval(information[way]),
            *(("", "") if way == "SGA" else (interval(gains[way], "%"), f"{gains[way].min():.1f}%")),
            sum(sortie.stopped for each in contests for sortie in each[way][0]),
            f"{np.mean([each[way][1] for each in contests]):.2f}",
        )
        for way in information
    ]
    print_table(
        (name, "Information", "SGA gathers more by", "At worst", "Vehicles stopped early", "Seconds"), rows
    )
    if misses_m:
        median, worst = np.quantile(misses_m, [0.5, 1.0])
        print(
            f"Run again finely, SGA's tracks end a median of {median:.0f} m off, and {worst:.0f} m at worst."
        )
    targets.at_least(f"Fleet, {name}: SGA over greedy", gains["Greedy"].mean(), 9, "%")
    targets.at_least(f"Fleet, {name}: SGA over MCTS with five times as long", gains["MCTS"].mean(), 0, "%")
    targets.at_most(f"Fleet, {name}: slowest plan, with reading the forecast", max(whole_s), 7, "s")


def measure(targets):
    with tempfile.TemporaryDirectory() as folder:
        for name, make in fields(folder):
            compare(targets, name, make)


def draw(folder):
    """The first of the layered worlds that are measured."""
    with tempfile.TemporaryDirectory() as scratch:
        deployment, sea = worlds.layered(Path(scratch) / "layered.nc", TEST_SEEDS[0])()
    sorties = plan_team(deployment, np.random.default_rng(TEST_SEEDS[0]))
    members = [
        PlannedVehicle(f"Vehicle {n}", *pair)
        for n, pair in enumerate(zip(deployment.vehicles, sorties, strict=True), 1)
    ]
    frame, land = LocalFrame(*worlds.LAYERED_CENTRE), (sea.surface.chart(sea.bounds), sea.surface.outline)
    deployment = replace(deployment, worth=at_sea(deployment.worth, land[0]))
    picture, _ = fleet_map(FleetPlan("", frame, None, math.inf, deployment, members, *land, {}, []))
    folder.mkdir(parents=True, exist_ok=True)
    size = re.search(r'viewBox="([^"]*)"', picture)[1]
    whole = tag("svg", tag("style", PICTURE_STYLE), picture, xmlns="http://www.w3.org/2000/svg", viewBox=size)
    (folder / "fleet.svg").write_text(whole + "\n", encoding="utf-8")


def search_settings():
    """Those of MCTS, on worlds that are not measured."""
    with tempfile.TemporaryDirectory() as folder:
        for name, make in fields(folder):
            tune(name, make)
