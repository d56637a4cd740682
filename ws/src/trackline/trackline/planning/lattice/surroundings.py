"""What a manoeuvre must keep clear of, and the sizes that say whether water is confined."""

import cmath
import math
from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np
import shapely

from trackline.compiled import Complexes, Floats, kernel
from trackline.messages import Goal, GoalKind, HullState, PlanRequest
from trackline.planning.lattice.budget import Budget
from trackline.planning.lattice.footprint import hull_radius, outline_of
from trackline.planning.lattice.moves import Moves, moves_of
from trackline.planning.lattice.window import Window
from trackline.planning.pacing import cruising_speed, radius_in_current
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.vessel.envelope import envelope_of
from trackline.world.chart import OPEN_WATER, LandField, clearance, field_of
from trackline.world.site_map import SiteMap
from trackline.world.traffic.contact import Contact

BOX_COLUMNS = 7  # centre (2), direction of the length (2), half length, half width, and a margin round it
Box = tuple[float, ...]
# Points of the unit disc, from the middle outward.
RINGS: Complexes = np.outer(
    [0.0, 0.5, 1.0], np.exp(1j * np.linspace(0.0, math.tau, 16, endpoint=False))
).ravel()


@kernel
def distance_to_box(box: Floats, x: float, y: float) -> float:
    dx, dy = x - box[0], y - box[1]
    along = max(abs(dx * box[2] + dy * box[3]) - box[4], 0.0)
    across = max(abs(dy * box[2] - dx * box[3]) - box[5], 0.0)
    return float(math.sqrt(along * along + across * across) - box[6])


@kernel
def measure_room(room: Floats, points: Complexes, land: LandField, boxes: Floats) -> None:
    for index in range(len(points)):
        x, y = points[index].real, points[index].imag
        least = clearance(land, x, y)
        for box in range(len(boxes)):
            least = min(least, distance_to_box(boxes[box], x, y))
        room[index] = max(least, 0.0)


def box_of(centre: complex, course: float, length_m: float, width_m: float, margin_m: float) -> Box:
    return centre.real, centre.imag, math.cos(course), math.sin(course), length_m / 2, width_m / 2, margin_m


def room_among(boxes: Iterable[Box], points: Complexes, land: LandField = OPEN_WATER) -> Floats:
    room = np.empty(points.size)
    table = np.array(list(boxes), np.float64).reshape(-1, BOX_COLUMNS)
    measure_room(room, np.ascontiguousarray(points, np.complex128).ravel(), land, table)
    return room.reshape(points.shape)


def _apart_from(zones: list[shapely.Geometry], boat: shapely.Point) -> shapely.Geometry:
    """A boat must be free to leave the zone that it is in."""
    return shapely.union_all([zone for zone in zones if not zone.intersects(boat)])


class Surroundings:
    """Everything is as it stands at the start of one request."""

    def __init__(
        self,
        settings: Settings,
        vessel: Vessel,
        site_map: SiteMap,
        request: PlanRequest,
        trust: float = 1.0,
        time_left: Callable[[], float] = lambda: 1.0,
    ) -> None:
        """`trust` is the share of the drift that is believed."""
        self.request, self.budget = request, Budget(settings, time_left)
        self.settings, self.vessel, self.map, self.fence = settings, vessel, site_map, site_map.fence
        self._land = field_of(site_map.chart)
        start = request.start
        self.time_s = float(start.time_s)
        self.hull = request.hull or HullState(start.x, start.y, start.course, start.speed)
        self.boat = complex(self.hull.x, self.hull.y)
        self.drift = trust * complex(request.drift_east_mps, request.drift_north_mps)
        contacts = request.contacts * settings.planner.avoid_contacts
        self.moored = [contact for contact in contacts if contact.moored]
        self.moving = [contact for contact in contacts if not contact.moored]

    @property
    def is_on_station(self) -> bool:
        goal = self.request.goal
        return goal.kind == GoalKind.STATION and abs(self.boat - complex(goal.x, goal.y)) < goal.radius_m

    @property
    def moves(self) -> Moves:
        return moves_of(self.vessel, self.settings)

    @property
    def turning_radius_m(self) -> float:
        """The ordinary planner's."""
        envelope, radius_m = envelope_of(self.vessel), self.settings.planner.turning_radius_m
        return radius_in_current(envelope, radius_m, cruising_speed(self.settings, envelope), abs(self.drift))

    @property
    def turning_room_m(self) -> float:
        """What that planner needs at the middle of a turning circle."""
        return self.turning_radius_m + self.settings.planner.land_margin_m

    @property
    def swinging_room_m(self) -> float:
        """What a turn on the spot needs."""
        return hull_radius(self.vessel) + self.settings.lattice.margin_m

    def room(self, points: Complexes, window: Window | None = None) -> Floats:
        """The fence counts only for the points of a window."""
        boxes = [self._moored_box(contact) for contact in self.moored]
        if window is not None:
            reach_m = window.cells * window.cell_m
            boxes = [b for b in boxes if abs(complex(*b[:2]) - window.centre) < reach_m + sum(b[4:])]
            boxes += self._fence_boxes(window.centre, reach_m)
        return room_among(boxes, points, self._land)

    def hull_room(self, places: Complexes, heading: float, window: Window) -> Floats:
        """Between the hull and the nearest thing, at each place."""
        outline = np.append(outline_of(self.vessel, window.cell_m), 0.0) * cmath.rect(1.0, heading)
        least: Floats = self.room(places[:, None] + outline, window).min(axis=1)
        return least

    def is_confined(self) -> bool:
        """The boat has no turning circle on either hand."""
        abeam = cmath.rect(self.turning_radius_m, self.hull.yaw + math.pi / 2)
        middles = [middle for middle in (self.boat + abeam, self.boat - abeam) if self._fence_allows(middle)]
        if self._is_empty or not middles:
            return not middles
        return bool(self.room(np.array(middles)).max() < self.turning_room_m)

    def confines(self, goal: Goal) -> bool:
        """No turning circle passes well into the goal's."""
        if self._is_empty:
            return False
        points = complex(goal.x, goal.y) + (self.turning_radius_m + 0.5 * goal.radius_m) * RINGS
        return bool(self.room(points).max() < self.turning_room_m)

    def is_inside_fence(self, point: complex) -> bool:
        return self.fence is None or self.fence.contains(point.real, point.imag)

    @property
    def _is_empty(self) -> bool:
        return self._land.cell_m == 0 and not self.moored

    def _fence_allows(self, middle: complex) -> bool:
        """A turning circle may use the fence's margin. The ordinary planner would cross the fence for one."""
        if self.fence is None or not self.is_inside_fence(self.boat):
            return True
        return self.fence.depth(middle.real, middle.imag) >= self.turning_radius_m + hull_radius(self.vessel)

    def _moored_box(self, contact: Contact) -> Box:
        """A report is less sure than a chart, so the margin is kept twice."""
        centre, margin_m = complex(*contact.position(self.time_s)), self.settings.lattice.margin_m
        return box_of(centre, contact.course, contact.length_m, contact.width_m, margin_m)

    def _fence_boxes(self, centre: complex, reach_m: float) -> list[Box]:
        """A boat within the fence's margin keeps the room that it has. One outside minds only exclusions."""
        if self.fence is None:
            return []
        boat, is_inside = shapely.Point(self.hull.x, self.hull.y), self.is_inside_fence(self.boat)
        shape = self.fence.outline if is_inside else _apart_from(self.map.exclusions, boat)
        if shape.is_empty:
            return []
        spare_m = shape.boundary.distance(boat) - hull_radius(self.vessel) - self.settings.lattice.comfort_m
        margin_m = min(max(spare_m, 0.0), self.settings.planner.fence_margin_m) if is_inside else 0.0
        x, y = centre.real, centre.imag
        near = shapely.clip_by_rect(shape.boundary, x - reach_m, y - reach_m, x + reach_m, y + reach_m)
        return [
            box_of(0.5 * (a + b), cmath.phase(b - a), abs(b - a), 0.0, margin_m)
            for part in shapely.get_parts(near)
            for a, b in pairwise(complex(*corner) for corner in part.coords)
        ]
