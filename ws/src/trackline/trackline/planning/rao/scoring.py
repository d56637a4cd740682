"""What a path of waypoints is worth: along its straight legs, or as the boat would sail it."""

import math
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, kernel
from trackline.planning.waypoints.boat import Boat, Pose
from trackline.planning.waypoints.judge import Judge
from trackline.planning.waypoints.rollout import RolloutLog, disturbances, new_log, roll_out
from trackline.world.chart import LandField, clearance, is_clear
from trackline.world.sampling.swath import SampledSwath, begin_track, gather

_CHORD_RADII = 0.45  # a track is swept in chords about this long
_STRIDE_RADII = 100.0
_SPARE_STEPS = 1.2
_LEAVING_SLOPE = 0.2  # the room asked of a boat that starts beside land grows by this for each metre
_CORNERED_SHARE = 0.9


class Prospect(NamedTuple):
    """One sampling problem. Paths are rows of x and y, and begin with the start."""

    swath: SampledSwath
    land: LandField
    margin_m: float
    start: Pose
    budget_m: float
    radius_m: float  # of the boat's tightest turn


@kernel
def _is_open(prospect: Prospect, x0: float, y0: float, x1: float, y1: float) -> bool:
    land, start = prospect.land, prospect.start
    if land.cell_m == 0.0:
        return True
    room = 0.85 * clearance(land, start.x, start.y)
    first = min(prospect.margin_m, room + _LEAVING_SLOPE * math.hypot(x0 - start.x, y0 - start.y))
    last = min(prospect.margin_m, room + _LEAVING_SLOPE * math.hypot(x1 - start.x, y1 - start.y))
    return clearance(land, x1, y1) >= last and is_clear(land, x0, y0, x1, y1, min(first, last))


@kernel
def _has_open_legs(prospect: Prospect, path: Floats) -> bool:
    for leg in range(len(path) - 1):
        if not _is_open(prospect, path[leg, 0], path[leg, 1], path[leg + 1, 0], path[leg + 1, 1]):
            return False
    return True


@kernel
def worth(prospect: Prospect, track: Floats) -> tuple[float, bool]:
    """What a track gathers until the budget is spent or land is near, and if it ends with room to turn."""
    begin_track(prospect.swath)
    x, y, ahead_x, ahead_y = track[0, 0], track[0, 1], track[0, 0], track[0, 1]
    total, left_m, run_m = 0.0, prospect.budget_m, 0.0
    for index in range(1, len(track)):
        dx, dy = track[index, 0] - track[index - 1, 0], track[index, 1] - track[index - 1, 1]
        step_m = math.sqrt(dx * dx + dy * dy) + 1e-12
        beyond = max(1.0 - left_m / step_m, 0.0)
        left_m, run_m = left_m - step_m, run_m + step_m
        if run_m < _CHORD_RADII * prospect.radius_m and left_m > 0.0 and index < len(track) - 1:
            continue
        to_x, to_y = track[index, 0] - beyond * dx, track[index, 1] - beyond * dy
        if not _is_open(prospect, x, y, to_x, to_y):
            return total, False
        total += gather(prospect.swath, x, y, to_x, to_y)
        x, y, run_m = to_x, to_y, 0.0
        ahead_x, ahead_y = x + dx / step_m * prospect.radius_m, y + dy / step_m * prospect.radius_m
        if left_m <= 0.0:
            break
    return total, clearance(prospect.land, ahead_x, ahead_y) >= prospect.radius_m + prospect.margin_m


@kernel
def score_straight(prospect: Prospect, paths: Floats, scores: Floats) -> None:
    """A path with a leg near land scores minus infinity."""
    for index in range(len(paths)):
        path = paths[index]
        scores[index] = worth(prospect, path)[0] if _has_open_legs(prospect, path) else -math.inf


@kernel
def _score_sailed(
    prospect: Prospect,
    boat: Boat,
    judge: Judge,
    paths: Floats,
    noise: Floats,
    log: RolloutLog,
    cornered_share: float,
    scores: Floats,
) -> None:
    for index in range(len(paths)):
        if not _has_open_legs(prospect, paths[index]):
            scores[index] = -math.inf
            continue
        for rollout in range(len(noise)):
            stride_m = _STRIDE_RADII * boat.radius_m
            count, _ = roll_out(boat, judge, prospect.start, paths[index, 1:], noise[rollout], log, stride_m)
            gathered, has_room = worth(prospect, log.track[:count])
            scores[index, rollout] = gathered * (1.0 if has_room else cornered_share)


class Rollouts:
    """Paths that are scored together meet the same disturbances, so that two rollouts can tell them apart."""

    def __init__(self, prospect: Prospect, boat: Boat, judge: Judge, random: np.random.Generator) -> None:
        self._prospect, self._boat, self._judge, self._random = prospect, boat, judge, random
        self._log = new_log(boat, _SPARE_STEPS * prospect.budget_m)

    def scores(self, paths: Floats, rollouts: int) -> Floats:
        """The mean for each path, marked down where it leaves the boat no room to turn."""
        return np.asarray(self._sailed(paths, rollouts, _CORNERED_SHARE).mean(axis=1))

    def gathered(self, path: Floats, rollouts: int) -> Floats:
        return np.asarray(self._sailed(path[None], rollouts, 1.0)[0])

    def _sailed(self, paths: Floats, rollouts: int, cornered_share: float) -> Floats:
        noise, scores = disturbances(self._random, rollouts, self._log), np.zeros((len(paths), rollouts))
        _score_sailed(
            self._prospect, self._boat, self._judge, paths, noise, self._log, cornered_share, scores
        )
        return scores
