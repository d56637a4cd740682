"""Recorded drives of a simulated boat that is not the one in its vessel file."""

import itertools
from dataclasses import replace

import numpy as np

from trackline import sensors, topics
from trackline.formats.scenario_file import load_scenario
from trackline.formats.vessel_file import load_vessel
from trackline.messages import HelmCommand, HelmStatus, PilotingMode
from trackline.scenario import Flow
from trackline.simulation.simulator import Simulator
from trackline.timing import TICK_S
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

TOPICS = (sensors.FIX, sensors.HEADING, topics.HELM_COMMAND, topics.HELM_STATUS)
CURRENT = Flow(0.3, -0.2, 0.15, 0.1, period_s=4000.0)
DELAY_S = 0.4
NOISE = {
    "simulation.fix_noise_m": 0.4,
    "simulation.fix_wander_m": 0.5,
    "simulation.heading_noise_deg": 1.5,
    "simulation.actuator_delay_s": DELAY_S,
}
CHANGES = {
    "cworker4": {
        "top_speed_mps": 4.0,
        "max_power_w": 6500.0,
        "rudder_coefficient": 0.14,
        "rpm_per_s": 1800.0,
    },
    "lutra": {
        "max_thrust_n": 8.0,
        "surge_drag": (5.0, 8.0),
        "yaw_drag": (2.4, 1.5),
        "yaw_inertia_kgm2": 2.0,
        "motor_lag_s": 0.35,
        "astern_share": 0.4,
    },
}


def true_vessel(name):
    guess, _ = load_vessel(name)
    return replace(guess, drive=replace(guess.drive, **CHANGES[name]))


def varied(seed):
    """Someone at a joystick, who changes the throttle or the rudder every few seconds."""
    random = np.random.default_rng(seed)
    while True:
        throttle = random.choice([0.0, 0.3, 0.5, 0.75, 1.0])
        for _ in range(2):
            rudder = random.choice([-1.0, -0.5, -0.2, 0.0, 0.0, 0.2, 0.5, 1.0])
            yield from itertools.repeat((float(throttle), float(rudder)), random.integers(30, 90))


def record(vessel, controls, seed=0, duration_s=600.0):
    """Each topic and message, as the recorder would hear them."""
    scenario = load_scenario("open_water", NOISE)
    site, conditions = replace(scenario.site, vessel=vessel), replace(scenario.conditions, current=CURRENT)
    simulator = Simulator(replace(scenario, site=site, conditions=conditions), seed)
    status = HelmStatus(0.0, PilotingMode.MANUAL, "")
    simulator.on_helm_status(status)
    yield topics.HELM_STATUS, status
    for throttle, rudder in itertools.islice(controls, round(duration_s / TICK_S)):
        readings = simulator.tick()
        command = HelmCommand(simulator.time_s, throttle, rudder)
        simulator.on_helm_command(command)
        yield from (
            (sensors.FIX, readings.fix),
            (sensors.HEADING, readings.heading),
            (topics.HELM_COMMAND, command),
        )


def columns(messages):
    messages = list(messages)
    return [[message for topic, message in messages if topic == wanted] for wanted in TOPICS]


def trials(vessel):
    """Speed after 5 s and 60 s, and heading after 3 s and 20 s of a turn, at three settings of the helm."""
    model, figures = model_of(vessel), []
    for throttle, rudder in ((0.4, 0.3), (0.7, -0.6), (1.0, 1.0)):
        boat = Motion()
        for tick in range(1, 801):
            boat = step(model, boat, throttle, rudder * (tick > 600), Departure(), 0.1)
            figures += [boat.surge] * (tick in (50, 600)) + [boat.yaw] * (tick in (630, 800))
    return np.array(figures)
