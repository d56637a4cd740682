"""What a path costs. A path has a row for each waypoint, of map x, map y and the time of arrival."""

import math
from typing import NamedTuple

from trackline.compiled import Floats, kernel
from trackline.vessel.power import PowerLaw, drag_w
from trackline.world.chart import LandField, is_clear
from trackline.world.currents.field import CurrentField, current_at

_OVERSPEED_SHARE = 0.02  # this much too fast doubles the cost of full power
_PAPER_STEP = 1000.0
_MARGIN_GROWTH = 0.2  # metres for each metre from a start or goal that is nearer land than the margin
_CRAWL_SHARE = 0.02  # of the speed through the water: the headway assumed where there is none


class Shore(NamedTuple):
    land: LandField
    margin_m: float
    start: tuple[float, float, float]  # x, y and the margin there
    goal: tuple[float, float, float]


class Costs(NamedTuple):
    currents: CurrentField
    power: PowerLaw
    limit_mps: float
    samples: int  # to a leg; fixed, so that cost varies smoothly with length
    deadline_s: float
    paper_scale_j: float  # zero, unless the cost is the paper's


@kernel
def keeps_off(shore: Shore, x0: float, y0: float, x1: float, y1: float) -> bool:
    if shore.land.cell_m == 0.0:
        return True
    margin = shore.margin_m
    for x, y, there in (shore.start, shore.goal):
        if there < margin:
            nearest = min(math.hypot(x0 - x, y0 - y), math.hypot(x1 - x, y1 - y))
            margin = min(margin, there + _MARGIN_GROWTH * nearest)
    return is_clear(shore.land, x0, y0, x1, y1, margin)


@kernel
def leg(costs: Costs, path: Floats, first: int, last: int) -> tuple[float, float, float]:
    """Drag energy, penalty for going too fast, and greatest water speed, going straight between two rows."""
    x, y, t = path[first, 0], path[first, 1], path[first, 2]
    dx, dy, dt = path[last, 0] - x, path[last, 1] - y, path[last, 2] - t
    over_x, over_y, each = dx / dt, dy / dt, 1.0 / costs.samples
    watts = excess = fastest = 0.0
    for sample in range(costs.samples):
        share = (sample + 0.5) * each
        east, north = current_at(costs.currents, x + share * dx, y + share * dy, t + share * dt)
        speed = math.sqrt((over_x - east) ** 2 + (over_y - north) ** 2)
        watts += drag_w(costs.power, speed)
        excess += max(speed - costs.limit_mps, 0.0) ** 2
        fastest = max(fastest, speed)
    if excess > 0.0:
        full_w = drag_w(costs.power, costs.limit_mps) + costs.power.hotel_w
        excess *= 10.0 * full_w / (_OVERSPEED_SHARE * costs.limit_mps) ** 2
    return watts * dt * each, excess * dt * each, fastest


@kernel
def stage(costs: Costs, shore: Shore, path: Floats, i: int) -> float:
    """The cost of the leg from waypoint `i`, which the paper's cost makes depend on the leg before too."""
    dt = float(path[i + 1, 2] - path[i, 2])
    if dt <= 0.0 or path[i + 1, 2] > costs.deadline_s:
        return math.inf
    if not keeps_off(shore, path[i, 0], path[i, 1], path[i + 1, 0], path[i + 1, 1]):
        return math.inf
    drag, penalty, fastest = leg(costs, path, i, i + 1)
    if costs.paper_scale_j == 0.0:
        return drag + costs.power.hotel_w * dt + penalty
    detour = drag + leg(costs, path, i - 1, i)[0] - leg(costs, path, i - 1, i + 1)[0] if i else 0.0
    cost = math.exp(min(detour / costs.paper_scale_j, 50.0))
    if fastest > costs.limit_mps:
        return cost + _PAPER_STEP + (fastest - costs.limit_mps) * _PAPER_STEP**2
    over_ground = math.hypot(path[i + 1, 0] - path[i, 0], path[i + 1, 1] - path[i, 1]) / dt
    return cost if over_ground > costs.limit_mps else cost + math.exp(costs.limit_mps - fastest)


@kernel
def total(costs: Costs, shore: Shore, path: Floats, stages: Floats) -> float:
    """The sum of the stages, each of which is left in `stages`."""
    whole = 0.0
    for i in range(len(path) - 1):
        stages[i] = stage(costs, shore, path, i)
        whole += stages[i]
    return whole


@kernel
def headway(along: float, across: float, speed: float) -> float:
    """Speed along a track, in a current with those components; negative where it cannot be held."""
    spare = speed * speed - across * across
    return along + math.sqrt(spare) if spare >= 0.0 else -1.0


@kernel
def pace(currents: CurrentField, path: Floats, speed: float) -> None:
    """Set the times after the first to those of a steady speed through the water."""
    for i in range(len(path) - 1):
        dx, dy = path[i + 1, 0] - path[i, 0], path[i + 1, 1] - path[i, 1]
        length = max(math.hypot(dx, dy), 1e-3)
        dt = length / speed
        for _ in range(2):
            east, north = current_at(currents, path[i, 0] + dx / 2, path[i, 1] + dy / 2, path[i, 2] + dt / 2)
            made = headway((east * dx + north * dy) / length, (east * dy - north * dx) / length, speed)
            dt = length / max(made, _CRAWL_SHARE * speed)
        path[i + 1, 2] = path[i, 2] + dt


@kernel
def copy_rows(source: Floats, target: Floats, first: int, end: int) -> None:
    for i in range(first, end):
        for axis in range(3):
            target[i, axis] = source[i, axis]
