"""Whether a track alone shows that the tasks other than surveys were done."""

import numpy as np

from trackline.evaluation.log.run_log import SILENCE_S
from trackline.evaluation.log.track import Track
from trackline.settings import Settings
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Mission, Task
from trackline.tasks.survey import Survey
from trackline.tasks.waypoints import Waypoints


def first_undone(track: Track, mission: Mission, settings: Settings) -> int | None:
    """The index of the first task that the track does not show. They have to be done in order."""
    row = 0
    for index, task in enumerate(mission.tasks):
        row = _done_at(track, row, task, settings)
        if row >= len(track.t):
            return index
    return None


def _done_at(track: Track, row: int, task: Task, settings: Settings) -> int:
    """The row; or one past the last, also for a task that no track can show."""
    match task:
        case Survey():
            return row
        case GoTo(x, y, radius_m):
            return _arrival(track, row, x, y, radius_m)
        case Waypoints(points):
            for x, y in points:
                row = _arrival(track, row, x, y, GoTo.radius_m)
            return row
        case Hold(duration_s, point):
            radius_m = settings.executive.hold_radius_m
            x, y = point or (track.x[row], track.y[row])
            row = _arrival(track, row, x, y, radius_m)
            near = np.hypot(track.x[row:] - x, track.y[row:] - y) <= radius_m
            steps_s = np.diff(track.t[row:], prepend=track.t[row : row + 1])
            held_s = np.cumsum(near * steps_s * (steps_s <= SILENCE_S))
            return row + int(np.searchsorted(held_s, duration_s - 1e-6))
    return len(track.t)


def _arrival(track: Track, row: int, x: float, y: float, radius_m: float) -> int:
    """Looks ever further ahead, since a route may have thousands of points."""
    ahead = 256
    while row < len(track.t):
        near = np.hypot(track.x[row : row + ahead] - x, track.y[row : row + ahead] - y) <= radius_m
        if near.any():
            return row + int(near.argmax())
        row, ahead = row + ahead, 2 * ahead
    return len(track.t)
