"""Other vessels near a manoeuvre. The lattice has no time in it, so the boat keeps clear and waits."""

import cmath

import numpy as np

from trackline.compiled import Complexes, Floats
from trackline.geometry.trajectory import Trajectory
from trackline.planning.lattice.footprint import hull_radius, outline_of
from trackline.planning.lattice.surroundings import Box, Surroundings, box_of, room_among

_STEP_S = 0.25
_ALIKE_M = 0.2  # of room
_LANE_HORIZONS = 2.0  # so that a boat which has just got clear is not at once in the way again


def lanes_of(around: Surroundings) -> list[Box]:
    """The water that moving contacts will sweep, with more than the room that a plan must leave them."""
    return _swept(around, _berth_m(around) + around.vessel.length_m)


def is_safer(around: Surroundings, away: Trajectory, lying: Trajectory) -> bool:
    """A boat that would not be hit where it lies does not cross anyone's bows to gain room."""
    if touching_s(around, lying):
        left_m, had_m = (_room_from_traffic(around, plan, np.inf).min() for plan in (away, lying))
        return bool(left_m >= had_m - _ALIKE_M)
    rooms = room_among(_swept(around, 0.0), _track(around, away, np.inf)[1])
    return bool(rooms.min() >= min(rooms[0], _berth_m(around)) - _ALIKE_M)


def _swept(around: Surroundings, margin_m: float) -> list[Box]:
    time_s = _LANE_HORIZONS * around.settings.planner.horizon_s
    return [
        box_of(
            complex(*contact.position(around.time_s + 0.5 * time_s)),
            contact.course,
            contact.length_m + abs(contact.speed) * time_s,
            contact.width_m,
            margin_m,
        )
        for contact in around.moving
    ]


def is_in_the_way(around: Surroundings, plan: Trajectory, until_s: float = np.inf) -> bool:
    return bool(around.moving and (_room_from_traffic(around, plan, until_s) < _berth_m(around)).any())


def touching_s(around: Surroundings, plan: Trajectory) -> float:
    """How long the hull may be against a moving contact."""
    return _STEP_S * float((_room_from_traffic(around, plan, np.inf) < hull_radius(around.vessel)).sum())


def meets_moored(around: Surroundings, plan: Trajectory, until_s: float) -> bool:
    """For one that has been reported, or has shifted, since the plan was made."""
    if not around.moored:
        return False
    times, track = _track(around, plan, until_s)
    bows = np.array([cmath.rect(1.0, plan.heading_at(time_s)) for time_s in times.tolist()])
    hulls = track[:, None] + bows[:, None] * outline_of(around.vessel, 0.5 * around.vessel.beam_m)
    boxes = [
        box_of(
            complex(*contact.position(around.time_s)), contact.course, contact.length_m, contact.width_m, 0.0
        )
        for contact in around.moored
    ]
    return bool((room_among(boxes, hulls) < around.settings.lattice.margin_m).any())


def _berth_m(around: Surroundings) -> float:
    planner = around.settings.planner
    wanted_m = planner.contact_margin_m if around.is_confined() else planner.contact_comfort_m
    return max(wanted_m, planner.contact_margin_m, around.swinging_room_m)


def _track(around: Surroundings, plan: Trajectory, until_s: float) -> tuple[Floats, Complexes]:
    times = np.arange(around.time_s, min(until_s, around.time_s + around.settings.planner.horizon_s), _STEP_S)
    return times, np.array([complex(*plan.at(time_s)[1:3]) for time_s in times.tolist()], np.complex128)


def _room_from_traffic(around: Surroundings, plan: Trajectory, until_s: float) -> Floats:
    if not around.moving:
        return np.empty(0)
    times, track = _track(around, plan, until_s)
    rooms = [
        room_among(
            [box_of(complex(contact.x, contact.y), contact.course, contact.length_m, contact.width_m, 0.0)],
            track - cmath.rect(contact.speed, contact.course) * (times - contact.time_s),
        )
        for contact in around.moving
    ]
    least: Floats = np.min(rooms, axis=0)
    return least
