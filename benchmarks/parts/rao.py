"""The parts of information.py about RAO. docs/sampling.md gives the method."""

import math
import time

import numpy as np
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
from trackline.evaluation.measures.information import sampling
from trackline.planning.rao.planner import best_path, plan_sampling
from trackline.planning.rao.scoring import Prospect, Rollouts, score_straight, worth
from trackline.planning.waypoints.boat import Pose
from trackline.planning.waypoints.rollout import disturbances, new_log, roll_out
from trackline.tasks.sample import Sample
from trackline.tasks.waypoints import Waypoints
from trackline.world.chart import OPEN_WATER
from trackline.world.sampling.information import Hotspot
from trackline.world.sampling.swath import new_swath

WORLDS = range(1000, 1030)
SIDE_M, BUDGET_M, SENSOR_M = 50.0, 100.0, 2.0
RUNS = 10  # of each plan, by the model boat
NAMES = ("Baseline", "Policy", "RAO", "Both")


def random_world(seed, radius_m):
    random = np.random.default_rng(seed)
    spots = random.uniform((5, 5, 2.5, 0.3), (SIDE_M - 5, SIDE_M - 5, 7, 1), (random.integers(3, 8), 4))
    area = ((0.0, 0.0), (SIDE_M, 0.0), (SIDE_M, SIDE_M), (0.0, SIDE_M))
    task = Sample(BUDGET_M, SENSOR_M, tuple(Hotspot(*spot) for spot in spots.tolist()), area=area)
    start = Pose(*random.uniform((0, 0, -math.pi), (SIDE_M, SIDE_M, math.pi)).tolist(), 0.0)
    return task, Prospect(new_swath(task.information(), SENSOR_M), OPEN_WATER, 0.0, start, BUDGET_M, radius_m)


def straight_plan(prospect, seed):
    """The same tree and ascent, with as many updates, for a boat that keeps to its legs exactly."""

    def scorer(paths, _rollouts):
        scores = np.zeros(len(paths))
        score_straight(prospect, paths, scores)
        return scores

    path = best_path(prospect, scorer, np.random.default_rng(seed))
    return path, worth(prospect, path)[0]


def plans_of(prospect, seed):
    """For each of the four: its judge, path and planned information. Also the seconds that the last took."""
    judges, straight = (fixed(DEFAULT_M), trained(1)[0]), straight_plan(prospect, seed)
    plans = [(judge, *straight) for judge in judges]
    for judge in judges:
        began = time.process_time()
        plans.append((judge, *plan_sampling(prospect, PAPER_BOAT, judge, np.random.default_rng(seed))[:2]))
    return plans, time.process_time() - began


def report(targets, where, planned, gathered):
    """`gathered` is by world, configuration and run."""
    errors = 100 * (gathered / planned[..., None] - 1)
    means = gathered.mean(axis=2)
    gains = 100 * (means / means[:, :1] - 1)
    rows = [
        (
            name,
            interval(errors[:, k].mean(axis=1), "+.2f"),
            f"{errors[:, k].std(ddof=1):.2f}",
            interval(gains[:, k], "+.1f"),
        )
        for k, name in enumerate(NAMES)
    ]
    print_table(
        (where.capitalize(), "Gathered less planned, %", "Deviation, %", "Over the baseline, %"), rows
    )
    targets.at_most(f"Mean difference of gathered from planned, {where}", abs(errors[:, -1].mean()), 0.5, "%")
    targets.at_most(f"Its deviation, {where}", errors[:, -1].std(ddof=1), 2.2, "%")
    targets.at_least(f"Gathered over the baseline, {where}", gains[:, -1].mean(), 0, "%")


def measure(targets):
    planned, gathered, seconds = [], [], []
    for seed in WORLDS:
        _, prospect = random_world(seed, PAPER_BOAT.radius_m)
        plans, took_s = plans_of(prospect, seed)
        seconds.append(took_s)
        planned.append([information for *_, information in plans])
        random = np.random.default_rng([seed, 1])
        gathered.append(
            [Rollouts(prospect, PAPER_BOAT, j, random).gathered(path, RUNS) for j, path, _ in plans]
        )
    report(targets, "model boat", np.array(planned), np.array(gathered))
    targets.at_most("Slowest plan", max(seconds), 3, "s")


def measure_in_simulator(targets):
    sites, figures = (lutra(DEFAULT_M), lutra()), []
    for seed in WORLDS:
        task, prospect = random_world(seed, sites[0].settings.planner.turning_radius_m)
        (path, planned), start, row = straight_plan(prospect, seed), prospect.start[:3], []
        for site in sites:
            track = simulated(site, Waypoints(tuple(map(tuple, path[1:].tolist()))), start, seed)[0].track()
            row.append(
                (planned, worth(prospect, np.column_stack([track.x, track.y]))[0])
            )  # within the budget
        for site in sites:
            log, plans = simulated(site, task, start, seed)
            (entry,) = sampling(log.scenario.mission, plans, log.events(), log.track(), log.start_s)
            row.append((entry["planned"], entry["gathered"]))
        figures.append(row)
    report(targets, "simulator", np.array(figures)[..., 0], np.array(figures)[..., 1:])


def draw(file):
    task, prospect = random_world(WORLDS[0], PAPER_BOAT.radius_m)
    plans, panels, log = plans_of(prospect, WORLDS[0])[0], [], new_log(PAPER_BOAT, BUDGET_M)
    for name, (judge, path, planned) in zip(NAMES[::3], plans[::3], strict=True):
        noise = disturbances(np.random.default_rng(0), 1, log)[0]
        count, _ = roll_out(PAPER_BOAT, judge, prospect.start, path[1:], noise, log, 0.0)
        track = log.track[:count].copy()
        panels.append(
            (f"{name}: planned {planned:.0f}, gathered {worth(prospect, track)[0]:.0f}", path, track)
        )
    write_picture(file, panels, task.hotspots)
