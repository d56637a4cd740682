"""The next few runs, with the routes between them, in the form that the search takes."""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np

from trackline.compiled import Floats
from trackline.geometry.dubins import length_of, shortest_preferring, turning_loss
from trackline.geometry.outlines import Point
from trackline.geometry.polyline import lengths_to_go
from trackline.geometry.trajectory import TrackPoint
from trackline.planning.foresight.aiming import abeam_on_route
from trackline.planning.foresight.routing import Circle, PathFinder
from trackline.planning.foresight.tour import Run
from trackline.planning.problem import LEG, TO_GO, Records
from trackline.planning.room import Obstacles, Pose, free_run
from trackline.world.coverage import CoverageRule

_STRAY_RADII = 2.5  # further than this from its route, the boat is given a new one
_SAME_PLACE_M = 3.0
_REMEMBERED_ROUTES = 12


@dataclass(frozen=True)
class Legs:
    legs: Records
    nodes: Floats


class LegMaker:
    def __init__(self, router: PathFinder, rule: CoverageRule, run_in_m: float) -> None:
        self._router, self._rule, self._run_in_m = router, rule, run_in_m
        self._routes: list[Floats] = []  # most recently used first
        self._chosen: Floats | None = None

    def to_place(self, place: Point, boat: TrackPoint, radius: float) -> Generator[None, None, Legs]:
        return _place_leg(place, (yield from self._nodes((boat.x, boat.y), place, radius)))

    def for_runs(
        self, runs: Sequence[Run], boat: TrackPoint, around: Obstacles, radius: float
    ) -> Generator[None, None, Legs]:
        legs, routes, count = np.zeros(len(runs), LEG), [], 0
        pose = (boat.x, boat.y, boat.course)
        for index, run in enumerate(runs):
            cos, sin = math.cos(run.course), math.sin(run.course)
            low = self._lead(run, pose, around)
            entry = (run.entry[0] + low * cos, run.entry[1] + low * sin, run.course)
            room = _room_to_turn_on(around, entry, radius)
            nodes = yield from self._nodes(pose[:2], entry[:2], radius)
            entry_loss, link = _losses(nodes, pose, entry, radius, room)
            line = (*run.entry, cos, sin, run.course, low, max(run.piece.length, low + 0.01))
            legs[index] = (*line, *room, count, count + len(nodes) - 1, entry_loss, link)
            routes.append(nodes)
            count, pose = count + len(nodes), (*run.exit, run.course)
        return Legs(legs, np.vstack(routes))

    def rerouted(
        self, legs: Legs, boat: TrackPoint, avoid: Circle, radius: float
    ) -> Generator[None, None, Legs]:
        """The same legs, with the way to the first kept out of a circle if there is such a way."""
        table, (old, later) = legs.legs.copy(), np.split(legs.nodes, [legs.legs["last_node"][0] + 1])
        points = yield from self._router.route(
            (boat.x, boat.y), (float(old[-1, 0]), float(old[-1, 1])), avoid
        )
        if points is None:
            return legs
        nodes, first = _with_distances(points), table[0]
        entry = (float(points[-1, 0]), float(points[-1, 1]), float(first["course"]))
        room = (float(first["room_left"]), float(first["room_right"]))
        first["entry_loss"], first["link"] = _losses(
            nodes, (boat.x, boat.y, boat.course), entry, radius, room
        )
        table["first_node"][1:] += len(nodes) - len(old)
        table["last_node"] += len(nodes) - len(old)
        return Legs(table, np.vstack([nodes, later]))

    def keep_to(self, legs: Legs) -> None:
        """Go on using the route to the first of these legs, even where a straight run is clear of land."""
        self._chosen = legs.nodes[: legs.legs["last_node"][0] + 1]

    def _lead(self, run: Run, pose: Pose, around: Obstacles) -> float:
        """Where the leg begins, from the run's entry: at the run-in, or abeam a boat already on it."""
        cos, sin = math.cos(run.course), math.sin(run.course)
        dx, dy = pose[0] - run.entry[0], pose[1] - run.entry[1]
        past, left = dx * cos + dy * sin, dy * cos - dx * sin
        lined_up = abs(left) <= self._rule.half_width_m and math.cos(pose[2] - run.course) > 0.9
        astern = free_run(
            around, (*run.entry, run.course + math.pi), 0.0, self._run_in_m + 1.5 * around.radius
        )
        lead = -min(max(astern - 1.5 * around.radius, 0.0), self._run_in_m)
        return past if lined_up and lead <= past <= 0.6 * self._rule.max_gap_m else lead

    def _nodes(self, start: Point, end: Point, radius: float) -> Generator[None, None, Floats]:
        """A route with the distance to go from each point. One in use is kept, to keep estimates steady."""
        if self._chosen is not None and self._serves(self._chosen, start, end, radius):
            return _with_distances(np.vstack([self._chosen[:-1, :2], end]))
        if self._router.is_open(start, end):
            return _with_distances(np.array([start, end]))
        for index, route in enumerate(self._routes):
            if self._serves(route, start, end, radius):
                self._routes.insert(0, self._routes.pop(index))
                return _with_distances(np.vstack([route[:-1, :2], end]))
        points = yield from self._router.route(start, end)
        nodes = _with_distances(np.array([start, end]) if points is None else points)
        self._routes = [nodes, *self._routes[:_REMEMBERED_ROUTES]]
        return nodes

    def _serves(self, route: Floats, point: Point, end: Point, radius: float) -> bool:
        if math.dist(route[-1, :2], end) >= _SAME_PLACE_M:
            return False
        foot = abeam_on_route(route, 0, len(route) - 1, *point)
        return math.dist(point, (foot.x, foot.y)) <= _STRAY_RADII * radius and self._router.is_open(
            point, (foot.x, foot.y)
        )


def straight_to(place: Point, boat: TrackPoint) -> Legs:
    return _place_leg(place, _with_distances(np.array([(boat.x, boat.y), place])))


def distance_to_go(legs: Legs, boat: TrackPoint) -> float:
    """To the far end of the first leg."""
    leg = legs.legs[0]
    foot = abeam_on_route(legs.nodes, 0, int(leg["last_node"]), boat.x, boat.y)
    return float(math.hypot(boat.x - foot.x, boat.y - foot.y) + foot.to_go + leg["high"] - leg["low"])


def _place_leg(place: Point, nodes: Floats) -> Legs:
    legs = np.zeros(1, LEG)
    legs[0] = (*place, 1.0, 0.0, 0.0, 0.0, 0.0, math.tau, math.tau, 0, len(nodes) - 1, 0.0, 0.0)
    return Legs(legs, nodes)


def _with_distances(points: Floats) -> Floats:
    nodes = np.zeros((len(points), 3))
    nodes[:, :2], nodes[:, TO_GO] = points, lengths_to_go(points)
    return nodes


def _room_to_turn_on(around: Obstacles, entry: Pose, radius: float) -> tuple[float, float]:
    """How far a left and a right turn that end at the entry may sweep. Sailed backwards, left is right."""
    astern = (entry[0], entry[1], entry[2] + math.pi)
    left, right = (
        free_run(around, astern, side / radius, math.tau * radius) / radius for side in (-1.0, 1.0)
    )
    return left + 0.05, right + 0.05


def _losses(
    nodes: Floats,
    pose: Pose,
    entry: Pose,
    radius: float,
    room: tuple[float, float],
) -> tuple[float, float]:
    """Metres lost in turning from the route onto the leg, and the whole distance from `pose`."""

    def length(start: Pose) -> float:
        return length_of(shortest_preferring(start, entry, radius, room))

    (x0, y0, whole), (x1, y1, _), (x2, y2, _) = nodes[0].tolist(), nodes[1].tolist(), nodes[-2].tolist()
    course, far = math.atan2(entry[1] - y2, entry[0] - x2), 6.0 * radius
    entry_loss = length((entry[0] - far * math.cos(course), entry[1] - far * math.sin(course), course)) - far
    if len(nodes) == 2:
        return entry_loss, length(pose)
    leaving = turning_loss(math.cos(math.atan2(y1 - y0, x1 - x0) - pose[2]), radius)
    return entry_loss, whole + leaving + entry_loss
