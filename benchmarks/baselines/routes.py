"""STOMP and grid A*, which exist only to be compared with EESTO. Both are for open water."""

import heapq
import math

import numpy as np

from trackline.planning.eesto.costing import Costs, Shore, total
from trackline.planning.eesto.route import Passage, Route, appraise
from trackline.planning.eesto.stochastic import NOISY_PATHS
from trackline.vessel.power import drag_w
from trackline.world.chart import OPEN_WATER
from trackline.world.currents.field import current_at

_NEIGHBOURS = [(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]


def stomp(
    passage: Passage, duration_s: float, rng: np.random.Generator, legs: int = 32, iterations: int = 100
) -> Route:
    """Waypoints keep their equal spacing in time. The cost is the same as EESTO's."""
    power, end_s = passage.power, passage.depart_s + duration_s
    costs = Costs(passage.currents, power, 0.99 * power.top_speed_mps, 2, math.inf, 0.0)
    shore = Shore(OPEN_WATER, 0.0, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0))
    path = np.linspace((*passage.start, passage.depart_s), (*passage.goal, end_s), legs + 1)
    factor = np.linalg.inv(np.eye(legs - 1, k=-1) - 2 * np.eye(legs - 1) + np.eye(legs - 1, k=1))
    covariance = factor @ factor.T
    smoothing = covariance / covariance.max(axis=0) / (legs - 1)
    spread = 0.05 * passage.distance_m / math.sqrt(covariance.max())
    stages = np.zeros((NOISY_PATHS, legs))
    best, least = path.copy(), total(costs, shore, path, stages[0])
    for iteration in range(iterations):
        noise = spread * 0.98**iteration * factor @ rng.standard_normal((NOISY_PATHS, legs - 1, 2))
        for k, noisy in enumerate(path + np.pad(noise, ((0, 0), (1, 1), (0, 1)))):
            total(costs, shore, noisy, stages[k])
        local = stages[:, :-1] + stages[:, 1:]
        weights = np.exp(-10 * (local - local.min(axis=0)) / np.ptp(local, axis=0))
        path[1:-1, :2] += smoothing @ np.einsum("kn,kna->na", weights / weights.sum(axis=0), noise)
        if (cost := total(costs, shore, path, stages[0])) < least:
            best, least = path.copy(), cost
    return appraise(best, passage.currents, power)


def grid_a_star(passage: Passage, side_m: float, cells: int) -> Route:
    """Eight neighbours on a square from the origin, each step at its best speed, in a steady current."""
    cell_m, power = side_m / cells, passage.power
    energy, seconds = _steps(passage, cell_m, cells)
    start, goal = (tuple(round(v / cell_m) for v in end) for end in (passage.start, passage.goal))
    per_cell = min(energy[k].min() / math.hypot(*step) for k, step in enumerate(_NEIGHBOURS))
    reached, queue, done = {start: (0.0, passage.depart_s, None)}, [(0.0, start)], set()
    while (node := heapq.heappop(queue)[1]) != goal:
        if node in done:
            continue
        done.add(node)
        spent, t, _ = reached[node]
        for k, (i, j) in enumerate(_NEIGHBOURS):
            to, cost = (node[0] + i, node[1] + j), spent + energy[k][node]
            if min(to) >= 0 and max(to) <= cells and cost < reached.get(to, (math.inf,))[0]:
                reached[to] = cost, t + seconds[k][node], node
                heapq.heappush(queue, (cost + per_cell * math.dist(to, goal), to))
    waypoints = []
    while node is not None:
        waypoints.append((node[0] * cell_m, node[1] * cell_m, reached[node][1]))
        node = reached[node][2]
    return appraise(waypoints[::-1], passage.currents, power)


def _steps(passage: Passage, cell_m: float, cells: int) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """For each neighbour, the least energy of that step from every node, and the time it then takes."""
    axis = (cell_m * np.arange(cells + 1)).tolist()
    flow = np.array([[complex(*current_at(passage.currents, x, y, 0.0)) for y in axis] for x in axis])
    speeds = passage.power.top_speed_mps * np.linspace(0.05, 0.99, 40)
    watts = np.array([drag_w(passage.power, speed) + passage.power.hotel_w for speed in speeds])
    energy, seconds = [], []
    for i, j in _NEIGHBOURS:
        midway = (flow + np.roll(flow, (-i, -j), (0, 1))) / 2
        relative = (midway * math.hypot(i, j) / complex(i, j))[..., None]
        spare = speeds**2 - relative.imag**2
        made = np.where(spare > 0, relative.real + np.sqrt(spare.clip(0)), 0.0).clip(1e-9)
        taken = cell_m * math.hypot(i, j) / made
        best = (watts * taken).argmin(axis=-1)
        seconds.append(np.take_along_axis(taken, best[..., None], -1)[..., 0])
        energy.append(watts[best] * seconds[-1])
    return energy, seconds
