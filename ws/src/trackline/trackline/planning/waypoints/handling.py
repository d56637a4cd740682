"""The model boat and the judge that suit a vessel and its settings."""

from functools import cached_property

from trackline.planning.pacing import cruising_speed, radius_in_current
from trackline.planning.waypoints.boat import Boat
from trackline.planning.waypoints.judge import Judge, Policy
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step
from trackline.vessel.envelope import envelope_of

_STEP_S = 0.05
_LONGEST_LAG_S = 5.0
_HALF_THROTTLE = 0.5


class Handling:
    def __init__(self, settings: Settings, vessel: Vessel, policy: Policy) -> None:
        self._settings, self._vessel, self._policy = settings, vessel, policy
        self.envelope = envelope_of(vessel)
        self.speed_mps = cruising_speed(settings, self.envelope)

    @property
    def warning(self) -> str:
        return "" if self._settings.waypoints.radius_m else self._policy.warning

    def boat(self, drift_mps: float = 0.0) -> Boat:
        """A current widens the tightest turn over the ground."""
        return Boat(self._radius_m(drift_mps), self._lag_s * self.speed_mps)

    def judge(self, boat: Boat) -> Judge:
        return Judge(self._policy.table, boat.radius_m, float(self._settings.waypoints.radius_m))

    def _radius_m(self, drift_mps: float) -> float:
        asked_m = float(self._settings.planner.turning_radius_m)
        return radius_in_current(self.envelope, asked_m, float(self.speed_mps), float(drift_mps))

    @cached_property
    def _lag_s(self) -> float:
        """How long the helm, hard over, takes to bring on the planned rate of turn."""
        model, wanted = model_of(self._vessel), self.speed_mps / self._radius_m(0.0)
        boat, lag_s = Motion(surge=float(self.speed_mps), port=_HALF_THROTTLE, starboard=_HALF_THROTTLE), 0.0
        while abs(boat.yaw_rate) < wanted and lag_s < _LONGEST_LAG_S:
            boat, lag_s = step(model, boat, _HALF_THROTTLE, 1.0, Departure(), _STEP_S), lag_s + _STEP_S
        return lag_s
