"""Notices when the boat has stopped getting anywhere."""

import math

from trackline.messages import PlanResult
from trackline.settings import ExecutiveSettings
from trackline.world.pieces import GapReason

_NEARER_M = 2.0


class StallWatch:
    def __init__(self, settings: ExecutiveSettings) -> None:
        self._settings = settings
        self._nearest: dict[int, float] = {}  # by line, so that dithering between two is not progress
        self._stalled_s = self._waited_s = 0.0

    def reset(self) -> None:
        self._nearest.clear()
        self._stalled_s = self._waited_s = 0.0

    def check(self, result: PlanResult, dt: float) -> GapReason | None:
        """A reason to give up, given the newest plan and the time since the one before."""
        line = -1 if result.target is None else result.target.line
        if result.is_detour:
            self._waited_s += dt
            self._nearest.clear()
        elif result.distance_to_go_m < self._nearest.get(line, math.inf) - _NEARER_M:
            self._nearest[line], self._stalled_s = result.distance_to_go_m, 0.0
        else:
            self._stalled_s += dt
        if self._waited_s > self._settings.traffic_patience_s:
            return GapReason.TRAFFIC
        return GapReason.NO_PROGRESS if self._stalled_s > self._settings.stall_timeout_s else None
