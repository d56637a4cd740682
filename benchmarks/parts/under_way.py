"""The part of energy.py that learns the current and replans. docs/transits.md gives the method."""

import math
import time
from dataclasses import replace
from typing import get_args

import numpy as np
from targets import print_table

from trackline import topics
from trackline.estimation.current.estimator import DisturbanceEstimator, Learner
from trackline.formats.scenario_file import load_scenario
from trackline.formats.vessel_file import load_vessel
from trackline.messages import HelmStatus, Odometry, PilotingMode, RoutePoint, RouteRequest
from trackline.planning.eesto.replanner import Replanner
from trackline.sensors import WaterQuantity, WaterSample
from trackline.settings import Acceptance, Settings
from trackline.simulation.lockstep import sail
from trackline.vessel.power import SMALL_BOAT, drag_w
from trackline.world.currents.belief import Belief
from trackline.world.currents.flow import Eddy, Flow
from trackline.world.currents.model import CurrentModel, CurrentSample, untaught

WORLDS = 100
GOAL = (10_000.0, 0.0)
STEP_S, STEPS_PER_SAMPLE, STEPS_PER_ROUTE = 60.0, 3, 6
NOISE_MPS = 0.02
DEFAULTS = Settings()


def random_world(seed):
    """A forecast, and a truth whose eddies are elsewhere, whose tide is off its time, and which has a set."""
    rng = np.random.default_rng(seed)
    peak, toward = rng.uniform(0.1, 0.4), rng.uniform(0, math.tau)
    eddies = tuple(
        Eddy(
            *rng.uniform((0, -3000, 1000), (10_000, 3000, 2500)), rng.choice([-1, 1]) * rng.uniform(0.15, 0.4)
        )
        for _ in range(4)
    )
    tide = peak * math.cos(toward), peak * math.sin(toward)
    forecast = Flow(0.0, 0.0, *tide, peak_at_s=rng.uniform(0, Flow.period_s), eddies=eddies)
    moved = tuple(Eddy(*rng.normal(e[:2], 700), e.radius_m, e.speed_mps * rng.normal(1, 0.3)) for e in eddies)
    late_s = rng.normal(forecast.peak_at_s, 2700)
    return forecast, Flow(*rng.normal(0, 0.15, 2), *tide, peak_at_s=late_s, eddies=moved)


def stepped(boat, to, dt, truth):
    """Straight to that place in `dt`, or as much longer as top speed needs. Gives the time and the energy."""
    for _ in range(200):
        current = truth.here(*(boat[:2] + to) / 2, boat[2] + dt / 2)
        speed = math.dist((to - boat[:2]) / dt, current)
        if speed <= SMALL_BOAT.top_speed_mps:
            return dt, (drag_w(SMALL_BOAT, speed) + SMALL_BOAT.hotel_w) * dt
        dt *= 1.02
    raise RuntimeError("the boat cannot stem the current")


def voyage(seed, forecast, truth, test=None, held=None):
    """The energy used. With no test there is one route. `held` collects whether intervals held the truth."""
    settings = DEFAULTS.updated({"transit.acceptance": test} if test else {})
    router = Replanner(settings, SMALL_BOAT, None, forecast, np.random.default_rng(seed))
    learner, noise = Learner(untaught(settings.transit, 0.0, 0.0)), np.random.default_rng([seed, 1])
    boat, rest, energy_j, steps = np.zeros(3), np.empty((0, 3)), 0.0, 0
    while not steps or len(rest) > 1:
        if not steps or (test and steps % STEPS_PER_ROUTE == 0):
            previous = tuple(RoutePoint(t, x, y) for x, y, t in rest.tolist())
            request = RouteRequest(0, RoutePoint(boat[2], *boat[:2]), *GOAL, previous=previous)
            points = router.route(request, learner.model).points
            rest = np.array(points)[:, [1, 2, 0]] if points else rest
            if held is not None and steps:
                mean, variance = Belief(forecast, learner.model).at(rest)
                held.extend((np.abs(mean - truth.along(rest)) <= 1.96 * np.sqrt(variance)[:, None]).ravel())
        due_s = min(boat[2] + STEP_S, rest[-1, 2])
        to = np.array([np.interp(due_s, rest[:, 2], rest[:, axis]) for axis in (0, 1)])
        dt, used_j = stepped(boat, to, due_s - boat[2], truth)
        boat, energy_j, steps = np.array([*to, boat[2] + dt]), energy_j + used_j, steps + 1
        rest = np.vstack([boat, rest[rest[:, 2] > due_s + 1e-3] + (0, 0, boat[2] - due_s)])
        if test and steps % STEPS_PER_SAMPLE == 0:
            error = noise.normal(np.subtract(truth.here(*boat), forecast.here(*boat)), NOISE_MPS)
            learner.add(CurrentSample(boat[2], *boat[:2], *error, NOISE_MPS**2))
    return energy_j / 1000


def replanning(targets, worlds=WORLDS):
    default, held, runs = DEFAULTS.transit.acceptance, [], []
    for seed in range(worlds):
        forecast, truth = random_world(seed)
        tests = {
            test: voyage(seed, forecast, truth, test, held if test == default else None)
            for test in get_args(Acceptance)
        }
        run = {"Forecast only": voyage(seed, forecast, truth), **tests}
        run["Perfect knowledge"] = voyage(seed, truth, truth)
        run["The default, with a right forecast"] = voyage(seed, truth, truth, default)
        runs.append(run)
    kj = {name: np.array([run[name] for run in runs]) for name in runs[0]}
    blind, best, right = (kj[name].mean() for name in (next(iter(kj)), *list(kj)[-2:]))
    recovered = {name: 100 * (blind - each.mean()) / (blind - best) for name, each in kj.items()}
    print_table(
        ("Method", "Mean kJ", "Worst kJ", "Gap recovered"),
        ((name, f"{e.mean():.1f}", f"{e.max():.1f}", f"{recovered[name]:.0f}%") for name, e in kj.items()),
    )
    targets.at_least(f"Gap recovered by the default, over {worlds} worlds", recovered[default], 50, "%")
    targets.at_most("Its cost when the forecast was right", 100 * (right / best - 1), 1, "%")
    intervals(targets, "along the route ahead", held)


def holds(estimate, current):
    error = np.subtract((estimate.east_mps, estimate.north_mps), current)
    return np.abs(error) <= 1.96 * math.sqrt(estimate.variance)


def intervals(targets, where, held):
    targets.at_least(f"95% intervals that held the truth, {where}", 100 * np.mean(held), 90, "%")
    targets.at_most("The same", 100 * np.mean(held), 99, "%")


def all_day(targets):
    """Eight hours round a 3 km figure of eight, in a tide and eddies, with a speed sensor and no forecast."""
    truth, rng, dt = random_world(0)[1], np.random.default_rng(0), 2.0
    estimator = DisturbanceEstimator(DEFAULTS.transit, load_vessel("cworker4")[0], Flow())
    estimator.on_helm_status(HelmStatus(0.0, PilotingMode.AUTONOMOUS, ""))
    held, seconds = [], []
    for t in np.arange(0.0, 8 * 3600, dt).tolist():
        rate = math.tau / 6000
        x, y = 5000 + 1500 * math.sin(rate * t), 600 * math.sin(2 * rate * t)
        ground = 1500 * rate * math.cos(rate * t), 1200 * rate * math.cos(2 * rate * t)
        current = truth.here(x, y, t)
        east, north = np.subtract(ground, current)
        speed, yaw = rng.normal((math.hypot(east, north), math.atan2(north, east)), (0.03, 0.01))
        estimator.gauge.on_water(WaterSample(t, "log", WaterQuantity.SPEED, speed))
        odometry = Odometry(t, *rng.normal((x, y), 0.1), yaw, *ground, 0.0, 0.1)
        began = time.process_time()
        news = estimator.on_odometry(odometry)
        if news and isinstance(news[0], CurrentModel):
            seconds.append(time.process_time() - began)
        held.extend(holds(news[-1], current))
    targets.at_most("Slowest of the last 100 updates in eight hours", 1000 * max(seconds[-100:]), 20, "ms")
    intervals(targets, "at the boat all day", held)


def estimates_in_closed_loop(targets):
    """The bundled strait as it is: a wrong forecast, no speed sensor, and all the simulator's noise."""
    world, heard = load_scenario("strait"), {topics.CURRENT_ESTIMATE: [], topics.TRUTH: []}
    sail(world, 0, lambda topic, message: heard.get(topic, []).append(message))
    truths, held = {round(truth.state.time_s, 3): truth for truth in heard[topics.TRUTH]}, []
    for estimate in heard[topics.CURRENT_ESTIMATE]:
        truth = truths[round(estimate.time_s, 3)]
        held.extend(
            holds(estimate, world.conditions.current.here(truth.state.x, truth.state.y, truth.elapsed_s))
        )
    intervals(targets, "at the boat in the strait", held)


def closed_loop(targets):
    """The bundled strait with a right forecast, no ferry and no deadline, by each bundled vessel."""
    world, rows, errors = load_scenario("strait"), [], []
    conditions = replace(world.conditions, contacts=())
    mission = replace(world.mission, tasks=(replace(world.mission.tasks[0], deadline_s=None),))
    for vessel, settings in (
        (world.site.vessel, world.site.settings),
        (load_vessel("cworker4")[0], Settings(transit=world.site.settings.transit)),
    ):
        site = replace(world.site, vessel=vessel, settings=settings, forecast=conditions.current)
        for seed in range(2):
            heard = {topics.ROUTE: [], topics.TRUTH: []}
            scenario = replace(world, site=site, conditions=conditions, mission=mission)
            status = sail(scenario, seed, lambda topic, m, heard=heard: heard.get(topic, []).append(m))
            planned_j, used_j = heard[topics.ROUTE][0].energy_j, heard[topics.TRUTH][-1].energy_j
            errors.append(100 * (used_j / planned_j - 1) if status.outcome == "complete" else math.inf)
            rows.append(
                (vessel.name, seed, f"{planned_j / 1000:.2f}", f"{used_j / 1000:.2f}", f"{errors[-1]:+.1f}%")
            )
    print_table(("Vessel", "Seed", "Planned kJ", "Used kJ", "Over"), rows)
    targets.at_most("Worst difference of energy used from energy planned", max(map(abs, errors)), 5, "%")
