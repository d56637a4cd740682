"""Follows a manoeuvre: a track with headings, which may go astern, turn on the spot or lie still.

The MPC's coarse controls and long steps suit a boat under way. In a berth the tolerance is a few
decimetres, so here the wanted speed and rate of turn are worked out directly and the model is inverted.
"""

import math
from typing import NamedTuple

from trackline.geometry.angles import rotate
from trackline.geometry.trajectory import Trajectory
from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import Motion, drag

# Rates at which each error is closed, in 1/s, for a boat that can gather a turn at _NIMBLE or better.
_POSITION_GAIN, _HEADING_GAIN, _SURGE_GAIN, _TURN_GAIN = 0.4, 1.2, 2.0, 2.0
_NIMBLE = 2.0  # rad/s²
_LEAD_S = 0.4  # beyond the motors' lag: the plan is read this far ahead, as the hull takes time to answer
_SMOOTHING_S = 0.3
_MAX_CLOSING_MPS = 0.4
_MAX_CRAB = 0.6  # rad
_STEERAGE_MPS = 0.2  # below this, turning does less and less for an error to one side
# A boat that is to lie still, and needs no more than this to do it, has its motors stopped.
_IDLE_OFFSET_M, _IDLE_MPS, _IDLE_ANGLE = 0.35, 0.05, 0.2


class _Wanted(NamedTuple):
    """The plan's heading, rate of turn and velocity through the water."""

    heading: float
    turn_rate: float
    east: float
    north: float


class ManoeuvreTracker:
    def __init__(self, vessel: Vessel) -> None:
        self._drive = drive = vessel.reversible_drive
        self._mass_kg = vessel.mass_kg + drive.added_mass_surge_kg
        self._pace = min(
            math.sqrt(drive.turning_torque_nm(_MAX_CLOSING_MPS) / drive.yaw_inertia_kgm2 / _NIMBLE), 1.0
        )

    def control(
        self, plan: Trajectory, now: float, boat: Motion, drift: tuple[float, float]
    ) -> tuple[float, float]:
        """Throttle and rudder."""
        due, heading = plan.at(now), plan.heading_at(now)
        wanted = _wanted(plan, now + self._drive.motor_lag_s + _LEAD_S, drift)
        error = due.x - boat.x, due.y - boat.y
        heading_error = math.remainder(heading - boat.yaw, math.tau)
        if due.speed == 0 and _is_at_rest(wanted, boat, error, heading_error):
            return 0.0, 0.0
        gain = min(self._pace * _POSITION_GAIN, _MAX_CLOSING_MPS / max(math.hypot(*error), 1e-9))
        east, north = wanted.east + gain * error[0], wanted.north + gain * error[1]
        along, across = rotate(east, north, -wanted.heading)
        # Astern, the bow must swing the other way; the sign of `along` sees to that.
        crab = math.atan((across - boat.sway) * along**3 / (along**4 + _STEERAGE_MPS**4))
        heading_error += min(max(crab, -_MAX_CRAB), _MAX_CRAB)
        surge = rotate(east, north, -(boat.yaw + wanted.heading - heading))[0]
        return self._invert(boat, surge, wanted.turn_rate + self._pace * _HEADING_GAIN * heading_error)

    def _invert(self, boat: Motion, surge: float, turn_rate: float) -> tuple[float, float]:
        drive = self._drive
        thrust = self._mass_kg * self._pace * _SURGE_GAIN * (surge - boat.surge)
        torque = drive.yaw_inertia_kgm2 * self._pace * _TURN_GAIN * (turn_rate - boat.yaw_rate)
        return drive.controls_for(
            thrust + drag(drive.surge_drag, surge), torque + drag(drive.yaw_drag, turn_rate)
        )


def _wanted(plan: Trajectory, time_s: float, drift: tuple[float, float]) -> _Wanted:
    before_s, after_s, span_s = time_s - _SMOOTHING_S, time_s + _SMOOTHING_S, 2 * _SMOOTHING_S
    before, after, heading = plan.at(before_s), plan.at(after_s), plan.heading_at(before_s)
    turn = math.remainder(plan.heading_at(after_s) - heading, math.tau)
    east, north = (after.x - before.x) / span_s - drift[0], (after.y - before.y) / span_s - drift[1]
    return _Wanted(heading + 0.5 * turn, turn / span_s, east, north)


def _is_at_rest(wanted: _Wanted, boat: Motion, error: tuple[float, float], heading_error: float) -> bool:
    """Only what thrust could mend counts: an offset or a current from one side does not."""
    offset, stemming = rotate(*error, -boat.yaw)[0], rotate(wanted.east, wanted.north, -boat.yaw)[0]
    return (
        abs(offset) < _IDLE_OFFSET_M
        and max(abs(stemming), abs(boat.surge)) < _IDLE_MPS
        and max(abs(heading_error), abs(wanted.turn_rate), abs(boat.yaw_rate)) < _IDLE_ANGLE
    )
