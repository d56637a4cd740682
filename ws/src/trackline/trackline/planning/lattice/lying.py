"""Lying still where there is no room to circle. Only a boat that can go astern can."""

import cmath
import math

import numpy as np

from trackline.geometry.trajectory import Trajectory
from trackline.planning.lattice.moves import turn_rate
from trackline.planning.lattice.surroundings import RINGS, Surroundings
from trackline.planning.lattice.tracks import Path, as_manoeuvre, path_from

_TELLING_DRIFT_MPS = 0.05
_PLAIN_DRIFT_MPS = 0.15  # more than the noise of the first seconds' estimate
_STOPPING_S = 0.5
_RETURN_S = 5.0  # a boat that has strayed steers to be back in about this long
# Hull lengths from the spot: carried off by the current, strayed, and somewhere else altogether.
_CARRIED, _STRAYED, _ELSEWHERE = 0.2, 0.6, 2.0


class Spot:
    """Nothing can hold a hull against a current from the side, so it turns bow or stern to one that tells."""

    def __init__(self, place: complex, heading: float) -> None:
        self.place, self._heading = place, heading

    @staticmethod
    def ahead(around: Surroundings) -> "Spot":
        """Where the boat can stop; or in a current, the nearest place to that with room to swing."""
        hull = around.hull
        place = around.boat + _STOPPING_S * (cmath.rect(hull.surge, hull.yaw) + around.drift)
        if abs(around.drift) < _PLAIN_DRIFT_MPS:
            return Spot(place, hull.yaw)
        places = place + _STRAYED * around.vessel.length_m * RINGS
        rooms = np.minimum(around.room(places), around.swinging_room_m + around.settings.lattice.margin_m)
        spot = Spot(complex(places[rooms.argmax()]), hull.yaw)
        spot.stem(around)
        return spot

    def is_near(self, around: Surroundings) -> bool:
        return abs(around.boat - self.place) <= _ELSEWHERE * around.vessel.length_m

    def plan(self, around: Surroundings) -> Trajectory:
        offset = (self.place - around.boat) / around.vessel.length_m
        if abs(offset) > _STRAYED:
            self._face(around, (self.place - around.boat) / _RETURN_S - around.drift)
        elif abs(offset) > _CARRIED:
            self.stem(around)
        return as_manoeuvre(self.after(around, path_from(self.place, around.hull.yaw)), around.time_s)

    def stem(self, around: Surroundings) -> None:
        self._face(around, -around.drift)

    def after(self, around: Surroundings, path: Path) -> Path:
        """A path that ends here, and then lying here."""
        turn = abs(math.remainder(self._heading - path.headings[-1], math.tau))
        path = path.then(
            max(turn / (turn_rate(around.vessel, 0.0) or math.inf), 0.1), self.place, self._heading
        )
        return path.then(2.0 * around.settings.planner.horizon_s, self.place, self._heading)

    def _face(self, around: Surroundings, way: complex) -> None:
        if abs(way) >= _TELLING_DRIFT_MPS and _can_swing(around, self.place):
            self._heading += math.remainder(cmath.phase(way) - self._heading, math.pi)


def cross_current_warning(around: Surroundings, place: complex, heading: float, *, is_berth: bool) -> str:
    """For the operator, or empty. A swing matters only in a berth, where someone may be taking the lines."""
    if abs((around.drift * cmath.rect(1.0, -heading)).imag) < _TELLING_DRIFT_MPS:
        return ""
    if not _can_swing(around, place, around.settings.lattice.comfort_m):  # it is carried while it swings
        return (
            "the current sets across a place with too little room to swing, so the boat may drift against "
            "what lies beside it; fend it off and make fast"
        )
    swings = (
        "the current sets across the berth, so the docked boat will swing to stem it with its motors "
        "running; put the helm in standby before making fast"
    )
    return swings if is_berth else ""


def _can_swing(around: Surroundings, place: complex, spare_m: float = 0.0) -> bool:
    has_room = around.room(np.array([place]))[0] >= around.swinging_room_m + spare_m
    return around.vessel.drive.turns_on_the_spot and bool(has_room)
