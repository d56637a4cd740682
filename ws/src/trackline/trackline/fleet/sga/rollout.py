"""Where a sequence of actions takes a vehicle, and what it learns on the way."""

import math
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.fleet.sga.credit import CELLS_PER_RADIUS, Ledger, credit, strike_out
from trackline.fleet.sga.problem import (
    DEPTH,
    END,
    HEADING,
    THRUST,
    Ocean,
    Vehicle,
    bracket,
    current,
    least_floor,
)
from trackline.world.sampling.information import InformationMap

# The columns of a state. SPARE is the energy left once the hotel load of the whole plan is set aside.
T, X, Y, Z, SPARE, GAIN, STOPPED, ENTRIES, POINTS = range(9)
SHORTEST_S = 60.0  # actions end on a multiple of this
_AHEAD = 0.75  # steps from the middle of one to the middle of the next one's first half
_CHORD = 0.5  # of the sample radius: the track is credited in straight pieces about this long


class Rollout(NamedTuple):
    """One vehicle's latest rollout. The next resumes it at the first action that differs."""

    ocean: Ocean
    worth: InformationMap
    ledger: Ledger
    vehicle: Vehicle
    duration_s: float
    step_s: float
    forfeit: float  # more than there is to gain
    asked: Floats
    done: Floats  # the actions as the battery and the vehicle's limits left them
    states: Floats  # before each action, and after the last
    track: Floats  # t, x, y and depth after each step


@kernel
def _limit(rollout: Rollout, index: int) -> float:
    """Cut an action down to what the vehicle can do. Gives the energy that is then left."""
    vehicle, asked, done = rollout.vehicle, rollout.asked[index], rollout.done[index]
    state = rollout.states[index]
    end_s = SHORTEST_S * np.rint(asked[END] / SHORTEST_S) if index + 1 < len(rollout.asked) else np.inf
    done[HEADING], done[END] = asked[HEADING], min(max(end_s, state[T]), rollout.duration_s)
    done[THRUST] = min(max(asked[THRUST], 0.0), 1.0)
    seconds, spare_j = done[END] - state[T], state[SPARE]
    done[DEPTH] = min(max(asked[DEPTH], vehicle.min_depth_m), vehicle.max_depth_m)
    if vehicle.dive_j_per_m > 0.0:
        done[DEPTH] = min(done[DEPTH], state[Z] + spare_j / vehicle.dive_j_per_m)
        spare_j -= vehicle.dive_j_per_m * min(max(done[DEPTH] - state[Z], 0.0), vehicle.climb_mps * seconds)
    full_j = vehicle.drive_w * seconds
    if full_j * done[THRUST] ** 3 > max(spare_j, 0.0):
        done[THRUST] = (max(spare_j, 0.0) / full_j) ** (1 / 3)
    return float(max(spare_j - full_j * done[THRUST] ** 3, 0.0))


@kernel
def _act(rollout: Rollout, index: int) -> None:
    """Carry out one action. The vehicle stops for good before a step that is not safe."""
    ocean, state, after, done = (
        rollout.ocean,
        rollout.states[index],
        rollout.states[index + 1],
        rollout.done[index],
    )
    t, x, y, z, gain = state[T], state[X], state[Y], state[Z], state[GAIN]
    stopped, entries, points = state[STOPPED] > 0.0, int(state[ENTRIES]), int(state[POINTS])
    after[SPARE] = _limit(rollout, index)
    steps = 0 if stopped else math.ceil((done[END] - t) / rollout.step_s)
    dt, speed = (done[END] - t) / max(steps, 1), done[THRUST] * rollout.vehicle.speed_mps
    own_x, own_y = speed * math.cos(done[HEADING]), speed * math.sin(done[HEADING])
    time, level = bracket(ocean.times, t, 0), bracket(ocean.depths, z, 0)
    guess_x, guess_y = flow_x, flow_y = current(ocean, x, y, time, level)
    climb_m, chord_m = rollout.vehicle.climb_mps * dt, _CHORD * CELLS_PER_RADIUS * rollout.worth.cell_m
    credited = x, y
    for step in range(steps):
        dz = min(max(done[DEPTH] - z, -climb_m), climb_m)
        time = bracket(ocean.times, t + dt / 2, time[0])
        level = bracket(ocean.depths, z + dz * (1.0 - abs(dz) / (2 * climb_m)), level[0])  # the step's mean
        # The midpoint rule. The trend of the last two steps finds the midpoint, which halves the work.
        middle_x, middle_y = x + (guess_x + own_x) * dt / 2, y + (guess_y + own_y) * dt / 2
        new_x, new_y = current(ocean, middle_x, middle_y, time, level)
        guess_x, guess_y = new_x + _AHEAD * (new_x - flow_x), new_y + _AHEAD * (new_y - flow_y)
        flow_x, flow_y = new_x, new_y
        dx, dy = (flow_x + own_x) * dt, (flow_y + own_y) * dt
        stopped = max(z, z + dz) > least_floor(ocean, x, y, x + dx, y + dy)
        if not stopped:
            t, x, y, z = done[END] - (steps - 1 - step) * dt, x + dx, y + dy, z + dz
            point = rollout.track[points]
            point[T], point[X], point[Y], point[Z] = t, x, y, z
            points += 1
        if stopped or step == steps - 1 or (x - credited[0]) ** 2 + (y - credited[1]) ** 2 > chord_m**2:
            more, entries = credit(rollout.worth, rollout.ledger, entries, credited, (x, y))
            gain, credited = gain + more, (x, y)
        if stopped:
            break
    after[T], after[X], after[Y], after[Z], after[GAIN] = t, x, y, z, gain
    after[STOPPED], after[ENTRIES], after[POINTS] = stopped, entries, points


@kernel
def score(rollout: Rollout, sequences: Floats, scores: Floats) -> None:
    """What each sequence adds to the team's information. One that stops early scores below any other."""
    count, last = len(rollout.asked), rollout.states[-1]
    for number in range(len(sequences)):
        first = count
        for index in range(count - 1, -1, -1):
            for column in range(4):
                if rollout.asked[index, column] != sequences[number, index, column]:
                    rollout.asked[index, column], first = sequences[number, index, column], index
        strike_out(rollout.ledger, int(rollout.states[first, ENTRIES]), int(last[ENTRIES]))
        for index in range(first, count):
            _act(rollout, index)
        scores[number] = last[GAIN] - last[STOPPED] * rollout.forfeit * (2.0 - last[T] / rollout.duration_s)
