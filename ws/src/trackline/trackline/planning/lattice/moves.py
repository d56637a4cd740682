"""The moves that a vessel can make through the water: a change of speed and of heading, in a time.

Positions are complex numbers, with the boat at zero and its bow along the real axis.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from trackline.compiled import Complexes, Floats, Ints
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import ReversibleDrive, drag, steady_speed
from trackline.vessel.envelope import envelope_of, speed_change_limits, turn_rate_limit

HEADINGS, SPEEDS = 16, 7
HEADING_STEP = math.tau / HEADINGS
STEPS = 24  # that a move is integrated in
_CELLS_PER_LENGTH = 8
_SPEEDS_BOTH_WAYS = (-0.6, -0.3, 0.0, 0.25, 0.5, 0.75, 1.0)  # shares of the top speed
_SLOWEST_AHEAD = 0.5  # the same, for a boat that must keep way on
# Shares of what the vessel can do. The rest is left for the controller to correct with.
_THRUST_SHARE, _PIVOT_SHARE, _RUDDER_SHARE = 0.3, 0.55, 0.7
_CREEPING_MPS = 0.01
_SHORTEST_RUN = 0.8  # hull lengths at top speed; no move is quicker than that run
_STRETCHES = np.linspace(1.0, 2.0, 13)  # of a move's least duration


@dataclass(frozen=True, eq=False)
class Moves:
    """One row for each move, in order of the speed it starts at; and a column for each of its durations."""

    vessel: Vessel
    speeds: Floats  # the lattice's
    first: Ints  # index of the speed at the start
    last: Ints
    turn: Ints  # in steps of heading
    durations: Floats
    speed_room: Floats  # how far the speed may bulge in the middle of the move, within the limits
    heading_room: Floats
    slip_s: float  # in a turn, the track lags the bow by this long

    @property
    def cell_m(self) -> float:
        return self.vessel.length_m / _CELLS_PER_LENGTH

    def sail(
        self, rows: Ints, duration: Floats, speed_bulge: Floats | float, heading_bulge: Floats | float
    ) -> tuple[Complexes, Floats]:
        """Positions and headings along moves. The arguments broadcast; time is a new last axis."""
        share = np.linspace(0.0, 1.0, STEPS + 1)
        bulge = np.sin(math.pi * share)
        first, last = self.speeds[self.first[rows], None], self.speeds[self.last[rows], None]
        speed = first + (last - first) * share + np.multiply.outer(speed_bulge, bulge)
        heading = HEADING_STEP * self.turn[rows, None] * share + np.multiply.outer(heading_bulge, bulge)
        ahead_and_aside = duration[..., None] / STEPS - 1j * self.slip_s * np.diff(heading)
        runs = _between(speed) * ahead_and_aside * np.exp(1j * _between(heading))
        return np.concatenate([np.zeros_like(runs[..., :1]), runs.cumsum(axis=-1)], axis=-1), heading


def _between(values: Floats) -> Floats:
    return 0.5 * (values[..., 1:] + values[..., :-1])


def turn_rate(vessel: Vessel, speed_mps: float) -> float:
    """What a plan asks of a boat that can go astern, at that speed."""
    drive = vessel.reversible_drive
    return _PIVOT_SHARE * steady_speed(drive.yaw_drag, drive.turning_torque_nm(speed_mps))


def braking(vessel: Vessel) -> float:
    """The change of speed that a plan asks of it, in m/s²."""
    drive = vessel.reversible_drive
    return _THRUST_SHARE * drive.astern_thrust_n / (vessel.mass_kg + drive.added_mass_surge_kg)


def moves_of(vessel: Vessel, settings: Settings) -> Moves:
    top_mps = min(settings.lattice.speed_mps, envelope_of(vessel).top_speed_mps)
    return _moves(vessel, top_mps, settings.planner.turning_radius_m)


@cache
def _moves(vessel: Vessel, top_mps: float, radius_m: float) -> Moves:
    speeds, drive = _speeds(vessel, top_mps), vessel.drive
    rows = [
        (first, last, turn)
        for first, last, turn in product(range(SPEEDS), range(SPEEDS), range(-2, 3))
        if abs(last - first) <= 1 and (abs(turn) <= 1 or speeds[first] == speeds[last] == 0)
        if drive.turns_on_the_spot or not turn or (first == last and speeds[first])
    ]
    first, last, turn = np.array(rows).T
    limits = [_limits(vessel, speeds[a], speeds[b], radius_m) for a, b, _ in rows]
    change_rate, bulge_rate, turning = np.array(limits).T[:, :, None]
    change, angle = np.abs(speeds[last] - speeds[first])[:, None], HEADING_STEP * np.abs(turn)[:, None]
    least = np.maximum(change / change_rate, angle / turning)
    durations = np.maximum(least, _SHORTEST_RUN * vessel.length_m / top_mps) * _STRETCHES
    speed_room = np.minimum(change_rate * durations - change, bulge_rate * durations) / math.pi
    heading_room = (turning * durations - angle) / math.pi
    slip_s = 0.0
    if isinstance(drive, ReversibleDrive):
        slip_s = (vessel.mass_kg + drive.added_mass_surge_kg) / drag(drive.sway_drag, 0.1) * 0.1
    return Moves(vessel, speeds, first, last, turn, durations, speed_room, heading_room, slip_s)


def _speeds(vessel: Vessel, top_mps: float) -> Floats:
    if vessel.drive.goes_astern:
        astern_mps = steady_speed(vessel.reversible_drive.surge_drag, vessel.reversible_drive.astern_thrust_n)
        shares = np.array(_SPEEDS_BOTH_WAYS)
        speeds: Floats = shares * np.where(shares < 0, min(top_mps, astern_mps), top_mps)
        return speeds
    slowest = max(_SLOWEST_AHEAD * top_mps, envelope_of(vessel).steerage_mps)
    return np.linspace(slowest, max(top_mps, 1.1 * slowest), SPEEDS)


def _limits(vessel: Vessel, first: float, last: float, radius_m: float) -> tuple[float, float, float]:
    """The rates of change of speed that way, of speed either way, and of heading."""
    if vessel.drive.goes_astern:
        least_mps = max(min(abs(first), abs(last)), _CREEPING_MPS)
        return braking(vessel), braking(vessel), turn_rate(vessel, least_mps)
    envelope, speed = envelope_of(vessel), float(min(first, last))
    slowing, speeding = speed_change_limits(envelope, speed)
    turning = _RUDDER_SHARE * turn_rate_limit(envelope, speed, slowing if last < first else 0.0)
    either = min(-slowing, speeding)
    return speeding if last > first else either, either, min(turning, speed / radius_m)
