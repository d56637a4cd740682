"""One manoeuvre from first search to arrival: kept while the boat keeps to it, and made again when not."""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trackline.geometry.trajectory import Trajectory
from trackline.messages import HullState
from trackline.planning.lattice.aims import Aim, NoAimError
from trackline.planning.lattice.attempt import Attempt
from trackline.planning.lattice.budget import Budget
from trackline.planning.lattice.lying import Spot
from trackline.planning.lattice.stopping import Policy
from trackline.planning.lattice.surroundings import Surroundings
from trackline.planning.lattice.tracks import Path, as_manoeuvre, as_track, circling
from trackline.planning.lattice.traffic import meets_moored

_OFF_PLAN = 0.5  # hull lengths
_ALIKE_PLACE, _ALIKE_HEADING = 0.3, 0.3  # hull lengths, and rad
_STILL, _NEW_DRIFT = 0.12, 0.08  # shares of top speed
_COMMITTED_S = 3.0  # this near its start or its end, a new plan would do more harm than good
_SQUARE_S, _GRACE_S = 0.8, 2.0  # after arriving: the heading is held, and the executive may yet agree
_LEAD_S = 10.0
_WINDOW_SHARE = 0.96  # of the way to its edge, beyond which the hull would not be on the lattice
_RUNS_ON = np.linspace(0.0, 6.0, 13)  # turning radii
# A manoeuvre is given up after three failures, or their worth in plans that the boat strayed from.
_STRAYS_PER_FAILURE, _PATIENCE = 5, 15


class _Sailing(NamedTuple):
    trajectory: Trajectory
    arrival_s: float
    drift: complex


class Manoeuvre:
    def __init__(self, aim_from: Callable[[Surroundings], Aim], policy: Policy) -> None:
        self._aim_from, self._policy = aim_from, policy
        self._attempt: Attempt | None = None
        self._sailing: _Sailing | None = None
        self._lead: tuple[Trajectory, float] | None = None  # followed until then, while the search goes on
        self._setbacks, self._searched_s = 0, -math.inf
        self.end: Spot | None = None  # where the last plan leaves the boat lying

    @property
    def arrival_s(self) -> float:
        return math.inf if self._sailing is None else self._sailing.arrival_s

    def plan(self, around: Surroundings, budget: Budget) -> Trajectory | None:
        """None while there is nothing to follow. Raises NoAimError once there is no hope."""
        if self._sailing is None or self._is_stale(around, self._sailing):
            self._search(around, budget)
        if self._sailing is not None:
            return self._sailing.trajectory.after(around.time_s)
        return None if self._lead is None else self._lead[0].after(around.time_s)

    def drop(self) -> None:
        """The plan is not being followed."""
        self._sailing = self._attempt = self._lead = None

    def meanwhile(self, around: Surroundings, track: Trajectory) -> None:
        """A boat that cannot wait sails this track, and the search starts from further along it."""
        if track.end_s > around.time_s + 2 * _LEAD_S:
            self._attempt, self._lead = None, (track, around.time_s + _LEAD_S)

    def _is_stale(self, around: Surroundings, sailing: _Sailing) -> bool:
        """Whether to look for a better plan. This one is kept meanwhile, unless it is no longer safe."""
        left_s, due = sailing.arrival_s - around.time_s, sailing.trajectory.at(around.time_s)
        offset = abs(complex(due.x, due.y) - around.boat) / around.vessel.length_m
        if left_s < -_GRACE_S:
            self._set_back(_STRAYS_PER_FAILURE, "the boat keeps arriving outside the tolerance")
        elif offset > 2 * _OFF_PLAN:
            self._set_back(1, "the boat cannot keep to the manoeuvre")
        elif meets_moored(around, sailing.trajectory, sailing.arrival_s):
            self._set_back(1, "moored vessels are in the way")
        elif min(left_s, around.time_s - self._searched_s) < _COMMITTED_S:
            return False
        elif offset <= _OFF_PLAN:
            return bool(abs(around.drift - sailing.drift) > _NEW_DRIFT * around.moves.speeds[-1])
        else:
            self._count(1, "the boat cannot keep to the manoeuvre")
        return True

    def _set_back(self, weight: int, reason: str) -> None:
        self.drop()
        self._count(weight, reason)

    def _count(self, weight: int, reason: str) -> None:
        self._setbacks += weight
        if self._setbacks >= _PATIENCE:
            raise NoAimError(reason)

    def _search(self, around: Surroundings, budget: Budget) -> None:
        if self._lead is not None and around.time_s > self._lead[1]:
            self._set_back(1, "the search is too slow for a boat that cannot stop")
        start = around.hull if self._lead is None else _hull_on(*self._lead, around.drift)
        if self._attempt is None or not _is_alike(around, self._attempt.start, start):
            aim = self._aim_from(around)
            if not aim.window.holds(complex(start.x, start.y), _WINDOW_SHARE):
                self.drop()
                return
            self._attempt = Attempt(aim, start, self._policy)
        attempt, self._searched_s = self._attempt, around.time_s
        attempt.work(budget)
        path = attempt.path
        if path is not None and (attempt.is_over or not self._can_wait(around)):
            self._sailing = self._sail(around, path, attempt.aim)
            self._attempt = self._lead = None
        elif self._sailing is not None:
            self._attempt = None
        elif attempt.is_over:
            current = f", in a current of {abs(around.drift):.1f} m/s" if abs(around.drift) >= 0.05 else ""
            astern = "" if around.vessel.drive.goes_astern else " without going astern"
            self._set_back(_STRAYS_PER_FAILURE, f"no manoeuvre was found that gets there{astern}{current}")

    def _can_wait(self, around: Surroundings) -> bool:
        if self._sailing is not None:
            return False
        if self._lead is not None:
            return self._lead[1] - around.time_s > 2 * around.settings.executive.plan_period_s
        way = cmath.rect(around.hull.surge, around.hull.yaw) + around.drift
        return around.vessel.drive.goes_astern and abs(way) < _STILL * around.moves.speeds[-1]

    def _sail(self, around: Surroundings, path: Path, aim: Aim) -> _Sailing:
        start_s = around.time_s if self._lead is None else self._lead[1]
        place, heading = complex(path.points[-1]), float(path.headings[-1])
        if around.vessel.drive.goes_astern:
            self.end = Spot(place, heading)
            self.end.stem(around)
            abeam = 1j * cmath.rect(1.0, heading)
            square = path.then(_SQUARE_S, place + _SQUARE_S * (around.drift / abeam).real * abeam, heading)
            trajectory = as_manoeuvre(self.end.after(around, square), start_s)
        else:
            trajectory = as_track(way_on(aim, path), start_s)
        if self._lead is not None:
            trajectory = self._lead[0].then(trajectory)
        return _Sailing(trajectory, start_s + float(path.times[-1]), aim.around.drift)


def way_on(aim: Aim, path: Path) -> Path:
    """A boat that cannot stop must have somewhere to turn beyond the pose. Raises NoAimError if not."""
    around = aim.around
    way = cmath.rect(around.moves.speeds[0], path.headings[-1]) + around.drift
    course, radius_m = cmath.phase(way), around.turning_radius_m
    needed_m = 0.5 * around.vessel.beam_m + around.settings.lattice.margin_m
    for run_m in (radius_m * _RUNS_ON).tolist():
        straight = path.points[-1] + np.linspace(0.0, 1.0, 25) * cmath.rect(run_m, course)
        if around.room(straight, aim.window).min() < needed_m:
            break
        for curvature in (1.0 / radius_m, -1.0 / radius_m):
            middle = straight[-1:] + 1j * cmath.rect(1.0 / curvature, course)
            if around.room(middle, aim.window)[0] >= around.turning_room_m:
                return circling(path, course, max(abs(way), float(around.moves.speeds[0])), run_m, curvature)
    raise NoAimError(f"{around.vessel.name} cannot go astern, and there is no room to turn beyond it")


def _hull_on(track: Trajectory, time_s: float, drift: complex) -> HullState:
    point = track.at(time_s)
    surge, yaw = cmath.polar(cmath.rect(point.speed, point.course) - drift)
    return HullState(point.x, point.y, yaw, surge)


def _is_alike(around: Surroundings, first: HullState, second: HullState) -> bool:
    """Whether a plan from the one will do for the other."""
    return (
        math.hypot(first.x - second.x, first.y - second.y) <= _ALIKE_PLACE * around.vessel.length_m
        and abs(math.remainder(first.yaw - second.yaw, math.tau)) <= _ALIKE_HEADING
        and abs(first.surge - second.surge) <= 2 * _STILL * around.moves.speeds[-1]
    )
