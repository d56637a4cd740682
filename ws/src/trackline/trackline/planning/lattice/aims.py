"""What a search makes for: a pose, a circle, open water, or somewhere out of the way of traffic."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Flags, Floats
from trackline.messages import Goal, GoalKind
from trackline.planning.lattice.graph import is_passable
from trackline.planning.lattice.moves import HEADING_STEP, HEADINGS
from trackline.planning.lattice.primitives import NODE_CELLS
from trackline.planning.lattice.surroundings import RINGS, Surroundings, room_among
from trackline.planning.lattice.traffic import lanes_of
from trackline.planning.lattice.window import Window

WINDOW_CELLS = (400, 800)  # the larger is for when the smaller holds no way to open water
_ANY_HEADING = 2**HEADINGS - 1
_REACH_SHARE = 0.85  # of the way to a window's edge
_EASING_SHARE, _CIRCLE_SHARE = 0.3, 0.6  # of a goal's radius: how far a pose is moved, and a circle used
_OPEN_WATER_SHARE = 1.15  # of the turning room, so that a boat a little off its plan still has it
_NO_ROOM = "there is no room for the hull there, between land, moored vessels and the fence's margin"


class NoAimError(Exception):
    """Says why, in words for the operator."""


@dataclass(eq=False)
class Aim:
    around: Surroundings
    window: Window
    room: Floats  # at each cell
    headings: NDArray[np.uint16]  # for each node, a bit for each heading that arrives
    is_pose: bool = False  # the goal is the window's centre and heading

    def is_within_reach(self, point: complex) -> bool:
        """Whether water joins the point to the goal, inside the window."""
        if not self.window.holds(point, _REACH_SHARE):
            return False
        return bool((self._joined & _nodes_near(self.window, point)).any())

    @cached_property
    def gate(self) -> complex | None:
        """The open water nearest to the goal, which the ordinary planner can make for."""
        points = self.window.points(NODE_CELLS)[_open_water(self.around, self.room, self._joined)]
        return complex(points[np.abs(points - self.window.centre).argmin()]) if len(points) else None

    @cached_property
    def _joined(self) -> Flags:
        return _joined_to(self.around, self.room, self.headings > 0)


def aim_at(around: Surroundings, goal: Goal, cells: int) -> Aim:
    """Raises NoAimError where the hull cannot be."""
    place = complex(goal.x, goal.y)
    if trespass := around.map.trespass(goal.x, goal.y):
        raise NoAimError(f"it is {trespass}")
    if goal.kind in (GoalKind.POSE, GoalKind.DOCK):
        return _aim_at_pose(around, goal, Window(place, goal.heading, around.moves.cell_m, cells))
    window = Window(place, 0.0, around.moves.cell_m, cells)
    room = around.room(window.points(), window)
    inside = np.abs(window.points(NODE_CELLS) - place) <= _CIRCLE_SHARE * goal.radius_m
    if not (wanted := _roomiest(around, _at_nodes(room), inside)).any():
        raise NoAimError(_NO_ROOM)
    return Aim(around, window, room, _any_heading(wanted))


def _aim_at_pose(around: Surroundings, goal: Goal, window: Window) -> Aim:
    """A pose with too little room is moved a little, within its tolerance."""
    needed_m = around.settings.lattice.margin_m
    places = window.centre + _EASING_SHARE * min(goal.radius_m, around.vessel.length_m) * RINGS * window.axis
    rooms = np.minimum(around.hull_room(places, goal.heading, window), needed_m + 2 * window.cell_m)
    if rooms.max() < needed_m:
        raise NoAimError(_NO_ROOM)
    window = Window(complex(places[rooms.argmax()]), goal.heading, window.cell_m, window.cells)
    headings = np.zeros((window.nodes, window.nodes), np.uint16)
    headings[window.nodes // 2, window.nodes // 2] = 1
    return Aim(around, window, around.room(window.points(), window), headings, is_pose=True)


def aim_for_open_water(around: Surroundings) -> Aim:
    """Any pose on a turning circle, from which the ordinary planner can go on."""
    for cells in WINDOW_CELLS:
        window = Window(around.boat, around.hull.yaw, around.moves.cell_m, cells)
        room = around.room(window.points(), window)
        middles = _open_water(around, room, _joined_to(around, room, _nodes_near(window, around.boat)))
        if middles.any():
            return Aim(around, window, room, _on_circles(middles, around.turning_radius_m / window.node_m))
    raise NoAimError(f"there is no way to water with room to turn, within {cells * window.cell_m / 2:.0f} m")


def _on_circles(middles: Flags, radius: float) -> NDArray[np.uint16]:
    """The headings at each node that go round any of those middles, either way."""
    headings = np.zeros(middles.shape, np.uint16)
    for heading in range(HEADINGS):
        abeam = 1j * cmath.rect(radius, HEADING_STEP * heading)
        circling = np.roll(middles, (-round(abeam.imag), -round(abeam.real)), axis=(0, 1))
        headings[circling] |= np.uint16(1 << heading | 1 << (heading + HEADINGS // 2) % HEADINGS)
    return headings


def aim_for_refuge(around: Surroundings) -> Aim:
    window = Window(around.boat, around.hull.yaw, around.moves.cell_m, WINDOW_CELLS[0])
    room = around.room(window.points(), window)
    aside = room_among(lanes_of(around), window.points(NODE_CELLS)) > 0
    if not (wanted := aside & (_at_nodes(room) >= around.swinging_room_m + window.node_m)).any():
        raise NoAimError("there is nowhere to keep out of the way of traffic")
    return Aim(around, window, room, _any_heading(wanted))


def _roomiest(around: Surroundings, room: Floats, allowed: Flags) -> Flags:
    """Those with room to swing in comfort, or failing that with nearly as much as any."""
    most_m = float(room[allowed].max(initial=0.0))
    wanted_m = min(around.swinging_room_m + around.settings.lattice.comfort_m, 0.9 * most_m)
    return allowed & (room >= max(wanted_m, 0.5 * around.vessel.beam_m + around.settings.lattice.margin_m))


def _nodes_near(window: Window, point: complex) -> Flags:
    """A boat that lies hard against a pontoon may be on no passable node itself."""
    near: Flags = np.abs(window.points(NODE_CELLS) - point) <= 1.5 * window.node_m
    return near


def _joined_to(around: Surroundings, room: Floats, nodes: Flags) -> Flags:
    parts = _parts(is_passable(around.moves, room - around.settings.lattice.margin_m))
    joined: Flags = np.isin(parts, parts[nodes]) & (parts > 0)
    return joined


def _open_water(around: Surroundings, room: Floats, among: Flags) -> Flags:
    """Nodes at the middles of turning circles. If some lead out of the window, then only those."""
    roomy = among & (_at_nodes(room) >= _OPEN_WATER_SHARE * around.turning_room_m)
    parts = _parts(room >= _OPEN_WATER_SHARE * around.settings.planner.land_margin_m)
    leading_out = roomy & np.isin(parts, np.concatenate([parts[0], parts[-1], parts[:, 0], parts[:, -1]]))
    reach = math.ceil(around.turning_radius_m / (NODE_CELLS * around.moves.cell_m)) + 1
    inner = np.zeros_like(roomy)
    inner[reach:-reach, reach:-reach] = True
    return (leading_out if (leading_out & inner).any() else roomy) & inner


def _parts(water: Flags) -> NDArray[np.int32]:
    """For each node, the number of its piece of water, or zero."""
    from scipy.ndimage import label

    parts: NDArray[np.int32] = label(water, np.ones((3, 3)))[0][::NODE_CELLS, ::NODE_CELLS]
    return parts


def _at_nodes(room: Floats) -> Floats:
    return room[::NODE_CELLS, ::NODE_CELLS]


def _any_heading(nodes: Flags) -> NDArray[np.uint16]:
    return np.where(nodes, _ANY_HEADING, 0).astype(np.uint16)
