"""The parts of information.py about the waypoint policy. docs/waypoints.md gives the method."""

import math
from functools import cache

import numpy as np
from baselines.learners import MonteCarloControl, QLearning
from targets import print_table

from parts.waypoint_runs import (
    DEFAULT_M,
    PAPER_BOAT,
    fixed,
    interval,
    lutra,
    simulated,
    trained,
    write_picture,
)
from trackline.geometry.polyline import frechet_between
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.judge import Judge, untrained
from trackline.planning.waypoints.rollout import mean_frechet_m, sailed
from trackline.tasks.waypoints import Waypoints
from trackline.training.waypoints import SHARPEST_TURN, DecisionCost, Training, trial_paths

SEEDS = range(1, 6)
PATHS = 25
RADII = np.arange(0.8, 1.85, 0.1)  # turning radii
LEVELS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)
_TEST, _TUNING = 7000, 8000


def paths_of(seed, sharpest=SHARPEST_TURN, radius_m=PAPER_BOAT.radius_m):
    return trial_paths(np.random.default_rng([_TEST, seed]), PATHS, radius_m, sharpest)


def distances(judge_of, boat=PAPER_BOAT, sharpest=SHARPEST_TURN, seeds=SEEDS):
    """Each seed has its own paths, disturbances and training."""
    return np.array(
        [mean_frechet_m(boat, judge_of(s), paths_of(s, sharpest), np.random.default_rng(s)) for s in seeds]
    )


@cache
def best_radius_m(boat=PAPER_BOAT, sharpest=SHARPEST_TURN):
    paths = trial_paths(np.random.default_rng(_TUNING), 100, boat.radius_m, sharpest)

    def distance_m(radius_m):
        return mean_frechet_m(
            boat, Judge(untrained(), boat.radius_m, radius_m), paths, np.random.default_rng(0)
        )

    return min((RADII * boat.radius_m).tolist(), key=distance_m)


def under(policy, other):
    return 100 * (1 - policy / other)


def judges(sharpest=SHARPEST_TURN):
    radius_m = best_radius_m(PAPER_BOAT, sharpest)
    return {
        f"{DEFAULT_M} m default": lambda _: fixed(DEFAULT_M, guarded=False),
        f"Best fixed radius, {radius_m:.2f} m": lambda _: fixed(radius_m),
        "Safe rule": lambda _: fixed(0.0),
        "Policy": lambda seed: trained(seed)[0],
    }


def print_comparison(title, found):
    rows = [
        (name, interval(each), interval(under(found["Policy"], each), ".1f")) for name, each in found.items()
    ]
    print_table((title, "Mean Fréchet distance, m", "Policy under it, %"), rows)


def check(targets, where, found):
    default, best, policy = (found[name].mean() for name in (*list(found)[:2], "Policy"))
    targets.at_least(f"Policy under the default, {where}", under(policy, default), 45, "%")
    targets.at_least(f"Policy under the best fixed radius, {where}", under(policy, best), 10, "%")


def measure(targets):
    found = {name: distances(judge_of) for name, judge_of in judges().items()}
    print_comparison("Turns up to 150°", found)
    check(targets, "model boat", found)
    targets.at_most("Longest training", max(trained(seed)[1] for seed in SEEDS), 120, "s")
    reversing = {name: distances(judge_of, sharpest=math.pi) for name, judge_of in judges(math.pi).items()}
    print_comparison("Turns up to 180°", reversing)
    disturbed(targets)


def disturbed(targets):
    """The policy and the radius stay as they were trained and tuned."""
    boats = [PAPER_BOAT._replace(drift=level, veer=level) for level in LEVELS]
    chosen = {name: judge_of for name, judge_of in judges().items() if name != "Safe rule"}
    found = np.array([[distances(judge_of, boat) for judge_of in chosen.values()] for boat in boats])
    rows = [(f"{level:.0%}", *map(interval, row)) for level, row in zip(LEVELS, found, strict=True)]
    print_table(("Disturbance", *chosen), rows)
    default, _, policy = found.mean(axis=2).T
    targets.at_most(
        "Most growth for another 20% of disturbance", 100 * (policy[1:] / policy[:-1] - 1).max(), 50, "%"
    )
    targets.at_least("Least that the policy is under the default there", under(policy, default).min(), 0, "%")


def compare_learners(_targets):
    learners = {
        f"UCB, {cost.name.lower().replace('_', ' and ')} path": (Training, cost) for cost in DecisionCost
    }
    learners["UCB, future path"] = ()
    learners |= {"Q-learning": (QLearning,), "Monte Carlo control": (MonteCarloControl,)}
    rows, seeds = [], SEEDS[:3]
    best = distances(lambda _: fixed(best_radius_m()), seeds=seeds)
    for name, learner in learners.items():
        found = distances(lambda seed, learner=learner: trained(seed, *learner)[0], seeds=seeds)
        rows.append((name, interval(found), interval(under(found, best), ".1f")))
    print_table(("Learner", "Mean Fréchet distance, m", "Under the best fixed radius, %"), rows)


def in_simulator(site, path, seed):
    course = math.atan2(*(path[1] - path[0])[::-1])
    log, _ = simulated(site, Waypoints(tuple(map(tuple, path[1:].tolist()))), (0.0, 0.0, course), seed)
    track = log.track()
    return np.column_stack([track.x, track.y])[::3]


def measure_in_simulator(targets):
    """The Lutra with its bundled policy, on five paths for each seed."""
    site = lutra()
    boat = Handling(site.settings, site.vessel, site.policy).boat()
    radius_m = best_radius_m(boat._replace(drift=0.0, veer=0.0))
    sites = {
        f"{DEFAULT_M} m default": lutra(DEFAULT_M),
        f"Best fixed radius, {radius_m:.2f} m": lutra(radius_m),
    }

    def mean_m(site, seed):
        paths = enumerate(paths_of(seed, radius_m=boat.radius_m)[: PATHS // len(SEEDS)], 100 * seed)
        return np.mean([frechet_between(in_simulator(site, path, own), path, 0.2) for own, path in paths])

    found = {
        name: np.array([mean_m(each, s) for s in SEEDS]) for name, each in (sites | {"Policy": site}).items()
    }
    print_comparison("Lutra in the simulator", found)
    check(targets, "simulator", found)


def draw(file):
    path, panels = paths_of(SEEDS[0])[0], []
    for name, judge_of in judges().items():
        track = sailed(PAPER_BOAT, judge_of(SEEDS[0]), path, np.random.default_rng(0))
        if name != "Safe rule":
            panels.append((f"{name}: strays {frechet_between(track, path, 0.1):.1f} m", path, track))
    write_picture(file, panels)
