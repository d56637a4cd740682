"""The lattice planner's figures beside their targets. docs/lattice.md gives the method.

python benchmarks/lattice.py [--pairs 500] [--seeds 20] [--only PART] [--pictures FOLDER]
"""

import argparse
import resource
import sys
import time
from pathlib import Path

import numpy as np
from baselines.dijkstra import least_cost
from parts.marina import marina
from targets import Targets, print_table

from trackline.formats.records.stopping_file import stopping_for
from trackline.formats.vessel_file import load_vessel
from trackline.planning.lattice.attempt import warm_up_lattice
from trackline.planning.lattice.primitives import primitives_for
from trackline.planning.lattice.search import LatticeSearch
from trackline.planning.lattice.stopping import DURATION, EXPANSIONS, nearest
from trackline.settings import Settings
from trackline.training.episodes import MAPS, Episode, episodes_of, first_plan, profile_of
from trackline.training.stopping import Profiles

UNSEEN = 1  # the shipped policy was trained on seed 0, and its training was tuned on that alone
SMALL_COMPUTER = 1e5  # expansions in each second of waiting
LEAST_GAP_S = 0.05
FIRST_PLANS, EXACT = 50, 4  # pairs on each map
PARTS = ("speed", "stopping", "exact", "marina")


def unseen(count: int) -> list[Episode]:
    vessel, own = load_vessel("lutra")
    settings = Settings().updated(own)
    warm_up_lattice(vessel, settings)
    return episodes_of(vessel, settings, UNSEEN, count)


def speed(targets: Targets) -> None:
    """From the chart to the first plan, with nothing kept from the search before."""
    times_ms = []
    for episode in unseen(FIRST_PLANS):
        began = time.process_time()
        primitives = primitives_for(episode.moves, 0j)
        if first_plan(LatticeSearch(primitives, *episode.pose(primitives, episode.spare_m()))):
            times_ms.append(1000 * (time.process_time() - began))
    print(f"First plan: {len(times_ms)} pairs, 95th percentile {np.percentile(times_ms, 95):.0f} ms")
    targets.at_most("First plan, median", float(np.median(times_ms)), 50, "ms")


def stopping(targets: Targets, pairs: int) -> None:
    episodes, began = unseen(pairs), time.process_time()
    recorded = list(map(profile_of, episodes))
    measured = sum(rows[-1, EXPANSIONS] for rows in recorded) / (time.process_time() - began)
    by_map = {
        name: Profiles([rows for one, rows in zip(episodes, recorded, strict=True) if one.map_name == name])
        for name in MAPS
    } | {"all": Profiles(recorded)}
    print(f"First plans take {by_map['all'].now[:, 0, DURATION].mean():.0f} s to sail, on average.")
    _compare(by_map, measured, "this machine")
    closed = _compare(by_map, SMALL_COMPUTER, "a small computer")
    targets.at_least("Gap from best fixed to ideal that the network closes, small computer", closed, 50, "%")


def _compare(by_map: dict[str, Profiles], rate: float, computer: str) -> float:
    """Prints the paper's table, and gives the share of the gap closed over all maps."""
    trained, rows = nearest(stopping_for(), rate), []
    for name, profiles in by_map.items():
        times = profiles.compared(trained, rate)
        ideal, network, _, fixed = (each.total for each in times.values())
        closed = 100 * (fixed - network) / max(fixed - ideal, LEAST_GAP_S)
        share = f"{closed:.0f}%" if fixed - ideal >= LEAST_GAP_S else "nothing to gain"
        cells = (f"{each.computing:.2f} + {each.sailing:.2f} = {each.total:.2f}" for each in times.values())
        rows.append((name, *cells, f"{fixed - ideal:.2f}", share))
    print(f"Computing + sailing = total, in seconds, at {rate:,.0f} expansions a second ({computer}):")
    print_table(("Map", *times, "Gap", "Network closes"), rows)
    return closed


def exact(targets: Targets) -> None:
    wrong = plans = beyond_bound = 0
    episodes = unseen(EXACT)
    primitives = primitives_for(episodes[0].moves, 0j)
    for episode in episodes:
        graph, start = episode.pose(primitives, episode.spare_m())
        search, published = LatticeSearch(primitives, graph, start), set()
        while not search.is_over:
            search.run(100)
            published |= {(search.plan.cost, search.plan.bound)} if search.plan else set()
        least = least_cost(graph, start)
        wrong += search.cost != least
        plans += len(published)
        beyond_bound += sum(cost > bound * least + 1e-6 for cost, bound in published)
    targets.at_most(f"Searches whose last cost is not Dijkstra's, of {len(episodes)}", wrong, 0)
    targets.at_most(f"Plans that cost more than their bound allows, of {plans}", beyond_bound, 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=500, help="on each map")
    parser.add_argument("--seeds", type=int, default=20, help="of the marina")
    parser.add_argument("--only", choices=PARTS, action="append")
    parser.add_argument("--pictures", type=Path, metavar="FOLDER")
    given, targets = parser.parse_args(), Targets()
    parts = given.only or PARTS
    if "speed" in parts:
        speed(targets)
    if "stopping" in parts:
        stopping(targets, given.pairs)
    if {"speed", "stopping"} & set(parts):
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        targets.at_most("Most memory of the whole process", peak_mb, 500, "MB")
    if "exact" in parts:
        exact(targets)
    if "marina" in parts:
        marina(targets, given.seeds, given.pictures)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
