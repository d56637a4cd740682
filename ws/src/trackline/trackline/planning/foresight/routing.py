"""The shortest sensible way between two points, round the land: A* over the squares, then pulled taut."""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, Ints, kernel
from trackline.geometry.outlines import Point
from trackline.geometry.polyline import filled, lengths_along
from trackline.planning.foresight.water import (
    BASIN,
    COLUMN,
    KIND,
    ROW,
    SIZE,
    TIGHT,
    Water,
    square_near,
    survey_water,
)
from trackline.planning.heap import Heap, make_heap, pop, push
from trackline.world.chart import Chart, LandField, clearance, is_clear

Circle = tuple[float, float, float]  # x, y and radius
_NOWHERE = (0.0, 0.0, 0.0)
_AVOIDED_COST = 50.0  # times the length
_SQUARES_PER_SLICE = 300
_MOST_ADDED_POINTS = 2000
_TIGHT_COST = 1.5  # extra metres for each one sailed at the shore, falling to none at the comfort distance
_COST, _X, _Y = range(3)
_SEARCHING, _ARRIVED, _EXHAUSTED = range(3)


class _Frontier(NamedTuple):
    heap: Heap
    reached: Floats  # by square: the cost to its entry point, and that point
    parents: Ints  # minus two until reached; closed squares have a negative cost
    avoid: Circle


@kernel
def _enters(circle: Circle, x0: float, y0: float, x1: float, y1: float) -> bool:
    dx, dy, x, y = x1 - x0, y1 - y0, circle[0] - x0, circle[1] - y0
    share = min(max((x * dx + y * dy) / (dx * dx + dy * dy + 1e-12), 0.0), 1.0)
    return (x - share * dx) ** 2 + (y - share * dy) ** 2 < circle[2] ** 2


@kernel
def _cross(water: Water, frontier: _Frontier, here: int, there: int, goal: Point) -> None:
    """Enter a neighbouring square where the straight line to the goal would, or as near there as may be."""
    land, a, b = water.land, water.squares[here], water.squares[there]
    west = land.west + land.cell_m * max(a[COLUMN], b[COLUMN])
    east = land.west + land.cell_m * min(a[COLUMN] + a[SIZE], b[COLUMN] + b[SIZE])
    south = land.south + land.cell_m * max(a[ROW], b[ROW])
    north = land.south + land.cell_m * min(a[ROW] + a[SIZE], b[ROW] + b[SIZE])
    x0, y0 = frontier.reached[here, _X], frontier.reached[here, _Y]
    inset = min(0.5 * land.cell_m, water.comfort)
    if east - west < north - south:
        near, far = abs(west - x0), abs(goal[0] - west)
        x, y = west, min(max(y0 + (goal[1] - y0) * near / (near + far + 1e-9), south + inset), north - inset)
    else:
        near, far = abs(south - y0), abs(goal[1] - south)
        x, y = min(max(x0 + (goal[0] - x0) * near / (near + far + 1e-9), west + inset), east - inset), south
    rate = _AVOIDED_COST if _enters(frontier.avoid, x0, y0, x, y) else 1.0
    if b[KIND] == TIGHT:
        rate += _TIGHT_COST * max(1.0 - clearance(land, x, y) / water.comfort, 0.0)
    cost = frontier.reached[here, _COST] + rate * math.hypot(x - x0, y - y0)
    if frontier.parents[there] == -2 or cost < frontier.reached[there, _COST]:
        frontier.parents[there] = here
        frontier.reached[there, _COST], frontier.reached[there, _X], frontier.reached[there, _Y] = cost, x, y
        push(frontier.heap, cost + math.hypot(goal[0] - x, goal[1] - y), there)


@kernel
def _spread(water: Water, frontier: _Frontier, last: int, goal: Point) -> int:
    for _ in range(_SQUARES_PER_SLICE):
        here = pop(frontier.heap)
        if here < 0 or here == last:
            return _EXHAUSTED if here < 0 else _ARRIVED
        if frontier.reached[here, _COST] < 0.0:
            continue
        row, column, size = water.squares[here, ROW], water.squares[here, COLUMN], water.squares[here, SIZE]
        for side in range(4):
            step = 0
            while step < size:
                beyond = size if side % 2 else -1
                r, c = (row + beyond, column + step) if side < 2 else (row + step, column + beyond)
                step += 1
                if (
                    0 <= r < water.square_at.shape[0]
                    and 0 <= c < water.square_at.shape[1]
                    and water.square_at[r, c] >= 0
                ):
                    there = water.square_at[r, c]
                    _cross(water, frontier, here, there, goal)
                    step += water.squares[there, SIZE] - 1
        frontier.reached[here, _COST] = -1.0
    return _SEARCHING


@kernel
def _walk_back(frontier: _Frontier, square: int, points: Floats) -> int:
    count = 0
    while square >= 0:
        points[count, 0], points[count, 1] = frontier.reached[square, _X], frontier.reached[square, _Y]
        square, count = frontier.parents[square], count + 1
    return count


@kernel
def _can_skip(land: LandField, points: Floats, first: int, last: int, comfort: float, avoid: Circle) -> bool:
    """Whether a straight run between two points is about as far from land as the points it replaces."""
    if _enters(avoid, points[first, 0], points[first, 1], points[last, 0], points[last, 1]):
        return False
    room = comfort
    for index in range(first, last + 1):
        room = min(room, clearance(land, points[index, 0], points[index, 1]))
    margin = 0.9 * comfort if room >= comfort else 0.7 * room
    return is_clear(land, points[first, 0], points[first, 1], points[last, 0], points[last, 1], margin)


@kernel
def _furthest_in_sight(land: LandField, points: Floats, first: int, comfort: float, avoid: Circle) -> int:
    last, stride, growing = first + 1, 1, True
    while stride > 0:
        tried = min(last + stride, len(points) - 1)
        if tried > last and _can_skip(land, points, first, tried, comfort, avoid):
            last, stride = tried, 2 * stride if growing else stride // 2
        else:
            stride, growing = stride // 2, False
    return last


class PathFinder:
    def __init__(self, chart: Chart | None, margin: float, comfort: float) -> None:
        self._comfort = max(comfort, margin)
        self._water = None if chart is None else survey_water(chart.field, margin, self._comfort)

    def basin(self, point: Point, within: float = 0.0) -> int | None:
        """A number shared by all points that water joins; None for one with no navigable water near."""
        if self._water is None:
            return 0
        square = square_near(self._water, *point, within + self._comfort)[0]
        return None if square < 0 else int(self._water.squares[square, BASIN])

    def nearest_water(self, point: Point, within: float) -> Point:
        return point if self._water is None else square_near(self._water, *point, within + self._comfort)[1:]

    def is_open(self, start: Point, end: Point, avoid: Circle = _NOWHERE) -> bool:
        return self._water is None or _can_skip(
            self._water.land, np.array([start, end]), 0, 1, self._comfort, avoid
        )

    def route(
        self, start: Point, end: Point, avoid: Circle = _NOWHERE
    ) -> Generator[None, None, Floats | None]:
        """Points from start to end, or None if there is no way. Yields between slices of work."""
        if self._water is None or self.is_open(start, end, avoid):
            return np.array([start, end])
        points = yield from self._search(self._water, start, end, avoid)
        if points is None:
            return None
        for _ in range(2):  # from each end in turn, so that both sides of each corner are cut
            points = yield from self._pull_taut(self._water.land, points[::-1], avoid)
        return points

    def _search(
        self, water: Water, start: Point, end: Point, avoid: Circle
    ) -> Generator[None, None, Floats | None]:
        first, *launch = square_near(water, *start, 2.0 * self._comfort)
        last, *landfall = square_near(water, *end, 2.0 * self._comfort)
        if first < 0 or last < 0 or water.squares[first, BASIN] != water.squares[last, BASIN]:
            return None
        count = len(water.squares)
        frontier = _Frontier(make_heap(6 * count), np.empty((count, 3)), np.full(count, -2), avoid)
        frontier.parents[first], frontier.reached[first] = -1, (0.0, *launch)
        push(frontier.heap, 0.0, first)
        yield
        while (state := _spread(water, frontier, last, end)) == _SEARCHING:
            yield
        if state == _EXHAUSTED:
            return None
        points = np.empty((count, 2))
        return np.vstack([start, points[: _walk_back(frontier, last, points)][::-1], landfall, end])

    def _pull_taut(self, land: LandField, points: Floats, avoid: Circle) -> Generator[None, None, Floats]:
        # Points are added along each stretch, so that a corner can slide to where the land really ends.
        points = filled(points, max(self._comfort, lengths_along(points)[-1] / _MOST_ADDED_POINTS))
        kept = [0]
        while kept[-1] < len(points) - 1:
            kept.append(_furthest_in_sight(land, points, kept[-1], self._comfort, avoid))
            if len(kept) % 8 == 0:
                yield
        return points[kept if len(kept) > 1 else [0, 0]]
